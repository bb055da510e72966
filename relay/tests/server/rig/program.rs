//! A running `ic-server`.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;

/// No test should come near it, however busy the computer.
const PATIENCE: Duration = Duration::from_secs(90);

pub(crate) struct Server {
    pub(crate) child: Child,
    pub(crate) address: String,
    pub(crate) data_dir: TempDir,
}

pub(crate) fn command(port: &str, data_dir: &TempDir) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ic-server"));
    command.args(["--bind", "127.0.0.1", "--port", port, "--data-dir"]).arg(data_dir.path());
    command
}

#[track_caller]
pub(crate) fn wait_until(mut is_done: impl FnMut() -> bool) {
    let started = Instant::now();
    while !is_done() {
        assert!(started.elapsed() < PATIENCE, "it never happened");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// Sends `text`, and gives all that comes back.
pub(crate) fn exchange(address: &str, text: &str) -> String {
    let (mut stream, mut answer) = (TcpStream::connect(address).unwrap(), Vec::new());
    stream.set_read_timeout(Some(PATIENCE)).unwrap();
    // A server that refuses early resets the connection, after its answer.
    _ = (stream.write_all(text.as_bytes()), stream.read_to_end(&mut answer));
    String::from_utf8_lossy(&answer).into_owned()
}

impl Server {
    pub(crate) fn start(arguments: &[&str]) -> Self {
        Self::start_in(TempDir::new().unwrap(), arguments)
    }

    pub(crate) fn start_in(data_dir: TempDir, arguments: &[&str]) -> Self {
        Self::run(command("0", &data_dir).args(arguments), data_dir)
    }

    pub(crate) fn run(command: &mut Command, data_dir: TempDir) -> Self {
        let log = data_dir.path().join("log");
        let mut child =
            command.stdout(Stdio::piped()).stderr(File::create(&log).unwrap()).spawn().unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
        let address = lines.find_map(|line| Some(line.split_once("://")?.1.to_owned()));
        Self {
            child,
            address: address.unwrap_or_else(|| panic!("{}", fs::read_to_string(log).unwrap())),
            data_dir,
        }
    }

    pub(crate) fn get(&self, path: &str) -> String {
        exchange(
            &self.address,
            &format!(
                "GET {path} HTTP/1.1\r\nHost: x\r\nX-Forwarded-For: 10.0.0.1\r\nConnection: close\r\n\r\n"
            ),
        )
    }

    pub(crate) fn metric(&self, name: &str) -> f64 {
        let text = self.get("/metrics");
        text.lines()
            .find_map(|line| line.strip_prefix(name)?.strip_prefix(' ')?.parse().ok())
            .expect(name)
    }

    #[cfg(unix)]
    pub(crate) fn terminate(&self) {
        Command::new("sh").args(["-c", &format!("kill {}", self.child.id())]).status().unwrap();
    }

    /// Kills it, and gives its folder.
    pub(crate) fn kill(mut self) -> TempDir {
        std::mem::replace(&mut self.data_dir, TempDir::new().unwrap())
    }

    /// The first line of the log with `text` in it, once there is one.
    #[track_caller]
    pub(crate) fn logged(&self, text: &str) -> String {
        wait_until(|| self.log().contains(text));
        self.log().lines().find(|line| line.contains(text)).unwrap().into()
    }

    pub(crate) fn log(&self) -> String {
        fs::read_to_string(self.data_dir.path().join("log")).unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).unwrap();
    }
}
