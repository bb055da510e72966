//! The `ic` program, run as a user runs it.

mod bot;
mod map;
mod openra;
mod replay;
mod sim;

use std::process::{Command, Output};

fn ic(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ic"));
    command.args(arguments);
    command
}

fn printed(output: Output) -> String {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn json(output: Output) -> serde_json::Value {
    serde_json::from_str(&printed(output)).unwrap()
}

fn complaint(arguments: &[&str]) -> String {
    let output = ic(arguments).output().unwrap();
    assert!(matches!(output.status.code(), Some(1 | 2)) && output.stdout.is_empty(), "{output:?}");
    String::from_utf8(output.stderr).unwrap()
}
