use ic_protocol::{Effect, MatchRules, Threshold};

use super::*;

fn with_file(name: &str, bytes: impl AsRef<[u8]>) -> Result<Presets, String> {
    config_with(name, bytes).map(|it| it.presets)
}

fn config_with(name: &str, bytes: impl AsRef<[u8]>) -> Result<Config, String> {
    let dir = tempfile::tempdir().unwrap();
    std::fs::write(dir.path().join(name), bytes).unwrap();
    let error =
        |error: ConfigError| error.to_string().replace(&format!("{}/", dir.path().display()), "");
    load([None; 2], Some(dir.path())).map_err(error)
}

fn types(lines: &str) -> Result<Presets, String> {
    with_file("vote_config.yaml", format!("vote_framework:\n  types:\n{lines}"))
}

#[test]
fn the_built_in_file_has_the_votes_of_a_players_room_and_the_takeover() {
    let [casual, ..] = load([None; 2], None).unwrap().presets.0;
    assert_eq!(casual.votes[..4], MatchRules::default().votes);
    assert_eq!((casual.votes[4].effect, casual.votes.len()), (Effect::AiTakeover, 5));
    for empty in ["", "# Nothing yet\n", "vote_framework:\n"] {
        assert_eq!(with_file("vote_config.yaml", empty).unwrap().0[0], casual);
    }
}

#[test]
fn a_file_changes_what_it_names_and_can_add_a_type() {
    let text = "    kick:\n      army_value_protection_pct: ~\n    truce:\n      on_pass: draw\n      audience: all_players\n      threshold:\n        fraction: [1, 2]\n";
    let [_, ranked, _] = types(text).unwrap().0;
    assert_eq!(
        (ranked.votes[1].protected_value_percent, ranked.votes[1].per_player),
        (None, Some(2))
    );
    let truce = &ranked.votes[5];
    assert_eq!(
        (truce.key.as_str(), truce.effect, truce.threshold),
        ("truce", Effect::Draw, Threshold::Fraction(1, 2))
    );
    let windows = format!("\u{feff}# Zoë\nvote_framework:\n  types:\n{text}")
        .to_uppercase()
        .replace('\n', "\r\n");
    let wide: Vec<_> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(with_file("vote_config.yaml", wide), types(text));
}

#[test]
fn a_wrong_vote_names_its_file_line_and_cause() {
    for (lines, line, cause) in [
        ("    kick:\n      enabled: true\n      cooldown_secs: -5\n", 5, "from 0 to 43200"),
        (
            "    kick:\n      enabled: true\n      coldown_secs: 5\n",
            5,
            "unknown field `coldown_secs`",
        ),
        ("    draw:\n      enabled: true\n      threshold: most\n", 5, "unanimous, team_scaled"),
        (
            "    draw:\n      enabled: true\n      threshold: { fraction: [4, 3] }\n",
            5,
            "never be reached",
        ),
        ("    draw:\n      audience: team\n", 4, "all_players"),
        ("    draw: {}\n    truce:\n      on_pass: draw\n", 5, "needs a threshold"),
        ("    truce:\n      on_pass: truce.lua\n", 4, "ai_takeover"),
        ("    remake:\n      min_game_time_secs: 400\n", 4, "is before"),
        ("    draw: {}\n\tkick: {}\n", 4, "cannot start any token"),
    ] {
        let error = types(lines).unwrap_err();
        assert!(
            error.starts_with(&format!("vote_config.yaml, line {line}: ")) && error.contains(cause),
            "{error}"
        );
    }
    assert!(with_file("vote_config.yaml", "version: 2").unwrap_err().contains("later release"));
}

#[test]
fn each_preset_is_changed_on_its_own() {
    let text = "[ranked]\nmax_pauses_per_player = \"unlimited\"\n[tournament]\nspectator_delay_secs = 600\ndisabled_votes = [\"remake\"]\n";
    let [casual, ranked, tournament] = with_file("server_config.toml", text).unwrap().0;
    assert_eq!(
        (ranked.pause.per_player, ranked.spectators.delay_s, tournament.spectators.delay_s),
        (None, 120, 600)
    );
    assert_eq!([casual, tournament].map(|rules| rules.votes[2].is_enabled), [true, false]);
    for (from, to, complaint) in [
        ("600", "601", "line 4: invalid value"),
        ("remake", "rematch", "line 5: there is no vote"),
        ("[ranked]", "[rated]", "line 1: unknown field"),
    ] {
        let error = with_file("server_config.toml", text.replace(from, to)).unwrap_err();
        assert!(error.starts_with(&format!("server_config.toml, {complaint}")), "{error}");
    }
    assert!(load([Some(Path::new("no-such-file")), None], None).is_err());
}

#[test]
fn the_network_is_chosen_for_each_type_of_match() {
    let text = "[relay]\ndefault_network_model = \"fog_authoritative\"\n[relay.fogauth]\nbandwidth_per_client_kbps = 32\ntick_rate = 30\nmax_concurrent_games = 4\n[relay.match_types.casual]\nnetwork_model = \"lockstep\"\n[relay.match_types.tournament]\nfull_map_spectators = true\n";
    let fog = config_with("server_config.toml", text).unwrap().fog;
    assert_eq!((fog.limits.bytes_per_second, fog.max_games), (32_000, 4));
    assert_eq!(
        fog.usual.map(|it| (it.is_fog(), it.shows_whole_map)),
        [(false, false), (true, false), (true, true)]
    );
    for (from, to, complaint) in [
        (
            "fog_authoritative",
            "fog",
            "line 2: unknown variant `fog`, expected `lockstep` or `fog_authoritative`",
        ),
        ("= 32", "= 3200", "line 4: invalid value"),
        ("= 4", "= 0", "line 6: 0 allows no match"),
    ] {
        let error = config_with("server_config.toml", text.replace(from, to)).unwrap_err();
        assert!(error.starts_with(&format!("server_config.toml, {complaint}")), "{error}");
    }
}

#[test]
fn the_samples_of_version_1_open_whole() {
    let dir = Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../promises/version-1"));
    let Config { presets: Presets([_, _, rules]), fog } = load([None; 2], Some(dir)).unwrap();
    let (pause, spectators, vote) =
        (&rules.pause, rules.spectators, rules.votes.iter().find(|it| it.key == "eject").unwrap());
    assert_eq!(
        (pause.per_player, pause.total_s, pause.grace_s, pause.earliest_s, pause.shows_spectators),
        (Some(4), 601, 61, 62, true)
    );
    assert_eq!(
        (spectators.most, spectators.delay_s, spectators.see_everything, rules.votes[2].is_enabled),
        (21, 63, true, false)
    );
    assert_eq!(
        (vote.effect, vote.threshold, vote.duration_s, vote.cooldown_s),
        (Effect::Kick, Threshold::Fraction(3, 5), 31, 32)
    );
    assert_eq!(
        (vote.earliest_s, vote.latest_s, vote.per_player, vote.protected_value_percent),
        (33, Some(3_400), Some(5), Some(36))
    );
    let switches = [
        vote.is_enabled,
        vote.asks_first,
        vote.needs_reason,
        vote.counts_party_once,
        vote.protects_last_player,
        vote.needs_team,
    ];
    assert_eq!(switches, [true, false, false, false, true, true]);
    let limits = fog.limits;
    assert_eq!(
        (limits.bytes_per_second, limits.entities_per_tick, limits.staleness_bonus, fog.max_games),
        (33_000, 34, 35, 3)
    );
    assert_eq!(
        fog.usual.map(|it| (it.is_fog(), it.shows_whole_map)),
        [(false, true), (true, false), (true, false)]
    );
}
