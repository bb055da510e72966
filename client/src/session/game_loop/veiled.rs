//! The game loop of a fog-authoritative match, whose views come from the server.
//!
//! Its sim is blank until the end. Then it gets the true one, and runs that up to what is on the screen.

use ic_protocol::fog::Observation;
use ic_protocol::{
    CellPos, Council, MatchSetup, NetworkModel, OrderError, PlayerId, PlayerOrder, View,
};
use ic_sim::Simulation;

use super::{Failure, GameLoop, TickRecord};

pub(super) struct Veiled {
    observation: Observation,
    /// The latest that was sound, without its events.
    pub(super) view: View,
}

impl GameLoop {
    pub(in crate::session) fn start_veiled(
        setup: &MatchSetup,
        homes: &[Option<CellPos>],
        player: PlayerId,
    ) -> Result<Self, Failure> {
        let sim = Simulation::blank(setup, homes)
            .map_err(|error| Failure::BadSetup(error.to_string()))?;
        let mut view = View::default();
        sim.write_view(PlayerId(0), &mut view);
        let veiled = Veiled {
            observation: Observation::default(),
            view: {
                let mut view = view;
                view.seat = player;
                view
            },
        };
        Ok(Self { veiled: Some(Box::new(veiled)), ..Self::new(sim, player) })
    }

    pub(in crate::session) fn is_veiled(&self) -> bool {
        self.veiled.is_some()
    }

    /// Takes the seed of a match that is over.
    pub(in crate::session) fn disclose(&mut self, seed: u64) -> Result<(), Failure> {
        let mut setup = self.sim.info().setup.clone();
        setup.seed = seed;
        self.sim = Simulation::new(&setup).map_err(|error| Failure::BadSetup(error.to_string()))?;
        self.restore(0, None)
    }

    /// Takes the next state, if one is due.
    pub(super) fn run_state(
        &mut self,
        network: &mut impl NetworkModel,
        clock: &dyn Fn() -> u64,
    ) -> Result<(), Failure> {
        let Some(Veiled { observation, view }) = self.veiled.as_deref_mut() else { return Ok(()) };
        let (now_us, had_tick) = (clock(), view.tick);
        network.follow(self.followed);
        if !network.poll_state(observation, now_us) {
            return Ok(());
        }
        if !self.sim.complete_view(observation, view) {
            return Err(Failure::Broken(
                "The server sent a state that this match cannot have.".into(),
            ));
        }
        observation.view.events.clear();
        self.events.append(&mut view.events);
        let (tick, mut orders) = (view.tick, Vec::new());
        self.autopilot
            .iter_mut()
            .for_each(|(_, bot)| bot.think_from_view(&self.sim, view, &mut orders));
        orders.into_iter().for_each(|order| network.submit_order(order, now_us));
        self.forget_old_events();
        self.has_fresh_view = true;
        if tick > had_tick {
            self.record(TickRecord {
                tick,
                cost_us: (clock() - now_us) as u32,
                orders: Vec::new(),
            });
        }
        Ok(())
    }

    /// The tick that is on the screen.
    pub(in crate::session) fn tick(&self) -> u32 {
        self.veiled.as_ref().map_or(self.sim.tick(), |veiled| veiled.view.tick)
    }

    pub(in crate::session) fn council(&self) -> Council {
        self.veiled.as_ref().map_or_else(|| self.sim.council(self.player), |it| it.view.council)
    }

    pub(in crate::session) fn is_playing(&self, seat: PlayerId) -> bool {
        match &self.veiled {
            Some(veiled) => veiled.view.standings.get(seat.index()).is_some_and(|it| !it.defeated),
            None => self.sim.is_playing(seat),
        }
    }

    /// Whether an order of the player's about the match would be carried out, as far as is known here.
    pub(in crate::session) fn validate(&self, order: &PlayerOrder) -> Result<(), OrderError> {
        match &self.veiled {
            Some(_) if !self.is_playing(self.player) => Err(OrderError::NotPlaying),
            Some(veiled) => veiled.observation.rights.check(order),
            None => self.sim.validate(self.player, order),
        }
    }
}
