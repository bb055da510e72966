//! The last tick's events, and who may learn of each. They have no effect on the game.

use ic_protocol::fog::Sight;
use ic_protocol::{Alert, Event, KindId, PlayerId};

use super::World;
use crate::fog::{FogProvider, NoFog, Union};
use crate::math::Point;
use crate::state::Warning;

/// Shots and explosions beyond this many in one tick go unreported.
const MAX_SIGHTS: usize = 8192;

#[derive(Clone, Copy, PartialEq)]
enum Audience {
    Everyone,
    Seat(PlayerId),
    /// This seat's side, and whoever sees everything.
    Team(PlayerId),
    /// Whoever sees this point.
    Witnesses(Point),
    /// Its owner's side, and whoever sees such an entity there.
    Onlookers(KindId, PlayerId, Point),
}

pub(crate) struct News {
    events: Vec<(Audience, Event)>,
}

impl News {
    pub(super) fn with_capacity(events: usize) -> Self {
        Self { events: Vec::with_capacity(events) }
    }

    pub(crate) fn clear(&mut self) {
        self.events.clear();
    }
}

impl World {
    pub(crate) fn announce(&mut self, event: Event) {
        self.news.events.push((Audience::Everyone, event));
    }

    pub(crate) fn tell_team(&mut self, seat: PlayerId, event: Event) {
        self.news.events.push((Audience::Team(seat), event));
    }

    /// For something that happens at a point.
    pub(crate) fn show(&mut self, event: Event, position: Point) {
        if self.news.events.len() < MAX_SIGHTS {
            self.news.events.push((Audience::Witnesses(position), event));
        }
    }

    /// For something that happens to an entity.
    pub(crate) fn show_entity(
        &mut self,
        event: Event,
        kind: KindId,
        owner: PlayerId,
        position: Point,
    ) {
        if self.news.events.len() < MAX_SIGHTS {
            self.news.events.push((Audience::Onlookers(kind, owner, position), event));
        }
    }

    /// Equal alerts in one tick are given once.
    pub(crate) fn alert(&mut self, seat: PlayerId, alert: Alert, position: Option<Point>) {
        let entry =
            (Audience::Seat(seat), Event::Alert { alert, position: position.map(Into::into) });
        if seat.index() < self.state.players.len() && !self.news.events.contains(&entry) {
            self.news.events.push(entry);
        }
    }

    /// An alert that is left out if its like was given lately.
    pub(crate) fn warn(
        &mut self,
        seat: PlayerId,
        warning: Warning,
        alert: Alert,
        position: Option<Point>,
    ) {
        let tick = self.tick();
        let Some(player) = self.state.players.get_mut(seat.index()) else { return };
        let quiet_until = &mut player.quiet_until[warning as usize];
        if tick >= *quiet_until {
            *quiet_until = tick.saturating_add(match warning {
                Warning::Promoted | Warning::NoRoute | Warning::HarvesterRetreating => 90,
                Warning::BaseAttacked | Warning::HarvesterAttacked => 450,
                Warning::UnitsAttacked
                | Warning::LowPower
                | Warning::NoCredits
                | Warning::ProductionBlocked
                | Warning::NoRefinery => 900,
                Warning::NoSafeOre => 1800,
            });
            self.alert(seat, alert, position);
        }
    }

    pub(crate) fn append_events(&self, sight: Sight, events: &mut Vec<Event>) {
        let (fog, neutral) = (&self.state.fog, PlayerId::NEUTRAL);
        match sight {
            Sight::Seat(seat) => self.append_seen(seat, fog, events),
            Sight::Union => self.append_seen(neutral, &Union(fog, self.side_count()), events),
            Sight::Everything => self.append_seen(neutral, &NoFog, events),
        }
    }

    pub(crate) fn append_seen<F: FogProvider>(
        &self,
        seat: PlayerId,
        fog: &F,
        events: &mut Vec<Event>,
    ) {
        let (side, size) = (self.side(seat), self.size());
        let heard = self.news.events.iter().filter(|(audience, _)| match *audience {
            Audience::Everyone => true,
            Audience::Seat(only) => only == seat,
            Audience::Team(member) => !F::HAS_SIDES || self.are_allies(seat, member),
            Audience::Witnesses(point) => fog.sees_point(side, size, point),
            Audience::Onlookers(kind, owner, position) => {
                F::HAS_SIDES && self.are_allies(seat, owner)
                    || fog.sees(side, size, &self.rules[kind], position)
            }
        });
        events.extend(heard.map(|&(_, event)| event));
    }
}
