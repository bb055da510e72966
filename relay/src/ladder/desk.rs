//! The one task that answers the rooms' calls and runs the queue.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use ic_net::{Contender, Gathering, LadderCall, Settlement};
use ic_protocol::ladder::{LadderNews, Queue, Search};
use ic_protocol::wire::Refusal;
use ic_protocol::{JoinCode, MapChoice, PublicKey};
use tokio::time::{Instant, MissedTickBehavior, interval};

use super::matchmaker::{Decision, Matchmaker, Ticket, teams};
use super::verdict::{DAY_S, decline_cooldown_s};
use super::{Caller, Ladder, LadderError, Message, settle};
use crate::database::{self, Report, now_unix_s};
use crate::{Shared, rooms};

struct Desk<'a> {
    shared: &'a Arc<Shared>,
    ladder: &'a Ladder,
    matchmaker: Matchmaker<Caller>,
    /// The room of each player whose ranked match is not settled yet.
    playing: BTreeMap<[u8; 32], Caller>,
    /// The party room that has been opened for a player of a match's room.
    regrouped: BTreeMap<(JoinCode, [u8; 32]), Caller>,
    opened: Instant,
}

/// Runs until the future is dropped.
pub(crate) async fn run(shared: &Arc<Shared>, ladder: &Ladder) {
    let (playing, regrouped) = Default::default();
    let mut desk = Desk {
        shared,
        ladder,
        matchmaker: Matchmaker::new(),
        playing,
        regrouped,
        opened: Instant::now(),
    };
    let (mut inbox, mut seconds) = (ladder.inbox.lock().await, interval(Duration::from_secs(1)));
    seconds.set_missed_tick_behavior(MissedTickBehavior::Skip);
    loop {
        tokio::select! {
            Some(Message { caller, call, done }) = inbox.recv() => {
                // A failure has been logged, and whoever insists learns of it from the dropped sender.
                if let (Ok(()), Some(done)) = (desk.answer(caller, call).await, done) {
                    done.send(()).ok();
                }
            }
            _ = seconds.tick() => desk.do_rounds().await,
        }
    }
}

