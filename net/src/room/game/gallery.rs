//! The spectators of a fog-authoritative match, who are shown a second sim that runs behind.

use ic_protocol::PlayerId;
use ic_protocol::fog::{Authority, Sight};

use super::Game;
use super::authority::{Engine, send_round};
use crate::room::peer::Session;
use crate::room::peers::Peers;

/// On its way from a keyframe it runs this many ticks in a round, so the players never wait for it.
const CATCH_UP_TICKS: u32 = 12;

#[derive(Default)]
pub(super) struct Gallery {
    /// It has one only while somebody watches.
    sim: Option<Box<dyn Authority>>,
    pub(super) is_due: bool,
}

impl Gallery {
    pub(super) fn is_open(&self) -> bool {
        self.sim.is_some()
    }
}

impl Game {
    /// The seat to whose side a spectator is kept, if they are.
    pub(super) fn side_of(&self, session: &mut Session) -> Option<PlayerId> {
        self.opening.setup.spectators_side(session.spectator()?.visitor.0)
    }

    pub(super) fn serve_gallery(&mut self, engine: &mut Engine, peers: &mut Peers, now_us: u64) {
        self.show_spectators(now_us);
        let watching =
            peers.spectators().map(|(_, it)| it).filter(|it| it.attendance.stream.is_some());
        let mut watching: Vec<_> =
            watching.map(|session| (self.sight_of(session), session)).collect();
        let sim = engine.gallery.sim.take().filter(|sim| self.log.reaches_back_to(sim.tick()));
        let Some(mut sim) = (!watching.is_empty())
            .then(|| sim.or_else(|| self.open_sim(self.shown_tick)))
            .flatten()
        else {
            return;
        };
        let had_tick = sim.tick();
        let is_current = self.shown_tick - had_tick <= CATCH_UP_TICKS;
        while sim.tick() < self.shown_tick.min(had_tick + CATCH_UP_TICKS) {
            self.log.run_next(&mut *sim);
            for (sight, session) in watching.iter_mut().filter(|_| is_current) {
                session
                    .attendance
                    .stream
                    .iter_mut()
                    .for_each(|it| sim.append_events(*sight, it.events()));
            }
        }
        let (observation, mut observed) = (&mut engine.observation, None);
        watching.sort_by_key(
            |(sight, _)| if let Sight::Seat(seat) = sight { Some(*seat) } else { None },
        );
        for (sight, session) in watching.into_iter().filter(|_| is_current) {
            if observed.replace(sight) != Some(sight) {
                sim.observe(sight, observation);
            }
            if observation.view.council.pause.is_some()
                && !self.opening.setup.rules.pause.shows_spectators
            {
                let view = &mut observation.view;
                (view.entities, view.projectiles, view.routes) = Default::default();
                observation.ground.fill(0);
            }
            if let Some(mut stream) = session.attendance.stream.take() {
                send_round(&mut stream, (observation, 0), session);
                session.attendance.stream = Some(stream);
            }
        }
        engine.gallery.sim = Some(sim);
    }

    /// What they have asked for, as far as the rules allow.
    fn sight_of(&self, session: &mut Session) -> Sight {
        let attendance = &mut session.attendance;
        // A client orders what it is told by tick, so one tick must have one view.
        if attendance.last_tick < Some(self.shown_tick) {
            attendance.followed = attendance.wanted;
        }
        let wanted = attendance.followed.filter(|seat| seat.index() < self.contestants.len());
        match (self.side_of(session), wanted) {
            (Some(side), wanted) => Sight::Seat(
                wanted.filter(|&it| self.opening.setup.allied(side, it)).unwrap_or(side),
            ),
            (None, Some(seat)) => Sight::Seat(seat),
            (None, None) if self.rules.shows_whole_map => Sight::Everything,
            (None, None) => Sight::Union,
        }
    }
}
