//! What a player has set up on a match's screen, kept for when they come back to it.

use ic_protocol::{MatchId, PlayerId};
use serde::{Deserialize, Serialize};

use crate::play::ScreenState;

const VERSION: u32 = 1;
/// A few tabs may each have a match, and a solo one may wait meanwhile.
const KEPT_MATCHES: usize = 8;

/// One player's part in one match.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SavedMatch {
    /// What follows the `#` of the link that led into it.
    pub fragment: String,
    /// The name of its replay, if a server keeps that.
    pub replay: Option<MatchId>,
    /// Their seat.
    pub player: PlayerId,
    /// Their control groups, hints and camera. `None` until those have been saved.
    pub screen: Option<ScreenState>,
    /// Tells it from the other matches that have no server.
    seed: u64,
}

/// The latest matches, oldest first.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SavedMatches {
    version: u32,
    matches: Vec<SavedMatch>,
}

impl SavedMatch {
    fn is_same(&self, other: &Self) -> bool {
        (self.replay, self.seed, self.player) == (other.replay, other.seed, other.player)
    }
}

impl Default for SavedMatches {
    fn default() -> Self {
        Self { version: VERSION, matches: Vec::new() }
    }
}

impl SavedMatches {
    /// `None` for text that is damaged, or from a later release.
    pub fn from_text(text: &str) -> Option<Self> {
        serde_json::from_str(text).ok().filter(|saved: &Self| saved.version <= VERSION)
    }

    /// As JSON.
    pub fn to_text(&self) -> String {
        serde_json::to_string(self).expect("it has only string keys")
    }

    /// The entry for a match that is loading, with the screen that was saved for it, if one was.
    pub fn open(
        &self,
        fragment: String,
        replay: Option<MatchId>,
        seed: u64,
        player: PlayerId,
    ) -> SavedMatch {
        // A fog-authoritative match tells its seed only at the end.
        let seed = if replay.is_some() { 0 } else { seed };
        let mut opened = SavedMatch { fragment, replay, player, screen: None, seed };
        let earlier = self.matches.iter().find(|it| it.is_same(&opened));
        opened.screen = earlier.and_then(|it| it.screen.clone());
        opened
    }

    /// Adds `saved`, in place of any earlier entry for its match.
    pub fn keep(&mut self, saved: SavedMatch) {
        self.matches.retain(|it| !it.is_same(&saved));
        self.matches.push(saved);
        self.matches.drain(..self.matches.len().saturating_sub(KEPT_MATCHES));
    }

    /// The replay and the seat of the latest match on a server that this link led into.
    pub fn played_at(&self, fragment: &str) -> Option<(MatchId, PlayerId)> {
        let saved = self.matches.iter().rfind(|it| it.fragment == fragment)?;
        Some((saved.replay?, saved.player))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn version_1_opens_whole_and_a_screen_goes_only_to_its_own_match() {
        let stored = include_str!("../../../promises/version-2/saved-matches.json").trim();
        let saved = SavedMatches::from_text(stored).unwrap();
        assert_eq!(saved.to_text(), stored);
        let (replay, player) = saved.played_at("IRON-7K3M").unwrap();
        let open = |replay, player| saved.open(String::new(), Some(replay), 9, player).screen;
        assert!(open(replay, player).is_some());
        assert_eq!([open(MatchId::default(), player), open(replay, PlayerId(0))], [None, None]);
        assert_eq!(
            SavedMatches::from_text(&stored.replace("\"version\":1", "\"version\":2")),
            None
        );
    }
}
