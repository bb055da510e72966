//! Files in the data folder that are damaged or missing.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use ic_protocol::ladder::{Queue, RankedRequest};
use ic_protocol::{JoinCode, LobbyRequest};
use ic_replay::Replay;
use tempfile::TempDir;

use crate::rig::{Duel, Person, Server, command, wait_until};

fn files(dir: &TempDir, folder: &str, ending: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(dir.path().join(folder)).unwrap().map(|it| it.unwrap().path());
    paths.filter(|path| path.to_string_lossy().ends_with(ending)).collect()
}

fn ticks_in(path: &Path) -> u32 {
    Replay::read(fs::read(path).unwrap()).map_or(0, |it| it.summary().ticks)
}

/// What a killed server has left of a match.
struct Remains {
    code: JoinCode,
    key: Vec<u8>,
    journal: (PathBuf, Vec<u8>),
    replay: (PathBuf, Vec<u8>),
    /// Where a frame of the journal ends, some seconds before the kill.
    early_bytes: usize,
}

impl Remains {
    fn of_a_duel() -> Self {
        let server = Server::start(&[]);
        let duel = Duel::start(&server);
        let path = |folder| files(&server.data_dir, folder, "").remove(0);
        let (journal, replay) = (path("journals"), path("replays"));
        let early_bytes = fs::metadata(&journal).unwrap().len() as usize;
        let early_tick = duel.0[0].seen().tick;
        wait_until(|| ticks_in(&replay) > early_tick + 120);
        let (code, dir) = (duel.0[0].seen().code.unwrap(), server.kill());
        let take = |path: &Path| (path.strip_prefix(&dir).unwrap().into(), fs::read(path).unwrap());
        let key = fs::read(dir.path().join("server.key")).unwrap();
        Self { code, key, journal: take(&journal), replay: take(&replay), early_bytes }
    }

    fn restart_with(&self, journal: &[u8]) -> Server {
        let dir = TempDir::new().unwrap();
        fs::write(dir.path().join("server.key"), &self.key).unwrap();
        for (path, bytes) in [(&self.journal.0, journal), (&self.replay.0, &self.replay.1)] {
            fs::create_dir(dir.path().join(path.parent().unwrap())).unwrap();
            fs::write(dir.path().join(path), bytes).unwrap();
        }
        Server::start_in(dir, &[])
    }
}

#[test]
fn a_journal_that_lost_its_end_is_kept_with_the_fuller_replay_and_everybody_is_told() {
    let remains = Remains::of_a_duel();
    let (whole, early) = (&remains.journal.1, remains.early_bytes);
    let mut changed = whole.clone();
    changed[early + 8] ^= 4;
    for journal in [&changed[..], &whole[..early + 3], &whole[..early]] {
        let server = remains.restart_with(journal);
        let line = server.logged("a journal is damaged");
        assert!(line.contains("lost_ticks=") && !line.contains("lost_ticks=0"), "{line}");
        let kept = |folder, ending| fs::read(&files(&server.data_dir, folder, ending)[0]).unwrap();
        assert!(kept("journals", ".damaged") == journal);
        assert!(kept("replays", ".before-restart.icrep") == remains.replay.1);

        assert_eq!(server.metric("ic_matches_rewound_total"), 1.0);
        let first = Person::enter(&server, Some(&remains.code));
        wait_until(|| first.has_heard("The match goes on from"));

        // Whoever misses this start is told after the next.
        let server = Server::start_in(server.kill(), &[]);
        let person = Person::enter(&server, Some(&remains.code));
        wait_until(|| person.has_heard("The match goes on from"));
        assert_eq!(files(&server.data_dir, "journals", ".damaged").len(), 1);
    }

    let server = remains.restart_with(whole);
    server.logged("match taken up again");
    assert_eq!(server.metric("ic_matches_rewound_total"), 0.0);
    assert_eq!(["journals", "replays"].map(|it| files(&server.data_dir, it, "").len()), [1, 1]);
}

#[test]
fn a_journal_that_lost_its_result_does_not_undo_the_finished_replay() {
    let server = Server::start(&[]);
    let duel = Duel::start(&server);
    let path = |folder| files(&server.data_dir, folder, "").remove(0);
    let (journal, replay) = (path("journals"), path("replays"));
    let early = fs::read(&journal).unwrap();
    drop(duel);
    let is_whole = || Replay::read(fs::read(&replay).unwrap()).is_ok_and(|it| it.flaw().is_none());
    wait_until(is_whole);
    let (whole, dir) = (fs::read(&replay).unwrap(), server.kill());
    fs::write(&journal, early).unwrap();
    let server = Server::start_in(dir, &[]);
    server.logged("but its match is over");
    assert!(fs::read(&replay).unwrap() == whole && journal.with_extension("unreadable").exists());
    assert_eq!(server.metric("ic_rooms"), 0.0);
}

