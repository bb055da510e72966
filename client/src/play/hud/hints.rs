//! Walks a new player through a first base and a first attack, one step at a time.

use ic_protocol::{KindId, QueueKind};

use crate::play::{Play, Tool};
use crate::profile::Action;

/// The first structures, each with the reason for it.
const OPENING: [(&str, &str); 4] = [
    ("power_plant", "Everything runs on power."),
    ("refinery", "A refinery comes with a harvester, which turns ore into credits."),
    ("barracks", "A barracks trains infantry, and unlocks the gun turret."),
    ("factory", "A factory builds tanks."),
];
/// The first unit of each queue.
const FIRST_UNITS: [(QueueKind, &str); 2] =
    [(QueueKind::Vehicles, "light_tank"), (QueueKind::Infantry, "rifleman")];

impl Play {
    pub(super) fn hint(&self) -> Option<String> {
        // After the first fight the player knows the game, and what is missing was lost in it.
        if self.has_attacked && self.view().standings.get(self.view().seat.index())?.lost > 0 {
            return None;
        }
        let catalogue = &self.info().catalogue;
        for (key, reason) in OPENING {
            let kind = catalogue.find(key)?;
            if !self.has_built(kind) {
                return Some(self.structure_hint(kind, reason));
            }
        }
        for (queue, key) in FIRST_UNITS {
            if !self.has_used_queue[queue as usize] {
                let (tab, name) = (queue.name(), self.world.name_of(catalogue.find(key)?));
                let press = self.press_word();
                return Some(format!(
                    "Open the {tab} tab. {press} {name} a few times to queue several."
                ));
            }
        }
        (!self.has_attacked).then(|| self.attack_hint())
    }

    fn press_word(&self) -> &'static str {
        if self.input.uses_touch { "Tap" } else { "Click" }
    }

    fn structure_hint(&self, wanted: KindId, reason: &str) -> String {
        let (uses_touch, press) = (self.input.uses_touch, self.press_word());
        if let Some(Tool::Place(_)) = self.tool {
            let confirm = if uses_touch { ", then tap Place" } else { "" };
            return format!("{press} open ground near your base{confirm}.");
        }
        let tab = QueueKind::Structures.name();
        if let Some(first) = self.production_of(QueueKind::Structures) {
            let name = self.world.name_of(first.kind);
            if first.is_ready && first.kind == wanted {
                return format!("{press} {name} in the {tab} tab again to place it.");
            }
            if first.is_ready {
                return format!(
                    "{name} is ready, and holds up the queue. {press} it in the {tab} tab to place it."
                );
            }
            if first.is_held {
                return format!("{name} is on hold. {press} it in the {tab} tab to go on.");
            }
        }
        if self.queued_count(wanted) == 0 {
            format!("{reason} {press} {} in the {tab} tab.", self.world.name_of(wanted))
        } else if uses_touch {
            "While it builds: drag to look around, and pinch to zoom.".into()
        } else {
            "While it builds: drag with the right button to look around.".into()
        }
    }

    fn attack_hint(&self) -> String {
        let key = |action| self.settings.keys.key(action).label;
        let has_selected = self.selection.own(&self.world).any(|thing| thing.is_fighter());
        match (has_selected, self.input.uses_touch) {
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
        }
    }
}
