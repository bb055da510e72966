//! The settings as `/set` knows them.

use super::{Graphics, Settings};
use crate::screens::Language;

pub(crate) const NAMES: [&str; 8] = [
    "allow_spectators",
    "classic_mouse",
    "confine_mouse",
    "edge_scroll",
    "graphics",
    "hints",
    "language",
    "volume",
];

/// The values to suggest for one of the [`NAMES`].
pub(crate) fn values(name: &str) -> Vec<String> {
    match name {
        "graphics" => Graphics::ALL.map(|it| it.name().to_lowercase()).into(),
        "language" => Language::ALL.map(|it| it.code().into()).into(),
        "volume" => ["0", "50", "100"].map(String::from).into(),
        _ => ["true", "false"].map(String::from).into(),
    }
}

pub(crate) fn parse_flag(value: &str) -> Option<bool> {
    match value {
        "true" | "on" | "yes" | "y" | "1" => Some(true),
        "false" | "off" | "no" | "n" | "0" => Some(false),
        _ => None,
    }
}

impl Settings {
    /// Changes the setting of this name. Both words are in lower case.
    ///
    /// # Errors
    /// With a sentence for the player.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), String> {
        let place = values(name).iter().position(|it| it == value);
        let flag = |flag: &mut bool| parse_flag(value).map(|is_on| *flag = is_on);
        let done = match name {
            "allow_spectators" => flag(&mut self.allow_spectators),
            "classic_mouse" => flag(&mut self.classic_mouse),
            "confine_mouse" => flag(&mut self.confine_mouse),
            "edge_scroll" => flag(&mut self.edge_scroll),
            "hints" => flag(&mut self.hints),
            "graphics" => place.map(|place| self.graphics = Graphics::ALL[place]),
            "language" => place.map(|place| self.language = Language::ALL[place]),
            "volume" => {
                let volume = value.parse().ok().filter(|&volume| volume <= 100);
                return volume
                    .map(|it| self.volume = it)
                    .ok_or("volume takes a number from 0 to 100.".into());
            }
            _ => return Err(format!("/set knows {}.", NAMES.join(", "))),
        };
        done.ok_or_else(|| format!("{name} takes one of: {}.", values(name).join(", ")))
    }
}
