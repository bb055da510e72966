//! Shots in flight and events: what is sent once if there is room, and never again.

use ic_protocol::fog::Record;
use ic_protocol::{Event, ProjectileView, wire};

use super::entities::Entities;

/// A round that follows many ticks has no use for more.
const MAX_WAITING_EVENTS: usize = 1_024;

#[derive(Clone, Copy)]
struct Shot {
    id: u32,
    /// With its alias.
    view: ProjectileView,
    was_sent: bool,
}

#[derive(Default)]
pub(super) struct Moments {
    pub(super) events: Vec<Event>,
    /// Between rounds, in rising order of the sim's id.
    shots: Vec<Shot>,
    aliases_given: u32,
}

impl Moments {
    /// Takes out the events that must not be missed.
    pub(super) fn take_news(&mut self) -> Vec<Event> {
        let is_news = |event: &mut Event| {
            matches!(
                event,
                Event::Alert { .. }
                    | Event::Act(_)
                    | Event::Defeated { .. }
                    | Event::Presence { .. }
            )
        };
        let mut news: Vec<_> = self.events.extract_if(.., is_news).collect();
        news.sort_by_cached_key(|event| {
            matches!(event, Event::Alert { .. }).then(|| wire::encode(event))
        });
        self.events.drain(..self.events.len().saturating_sub(MAX_WAITING_EVENTS));
        news
    }

    /// The other events, those that leave most on the screen first.
    pub(super) fn take_sights(&mut self, entities: &Entities) -> Vec<Record> {
        for event in &mut self.events {
            if let Event::Fired { shooter: id, .. } | Event::Placed { entity: id, .. } = event {
                *id = entities.alias_of(*id);
            }
        }
        self.events.sort_unstable_by_key(looks);
        self.events.drain(..).map(Record::Event).collect()
    }

    /// Those that the client has been shown first, so that none flickers, and then the newest.
    pub(super) fn observe_shots(&mut self, in_sight: &[ProjectileView]) -> Vec<Record> {
        let before = std::mem::take(&mut self.shots);
        let mut known = before.iter().peekable();
        self.shots.extend(in_sight.iter().map(|&view| {
            while known.next_if(|old| old.id < view.id).is_some() {}
            let (alias, was_sent) = known
                .next_if(|old| old.id == view.id)
                .map_or((0, false), |old| (old.view.id, old.was_sent));
            Shot { id: view.id, view: ProjectileView { id: alias, ..view }, was_sent }
        }));
        self.shots.sort_unstable_by_key(|Shot { view, was_sent, .. }| {
            (
                !was_sent,
                view.id.wrapping_neg(),
                view.position.y,
                view.position.x,
                view.progress,
                view.facing.0,
            )
        });
        for shot in self.shots.iter_mut().filter(|shot| shot.view.id == 0) {
            self.aliases_given = self.aliases_given.wrapping_add(1).max(1);
            shot.view.id = self.aliases_given;
        }
        self.shots.iter().map(|shot| Record::Shot(shot.view)).collect()
    }

    /// So many of those went out.
    pub(super) fn note_shots_sent(&mut self, count: usize) {
        self.shots.iter_mut().enumerate().for_each(|(place, shot)| shot.was_sent = place < count);
        self.shots.sort_unstable_by_key(|shot| shot.id);
    }
}

/// Puts events in a sequence by nothing but what can be seen of them.
fn looks(event: &Event) -> (u8, i32, i32, [u32; 3]) {
    let (rank, place, rest) = match *event {
        Event::Destroyed { kind, owner, position, facing } => {
            (0, position, [kind.0, owner.0, facing.0].map(u32::from))
        }
        Event::Placed { entity, position } => (1, position, [entity.0, 0, 0]),
        Event::Sold { kind, position } => (2, position, [kind.0.into(), 0, 0]),
        Event::CrateTaken { position } => (3, position, [0; 3]),
        Event::Fired { shooter, from, to, .. } => (4, from, [shooter.0, to.x as u32, to.y as u32]),
        Event::Impact { munition, position, in_air } => {
            (5, position, [munition as u32, in_air.into(), 0])
        }
        _ => (6, Default::default(), [0; 3]),
    };
    // Not from north to south, or a large battle would only ever be heard at its top.
    (rank, place.x % 64, place.y << 12 | place.x >> 6, rest)
}
