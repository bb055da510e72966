//! `ic bot` against a real server. A whole match with one is among the browser tests.

use std::net::Ipv4Addr;

use ic_server::{Options, Server};
use tokio::runtime::Runtime;

use crate::complaint;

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
