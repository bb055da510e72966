//! The server inside a desktop that hosts a LAN game. It serves the page, and carries packets.

use std::io::ErrorKind;

use ic_protocol::JoinCode;
use ic_server::{LanEntrance, Options, Server, StartError};
use tokio::runtime::Runtime;

use super::LINGER;

/// How many ports are tried, from the one that was asked for.
const PORT_TRIES: u16 = 20;

pub(crate) struct LanHost {
    /// Its own, so that ending it frees the ports whatever connections are open.
    runtime: Option<Runtime>,
    pub(crate) port: u16,
}

impl LanHost {
    pub(crate) fn start(first_port: u16) -> Result<(Self, LanEntrance), String> {
        let runtime = super::runtime().map_err(|error| format!("{error}."))?;
        let code = JoinCode::generate(u64::from_le_bytes(crate::random()), 0);
        let last_port = first_port.saturating_add(PORT_TRIES - 1);
        for port in first_port..=last_port {
            let mut options = Options::default();
            options.port = port;
            match runtime.block_on(Server::bind_for_lan(options, code.clone())) {
                Ok((server, entrance)) => {
                    let port = server.port();
                    runtime.spawn(server.run());
                    return Ok((Self { runtime: Some(runtime), port }, entrance));
                }
                Err(StartError::Bind(error)) if is_taken(port, error.cause().kind()) => {}
                Err(StartError::Bind(error)) => {
                    let cause = error.cause();
                    return Err(format!(
                        "Port {port} cannot be opened: {cause}. Choose another with --port."
                    ));
                }
                Err(error) => return Err(format!("{error}.")),
            }
        }
        Err(format!(
            "Other programs are using ports {first_port} to {last_port}. Close one, or choose \
             another port with --port."
        ))
    }

    /// The page's addresses for other devices, likeliest first.
    pub(crate) fn urls(&self) -> Vec<String> {
        ic_server::lan_urls((Options::default().bind, self.port).into())
    }
}

/// Windows denies the ports that it has reserved for something else.
fn is_taken(port: u16, cause: ErrorKind) -> bool {
    cause == ErrorKind::AddrInUse || cause == ErrorKind::PermissionDenied && port > 1_023
}

impl Drop for LanHost {
    fn drop(&mut self) {
        let runtime = self.runtime.take();
        // The guests have yet to be told that the host has left.
        std::thread::spawn(move || {
            std::thread::sleep(LINGER);
            drop(runtime);
        });
    }
}
