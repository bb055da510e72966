//! The `[server]` table of `server_config.toml`, in which each flag is a key.

use std::collections::BTreeMap;
use std::error::Error;
use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, Command};
use serde::Deserialize;
use toml::{Spanned, Table, Value};

use super::{ConfigError, FILE_NAME, Flaw, line_at, read_as_written, toml_flaw};
use crate::{Options, usual_data_dir};

#[derive(Default, Deserialize)]
#[serde(default)]
struct File {
    server: BTreeMap<Spanned<String>, Spanned<Value>>,
}

/// Makes the values in the file that `options` lead to the defaults of `command`, so that flags and
/// the environment win over them.
///
/// # Errors
/// When the file cannot be read, or has a key or a value that no flag takes.
pub fn with_file(mut command: Command, options: &Options) -> Result<Command, ConfigError> {
    let usual = options.data_dir.clone().unwrap_or_else(usual_data_dir).join(FILE_NAME);
    let Some(path) =
        options.config.clone().or(Some(usual).filter(|it| it.symlink_metadata().is_ok()))
    else {
        return Ok(command);
    };
    let dir = path.parent().unwrap_or(Path::new(""));
    for (key, values) in read_as_written(path.clone(), |text| defaults(&command, text, dir))? {
        command = command.mut_arg(key, |flag| flag.default_values(values));
    }
    // The file may name another data folder, and the rest of it must still be read.
    Ok(command.mut_arg("config", |flag| flag.default_value(path.into_os_string())))
}

fn defaults(command: &Command, text: &str, dir: &Path) -> Result<Vec<(String, Vec<String>)>, Flaw> {
    let file: File =
        toml::from_str(&text.to_ascii_lowercase()).map_err(|error| toml_flaw(text, &error))?;
    let flags = || command.get_arguments().filter(|flag| flag.get_id() != "config");
    let default = |(key, value): (Spanned<String>, Spanned<Value>)| {
        let (line, name) = (Some(line_at(text, key.span().start)), key.get_ref().replace('-', "_"));
        let Some(flag) = flags().find(|flag| flag.get_id() == name.as_str()) else {
            let names: Vec<_> = flags().map(|flag| format!("`{}`", flag.get_id())).collect();
            return Err((
                line,
                format!("unknown field `{name}`, expected one of {}", names.join(", ")),
            ));
        };
        // Paths and passwords keep their letter case. `TRUE` reads only without it.
        let written = text
            .get(value.span())
            .and_then(|it| format!("v = {it}").parse::<Table>().ok()?.remove("v"));
        match check(flag, written.unwrap_or(value.into_inner()), dir) {
            Ok(values) => Ok((name, values)),
            Err(cause) => Err((line, format!("wrong value for `{name}`: {cause}"))),
        }
    };
    file.server.into_iter().map(default).collect()
}

/// The values as a flag would be given them. A path starts from the file's own folder.
fn check(flag: &Arg, value: Value, dir: &Path) -> Result<Vec<String>, String> {
    let values = match value {
        Value::Array(values) if matches!(flag.get_action(), ArgAction::Append) => values,
        value => vec![value],
    };
    let alone = Arg::new("value")
        .long("value")
        .value_parser(flag.get_value_parser().clone())
        .ignore_case(true);
    let check = |value| {
        let mut text = match value {
            Value::String(text) if text.contains('\u{fffd}') => {
                return Err("save the file as UTF-8".to_owned());
            }
            Value::String(text) => text,
            Value::Integer(number) => number.to_string(),
            Value::Boolean(is_on) => is_on.to_string(),
            other => {
                return Err(format!(
                    "expected text, a whole number or true or false, not this {}",
                    other.type_str()
                ));
            }
        };
        let parsed = Command::new("file")
            .arg(alone.clone())
            .try_get_matches_from(["file", &format!("--value={text}")]);
        if let Ok(Some(path)) =
            parsed.map_err(|error| cause(flag, &error))?.try_get_one::<PathBuf>("value")
        {
            text = dir.join(path).display().to_string();
        }
        Ok(text)
    };
    values.into_iter().map(check).collect()
}

fn cause(flag: &Arg, error: &clap::Error) -> String {
    let choices: Vec<_> = flag
        .get_value_parser()
        .possible_values()
        .into_iter()
        .flatten()
        .filter(|it| !it.is_hide_set())
        .map(|it| it.get_name().to_owned())
        .collect();
    match error.source() {
        _ if !choices.is_empty() => format!("expected {}", choices.join(" or ")),
        Some(cause) if cause.is::<std::num::ParseIntError>() => "expected a whole number".into(),
        Some(cause) => cause.to_string(),
        None => error
            .to_string()
            .lines()
            .next()
            .and_then(|it| it.rsplit("': ").next())
            .unwrap_or_default()
            .into(),
    }
}
