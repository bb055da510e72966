//! The rules that a room offers, and what a tournament's host may make of them.

use ic_protocol::limits::{MAX_NAME_CHARS, MAX_PAUSE_REASONS, MAX_SPECTATOR_DELAY_S};
use ic_protocol::{Effect, LobbyError, MatchRules, MatchType, Tweak, clean_text};
use serde::{Deserialize, Serialize};

const MAX_TWEAKED_S: u16 = 3_600;

/// The rules of each [`MatchType`], in the order of [`MatchType::ALL`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Presets(pub [MatchRules; 3]);

impl Default for Presets {
    fn default() -> Self {
        Self(MatchType::ALL.map(MatchRules::usual))
    }
}

impl Presets {
    pub(super) fn of(&self, kind: MatchType) -> &MatchRules {
        &self.0[kind as usize]
    }

    pub(super) fn tweaked(
        &self,
        rules: &MatchRules,
        tweak: Tweak,
    ) -> Result<MatchRules, LobbyError> {
        let mut rules = rules.clone();
        match tweak {
            _ if rules.kind != MatchType::Tournament => return Err(LobbyError::FixedRules),
            Tweak::Pauses(most) => rules.pause.per_player = most,
            Tweak::PauseTotal(total_s @ ..=MAX_TWEAKED_S) => rules.pause.total_s = total_s,
            Tweak::PauseGrace(grace_s @ ..=MAX_TWEAKED_S) => rules.pause.grace_s = grace_s,
            Tweak::PauseShown(is_shown) => rules.pause.shows_spectators = is_shown,
            Tweak::PauseReason(text) if rules.pause.reasons.len() < MAX_PAUSE_REASONS => {
                let reason = Some(clean_text(&text, MAX_NAME_CHARS)).filter(|it| !it.is_empty());
                rules.pause.reasons.push(reason.ok_or(LobbyError::EmptyName)?);
            }
            Tweak::SpectatorDelay(delay_s @ ..=MAX_SPECTATOR_DELAY_S) => {
                rules.spectators.delay_s = delay_s
            }
            Tweak::SpectatorsSeeEverything(sees) => rules.spectators.see_everything = sees,
            Tweak::Vote(place, is_enabled) => {
                // What the operator has switched off stays off.
                let allowed =
                    self.of(rules.kind).votes.get(usize::from(place)).filter(|it| it.is_enabled);
                let vote = allowed.and(rules.votes.get_mut(usize::from(place)));
                vote.ok_or(LobbyError::FixedRules)?.is_enabled = is_enabled;
            }
            Tweak::SurrenderFrom(earliest_s @ ..=MAX_TWEAKED_S) => {
                let surrenders = rules.votes.iter_mut().filter(|it| it.effect == Effect::Surrender);
                surrenders.for_each(|rule| rule.earliest_s = earliest_s);
            }
            _ => return Err(LobbyError::OutOfRange),
        }
        Ok(rules)
    }
}
