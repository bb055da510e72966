//! What lies over the battlefield: the start, a pause, a vote and a poll. And the match's menu.

use ic_protocol::talk::Talk;
use ic_protocol::{Motion, Pause, PlayerId, PlayerOrder, Start, VoteView};

use super::hearing::tally;
use super::{Shared, Table};
use crate::profile::Action;
use crate::screens::acts::{aim, pause_text};
use crate::screens::cards::{Block, Card, Deed, Look, Offer, Row, Sheet, Sign};
use crate::screens::clock_text;

/// A shorter wait for the first tick is over before it could be read about.
const MIN_EXPLAINED_DELAY_S: u16 = 5;

impl Shared {
    pub(super) fn prompts(&self) -> Vec<Card> {
        let Some(table) = self.table() else { return Vec::new() };
        if self.game.as_ref().is_some_and(|game| game.is_in_encore()) {
            let skip = Offer::new("Skip", Deed::Encore(false));
            return vec![Card::new("Instant replay", vec![Block::Offers(vec![skip])])];
        }
        if self.steward.was_stopped() && table.game.sim().outcome().is_none() {
            return Vec::from_iter(self.stopped_card(table));
        }
        let start = self
            .steward
            .start
            .as_ref()
            .filter(|_| table.game.tick() == 0)
            .and_then(|it| start_card(table, it));
        let pause = table.council.pause.map(|pause| pause_card(table, pause));
        [
            start.or_else(|| delay_card(table)),
            pause,
            table.council.vote.and_then(|vote| vote_card(table, vote)),
        ]
        .into_iter()
        .flatten()
        .collect()
    }

    pub(super) fn poll_card(&self) -> Option<Card> {
        let (table, poll) =
            (self.table().filter(|table| table.has_team())?, self.steward.poll.as_ref()?);
        let mut blocks =
            vec![Block::Text(format!("{} asks · {}", table.name(poll.proposer), tally(poll)))];
        if poll.proposer != table.own && poll.answers.iter().all(|&(who, _)| who != table.own) {
            let has_keys = table.council.vote.is_none_or(|vote| !vote.may_vote);
            let answer = |label, agrees, key| Offer {
                hotkey: has_keys.then_some(key),
                ..Offer::new(label, Deed::Talk(Talk::Answer(agrees)))
            };
            blocks.push(Block::Offers(vec![
                answer("Agree", true, Action::VoteYes),
                answer("Disagree", false, Action::VoteNo),
            ]));
        }
        Some(Card::new(self.steward.language.phrase(poll.question), blocks))
    }

    /// In a row beside the proposer's first base.
    pub(super) fn poll_signs(&self) -> Vec<Sign> {
        let Some((table, poll)) = self.table().zip(self.steward.poll.as_ref()) else {
            return Vec::new();
        };
        let (info, terrain) = (table.game.sim().info(), &table.game.sim().info().map.terrain);
        let home = info.homes.get(poll.proposer.index()).copied().unwrap_or_default();
        let [x, y] = [(home.x, terrain.width), (home.y, terrain.height)]
            .map(|(at, size)| i32::from(at) * 1_000 / i32::from(size));
        let step = if x < 500 { 90 } else { -90 };
        let sign = |(&(_, agrees), place): (_, i32)| Sign {
            at: [x + place * step, y].map(|it| it.clamp(40, 960) as u16),
            agrees,
        };
        poll.answers.iter().zip(1..).map(sign).collect()
    }

    pub(super) fn menu(&self) -> Vec<Offer> {
        let has_room = self.steward.has_room;
        let Some(table) = self.table() else {
            let rules =
                Offer::showing(format!("Rules: {}", self.rules().kind.name()), Sheet::Rules);
            let network = self
                .steward
                .roster
                .offers_fog
                .then(|| Offer::showing(self.network_label(), Sheet::Network));
            let offers = [
                Some(rules),
                network,
                self.listing_offer(),
                Some(Offer::showing("Manage the room", Sheet::Players)),
            ];
            return offers.into_iter().flatten().filter(|_| has_room).collect();
        };
        let is_playing = table.is_playing() && !self.steward.was_stopped() && table.game.tick() > 0;
        let pause = match table.council.pause {
            Some(_) => Offer::new("End the pause", Deed::TogglePause),
            None if has_room => Offer::showing("Pause", Sheet::Pause),
            None => Offer::new("Pause", Deed::TogglePause),
        };
        let offers = [
            (is_playing, pause.keyed(Action::Pause)),
            (is_playing && has_room, Offer::showing("Call a vote", Sheet::Votes)),
            (
                table.has_team(),
                Offer::showing("Chat wheel", Sheet::Wheel(false)).keyed(Action::Wheel),
            ),
            (has_room, Offer::showing("Players", Sheet::Players)),
            (is_playing, Offer::new("Surrender", Deed::GiveUp).looking(Look::Danger)),
        ];
        offers.into_iter().filter(|(is_shown, _)| *is_shown).map(|(_, offer)| offer).collect()
    }
}

