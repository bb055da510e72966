//! `server_config.toml`: how each preset differs from the one that comes with the game.

use ic_protocol::MatchRules;
use ic_protocol::limits::{MAX_SPECTATOR_DELAY_S, MAX_SPECTATORS};
use serde::Deserialize;
use toml::Spanned;

use super::relay::Relay;
use super::values::{Limit, Seconds, Version, Within, set};
use super::{Config, Flaw};

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct File {
    #[serde(rename = "version")]
    _version: Option<Version>,
    /// It has been read with the flags.
    #[serde(rename = "server")]
    _server: serde::de::IgnoredAny,
    casual: Preset,
    ranked: Preset,
    tournament: Preset,
    relay: Relay,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Preset {
    max_pauses_per_player: Option<Limit<100>>,
    max_pause_duration_secs: Option<Seconds>,
    unpause_grace_secs: Option<Seconds>,
    min_game_time_for_pause_secs: Option<Seconds>,
    spectator_visible_during_pause: Option<bool>,
    max_spectators: Option<Within<0, { MAX_SPECTATORS as u16 }>>,
    spectator_delay_secs: Option<Within<0, MAX_SPECTATOR_DELAY_S>>,
    full_visibility: Option<bool>,
    disabled_votes: Vec<Spanned<String>>,
}

pub(super) fn apply(text: &str, Config { presets, fog }: &mut Config) -> Result<(), Flaw> {
    let line_at = |place| super::line_at(text, place);
    let file: File = toml::from_str(text).map_err(|error| super::toml_flaw(text, &error))?;
    for (preset, rules) in
        [file.casual, file.ranked, file.tournament].into_iter().zip(&mut presets.0)
    {
        for key in &preset.disabled_votes {
            let rule = rules.votes.iter_mut().find(|rule| rule.key == *key.get_ref());
            let unknown = || {
                (
                    Some(line_at(key.span().start)),
                    format!("there is no vote called {:?}", key.get_ref()),
                )
            };
            rule.ok_or_else(unknown)?.is_enabled = false;
        }
        preset.change(rules);
    }
    file.relay.apply(fog).map_err(|(place, cause)| (Some(line_at(place)), cause.into()))
}

impl Preset {
    fn change(self, MatchRules { pause, spectators, .. }: &mut MatchRules) {
        set(
            &mut pause.per_player,
            self.max_pauses_per_player.map(|it| it.0.map(|most| most as u8)),
        );
        set(&mut pause.total_s, self.max_pause_duration_secs.map(|it| it.0));
        set(&mut pause.grace_s, self.unpause_grace_secs.map(|it| it.0));
        set(&mut pause.earliest_s, self.min_game_time_for_pause_secs.map(|it| it.0));
        set(&mut pause.shows_spectators, self.spectator_visible_during_pause);
        set(&mut spectators.most, self.max_spectators.map(|it| it.0 as u8));
        set(&mut spectators.delay_s, self.spectator_delay_secs.map(|it| it.0));
        set(&mut spectators.see_everything, self.full_visibility);
    }
}
