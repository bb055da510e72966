//! What a player keeps between visits: an identity and settings, each as versioned text.

mod identity;
mod keys;
mod names;
mod saved_matches;
pub(crate) mod variables;

use ic_protocol::PublicKey;
use serde::{Deserialize, Serialize};

pub use identity::{IdentityImport, ImportHistory};
pub use keys::{Action, Key, Keys};
pub use names::generate_name;
pub use saved_matches::{SavedMatch, SavedMatches};

use crate::screens::Language;

const VERSION: u32 = 1;

/// A player's choices.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    version: u32,
    /// Empty until one is generated.
    pub name: String,
    /// From 0 to 100.
    pub volume: u8,
    /// The left button gives orders, and the right one deselects.
    pub classic_mouse: bool,
    /// The camera moves when the pointer is at the window's edge.
    pub edge_scroll: bool,
    /// A click on the battlefield keeps the pointer in the window, until Escape.
    pub confine_mouse: bool,
    /// A match explains its first steps.
    pub hints: bool,
    /// How much to draw.
    pub graphics: Graphics,
    /// Draw with WebGL2 even where WebGPU is offered.
    pub force_webgl2: bool,
    /// The desktop game fills the screen.
    pub full_screen: bool,
    /// The server that the desktop game uses for codes. Empty for none.
    pub server: String,
    /// The directories that the player has added to the game browser.
    pub directories: Vec<String>,
    /// What the chat wheel's phrases are read in.
    pub language: Language,
    /// Casual matches of theirs may be watched.
    pub allow_spectators: bool,
    /// The hotkeys.
    pub keys: Keys,
    /// The identities that the player does not want to hear, the latest last.
    pub muted: Vec<PublicKey>,
}

/// How much to draw.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Graphics {
    /// As much as the device manages.
    #[default]
    Automatic,
    /// No shadows or anti-aliasing.
    Low,
    /// Everything, at full resolution.
    High,
}

impl Graphics {
    /// Every choice.
    pub const ALL: [Self; 3] = [Self::Automatic, Self::Low, Self::High];

    /// The name that players see.
    pub fn name(self) -> &'static str {
        match self {
            Self::Automatic => "Automatic",
            Self::Low => "Low",
            Self::High => "High",
        }
    }
}

/// A setting that is on or off: its label, and where it is kept.
pub type Switch = (&'static str, fn(&mut Settings) -> &mut bool);

/// The switches that every front end has.
pub const SWITCHES: [Switch; 5] = [
    ("Hints for a first match", |it| &mut it.hints),
    ("Scroll at the window's edge", |it| &mut it.edge_scroll),
    ("Keep the mouse in the window during a match", |it| &mut it.confine_mouse),
    ("Classic mouse: the left button gives orders", |it| &mut it.classic_mouse),
    ("Let others watch my casual matches", |it| &mut it.allow_spectators),
];

impl Default for Settings {
    fn default() -> Self {
        Self {
            version: VERSION,
            name: String::new(),
            volume: 60,
            classic_mouse: false,
            edge_scroll: true,
            confine_mouse: false,
            hints: true,
            graphics: Graphics::default(),
            force_webgl2: false,
            full_screen: false,
            server: String::new(),
            directories: Vec::new(),
            language: Language::default(),
            allow_spectators: true,
            keys: Keys::default(),
            muted: Vec::new(),
        }
    }
}

impl Settings {
    /// Reads stored settings. Missing ones take their defaults. `None` for text that is damaged or
    /// from a later release, which the caller should keep rather than overwrite.
    pub fn from_text(text: &str) -> Option<Self> {
        serde_json::from_str(text).ok().filter(|settings: &Self| settings.version <= VERSION)
    }

    /// The settings as JSON.
    pub fn to_text(&self) -> String {
        serde_json::to_string(self).expect("settings have only string keys")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn version_1_opens_whole() {
        let stored = include_str!("../../../promises/version-1/settings.json");
        let settings = Settings::from_text(stored).unwrap();
        let as_json = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap();
        let saved = as_json(&settings.to_text());
        for (name, value) in as_json(stored).as_object().unwrap() {
            assert_eq!(saved[name], *value, "{name}");
        }
        assert_eq!(settings.keys.action("Semicolon"), Some(Action::Stop));
    }

    #[test]
    fn later_and_damaged_settings_are_not_misread() {
        assert_eq!(Settings::from_text(r#"{"version":2}"#), None);
        assert_eq!(Settings::from_text("{\"version\":1,\"na"), None);
        assert_eq!(Settings::from_text(r#"{"version":1}"#), Some(Settings::default()));
    }
}