fn start_card(table: Table<'_>, start: &Start) -> Option<Card> {
    Some(match start {
        Start::Countdown(0) => return None,
        Start::Countdown(left_s) => {
            Card::new("Get ready", vec![Block::Headline(left_s.to_string())])
        }
        Start::Loading(percents) => {
            let people = table
                .seats()
                .zip(&table.setup.players)
                .zip(percents)
                .filter(|((seat, _), _)| table.is_person(*seat));
            let row = |((_, player), &percent): ((_, &ic_protocol::PlayerSetup), &u8)| {
                let (colour, label, figure) =
                    (Some(player.colour), player.name.clone(), format!("{percent}%"));
                Block::Row(Row {
                    colour,
                    label,
                    figure,
                    percent: Some(percent.min(100)),
                    ..Row::default()
                })
            };
            Card::new("Waiting for everyone to load", people.map(row).collect())
        }
    })
}

/// For a spectator whose first tick is still being held back.
fn delay_card(table: Table<'_>) -> Option<Card> {
    let delay_s = table.setup.rules.spectators.delay_s;
    if table.own != PlayerId::NEUTRAL || table.game.tick() > 0 || delay_s < MIN_EXPLAINED_DELAY_S {
        return None;
    }
    let delay = clock_text(delay_s.into());
    let text = format!(
        "Spectators see this match with a delay of {delay}, so that they cannot help a player. It \
         shows here once it has run for that long."
    );
    Some(Card::new("The match has begun", vec![Block::Text(text)]))
}

fn pause_card(table: Table<'_>, pause: Pause) -> Card {
    let text = pause_text(table.setup, pause, table.game.tick());
    if pause.is_counting_down {
        return Card::new("Get ready", vec![Block::Headline(text)]);
    }
    let way_on = match table.game.validate(&PlayerOrder::Motion(Motion::Unpause)) {
        Ok(()) => Some(Block::Offers(vec![
            Offer::new("Resume", Deed::TogglePause).keyed(Action::Pause).looking(Look::Primary),
        ])),
        Err(ic_protocol::OrderError::TooEarly(left_s)) => {
            Some(Block::Text(format!("You can end it in {left_s} s.")))
        }
        Err(_) => None,
    };
    Card::new("Paused", [Some(Block::Text(text)), way_on].into_iter().flatten().collect())
}

pub(super) fn vote_text(table: Table<'_>, vote: VoteView) -> Option<(String, String)> {
    let (rule, VoteView { proposal, yes, no, needed, .. }) =
        (table.setup.rules.votes.get(usize::from(vote.proposal.rule))?, vote);
    let title =
        format!("Vote to {}", aim(rule.effect, proposal.target.map_or("", |it| table.name(it))));
    let reason = proposal.reason.map(|it| format!(" ({})", it.name())).unwrap_or_default();
    let left_s = table.setup.speed.seconds_in(vote.until_tick.saturating_sub(table.game.tick()));
    let who = table.name(vote.proposer);
    Some((
        title,
        format!(
            "Called by {who}{reason}. {yes} of {needed} needed, {no} against. {left_s} s left."
        ),
    ))
}

fn vote_card(table: Table<'_>, vote: VoteView) -> Option<Card> {
    let (title, text) = vote_text(table, vote)?;
    let motion = |label, motion| Offer::new(label, Deed::Order(PlayerOrder::Motion(motion)));
    let cast =
        |label, is_yes, key| motion(label, Motion::Cast { vote: vote.id, is_yes }).keyed(key);
    let offers = match vote.may_vote {
        true => Some(vec![cast("Yes", true, Action::VoteYes), cast("No", false, Action::VoteNo)]),
        false => (vote.proposer == table.own)
            .then(|| vec![motion("Withdraw", Motion::Cancel { vote: vote.id })]),
    };
    Some(Card::new(
        title,
        std::iter::once(Block::Text(text)).chain(offers.map(Block::Offers)).collect(),
    ))
}
