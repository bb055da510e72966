use std::fs;
use std::process::Output;

use ic_protocol::abi::{Call, Machine};
use ic_protocol::bytes::{deflate, write_sized};
use ic_protocol::record::{Ending, Entry, MatchResult, Note, Opening};
use ic_protocol::{Act, MatchId, MatchSetup, PlayerId, Secret, SimId, StateHash, wire};
use ic_replay::{Origin, Playhead, RecordedBy, Recorder, Replay};
use tempfile::TempDir;

use crate::{ic, json, printed};

/// Recorded by a sim whose units drive otherwise. `docs/developing.md` says how it was made.
const OTHER_SIM: &[u8] = include_bytes!("../../../promises/version-1/other-sim.icrep");

/// This build's sim, which starts from this set-up since it cannot read another sim's.
struct Today(ic_sim::BuiltIn, Vec<u8>);

impl Machine for Today {
    fn call(&mut self, call: Call, argument: u32, input: &[u8]) -> Result<Vec<u8>, String> {
        self.0.call(call, argument, if matches!(call, Call::Start) { &self.1 } else { input })
    }
}

struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn run(&self, line: &str) -> Output {
        ic(&Vec::from_iter(line.split(' '))).current_dir(self.0.path()).output().unwrap()
    }

    fn complaint(&self, line: &str) -> String {
        let output = self.run(line);
        assert_eq!(output.status.code(), Some(1), "{output:?}");
        String::from_utf8(output.stderr).unwrap()
    }

    fn record(&self, name: &str, seed: u32) -> (serde_json::Value, Vec<u8>) {
        let line =
            format!("sim --seed {seed} --max-ticks 1500 --record {name} --identity key --json");
        (json(self.run(&line)), fs::read(self.0.path().join(name)).unwrap())
    }

    fn write(&self, name: &str, bytes: &[u8]) {
        fs::write(self.0.path().join(name), bytes).unwrap();
    }
}

#[test]
fn a_recorded_match_verifies_and_names_its_signer() {
    let folder = Folder::new();
    let [(report, _), _] = [("a", 1), ("b", 2)].map(|(name, seed)| folder.record(name, seed));
    let [info, verified] =
        ["info b", "verify a"].map(|it| json(folder.run(&format!("replay {it} --json"))));
    assert_eq!((&info["ticks"], &info["complete"]), (&1_500.into(), &true.into()));
    assert_eq!((&verified["hash"], &verified["signer"]), (&report["hash"], &info["signer"]));

    let signer = info["signer"].as_str().unwrap();
    assert!(printed(folder.run(&format!("replay verify a --signer {signer}"))).contains(signer));
    let stranger = format!("replay verify a --signer {}", "1".repeat(64));
    assert!(folder.complaint(&stranger).contains(&format!("It is signed by {signer}")));
    assert_eq!(printed(folder.run("replay diff a a")), "There is no difference.\n");
    assert!(folder.complaint("replay diff a b").contains("at tick 0"));
}

#[test]
fn each_kind_of_bad_file_is_told_apart() {
    let folder = Folder::new();
    let (_, mut file) = folder.record("whole", 1);
    folder.write("cut", &file[..file.len() - 300]);
    let info = json(folder.run("replay info cut --json"));
    assert!(info["complete"] == false && info["ticks"].as_u64() > Some(1_200));

    folder.write("text", &file.split(|&byte| byte == b'\r').collect::<Vec<_>>().concat());
    folder.write("empty", &[]);
    *file.iter_mut().nth_back(20).unwrap() ^= 1;
    folder.write("changed", &file);
    let complaint = folder.complaint("replay verify cut text whole empty changed absent");
    let causes =
        ["incomplete", "copied as text", "not an Iron Curtain", "damaged at byte", "cannot read"];
    assert_eq!(complaint.lines().count(), causes.len());
    assert!(complaint.lines().zip(causes).all(|(line, cause)| line.contains(cause)), "{complaint}");
}

#[test]
fn a_replay_of_another_sim_plays_to_its_own_hash() {
    let folder = Folder::new();
    folder.write("old", OTHER_SIM);
    let verified = json(folder.run("replay verify old --json"));
    assert_eq!(
        verified["hash"],
        "4fa3f2390e4288861462b2679eb7e94117042ed78060cb11919080e591e31ad4"
    );

    // The same orders on today's sim leave the units somewhere else.
    let replay = Replay::read(OTHER_SIM.to_vec()).unwrap();
    let own = ic_replay::interpret(&replay.module().unwrap()).unwrap();
    let theirs = Playhead::start(&replay, own).unwrap();
    let today = Today(ic_sim::BuiltIn::default(), wire::encode(&theirs.info().setup));
    let ours = Playhead::start(&replay, Box::new(today)).unwrap();
    let [theirs, ours] = [theirs, ours].map(|mut playhead| {
        [0, 90].map(|tick| {
            playhead.seek(&replay, tick).unwrap();
            Vec::from_iter(
                playhead.view(PlayerId(0)).unwrap().entities.iter().map(|it| it.position),
            )
        })
    });
    assert!(theirs[0] != theirs[1] && theirs[1] != ours[1]);
}

