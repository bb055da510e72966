//! `vote_config.yaml`: changes to the types of vote, and new types.

use std::fmt;

use ic_protocol::limits::{MAX_NAME_CHARS, MAX_VOTE_TYPES};
use ic_protocol::{Audience, Effect, Threshold, VoteRule};
use serde::Deserialize;
use serde::de::value::MapAccessDeserializer;
use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, Unexpected, Visitor};

use super::Flaw;
use super::values::{Limit, Seconds, Version, Within, given, set};

const BUILT_IN: [Effect; 4] = [Effect::Surrender, Effect::Kick, Effect::Remake, Effect::Draw];

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Entry {
    enabled: Option<bool>,
    on_pass: Option<Effect>,
    audience: Option<Audience>,
    threshold: Option<Share>,
    duration_secs: Option<Within<5, 600>>,
    cooldown_secs: Option<Seconds>,
    min_game_time_secs: Option<Seconds>,
    #[serde(deserialize_with = "given")]
    max_game_time_secs: Option<Limit<43_200>>,
    #[serde(deserialize_with = "given")]
    max_per_player_per_game: Option<Limit<100>>,
    confirmation_dialog: Option<bool>,
    require_reason: Option<bool>,
    premade_consolidation: Option<bool>,
    protect_last_player: Option<bool>,
    #[serde(deserialize_with = "given")]
    army_value_protection_pct: Option<Limit<100>>,
    team_games_only: Option<bool>,
    void_match: Option<bool>,
}

pub(super) fn apply(text: &str, rules: &mut Vec<VoteRule>) -> Result<(), Flaw> {
    let read = Section(Level::File, rules).deserialize(serde_norway::Deserializer::from_str(text));
    read.map_err(|error| {
        let cause = error.to_string();
        let cause = cause.split_once(" at line ").map_or(cause.as_str(), |(cause, _)| cause);
        (error.location().map(|at| at.line()), cause.into())
    })
}

/// One of the file's mappings. Each is checked while it is being read, which gives an error its line.
struct Section<'a>(Level, &'a mut Vec<VoteRule>);

#[derive(PartialEq)]
enum Level {
    File,
    Framework,
    Types,
    Type(String),
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum FileKey {
    Version,
    VoteFramework,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum FrameworkKey {
    MaxConcurrentVotesPerTeam,
    Types,
}

impl<'de> DeserializeSeed<'de> for Section<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_map(self)
    }
}

impl<'de> Visitor<'de> for Section<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("keys with values, indented under it")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let Self(level, rules) = self;
        match level {
            Level::File => {
                while let Some(key) = map.next_key()? {
                    match key {
                        FileKey::Version => _ = map.next_value::<Version>()?,
                        FileKey::VoteFramework => {
                            map.next_value_seed(Section(Level::Framework, rules))?
                        }
                    }
                }
            }
            Level::Framework => {
                while let Some(key) = map.next_key()? {
                    match key {
                        FrameworkKey::MaxConcurrentVotesPerTeam => {
                            _ = map.next_value::<Within<1, 1>>()?
                        }
                        FrameworkKey::Types => map.next_value_seed(Section(Level::Types, rules))?,
                    }
                }
            }
            Level::Types => {
                let mut seen = Vec::new();
                while let Some(key) = map.next_key::<String>()? {
                    if seen.contains(&key) {
                        return Err(de::Error::custom(format!("{key} comes twice")));
                    }
                    map.next_value_seed(Section(Level::Type(key.clone()), rules))?;
                    seen.push(key);
                }
            }
            Level::Type(key) => Entry::deserialize(MapAccessDeserializer::new(map))?
                .apply(key, rules)
                .map_err(de::Error::custom)?,
        }
        Ok(())
    }
}