#[test]
fn a_damaged_database_is_logged_and_called_so() {
    let dir = TempDir::new().unwrap();
    let sample =
        |name| Path::new(env!("CARGO_MANIFEST_DIR")).join("../promises/version-1").join(name);
    let database = dir.path().join("server.sqlite");
    fs::copy(sample("server.key"), dir.path().join("server.key")).unwrap();
    let mut bytes = fs::read(sample("server.sqlite")).unwrap();
    fs::write(&database, &bytes).unwrap();
    let connection = rusqlite::Connection::open(&database).unwrap();
    let number =
        |query| connection.query_row(query, [], |row| row.get::<_, u32>(0)).unwrap() as usize;
    let page = number("SELECT rootpage FROM sqlite_schema WHERE name = 'ratings'");
    let page_bytes = number("PRAGMA page_size");
    drop(connection);
    bytes[(page - 1) * page_bytes..][..page_bytes].fill(0xee);
    fs::write(&database, bytes).unwrap();

    let server = Server::start_in(dir, &[]);
    server.logged("the database is damaged");
    for path in ["/ladder".into(), format!("/ladder/{}", "01".repeat(32))] {
        let answer = server.get(&path);
        assert!(
            answer.starts_with("HTTP/1.1 500") && answer.contains("database has failed"),
            "{answer}"
        );
    }
    assert!(server.logged("the database has failed").contains("malformed"));
    assert_eq!(server.metric("ic_database_failures_total"), 2.0);
    let player = Person::enter(&server, None);
    player.request(LobbyRequest::Ranked(RankedRequest::Gather));
    player.request(LobbyRequest::Ranked(RankedRequest::Search(Some(Queue::Duel))));
    wait_until(|| player.has_heard("database has failed"));
    assert_eq!(server.log().matches("the database has failed").count(), 1);
    Duel::start(&server);
}

#[test]
fn a_missing_key_stops_the_server_until_it_is_back_or_a_new_one_is_asked_for() {
    let replay = format!("replays/{}.icrep", "0".repeat(32));
    for (removed, added) in [(None, None), (Some("server.sqlite"), Some(&replay))] {
        let dir = Server::start(&[]).kill();
        let key_path = dir.path().join("server.key");
        let new_key = || {
            let mut command = Command::new(env!("CARGO_BIN_EXE_ic-server"));
            command.args(["new-key", "--data-dir"]).arg(dir.path()).output().unwrap()
        };
        assert!(!new_key().status.success());
        fs::remove_file(&key_path).unwrap();
        removed.inspect(|name| fs::remove_file(dir.path().join(name)).unwrap());
        added.inspect(|name| fs::write(dir.path().join(name), "").unwrap());

        let output = command("0", &dir).output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(!output.status.success() && !key_path.exists(), "{said}");
        assert!(said.contains("server.key: it is missing") && said.contains("new-key"), "{said}");

        let printed = String::from_utf8(new_key().stdout).unwrap();
        let server = Server::start_in(dir, &[]);
        assert!(printed.contains(server.get("/key").lines().last().unwrap()), "{printed}");
        removed.inspect(|_| _ = server.logged("ratings and bans start empty"));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_missing_key_stops_a_server_on_its_default_folder_too() {
    let home = TempDir::new().unwrap();
    let dir = home.path().join("iron-curtain/server");
    fs::create_dir_all(&dir).unwrap();
    fs::write(dir.join("server.sqlite"), "ratings").unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_ic-server"));
    command.args(["--bind", "127.0.0.1", "--port", "0"]).env("XDG_DATA_HOME", home.path());
    let mut child = command.stderr(std::process::Stdio::null()).spawn().unwrap();
    wait_until(|| child.try_wait().unwrap().is_some());
    assert!(!child.wait().unwrap().success() && !dir.join("server.key").exists());
}

#[test]
fn a_replay_that_cannot_be_read_is_not_called_unknown() {
    let server = Server::start(&[]);
    let name = format!("replays/{}.icrep", "a".repeat(32));
    fs::create_dir(server.data_dir.path().join(&name)).unwrap();
    let answer = server.get(&format!("/{name}"));
    assert!(answer.starts_with("HTTP/1.1 500") && answer.contains("cannot read"), "{answer}");
    server.logged("cannot read a replay");
}
