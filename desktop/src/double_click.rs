//! Keeps the second half of a double-click from pressing what lay under a dialog that the first half closed.

use eframe::egui::{Event, Pos2};
use ic_client::screens::cards::GUARD_S;

use crate::app::Dialog;

const DOUBLE_PX: f32 = 24.0;

/// The window's own dialog, and whether the session has one over it.
pub(crate) type OpenDialogs = (Option<Dialog>, bool);

#[derive(Clone, Copy)]
struct Press {
    at_px: Pos2,
    at_s: f64,
    dialogs: OpenDialogs,
}

#[derive(Default)]
pub(crate) struct DoubleClickGuard {
    last_in_dialog: Option<Press>,
}

impl DoubleClickGuard {
    /// Takes such a press out of a frame's events. Its release alone is no click.
    pub(crate) fn filter(&mut self, events: &mut Vec<Event>, dialogs: OpenDialogs, now_s: f64) {
        events.retain(|event| {
            let &Event::PointerButton { pos, pressed: true, .. } = event else { return true };
            let is_astray = self.last_in_dialog.is_some_and(|first| {
                first.dialogs != dialogs
                    && now_s - first.at_s < GUARD_S
                    && first.at_px.distance(pos) < DOUBLE_PX
            });
            if !is_astray {
                let press = Press { at_px: pos, at_s: now_s, dialogs };
                self.last_in_dialog = (dialogs != (None, false)).then_some(press);
            }
            !is_astray
        });
    }
}

#[cfg(test)]
mod tests {
    use eframe::egui::{Modifiers, PointerButton, pos2};

    use super::*;

    #[test]
    fn only_a_quick_press_where_a_dialog_has_just_gone_is_dropped() {
        let (asking, closed) = ((Some(Dialog::DeleteReplay), false), (None, false));
        let is_kept = |first: OpenDialogs, second: OpenDialogs, x_px: f32, at_s: f64| {
            let (button, modifiers) = (PointerButton::Primary, Modifiers::NONE);
            let press =
                |x| Event::PointerButton { pos: pos2(x, 0.0), button, pressed: true, modifiers };
            let (mut guard, mut events) = (DoubleClickGuard::default(), vec![press(x_px)]);
            guard.filter(&mut vec![press(0.0)], first, 0.0);
            guard.filter(&mut events, second, at_s);
            !events.is_empty()
        };
        assert!(!is_kept(asking, closed, 3.0, 0.2));
        assert!(!is_kept((None, true), closed, 3.0, 0.2));
        assert!(is_kept(asking, closed, 3.0, 0.6));
        assert!(is_kept(asking, closed, 40.0, 0.2));
        assert!(is_kept(asking, asking, 3.0, 0.2));
        assert!(is_kept(closed, closed, 3.0, 0.2));
    }
}
