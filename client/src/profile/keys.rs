//! Hotkeys, bound by a key's place on the keyboard so that they work in any layout.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// Something that a hotkey or a button does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[expect(missing_docs, reason = "`name` describes each action")]
#[non_exhaustive]
pub enum Action {
    AttackMove,
    Stop,
    Hold,
    Guard,
    Deploy,
    Stance,
    SelectArmy,
    SelectType,
    Repair,
    Sell,
    NextQueue,
    Place,
    GoToBase,
    GoToAlert,
    Network,
    ScrollUp,
    ScrollDown,
    ScrollLeft,
    ScrollRight,
    ZoomIn,
    ZoomOut,
    Ping,
    Wheel,
    Pause,
    VoteYes,
    VoteNo,
}

/// Each action with its name, and its usual key's code and label.
const TABLE: [(Action, &str, &str, &str); 26] = [
    (Action::AttackMove, "Attack-move", "KeyA", "A"),
    (Action::Stop, "Stop", "KeyS", "S"),
    (Action::Hold, "Hold", "KeyH", "H"),
    (Action::Guard, "Guard", "KeyG", "G"),
    (Action::Deploy, "Deploy or unload", "KeyD", "D"),
    (Action::Stance, "Next stance", "KeyX", "X"),
    (Action::SelectArmy, "Select army", "KeyQ", "Q"),
    (Action::SelectType, "Select same type", "KeyW", "W"),
    (Action::Repair, "Repair", "KeyR", "R"),
    (Action::Sell, "Sell", "KeyZ", "Z"),
    (Action::NextQueue, "Next build tab", "KeyE", "E"),
    (Action::Place, "Place structure", "KeyF", "F"),
    (Action::GoToBase, "Go to base", "KeyB", "B"),
    (Action::GoToAlert, "Go to last alert", "Space", "Space"),
    (Action::Network, "Network overlay", "KeyN", "N"),
    (Action::ScrollUp, "Scroll up", "ArrowUp", "↑"),
    (Action::ScrollDown, "Scroll down", "ArrowDown", "↓"),
    (Action::ScrollLeft, "Scroll left", "ArrowLeft", "←"),
    (Action::ScrollRight, "Scroll right", "ArrowRight", "→"),
    (Action::ZoomIn, "Zoom in", "Equal", "="),
    (Action::ZoomOut, "Zoom out", "Minus", "-"),
    (Action::Ping, "Ping the map", "KeyC", "C"),
    (Action::Wheel, "Chat wheel", "KeyV", "V"),
    (Action::Pause, "Pause", "KeyP", "P"),
    (Action::VoteYes, "Vote yes", "F1", "F1"),
    (Action::VoteNo, "Vote no", "F2", "F2"),
];

impl Action {
    /// Every action.
    pub fn all() -> impl Iterator<Item = Self> {
        TABLE.iter().map(|(action, ..)| *action)
    }

    /// The name that players see.
    pub fn name(self) -> &'static str {
        TABLE[self as usize].1
    }
}

/// A key on the keyboard.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Key {
    /// Its place, as a W3C key code such as `KeyA`.
    pub code: String,
    /// What is printed on it.
    pub label: String,
}

impl Key {
    /// The key at `code`, which types `text`. One that types nothing is named after its place.
    pub fn new(code: &str, text: &str) -> Self {
        let label = match code {
            "ArrowUp" => "↑".into(),
            "ArrowDown" => "↓".into(),
            "ArrowLeft" => "←".into(),
            "ArrowRight" => "→".into(),
            _ if !code.starts_with("Numpad") && text.trim().chars().count() == 1 => {
                upper_case(text)
            }
            _ => spaced(code.strip_prefix("Key").unwrap_or(code)),
        };
        Self { code: code.into(), label }
    }
}

/// The capital of ß is two letters, which no key shows.
fn upper_case(text: &str) -> String {
    let capital = text.to_uppercase();
    if capital.chars().count() == 1 { capital } else { text.into() }
}