impl Entry {
    fn apply(self, key: String, rules: &mut Vec<VoteRule>) -> Result<(), String> {
        let place = rules.iter().position(|rule| rule.key == key).unwrap_or(rules.len());
        if place == rules.len() {
            rules.push(self.new_rule(key, place)?);
        }
        let rule = &mut rules[place];
        let has_other_effect = self.on_pass.is_some_and(|effect| effect != rule.effect);
        let voids_otherwise =
            self.void_match.is_some_and(|voids| voids != (rule.effect == Effect::Remake));
        self.change(rule);
        Err(match rule.latest_s {
            _ if has_other_effect => "on_pass cannot be changed; define a type under another name",
            _ if voids_otherwise => "a remake always voids the match, and nothing else does",
            Some(latest_s) if latest_s < rule.earliest_s => {
                "max_game_time_secs is before min_game_time_secs"
            }
            _ if rule.audience == Audience::Team
                && matches!(rule.effect, Effect::Remake | Effect::Draw) =>
            {
                "one team cannot end the match for all; the audience has to be all_players"
            }
            _ if rule.audience == Audience::AllPlayers && rule.effect == Effect::Surrender => {
                "opponents cannot vote on a surrender; the audience has to be team"
            }
            _ => return Ok(()),
        }
        .into())
    }

    fn new_rule(&self, key: String, place: usize) -> Result<VoteRule, String> {
        let is_word = key.chars().all(|it| it.is_ascii_alphanumeric() || it == '_');
        match (BUILT_IN.map(VoteRule::usual).into_iter().find(|rule| rule.key == key), self.on_pass)
        {
            (Some(rule), _) => Ok(rule),
            _ if !is_word || !(1..=MAX_NAME_CHARS).contains(&key.len()) => {
                Err(format!("a name has up to {MAX_NAME_CHARS} letters, digits and _"))
            }
            _ if place >= MAX_VOTE_TYPES => {
                Err(format!("there can be {MAX_VOTE_TYPES} types at most"))
            }
            (_, None) => {
                Err("a new type needs on_pass: surrender, kick, remake, draw or ai_takeover".into())
            }
            _ if self.threshold.is_none() => Err("a new type needs a threshold".into()),
            _ if self.audience.is_none() => Err("a new type needs an audience".into()),
            (_, Some(effect)) => Ok({
                let mut rule = VoteRule::usual(effect);
                rule.key = key;
                rule
            }),
        }
    }

    fn change(self, rule: &mut VoteRule) {
        let small = |limit: Limit<100>| limit.0.map(|it| it as u8);
        set(&mut rule.is_enabled, self.enabled);
        set(&mut rule.audience, self.audience);
        set(&mut rule.threshold, self.threshold.map(|it| it.0));
        set(&mut rule.duration_s, self.duration_secs.map(|it| it.0));
        set(&mut rule.cooldown_s, self.cooldown_secs.map(|it| it.0));
        set(&mut rule.earliest_s, self.min_game_time_secs.map(|it| it.0));
        set(&mut rule.latest_s, self.max_game_time_secs.map(|it| it.0));
        set(&mut rule.per_player, self.max_per_player_per_game.map(small));
        set(&mut rule.asks_first, self.confirmation_dialog);
        set(&mut rule.needs_reason, self.require_reason);
        set(&mut rule.counts_party_once, self.premade_consolidation);
        set(&mut rule.protects_last_player, self.protect_last_player);
        set(&mut rule.protected_value_percent, self.army_value_protection_pct.map(small));
        set(&mut rule.needs_team, self.team_games_only);
    }
}

struct Share(Threshold);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Fraction {
    fraction: [Within<1, 100>; 2],
}

impl<'de> Deserialize<'de> for Share {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ShareVisitor).map(Self)
    }
}

struct ShareVisitor;

impl<'de> Visitor<'de> for ShareVisitor {
    type Value = Threshold;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("unanimous, team_scaled, or such as { fraction: [2, 3] }")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Threshold, E> {
        match text {
            "unanimous" => Ok(Threshold::Unanimous),
            "team_scaled" => Ok(Threshold::TeamScaled),
            _ => Err(E::invalid_value(Unexpected::Str(text), &self)),
        }
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Threshold, A::Error> {
        let [Within(part), Within(whole)] =
            Fraction::deserialize(MapAccessDeserializer::new(map))?.fraction;
        let threshold = (part <= whole).then_some(Threshold::Fraction(part as u8, whole as u8));
        threshold
            .ok_or_else(|| de::Error::custom(format!("{part} of {whole} could never be reached")))
    }
}
