//! Reads a line from the chat box, which may be a command.

use ic_protocol::limits::MAX_CHAT_CHARS;
use ic_protocol::talk::{QUESTIONS, Talk};
use ic_protocol::{
    ChatLine, Effect, KickReason, Motion, OrderError, PlayerOrder, Proposal, clean_name, clean_text,
};

use super::prompts::vote_text;
use super::{Command, Errand, NOT_IN_COMPETITION, RoomErrand, Shared, Table, Update};
use crate::profile::variables::parse_flag;
use crate::profile::{Action, Settings};
use crate::screens::cards::Deed;

/// Each command, what may follow it, and what it does.
pub(super) const COMMANDS: [(&str, &str, &str); 19] = [
    ("/all", " TEXT", "Talks to everybody"),
    ("/callvote", " TYPE [PLAYER] [REASON]", "Calls a vote"),
    ("/ff", "", "Surrenders, or asks the team to"),
    ("/gg", "", "Surrenders, or asks the team to"),
    ("/help", " [COMMAND]", "Explains a command"),
    ("/mute", " NAME", "Stops hearing somebody"),
    ("/pause", " [REASON]", "Pauses"),
    ("/poll", " NUMBER | agree | disagree", "Asks the team, or answers"),
    ("/set", " NAME VALUE", "Changes a setting"),
    ("/team", " TEXT", "Talks to the team"),
    ("/unmute", " NAME", "Hears them again"),
    ("/unpause", "", "Ends the pause"),
    ("/vote", " yes | no | cancel | status", "Takes part in the vote"),
    ("net.desync_debug_level", " 0 | 2", "With 2, checks the sim's caches after every tick"),
    ("net.show_diagnostics", "", "Shows or hides the network overlay"),
    ("net.simulate_jitter", " MS", "Varies your own link's delay, up to 500"),
    ("net.simulate_latency", " MS", "Adds to your own round trip, up to 2000"),
    ("net.simulate_loss", " PERCENT", "Loses packets on your own link, up to 50"),
    ("net.sync_frequency", "", "Says how often states are compared"),
];

/// An errand or none, or else the reason that the line makes no sense.
type Reading = Result<Option<Errand>, String>;

impl Shared {
    pub(in crate::session) fn read_line(&mut self, line: &str) -> Option<Errand> {
        self.steward.completions.clear();
        // An input method gives a slash of full width.
        let line = clean_text(line, MAX_CHAT_CHARS);
        let line = line.strip_prefix('／').map_or(line.clone(), |rest| format!("/{rest}"));
        let (word, rest) = line.split_once(' ').unwrap_or((&line, ""));
        let word = word.to_lowercase().replace("/net.", "net.");
        let reading = match COMMANDS.iter().find(|(name, ..)| *name == word) {
            Some(&(name, ..)) => self.obey(name, rest),
            None if word.starts_with("net.") || word.len() > 1 && word.starts_with('/') => {
                Err(format!("There is no {word}. /help lists the commands."))
            }
            None => Ok(Some(self.say(&line, !self.steward.talks_to_all))),
        };
        reading.inspect_err(|reason| self.tell_in_chat(reason)).unwrap_or_default()
    }

    fn say(&self, text: &str, prefers_team: bool) -> Errand {
        match prefers_team && self.table().is_some_and(Table::has_team) {
            true => Errand::Room(RoomErrand::Talk(Talk::Text(text.into()))),
            false => Errand::Command(Command::Chat(text.into())),
        }
    }

    /// In the chat, for this player alone.
    pub(in crate::session) fn tell_in_chat(&mut self, text: &str) {
        let line = ChatLine {
            name: String::new(),
            colour: u8::MAX,
            is_spectator: false,
            text: clean_text(text, 2 * MAX_CHAT_CHARS),
            is_for_team: false,
        };
        self.updates.push_back(Update::Chat(line));
    }

    fn obey(&mut self, command: &str, rest: &str) -> Reading {
        let lower = rest.to_lowercase();
        let deed = match command {
            "/all" => return Ok(Some(self.say(rest, false))),
            // A line for the team must never go to everybody instead.
            "/team" => Deed::Talk(Talk::Text(rest.into())),
            "/gg" | "/ff" => Deed::Order(PlayerOrder::Surrender),
            "/unpause" => Deed::Order(PlayerOrder::Motion(Motion::Unpause)),
            "/pause" => {
                let reasons = &self.rules().pause.reasons;
                let place =
                    reasons.iter().position(|reason| reason.to_lowercase().contains(&lower));
                let place = place
                    .ok_or_else(|| format!("A pause can be for {}.", reasons.join(", or ")))?;
                Deed::Order(PlayerOrder::Motion(Motion::Pause { reason: place as u8 }))
            }
            "/callvote" => self.read_proposal(&lower)?,
            "/vote" => return self.vote(&lower),
            "/poll" => Deed::Talk(
                match (lower.as_str(), lower.split(' ').next().and_then(|it| it.parse().ok())) {
                    ("agree" | "yes" | "y", _) => Talk::Answer(true),
                    ("disagree" | "no" | "n", _) => Talk::Answer(false),
                    (_, Some(id)) if QUESTIONS.contains(&id) => Talk::Ask(id),
                    _ => {
                        return Err(format!(
                            "Answer with agree or disagree, or ask one of: {}",
                            self.questions().join(" ")
                        ));
                    }
                },
            ),
            "/mute" | "/unmute" => return self.mute(rest, command == "/mute").map(|()| None),
            "/set" => {
                let (name, value) = lower.split_once(' ').unwrap_or((&lower, ""));
                Settings::default().set(name, value)?;
                self.updates.push_back(Update::Set(name.into(), value.into()));
                return Err(format!("{name} is now {value}."));
            }
            "/help" => return Err(help(&lower)),
            "net.show_diagnostics" => Deed::Act(Action::Network),
            _ => return self.tune_network(command, &lower),
        };
        Ok(self.do_deed(deed))
    }

