use crate::{complaint, ic, json, printed};

fn play(seed: &str, more: &[&str]) -> serde_json::Value {
    json(ic(&["sim", "--players", "2", "--json", "--seed", seed]).args(more).output().unwrap())
}

#[test]
fn a_seed_decides_the_match() {
    let report = play("5", &["--ai", "easy,Hard"]);
    assert_eq!(report["winner"], 1);
    assert_eq!(report["hash"].as_str().unwrap().len(), 64);
    assert_eq!(play("5", &["--ai", "easy,hard"]), report);
    assert_ne!(play("6", &["--ai", "easy,hard"])["hash"], report["hash"]);
}

#[test]
fn a_match_that_is_stopped_has_no_winner() {
    let report = play("1", &["--max-ticks", "90", "--map", "generated:4"]);
    assert_eq!((&report["ticks"], &report["winner"]), (&90.into(), &serde_json::Value::Null));
}

#[test]
fn a_whole_match_of_four_passes_every_debug_check() {
    let folder = tempfile::tempdir().unwrap();
    let play = |more: &[&str]| {
        let mut sim = ic(&["sim", "--players", "4", "--ai", "hard,easy", "--json"]);
        json(sim.args(more).current_dir(folder.path()).output().unwrap())
    };
    let report = play(&["--debug-level", "3", "--dual-sim"]);
    assert!(report["winner"].is_u64() && report == play(&[]));
    let mut diff = ic(&["replay", "diff", "desync_1_orders.icrep", "desync_1_900.snap"]);
    assert_eq!(
        printed(diff.current_dir(folder.path()).output().unwrap()),
        "There is no difference.\n"
    );
}

#[test]
fn wrong_arguments_name_their_cause() {
    assert!(complaint(&["sim", "--players", "17"]).contains("2..=16"));
    assert!(complaint(&["sim", "--ai", "brutal"]).contains("easy, normal or hard"));
    assert!(complaint(&["sim", "--map", "atlantis"]).contains("crossing"));
    assert!(complaint(&["sim", "--map", "crossing", "--players", "3"]).contains("room for 2"));
}
