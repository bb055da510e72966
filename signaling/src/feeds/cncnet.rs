//! Keeps a listener connected to CnCNet's IRC server.

use std::error::Error;
use std::io::{ErrorKind, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::sync::Weak;
use std::thread::sleep;
use std::time::{Duration, Instant};

use ic_interop::cncnet::{Listener, WARM_UP_MS};
use ic_protocol::directory::CNCNET;

use super::Health;
use crate::directory::Directory;

const STEP: Duration = Duration::from_millis(250);
/// Each step reads this much at most, so a flood costs little.
const READ_BYTES: usize = 64 * 1024;
const SOCKET_LIMIT: Duration = Duration::from_secs(10);
const FIRST_PAUSE: Duration = Duration::from_secs(2);
const LONGEST_PAUSE: Duration = Duration::from_secs(300);
/// The list is handed over about this often, and lasts a little longer than a connection may take.
const SHOW_INTERVAL: Duration = Duration::from_secs(1);
const SHOWN_FOR: Duration = Duration::from_secs(15);

struct Feed<'a> {
    directory: &'a Weak<Directory>,
    listener: Listener,
    health: Health,
    started: Instant,
    shown: Instant,
}

pub(super) fn run(directory: &Weak<Directory>, server: &str, listener: Listener) {
    let started = Instant::now();
    let mut feed =
        Feed { directory, listener, health: Health::new("CnCNet"), started, shown: started };
    let mut pause = FIRST_PAUSE;
    while let Err(cause) = feed.listen(server, &mut pause) {
        feed.health.note(false, format!("cannot listen: {cause}"));
        let until = Instant::now() + pause;
        while Instant::now() < until {
            if !feed.wait() {
                return;
            }
        }
        pause = (pause * 2).min(LONGEST_PAUSE);
    }
}

impl Feed<'_> {
    /// Ends well only when the directory has gone. A connection that lasts makes the next `pause` short.
    fn listen(&mut self, server: &str, pause: &mut Duration) -> Result<(), Box<dyn Error>> {
        let mut connected = Err(ErrorKind::NotFound.into());
        for address in server.to_socket_addrs()?.take(4) {
            connected = connected.or_else(|_| TcpStream::connect_timeout(&address, SOCKET_LIMIT));
        }
        let (mut stream, mut buffer) = (connected?, vec![0; READ_BYTES]);
        stream.set_nonblocking(true)?;
        self.listener.connect(getrandom::u32().unwrap_or_default(), self.now_ms());
        while self.wait() {
            match stream.read(&mut buffer) {
                Ok(0) => return Err("the IRC server closed the connection".into()),
                Ok(count) => self.listener.receive(&buffer[..count], self.now_ms())?,
                Err(error)
                    if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {}
                Err(error) => return Err(error.into()),
            }
            if let Some(line) = self.listener.poll_line(self.now_ms())? {
                stream.write_all(line.as_bytes())?;
            }
            let lost: Vec<_> = self
                .listener
                .lost_channels()
                .map(|(channel, reason)| format!("{channel} ({reason})"))
                .collect();
            match self.listener.listened_ms(self.now_ms()) {
                _ if !lost.is_empty() => {
                    self.health.note(false, format!("cannot listen to {}", lost.join(", ")))
                }
                Some(WARM_UP_MS..) => {
                    *pause = FIRST_PAUSE;
                    self.health.note(true, "its games are shown");
                }
                Some(_) => self.health.note(true, "listening; the list fills within 30 s"),
                None => {}
            }
        }
        Ok(())
    }

    /// Lets one step pass. False once the directory has gone.
    fn wait(&mut self) -> bool {
        sleep(STEP);
        let Some(directory) = self.directory.upgrade() else { return false };
        if self.shown.elapsed() >= SHOW_INTERVAL {
            self.shown = Instant::now();
            directory.set_fed(CNCNET, self.listener.games(self.now_ms()), SHOWN_FOR);
        }
        true
    }

    fn now_ms(&self) -> u64 {
        self.started.elapsed().as_millis() as u64
    }
}