    pub(super) fn questions(&self) -> Vec<String> {
        QUESTIONS.map(|id| format!("{id} {}", self.steward.language.phrase(id))).collect()
    }

    fn read_proposal(&self, words: &str) -> Result<Deed, String> {
        let (key, rest) = words.split_once(' ').unwrap_or((words, ""));
        let enabled = || self.rules().votes.iter().zip(0..).filter(|(rule, _)| rule.is_enabled);
        let keys = || enabled().map(|(rule, _)| rule.key.as_str()).collect::<Vec<_>>().join(", ");
        let (rule, place) = enabled()
            .find(|(rule, _)| rule.key == key)
            .ok_or_else(|| format!("The votes of this match are: {}.", keys()))?;
        if rule.effect == Effect::Surrender && !self.table().is_some_and(Table::has_team) {
            return Ok(Deed::Order(PlayerOrder::Surrender));
        }
        let (before, last) = rest.rsplit_once(' ').unwrap_or(("", rest));
        let reason = KickReason::ALL.into_iter().find(|it| it.name().eq_ignore_ascii_case(last));
        let name = if reason.is_some() { before } else { rest };
        let named =
            |table: Table<'_>| table.seats().find(|&seat| table.name(seat).to_lowercase() == name);
        let target = match self.table().and_then(named) {
            None if rule.effect.has_target() && !name.is_empty() => {
                return Err(format!("Nobody here is called {name}."));
            }
            target => target.filter(|_| rule.effect.has_target()),
        };
        Ok(Deed::Order(PlayerOrder::Motion(Motion::Propose(Proposal {
            rule: place,
            target,
            reason,
        }))))
    }

    fn vote(&mut self, word: &str) -> Reading {
        let open = self.table().and_then(|table| Some((table, table.council.vote?)));
        let (table, vote) = open.ok_or(format!("{}.", OrderError::NoSuchVote))?;
        let motion = match (word, parse_flag(word)) {
            (_, Some(is_yes)) => Motion::Cast { vote: vote.id, is_yes },
            ("cancel", _) => Motion::Cancel { vote: vote.id },
            ("status" | "", _) => {
                return Err(vote_text(table, vote)
                    .map(|(title, text)| format!("{title}. {text}"))
                    .unwrap_or_default());
            }
            _ => return Err(help("vote")),
        };
        Ok(self.give(PlayerOrder::Motion(motion)))
    }

    fn mute(&mut self, typed: &str, mutes: bool) -> Result<(), String> {
        let wanted = clean_name(typed).to_lowercase();
        if wanted.is_empty() {
            return Err(help(if mutes { "mute" } else { "unmute" }));
        }
        let found = self.steward.others().find(|(_, name)| name.to_lowercase() == wanted);
        let (key, name) = found.ok_or_else(|| format!("Nobody else here is called {typed}."))?;
        let answer = format!("You {} hear {name}.", if mutes { "no longer" } else { "now" });
        self.tell_in_chat(&answer);
        self.set_muted(key, mutes);
        Ok(())
    }

    fn tune_network(&mut self, name: &str, value: &str) -> Reading {
        if name.starts_with("net.simulate_") && self.is_competitive() && value != "0" {
            return Err(NOT_IN_COMPETITION.into());
        }
        let number = |most: u32| {
            value
                .trim_end_matches(['m', 's', '%', ' '])
                .parse()
                .ok()
                .filter(|&it: &u32| it <= most)
                .ok_or_else(|| help(name))
        };
        let conditions = &mut self.steward.conditions;
        match name {
            "net.simulate_latency" => conditions.delay_us = u64::from(number(2_000)?) * 500,
            "net.simulate_jitter" => conditions.jitter_us = u64::from(number(500)?) * 1_000,
            "net.simulate_loss" => conditions.loss = f64::from(number(50)?) / 100.0,
            "net.desync_debug_level" => {
                let game = self
                    .game
                    .as_mut()
                    .ok_or("net.desync_debug_level can only be set during a match.")?;
                game.audits = match value {
                    "0" | "2" => value == "2",
                    _ => return Err("Levels 0 and 2 work here. The others write files, with ic bot --debug-level.".into()),
                };
                return Err(format!("{name} is now {value}."));
            }
            _ => {
                return Err(
                    "The match sets this: a fast hash every tick, and a full one every 30 to 300."
                        .into(),
                );
            }
        }
        let conditions = *conditions;
        self.tell_in_chat(&format!("{name} is now {value}."));
        Ok(Some(Errand::Room(RoomErrand::Simulate(conditions))))
    }
}

fn help(topic: &str) -> String {
    match COMMANDS
        .iter()
        .find(|(name, ..)| name.trim_start_matches('/') == topic.trim_start_matches('/'))
    {
        Some((name, arguments, meaning)) => format!("{name}{arguments}: {meaning}."),
        None => {
            let names: Vec<_> = COMMANDS
                .iter()
                .map(|(name, ..)| *name)
                .filter(|name| name.starts_with('/'))
                .collect();
            format!("{} and net.*. Tab completes, and /help COMMAND explains.", names.join(" "))
        }
    }
}
