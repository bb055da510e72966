//! `ic bot` against a real server. A whole match with one is among the browser tests.

use std::io::{BufRead, BufReader};
use std::net::{Ipv4Addr, TcpListener};
use std::process::Stdio;

use ic_server::{Options, Server};
use tokio::runtime::Runtime;

use crate::{complaint, ic};

#[test]
fn a_wrong_link_is_explained() {
    let runtime = Runtime::new().unwrap();
    let mut options = Options::default();
    (options.bind, options.port) = (Ipv4Addr::LOCALHOST.into(), 0);
    let data_dir = tempfile::tempdir().unwrap();
    options.data_dir = Some(data_dir.path().into());
    let server = runtime.block_on(Server::bind(options)).unwrap();
    let link = format!("{}/#IRON-2222", server.local_url());
    runtime.spawn(server.run());

    assert!(complaint(&["bot", "--join", "IRON-2222"]).contains("whole invite link"));
    assert!(complaint(&["bot", "--join", &link]).contains("No room has that code"));
    drop(runtime);
    assert!(complaint(&["bot", "--join", &link]).contains("does not answer"));
}

#[test]
fn a_frozen_server_is_explained() {
    // The system takes the connection, and nobody ever reads it.
    let frozen = TcpListener::bind("127.0.0.1:0").unwrap();
    let link = format!("http://{}/#IRON-2222", frozen.local_addr().unwrap());
    let mut bot = ic(&["bot", "--join", &link]).stderr(Stdio::piped()).spawn().unwrap();
    let line = BufReader::new(bot.stderr.take().unwrap()).lines().next();
    bot.kill().and_then(|()| bot.wait()).unwrap();
    let line = line.unwrap().unwrap();
    assert!(line.contains("took the connection, but did not answer within 8 s"), "{line}");
}

#[test]
fn a_full_server_is_explained() {
    let (runtime, data_dir) = (Runtime::new().unwrap(), tempfile::tempdir().unwrap());
    let mut options = Options::default();
    (options.bind, options.port) = (Ipv4Addr::LOCALHOST.into(), 0);
    options.data_dir = Some(data_dir.path().into());
    options.edge.max_connections = 0;
    let server = runtime.block_on(Server::bind(options)).unwrap();
    let link = format!("{}/#IRON-2222", server.local_url());
    runtime.spawn(server.run());
    for transport in [&[][..], &["--udp"]] {
        let said = complaint(&[&["bot", "--join", &link][..], transport].concat());
        assert!(said.contains("no space for another room or player"), "{said}");
    }
}