/// "Page Up" for `PageUp`, and "Numpad 4" for `Numpad4`.
fn spaced(code: &str) -> String {
    let mut words = String::new();
    for letter in code.chars() {
        if !letter.is_lowercase() && words.ends_with(char::is_lowercase) {
            words.push(' ');
        }
        words.push(letter);
    }
    words
}

/// The keys that differ from the usual ones.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Keys(BTreeMap<Action, Key>);

impl Keys {
    /// Whether a key may be bound. The rest work the menus, the chat and the control groups.
    pub fn is_bindable(code: &str) -> bool {
        let reserved = ["Escape", "Enter", "Tab", "Digit", "Shift", "Control", "Alt", "Meta", "OS"];
        !code.is_empty() && !reserved.iter().any(|prefix| code.starts_with(prefix))
    }

    /// The key of `action`.
    pub fn key(&self, action: Action) -> Key {
        let (_, _, code, label) = TABLE[action as usize];
        match self.0.get(&action) {
            // Stored settings may hold a label such as ARROWUP.
            Some(key) => Key::new(&key.code, &key.label),
            None => Key { code: code.into(), label: label.into() },
        }
    }

    /// The action of the key at `code`.
    pub fn action(&self, code: &str) -> Option<Action> {
        Action::all().find(|&action| self.key(action).code == code)
    }

    /// The binding to store once the key at `code` is known to type `text`, if its label is wrong.
    /// The usual labels are those of a US keyboard.
    pub fn relabelled(&self, code: &str, text: &str) -> Option<(Action, Key)> {
        let (action, key) = (self.action(code)?, Key::new(code, text));
        let is_news = text.trim().chars().count() == 1 && self.key(action) != key;
        is_news.then_some((action, key))
    }

    /// Gives `action` this key. An action that had it gets the old key in exchange.
    pub fn bind(&mut self, action: Action, key: Key) {
        if let Some(other) = self.action(&key.code) {
            self.0.insert(other, self.key(action));
        }
        self.0.insert(action, key);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_french_keyboard_changes_labels_and_not_places() {
        let mut keys = Keys::default();
        let (action, key) = keys.relabelled("KeyA", "q").unwrap();
        keys.bind(action, key);
        assert_eq!(
            (keys.action("KeyA"), keys.key(action).label),
            (Some(Action::AttackMove), "Q".into())
        );
        for (code, text) in [("KeyA", "q"), ("Space", " "), ("ArrowUp", "ArrowUp"), ("KeyM", ",")] {
            assert_eq!(keys.relabelled(code, text), None);
        }
    }

    #[test]
    fn a_key_is_shown_as_it_is_printed() {
        let cases = [
            ("ArrowUp", "ARROWUP", "↑"),
            ("PageDown", "PageDown", "Page Down"),
            ("Numpad4", "4", "Numpad 4"),
            ("BracketLeft", "Dead", "Bracket Left"),
            ("Minus", "ß", "ß"),
            ("F10", "F10", "F10"),
            ("KeyQ", "a", "A"),
        ];
        for (code, stored, shown) in cases {
            let mut keys = Keys::default();
            keys.bind(Action::Stop, Key { code: code.into(), label: stored.into() });
            assert_eq!(keys.key(Action::Stop).label, shown);
        }
    }

    #[test]
    fn every_action_keeps_a_key_of_its_own() {
        let mut keys = Keys::default();
        keys.bind(Action::Stop, keys.key(Action::Sell));
        assert_eq!(keys.action("KeyZ"), Some(Action::Stop));
        assert_eq!(keys.action("KeyS"), Some(Action::Sell));
        for (index, action) in Action::all().enumerate() {
            assert_eq!(action as usize, index);
            assert_eq!(keys.action(&keys.key(action).code), Some(action));
        }
    }
}
