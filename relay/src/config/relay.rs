//! The `[relay]` tables of `server_config.toml`: who runs the sim, and the limits where the server does.

use ic_net::FogLimits;
use ic_protocol::fog::{NetworkKind, Networking};
use serde::Deserialize;

use super::values::{Within, set};

const USUAL_MAX_FOG_GAMES: u16 = 10;

/// What the operator has chosen for fog-authoritative matches.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FogConfig {
    pub(crate) limits: FogLimits,
    pub(crate) max_games: u16,
    /// For each type of match.
    pub(crate) usual: [Networking; 3],
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Relay {
    default_network_model: NetworkKind,
    fogauth: Fog,
    match_types: MatchTypes,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Fog {
    /// A link paces its packets at 128 KiB a second.
    bandwidth_per_client_kbps: Option<Within<8, 128>>,
    max_entities_per_update: Option<Within<10, 1_000>>,
    priority_staleness_bonus: Option<Within<1, 1_000>>,
    /// Each room's speed decides, and this is the normal one.
    #[serde(rename = "tick_rate")]
    _tick_rate: Option<Within<30, 30>>,
    max_concurrent_games: Option<toml::Spanned<Within<0, 10_000>>>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct MatchTypes {
    casual: MatchType,
    ranked: MatchType,
    tournament: MatchType,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct MatchType {
    network_model: Option<NetworkKind>,
    full_map_spectators: bool,
}

impl Default for FogConfig {
    fn default() -> Self {
        Self {
            limits: FogLimits::default(),
            max_games: USUAL_MAX_FOG_GAMES,
            usual: Default::default(),
        }
    }
}

impl Relay {
    /// Fails with a place in the file, and what is wrong there.
    pub(super) fn apply(self, config: &mut FogConfig) -> Result<(), (usize, &'static str)> {
        let (MatchTypes { casual, ranked, tournament }, limits) =
            (self.match_types, &mut config.limits);
        config.usual = [casual, ranked, tournament].map(|it| {
            let mut networking = Networking::default();
            networking.kind = it.network_model.unwrap_or(self.default_network_model);
            networking.shows_whole_map = it.full_map_spectators;
            networking
        });
        set(
            &mut limits.bytes_per_second,
            self.fogauth.bandwidth_per_client_kbps.map(|it| u32::from(it.0) * 1_000),
        );
        set(&mut limits.entities_per_tick, self.fogauth.max_entities_per_update.map(|it| it.0));
        set(&mut limits.staleness_bonus, self.fogauth.priority_staleness_bonus.map(|it| it.0));
        let Some(most) = self.fogauth.max_concurrent_games else { return Ok(()) };
        config.max_games = most.get_ref().0;
        if config.max_games == 0 && config.usual.iter().any(|it| it.is_fog()) {
            return Err((
                most.span().start,
                "0 allows no match to be fog_authoritative, and this file makes some so",
            ));
        }
        Ok(())
    }
}
