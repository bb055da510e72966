//! What a command that is being typed could become.

use ic_protocol::KickReason;

use super::Shared;
use super::console::COMMANDS;
use crate::profile::variables;

const MAX_COMPLETIONS: usize = 8;

impl Shared {
    pub(in crate::session) fn complete(&mut self, typed: &str) {
        let typed =
            typed.trim_start().replacen('／', "/", 1).to_lowercase().replace("/net.", "net.");
        let lines = match typed.split_once(' ') {
            _ if !typed.starts_with('/') && !typed.starts_with("net.") => Vec::new(),
            None => COMMANDS
                .iter()
                .map(|(name, arguments, _)| {
                    format!("{name}{}", if arguments.is_empty() { "" } else { " " })
                })
                .collect(),
            Some((command, rest)) => {
                self.arguments(command, rest).iter().map(|it| format!("{command} {it}")).collect()
            }
        };
        let goes_on = |line: &String| {
            line.to_lowercase().strip_prefix(&typed).is_some_and(|rest| !rest.is_empty())
        };
        self.steward.completions =
            lines.into_iter().filter(goes_on).take(MAX_COMPLETIONS).collect();
    }

    /// Everything that could follow `command`, up to one word past `typed`.
    fn arguments(&self, command: &str, typed: &str) -> Vec<String> {
        let words = |words: &[&str]| words.iter().map(|&word| word.to_owned()).collect();
        match (command, typed.split_once(' ')) {
            ("/callvote", None) => {
                let enabled = self.rules().votes.iter().filter(|rule| rule.is_enabled);
                enabled
                    .map(|rule| {
                        format!("{}{}", rule.key, if rule.effect.has_target() { " " } else { "" })
                    })
                    .collect()
            }
            ("/callvote", Some((key, rest))) => self.targets(key, rest),
            ("/vote", _) => words(&["yes", "no", "cancel", "status"]),
            ("/poll", _) => [self.questions(), words(&["agree", "disagree"])].concat(),
            ("/pause", _) => self.rules().pause.reasons.clone(),
            ("/help", _) => {
                COMMANDS.iter().map(|(name, ..)| name.trim_start_matches('/').into()).collect()
            }
            ("/mute" | "/unmute", _) => {
                let is_offered = |key| self.steward.mutes.contains(key) == (command == "/unmute");
                let others = self.steward.others().filter(|&(key, _)| is_offered(key));
                others.map(|(_, name)| name.into()).collect()
            }
            ("/set", None) => variables::NAMES.map(|name| format!("{name} ")).into(),
            ("/set", Some((name, _))) => {
                variables::values(name).iter().map(|value| format!("{name} {value}")).collect()
            }
            _ => Vec::new(),
        }
    }

    fn targets(&self, key: &str, typed: &str) -> Vec<String> {
        let rule =
            self.rules().votes.iter().find(|rule| rule.key == key && rule.effect.has_target());
        let Some((table, rule)) = self.table().zip(rule) else { return Vec::new() };
        let lines = |name: &str| match (
            rule.needs_reason,
            typed.starts_with(&format!("{} ", name.to_lowercase())),
        ) {
            (false, _) => vec![format!("{key} {name}")],
            (true, false) => vec![format!("{key} {name} ")],
            (true, true) => KickReason::ALL
                .map(|it| format!("{key} {name} {}", it.name().to_lowercase()))
                .into(),
        };
        table.mates().flat_map(|seat| lines(table.name(seat))).collect()
    }
}
