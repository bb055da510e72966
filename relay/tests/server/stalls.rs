//! A log that nobody reads, a collector that never answers and a disk that stalls hold up no match.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::process::Command;
use std::time::Duration;

use tempfile::TempDir;

use crate::rig::{Duel, Server, Socket, wait_until};

/// A server whose standard output and error are full from the start, and their reading end.
fn unread(ip: &str, arguments: &[&str]) -> (Server, UnixStream) {
    let (mut output, reader) = UnixStream::pair().unwrap();
    output.set_nonblocking(true).unwrap();
    while output.write(b"\n").is_ok() {}
    output.set_nonblocking(false).unwrap();
    // It cannot say which port it took. No other test has this address, so this one stays free.
    let address = TcpListener::bind((ip, 0)).unwrap().local_addr().unwrap();
    let data_dir = TempDir::new().unwrap();
    let child = Command::new(env!("CARGO_BIN_EXE_ic-server"))
        .args(["--bind", ip, "--port", &address.port().to_string(), "--no-udp", "--data-dir"])
        .arg(data_dir.path())
        .args(arguments)
        .stdout(OwnedFd::from(output.try_clone().unwrap()))
        .stderr(OwnedFd::from(output))
        .spawn()
        .unwrap();
    let server = Server { child, address: address.to_string(), data_dir };
    wait_until(|| TcpStream::connect(address).is_ok());
    (server, reader)
}

#[test]
fn lines_that_nobody_reads_are_dropped_counted_and_reported() {
    let deaf_collector = TcpListener::bind("127.0.0.1:0").unwrap();
    let collector = format!("http://{}", deaf_collector.local_addr().unwrap());
    let arguments = ["--trusted-proxy", "127.0.0.0/8", "--otlp-endpoint", &collector];
    let (server, reader) = unread("127.16.0.1", &arguments);
    let duel = Duel::start(&server);
    let url = format!("ws://{}/rooms/new", server.address);
    let mut clients = (0..=u16::MAX).map(|it| format!("10.1.{}.{}", it >> 8, it & 255));
    wait_until(|| {
        clients.by_ref().take(200).for_each(|client| drop(Socket::open(&url, &client)));
        server.metric("ic_log_lines_dropped_total") > 0.0
    });
    duel.goes_on();
    assert!(server.get("/healthz").starts_with("HTTP/1.1 200"));

    reader.set_read_timeout(Some(Duration::from_secs(90))).unwrap();
    let mut lines = BufReader::new(reader).lines().map(Result::unwrap);
    let report = lines.find(|line| line.contains("log lines were dropped")).unwrap();
    let count: f64 = report.rsplit_once("lines=").unwrap().1.parse().unwrap();
    assert!((1.0..=server.metric("ic_log_lines_dropped_total")).contains(&count), "{report}");
}

#[test]
fn a_server_that_nobody_listens_to_still_stops() {
    let (mut server, _reader) = unread("127.16.0.2", &[]);
    assert!(server.get("/healthz").starts_with("HTTP/1.1 200"));
    server.terminate();
    wait_until(|| server.child.try_wait().unwrap().is_some_and(|status| status.success()));
}

#[test]
fn matches_run_start_and_end_while_the_disk_stalls_and_their_journals_catch_up() {
    let (tools, data_dir) = (TempDir::new().unwrap(), TempDir::new().unwrap());
    let (library, flag) = (tools.path().join("stall.so"), tools.path().join("stalled"));
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/server/rig/stall.c");
    let built = Command::new("cc").args(["-shared", "-fPIC", source, "-o"]).arg(&library).status();
    assert!(built.unwrap().success());
    let mut command = crate::rig::command("0", &data_dir);
    // With one thread in the runtime, any wait on it would stop everything.
    command.env("LD_PRELOAD", &library).env("STALL_FLAG", &flag).env("TOKIO_WORKER_THREADS", "1");
    let server = Server::run(&mut command, data_dir);
    let [staying, leaving] = [(); 2].map(|()| Duel::start(&server));

    fs::write(&flag, "").unwrap();
    server.logged("the disk is slow");
    drop(leaving);
    wait_until(|| server.metric("ic_matches_ended_total") == 1.0);
    let later = Duel::start(&server);
    staying.goes_on();
    assert!(server.get("/healthz").starts_with("HTTP/1.1 200"));
    assert!(server.get("/ladder").contains("does not answer just now"));
    assert!(server.metric("ic_journal_stalls_total") > 0.0);
    let journals = || {
        let entries = fs::read_dir(server.data_dir.path().join("journals")).unwrap();
        Vec::from_iter(entries.map(|entry| entry.unwrap().file_name()))
    };
    let stalled = journals();

    fs::remove_file(&flag).unwrap();
    wait_until(|| journals().len() == 2 && journals().iter().any(|it| !stalled.contains(it)));
    later.goes_on();
    assert!(!staying.0[0].has_heard("Unsaved") && server.get("/ladder").contains("leaders"));
    let next = Server::start_in(server.kill(), &[]);
    assert_eq!(next.metric("ic_matches"), 2.0);
}
