//! The whole game in one dialog.

use crate::profile::{Action, Settings};

/// The point of it.
pub const AIM: &str = "Build a power plant, a refinery, a barracks and a factory. Harvesters turn \
                       ore into credits, and credits buy an army. Destroy every enemy structure \
                       to win.";

/// What the settings say of exporting an identity.
pub const IDENTITY: &str = "Your ratings and seats belong to a secret key. Export it, and import the file in \
                            the menu of another device. Whoever has that file can play as you.";
/// The name of that file.
pub const IDENTITY_FILE: &str = "iron-curtain-identity.key";
/// For any other file.
pub const NOT_AN_IDENTITY: &str = "That file does not hold an identity, so yours is unchanged.";

/// Each thing to do, and how.
pub fn controls(settings: &Settings, uses_touch: bool) -> Vec<(&'static str, String)> {
    let key = |action| settings.keys.key(action).label;
    if uses_touch {
        vec![
            ("Select", "Tap a unit. Tap twice for all of its type.".into()),
            ("Select many", "Rest a finger, then drag a box. Or tap Army.".into()),
            ("Move or attack", "Tap the ground or an enemy.".into()),
            ("Queue orders", "Turn Queue on, then give any orders.".into()),
            ("Look around", "Drag, pinch, or touch the minimap.".into()),
            ("Build", "Tap a picture. When it is ready, tap it again and choose a place.".into()),
            ("Read a picture", "Rest a finger on it.".into()),
        ]
    } else {
        let (order_button, look_button) =
            if settings.classic_mouse { ("Left", "right") } else { ("Right", "left") };
        vec![
            ("Select", "Click, or drag a box. Double-click for a whole type.".into()),
            ("Move or attack", format!("{order_button}-click, on the minimap too.")),
            ("Queue orders", "Hold Shift or Alt with any order.".into()),
            ("Attack-move", format!("{}, then click.", key(Action::AttackMove))),
            ("Whole army", key(Action::SelectArmy)),
            ("Groups", "Ctrl or Shift with a digit stores one. The digit selects it.".into()),
            (
                "Look around",
                format!(
                    "Right-drag, arrow keys, the window's edge, or {look_button}-click the minimap."
                ),
            ),
            ("Build", "Click a picture. Right-click holds it, and then cancels it.".into()),
            ("Last alert", key(Action::GoToAlert)),
            (
                "Your team",
                format!(
                    "{} pings the map. {} opens the chat wheel.",
                    key(Action::Ping),
                    key(Action::Wheel)
                ),
            ),
            ("Commands", "Type /help in the chat.".into()),
        ]
    }
}
