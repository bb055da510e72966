//! Runs other programs. All progress goes to standard error, so standard output stays clean.

use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, io, thread};

use anyhow::{Context, Result, ensure};

/// Says what is about to happen.
pub(crate) fn announce(step: &str) {
    eprintln!("\n==> {step}");
}

/// The program called `name` on the `PATH`.
pub(crate) fn find_program(name: &str) -> Option<PathBuf> {
    let suffixes: &[&str] = if cfg!(windows) { &[".exe", ".cmd"] } else { &[""] };
    env::split_paths(&env::var_os("PATH")?)
        .flat_map(|dir| suffixes.iter().map(move |suffix| dir.join(format!("{name}{suffix}"))))
        .find(|path| path.is_file())
}

/// The command as a person would type it.
fn spell(command: &Command) -> String {
    let words = std::iter::once(command.get_program()).chain(command.get_args());
    words.map(|word| word.to_string_lossy()).collect::<Vec<_>>().join(" ")
}

pub(crate) trait Run {
    /// Runs it to the end; an error unless it succeeds.
    fn run(&mut self) -> Result<()>;
    /// Like `run`, for a command whose output is the task's own result.
    fn show(&mut self) -> Result<()>;
    /// Like `run`, but gives what it printed.
    fn read(&mut self) -> Result<String>;
    /// What it printed, if it exists and succeeds. Its complaints are not shown.
    fn probe(&mut self) -> Option<String>;
    /// Whether it succeeds in time. If it takes longer, it is ended.
    fn succeeds_within(&mut self, limit: Duration) -> bool;
    /// Lets it take this process's place, so that signals reach it.
    fn hand_over(&mut self) -> Result<()>;
}

impl Run for Command {
    fn run(&mut self) -> Result<()> {
        self.stdout(io::stderr()).read().map(drop)
    }

    fn show(&mut self) -> Result<()> {
        self.stdout(Stdio::inherit()).read().map(drop)
    }

    fn read(&mut self) -> Result<String> {
        let output = self.stderr(Stdio::inherit()).output();
        let output = output.with_context(|| format!("cannot start `{}`", spell(self)))?;
        ensure!(output.status.success(), "`{}` failed ({})", spell(self), output.status);
        Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned())
    }

    fn probe(&mut self) -> Option<String> {
        let output = self.output().ok().filter(|output| output.status.success())?;
        Some(String::from_utf8_lossy(&output.stdout).trim().to_owned())
    }

    fn succeeds_within(&mut self, limit: Duration) -> bool {
        let Ok(mut child) = self.stdout(io::stderr()).spawn() else { return false };
        let started = Instant::now();
        while started.elapsed() < limit {
            if let Ok(Some(status)) = child.try_wait() {
                return status.success();
            }
            thread::sleep(Duration::from_millis(100));
        }
        child.kill().and_then(|()| child.wait()).ok();
        false
    }

    #[cfg(unix)]
    fn hand_over(&mut self) -> Result<()> {
        let error = std::os::unix::process::CommandExt::exec(self);
        Err(error).with_context(|| format!("cannot start `{}`", spell(self)))
    }

    #[cfg(not(unix))]
    fn hand_over(&mut self) -> Result<()> {
        self.show()
    }
}