#[test]
fn every_view_of_another_sim_can_be_shown() {
    let replay = Replay::read(OTHER_SIM.to_vec()).unwrap();
    let own = ic_replay::interpret(&replay.module().unwrap()).unwrap();
    let (mut playhead, mut shots) = (Playhead::start(&replay, own).unwrap(), 0);
    playhead.seek(&replay, 1_210).unwrap();
    while playhead.step(&replay, Some(PlayerId(0))).unwrap() {
        let view = playhead.view(PlayerId(0)).unwrap();
        shots += view.events.len().min(view.projectiles.len());
    }
    assert!(shots > 0);
}

/// A module with the three exports, this memory and this code for `ic_call`.
fn module(memory: &[u8], code: &[u8]) -> Vec<u8> {
    let zero = b"\x04\x00\x41\x00\x0b";
    let mut bodies = [b"\x03", &zero[..]].concat();
    write_sized(&mut bodies, &[&[0], code, &[0x0b]].concat());
    let sections: [(u8, &[u8]); 5] = [
        (1, b"\x03\x60\x01\x7f\x01\x7f\x60\x02\x7f\x7f\x01\x7f\x60\x00\x01\x7f"),
        (3, b"\x03\x00\x01\x02"),
        (5, memory),
        (7, b"\x04\x06memory\x02\x00\x08ic_input\x00\x00\x07ic_call\x00\x01\x09ic_output\x00\x02"),
        (10, &[&bodies[..], zero].concat()),
    ];
    let mut wasm = b"\0asm\x01\0\0\0".to_vec();
    for (id, body) in sections {
        wasm.push(id);
        write_sized(&mut wasm, body);
    }
    wasm
}

#[test]
fn a_hostile_module_is_stopped() {
    let (one_page, no_limit, a_gigabyte) =
        (b"\x01\x01\x01\x01", b"\x01\x00\x01", b"\x01\x01\x01\x80\x80\x01");
    let (spin, recurse) = (b"\x03\x40\x0c\x00\x0b\x41\x00", b"\x41\x00\x41\x00\x10\x01");
    let cases = [
        (module(one_page, spin), "it ran for too long"),
        (module(one_page, recurse), "stack"),
        (module(one_page, b"\x41\xff\xff\xff\xff\x07"), "its answer is too long"),
        (module(one_page, b"\x41\x80\x80\x08"), "out of bounds"),
        (module(one_page, b"\x41\x00"), "its account of the match is malformed"),
        (module(no_limit, spin), "its memory has no limit"),
        (module(a_gigabyte, spin), "over 256 MiB"),
        (b"\0asm\x01\0\0\0\x02\x01\x00".to_vec(), "it imports something"),
        (Vec::new(), "not a WASM module"),
    ];
    let folder = Folder::new();
    let setup = ic_sim::brawl_setup(8);
    let opening =
        Opening { match_id: MatchId([1; 16]), started_unix_s: 0, setup, keys: Vec::new() };
    let (secret, recorded_by) = (&Secret([1; 32]), RecordedBy::Player);
    let origin = Origin::new(secret, recorded_by, SimId([1; 16]));
    for (wasm, cause) in cases {
        let mut recorder = Recorder::begin(&opening, &origin);
        recorder.add_module(&deflate(&wasm));
        recorder.record(&Entry::End(MatchResult::of(0, StateHash([0; 32]), None)));
        folder.write("hostile", &recorder.take_bytes());
        let complaint = folder.complaint("replay verify hostile");
        assert!(complaint.contains(cause), "{complaint}");
    }
}

#[test]
fn info_gives_the_length_with_and_without_pauses() {
    let (match_id, setup) = (MatchId([1; 16]), MatchSetup::default());
    let opening = Opening { match_id, started_unix_s: 0, setup, keys: Vec::new() };
    let mut recorder = Recorder::begin(
        &opening,
        &Origin::new(&Secret([2; 32]), RecordedBy::Server, ic_sim::SIM_ID),
    );
    // With its countdown, the pause lasts 30 s.
    let paused = Act::Paused { player: PlayerId(0), reason: 0 };
    for (tick, act) in [(1_000, paused), (1_810, Act::Resumed { player: None })] {
        recorder.record(&Entry::Note { tick, note: Note::Act(act) });
    }
    recorder.record(&Entry::End(MatchResult::undecided(Ending::Abandoned, 5_620)));
    let folder = Folder::new();
    folder.write("a", &recorder.take_bytes());
    let info = json(folder.run("replay info a --json"));
    assert_eq!((&info["game_seconds"], &info["seconds"]), (&157.into(), &187.into()));
    assert!(
        printed(folder.run("replay info a")).contains("2:37, 5620 ticks (3:07 with its pauses)")
    );
}
