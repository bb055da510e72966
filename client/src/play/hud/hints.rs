//! Walks a new player through a first base and a first attack, one step at a time.

use ic_protocol::QueueKind;

use crate::play::{Play, Tool};
use crate::profile::Action;

/// The first structures, each with the reason for it.
const OPENING: [(&str, &str); 3] = [
    ("power_plant", "Everything runs on power."),
    ("refinery", "A refinery comes with a harvester, which turns ore into credits."),
    ("factory", "Now for an army."),
];

impl Play {
    pub(super) fn hint(&self) -> Option<String> {
        let uses_touch = self.input.uses_touch;
        let press = if uses_touch { "Tap" } else { "Click" };
        for (key, reason) in OPENING {
            let kind = self.info().catalogue.find(key)?;
            if self.has_built(kind) {
                continue;
            }
            // After the first attack the player knows the game, and is only losing structures.
            if self.has_attacked && self.view().standings.get(self.view().seat.index())?.lost > 0 {
                return None;
            }
            let name = self.world.name_of(kind);
            return Some(match self.tool {
                Some(Tool::Place(_)) if uses_touch => {
                    "Tap open ground near your base, then tap Place.".into()
                }
                Some(Tool::Place(_)) => "Click open ground near your base.".into(),
                _ if self.world.ready_structures().any(|ready| ready == kind) => {
                    format!("{press} {name} again to place it.")
                }
                _ if self.queued_count(kind) > 0 && uses_touch => {
                    "While it builds: drag to look around, and pinch to zoom.".into()
                }
                _ if self.queued_count(kind) > 0 => {
                    "While it builds: drag with the right button to look around.".into()
                }
                _ => format!("{reason} {press} {name} in the Base tab."),
            });
        }
        if self.has_attacked {
            return None;
        }
        let has_army = self.world.own_things().filter(|thing| thing.is_fighter()).count() >= 8;
        let key = |action| self.settings.keys.key(action).label;
        let has_selected = self.selection.own(&self.world).any(|thing| thing.is_fighter());
        Some(match (has_selected, uses_touch) {
            (false, _) if !has_army && self.world.queue(QueueKind::Vehicles).is_none() => {
                format!("Open the Vehicles tab. {press} Light tank a few times to queue several.")
            }
            (false, true) => "Tap Army, or rest a finger and drag a box around your units.".into(),
            (false, false) => format!(
                "Drag a box around your units, or press {} for all of them.",
                key(Action::SelectArmy)
            ),
            (true, true) => "Tap the ground to move. To win, tap Attack and then the far side of \
                the minimap, and destroy every enemy structure."
                .into(),
            (true, false) => format!(
                "{}-click to move. To win, press {}, click the far side of the minimap, and \
                 destroy every enemy structure.",
                if self.settings.classic_mouse { "Left" } else { "Right" },
                key(Action::AttackMove),
            ),
        })
    }
}
