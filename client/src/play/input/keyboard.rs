//! Hotkeys and control groups.

use super::Modifiers;
use crate::play::Play;
use crate::profile::Action;

impl Play {
    /// The key at `code` went down. Says whether the game has a use for it.
    pub fn key_down(
        &mut self,
        code: &str,
        modifiers: Modifiers,
        is_repeat: bool,
        now_s: f64,
    ) -> bool {
        if let Some(group) = code.strip_prefix("Digit").and_then(|digit| digit.parse().ok()) {
            // Shift stores a group too, because some browsers keep Control with a digit for tabs.
            match (is_repeat, modifiers.control || modifiers.shift) {
                (true, _) => {}
                (false, true) => self.store_group(group, now_s),
                (false, false) => self.recall_group(group, now_s),
            }
            return true;
        }
        // Reloading, zooming the page and the like stay the browser's.
        let Some(action) = self.settings.keys.action(code).filter(|_| !modifiers.control) else {
            return false;
        };
        if (Action::ScrollUp..=Action::ZoomOut).contains(&action) {
            self.key_up(code);
            self.input.held_keys.push(action);
        } else if !is_repeat {
            self.act_with(action, modifiers, now_s);
        }
        true
    }

    /// The key at `code` came up.
    pub fn key_up(&mut self, code: &str) {
        let action = self.settings.keys.action(code);
        self.input.held_keys.retain(|&held| Some(held) != action);
    }
}
