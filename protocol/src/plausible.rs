//! What the screens take for granted. Today's sim keeps to it, and a replay's sim may be anything.

use crate::limits::{MAX_MAP_CELLS, MAX_NAME_CHARS, MAX_PLAYERS};
use crate::{CELL, CellPos, Event, MatchInfo, View, WorldPos, clean_text};

const MIN_MAP_CELLS: u16 = 8;
/// More entities, projectiles, routes or events than any sim would give.
const MAX_ITEMS: usize = 1 << 16;
const MAX_TEXT_CHARS: usize = 200;

impl MatchInfo {
    /// The same with its text tidied, unless a screen could not show it.
    pub fn checked(mut self) -> Option<Self> {
        let (terrain, seats) = (&self.map.terrain, self.setup.players.len());
        let is_on_map = |cell: &CellPos| terrain.index(*cell).is_some();
        let is_plausible = [terrain.width, terrain.height]
            .iter()
            .all(|side| (MIN_MAP_CELLS..=MAX_MAP_CELLS).contains(side))
            && terrain.tiles.len() == usize::from(terrain.width) * usize::from(terrain.height)
            && seats <= MAX_PLAYERS
            && self.homes.len() == seats
            && self.map.ore.len().max(self.map.starts.len()) <= terrain.tiles.len()
            && self.homes.iter().chain(&self.map.starts).chain(&self.map.ore).all(is_on_map)
            && self.catalogue.kinds.len() < 256
            && self.catalogue.kinds.iter().all(|kind| {
                kind.requires.len() <= 16
                    && kind.footprint.iter().all(|&side| side <= 16)
                    && [kind.radius, kind.range].iter().all(|it| (0..=64 * CELL).contains(it))
            });
        for player in &mut self.setup.players {
            player.name = clean_text(&player.name, MAX_NAME_CHARS);
        }
        let reasons = &mut self.setup.rules.pause.reasons;
        reasons.iter_mut().for_each(|reason| *reason = clean_text(reason, MAX_NAME_CHARS));
        let kinds = self.catalogue.kinds.iter_mut();
        let texts = kinds.flat_map(|it| {
            [&mut it.name, &mut it.description, &mut it.strong_against, &mut it.weak_against]
        });
        texts.chain([&mut self.map.name]).for_each(|text| *text = clean_text(text, MAX_TEXT_CHARS));
        is_plausible.then_some(self)
    }
}

impl View {
    /// Whether it could be a view of that match.
    pub fn fits(&self, info: &MatchInfo) -> bool {
        let is_near = |at: WorldPos| {
            [at.x, at.y].iter().all(|it| (-CELL..=2 * CELL * i32::from(MAX_MAP_CELLS)).contains(it))
        };
        let is_event = |event: &Event| match *event {
            Event::Fired { from, to, .. } => is_near(from) && is_near(to),
            Event::Impact { position, .. }
            | Event::Destroyed { position, .. }
            | Event::Placed { position, .. }
            | Event::Sold { position, .. }
            | Event::CrateTaken { position } => is_near(position),
            Event::Alert { position, .. } => position.is_none_or(is_near),
            Event::Defeated { .. } | Event::Presence { .. } | Event::Act(_) => true,
        };
        let counts =
            [self.entities.len(), self.projectiles.len(), self.routes.len(), self.events.len()];
        let short_lists = self.queues.iter().map(|queue| queue.items.len());
        let winners = self.outcome.iter().map(|outcome| outcome.winners.len());
        counts.iter().all(|&count| count <= MAX_ITEMS)
            && short_lists
                .chain(winners)
                .chain([self.queues.len(), self.options.len()])
                .all(|it| it < 256)
            && self.cells.len() == info.map.terrain.tiles.len()
            && self.standings.len() == info.setup.players.len()
            && self.entities.is_sorted_by_key(|entity| entity.id)
            && self.entities.iter().all(|entity| is_near(entity.position))
            && self.projectiles.iter().all(|shot| is_near(shot.position))
            && self.routes.iter().all(|route| is_near(route.target))
            && self.events.iter().all(is_event)
    }
}