impl Desk<'_> {
    fn now_s(&self) -> u64 {
        self.opened.elapsed().as_secs()
    }

    async fn answer(&mut self, caller: Caller, call: LadderCall) -> Result<(), LadderError> {
        match call {
            LadderCall::Profile(key) => self.send_profile(&caller, key, None).await,
            LadderCall::Rename(Contender { key, name }) => {
                self.send_profile(&caller, key, Some(name)).await
            }
            LadderCall::Away(is_away) => {
                self.matchmaker.set_away(|room| room.code == caller.code, is_away);
                // Whoever has come back would otherwise see no search for up to a second.
                let searches = self.matchmaker.searches(self.now_s());
                for (_, key, search) in searches.into_iter().filter(|it| it.0.code == caller.code) {
                    caller.handle.tell(key, LadderNews::Search(search)).await;
                }
            }
            LadderCall::Search(queue, members) => self.search(caller, queue, members).await,
            LadderCall::Withdraw => {
                for ticket in self.matchmaker.withdraw(|room| room.code == caller.code) {
                    dismiss(&ticket.room, &ticket.members, None).await;
                }
            }
            LadderCall::Answer(key, accepts) => self.matchmaker.answer(key, accepts),
            LadderCall::Regroup { asker, queue, members } => {
                let news = self.regroup(&caller, asker, queue, members);
                caller.handle.tell(asker, news).await;
            }
            LadderCall::Resume(keys) => {
                self.playing.extend(keys.iter().map(|key| (key.0, caller.clone())))
            }
            LadderCall::Settle(settlement) => return self.settle(&caller, settlement).await,
            LadderCall::Report { match_id, reporter, accused: Contender { key, name }, reason } => {
                let (reason, unix_s) = (reason.name().to_lowercase(), now_unix_s());
                let report = Report {
                    match_id,
                    reporter: Some(reporter),
                    accused: key,
                    name,
                    reason,
                    unix_s,
                };
                let added =
                    self.ladder.query(move |it| Ok(database::add_report(&it.connection, &report)?));
                if let Err(error) = added.await {
                    let text = format!("Your report was not saved. {error}");
                    caller.handle.tell(reporter, LadderNews::Notice(text)).await;
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// With a `new_name`, the leaderboards in it show that already.
    async fn send_profile(&self, caller: &Caller, key: PublicKey, new_name: Option<String>) {
        let read = move |database: &mut database::Database| {
            if let Some(name) = new_name {
                database.rename(key, &name)?;
            }
            Ok(database.profile(key)?)
        };
        let news = match self.ladder.query(read).await {
            Ok(profile) => LadderNews::Profile(Box::new(profile)),
            Err(error) => LadderNews::Notice(error.to_string()),
        };
        caller.handle.tell(key, news).await;
    }

    async fn search(&mut self, caller: Caller, queue: Queue, members: Vec<Contender>) {
        // A search in a tab that was closed must not keep its player from beginning another.
        for ticket in self.matchmaker.withdraw_away(&members) {
            dismiss(&ticket.room, &ticket.members, None).await;
        }
        match self.check_party(queue, &members).await {
            Ok(Ok(rating)) => {
                let search = Search::Waiting { queue, waited_s: 0, range: 100 };
                for member in &members {
                    caller.handle.tell(member.key, LadderNews::Search(search)).await;
                }
                self.matchmaker.add(Ticket::new(caller, (queue, members), rating, self.now_s()));
            }
            Ok(Err(reason)) => dismiss(&caller, &members, Some(&reason)).await,
            Err(error) => dismiss(&caller, &members, Some(&error.to_string())).await,
        }
    }

    /// The party's rating, or why it cannot queue.
    async fn check_party(
        &self,
        queue: Queue,
        members: &[Contender],
    ) -> Result<Result<f64, String>, LadderError> {
        if !self.shared.directory.is_ready() {
            return Ok(Err(Refusal::ShuttingDown.to_string()));
        }
        let mut total = 0.0;
        for &Contender { key, ref name } in members {
            let read = move |it: &mut database::Database| {
                Ok((
                    database::held(&it.connection, key, queue)?,
                    database::cooldown_s(&it.connection, key, now_unix_s())?,
                ))
            };
            let (held, cooldown_s) = self.ladder.query(read).await?;
            total += held.glicko.rating;
            return Ok(Err(match self.playing.get(&key.0) {
                _ if self.ladder.ban_check()(key) => format!("{name} is banned from this server."),
                _ if cooldown_s > 0 => {
                    format!("{name} has to wait {} min more to queue.", cooldown_s.div_ceil(60))
                }
                _ if self.matchmaker.has(key) => format!("{name} is in the queue already."),
                Some(room) => format!("{name} still has a ranked match, in room {}.", room.code),
                None => continue,
            }));
        }
        Ok(Ok(total / members.len() as f64))
    }

    fn regroup(
        &mut self,
        caller: &Caller,
        asker: PublicKey,
        queue: Queue,
        members: Vec<Contender>,
    ) -> LadderNews {
        if let Some(party) = self.regrouped.get(&(caller.code.clone(), asker.0)) {
            return LadderNews::Go(party.code.clone());
        }
        match rooms::open_for(self.shared, Gathering::Party(queue, members.clone())) {
            Ok(party) => {
                self.regrouped.extend(
                    members.iter().map(|it| ((caller.code.clone(), it.key.0), party.clone())),
                );
                LadderNews::Go(party.code)
            }
            Err(refusal) => LadderNews::Notice(refusal.to_string()),
        }
    }

    async fn settle(&mut self, caller: &Caller, settlement: Settlement) -> Result<(), LadderError> {
        let signer = self.ladder.signer.clone();
        let told = self
            .ladder
            .query(move |it| settle::settle(it, &settlement, &signer, now_unix_s()))
            .await?;
        self.playing.retain(|_, room| room.code != caller.code);
        for (key, rated) in told {
            caller.handle.tell(key, LadderNews::Rated(Box::new(rated))).await;
        }
        Ok(())
    }

    async fn do_rounds(&mut self) {
        self.matchmaker.withdraw(|room| room.handle.is_closed());
        self.playing.retain(|_, room| !room.handle.is_closed());
        self.regrouped.retain(|_, room| !room.handle.is_closed());
        if !self.shared.directory.is_ready() {
            for ticket in self.matchmaker.clear() {
                dismiss(&ticket.room, &ticket.members, Some(&Refusal::ShuttingDown.to_string()))
                    .await;
            }
        }
        for decision in self.matchmaker.advance(self.now_s()) {
            match decision {
                Decision::Play(tickets) => self.open_match(&tickets).await,
                Decision::Dismiss(ticket, culprits) => {
                    let (guilty, mates): (Vec<_>, Vec<_>) =
                        ticket.members.into_iter().partition(|it| culprits.contains(&it.key));
                    let reason =
                        (!guilty.is_empty()).then_some("Your party did not accept the match.");
                    dismiss(&ticket.room, &mates, reason).await;
                    let cooldown_s = self.ladder.query(move |it| penalise(it, &culprits)).await;
                    let text = |wait_s: u32| {
                        format!(
                            "The match was not accepted, so the queue is closed to you for {} min.",
                            wait_s / 60
                        )
                    };
                    let reason = match cooldown_s {
                        Ok(wait_s) => wait_s.map(text),
                        Err(_) => Some("The match was not accepted.".into()),
                    };
                    dismiss(&ticket.room, &guilty, reason.as_deref()).await;
                }
            }
        }
        for (room, key, search) in self.matchmaker.searches(self.now_s()) {
            room.handle.tell(key, LadderNews::Search(search)).await;
        }
        self.ladder.refresh_bans().await;
    }

    async fn open_match(&mut self, tickets: &[Ticket<Caller>]) {
        let (queue, players) = (tickets[0].queue, teams(tickets));
        let opened = rooms::open_for(
            self.shared,
            Gathering::Match { queue, pool: map_pool(players.len() as u8), players },
        );
        for Ticket { room, members, .. } in tickets {
            dismiss(room, members, opened.as_ref().err().map(ToString::to_string).as_deref()).await;
            let Ok(opened) = &opened else { continue };
            for member in members {
                self.playing.insert(member.key.0, opened.clone());
                room.handle.tell(member.key, LadderNews::Go(opened.code.clone())).await;
            }
        }
    }
}

/// Tells a party that it is out of the queue.
async fn dismiss(room: &Caller, members: &[Contender], reason: Option<&str>) {
    for member in members {
        room.handle.tell(member.key, LadderNews::Search(Search::Idle)).await;
        if let Some(reason) = reason {
            room.handle.tell(member.key, LadderNews::Notice(reason.into())).await;
        }
    }
}

/// Gives the longest cooldown.
fn penalise(database: &database::Database, decliners: &[PublicKey]) -> Result<Option<u32>> {
    let (connection, now_s, mut longest_s) = (&database.connection, now_unix_s(), None);
    for &key in decliners {
        let cooldown_s = decline_cooldown_s(
            database::offence_ages_s(connection, key, ("decline", DAY_S), now_s)?.len(),
        );
        database::add_offence(connection, key, ("decline", cooldown_s), now_s)?;
        longest_s = longest_s.max(Some(cooldown_s));
    }
    Ok(longest_s)
}

/// The built-in maps of that very size, and a new one.
fn map_pool(seats: u8) -> Vec<MapChoice> {
    let built_in = ic_sim::built_in_maps().iter().filter(|map| map.seats == seats);
    let generated = MapChoice::Generated { seed: getrandom::u32().unwrap_or(0), seats };
    built_in.map(|map| MapChoice::BuiltIn(map.key.into())).chain([generated]).collect()
}
