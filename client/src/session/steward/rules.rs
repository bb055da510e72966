//! The dialog that shows a match's rules, and lets a tournament's host change them.

use ic_protocol::limits::MAX_PAUSE_REASONS;
use ic_protocol::{Effect, LobbyRequest, MatchRules, MatchType, PauseRules, Tweak};

use super::Shared;
use super::sheets::vote_name;
use crate::screens::cards::{Block, Card, Look, Offer, Row};
use crate::screens::clock_text;

impl Shared {
    pub(super) fn rules_sheet(&self) -> Card {
        let (rules, is_host) = (self.rules(), self.steward.is_host());
        let preset = |kind: MatchType| {
            Offer::requesting(kind.name(), LobbyRequest::Preset(kind))
                .looking(Look::Choice(kind == rules.kind))
        };
        let mut blocks =
            Vec::from_iter(is_host.then(|| Block::Offers(MatchType::ALL.map(preset).into())));
        match rules.kind {
            MatchType::Tournament if is_host => blocks.extend(tweaks(rules)),
            _ => blocks.extend(summary(rules)),
        }
        if rules.kind == MatchType::Ranked {
            blocks.push(Block::Text("Only a match from the ranked queue changes a rating.".into()));
        }
        Card::new(format!("{} rules", rules.kind.name()), blocks)
    }
}

pub(super) fn pause_summary(rules: &PauseRules) -> String {
    let [total, grace, earliest] = [rules.total_s, rules.grace_s, rules.earliest_s].map(time);
    match rules.per_player.map_or("Any number".into(), |most| most.to_string()) {
        _ if rules.per_player == Some(0) => "None.".into(),
        most => format!(
            "{most} for each player, lasting {total} in all, from {earliest} into the match. Anybody may end one after {grace}."
        ),
    }
}

fn time(seconds: u16) -> String {
    clock_text(seconds.into())
}

fn summary(rules: &MatchRules) -> Vec<Block> {
    let spectators = match rules.spectators {
        it if it.most == 0 => "None.".into(),
        it => format!(
            "Up to {}, {} behind{}.",
            it.most,
            time(it.delay_s),
            if it.see_everything { "" } else { ", each kept to one team" }
        ),
    };
    let vote = |rule: &ic_protocol::VoteRule| match (rule.earliest_s, rule.latest_s) {
        (_, Some(latest_s)) => format!("{} until {}", vote_name(rule), time(latest_s)),
        (earliest_s, None) => format!("{} from {}", vote_name(rule), time(earliest_s)),
    };
    let votes: Vec<_> = rules.votes.iter().filter(|rule| rule.is_enabled).map(vote).collect();
    let rows = [
        ("Pauses", pause_summary(&rules.pause)),
        ("Spectators", spectators),
        ("Votes", votes.join(", ")),
    ];
    rows.map(|(label, detail)| Block::Row(Row { label: label.into(), detail, ..Row::default() }))
        .into()
}

fn choices<T: Copy + PartialEq>(
    label: &str,
    current: T,
    values: &[T],
    name: impl Fn(T) -> String,
    tweak: impl Fn(T) -> Tweak,
) -> Block {
    let offer = |&value: &T| {
        Offer::requesting(name(value), LobbyRequest::Tweak(tweak(value)))
            .looking(Look::Choice(value == current))
            .about(label)
    };
    let detail = if values.contains(&current) { String::new() } else { name(current) };
    Block::Row(Row {
        label: label.into(),
        detail,
        offers: values.iter().map(offer).collect(),
        ..Row::default()
    })
}

fn tweaks(rules: &MatchRules) -> Vec<Block> {
    let (pause, spectators, both) = (&rules.pause, rules.spectators, [true, false]);
    let count = |most: Option<u8>| most.map_or("Any".into(), |most| most.to_string());
    let yes_or_no = |is_on| if is_on { "Yes" } else { "No" }.to_owned();
    let mut blocks = vec![
        choices(
            "Pauses for each",
            pause.per_player,
            &[Some(0), Some(2), Some(5), None],
            count,
            Tweak::Pauses,
        ),
        choices("Lasting in all", pause.total_s, &[120, 300, 600, 1_800], time, Tweak::PauseTotal),
        choices(
            "Anybody may end one after",
            pause.grace_s,
            &[0, 30, 120, 1_800],
            time,
            Tweak::PauseGrace,
        ),
        choices(
            "Spectators are behind by",
            spectators.delay_s,
            &[0, 30, 120, 300, 600],
            time,
            Tweak::SpectatorDelay,
        ),
        choices(
            "They see both teams",
            spectators.see_everything,
            &both,
            yes_or_no,
            Tweak::SpectatorsSeeEverything,
        ),
        choices(
            "They see a paused match",
            pause.shows_spectators,
            &both,
            yes_or_no,
            Tweak::PauseShown,
        ),
    ];
    for (rule, place) in rules.votes.iter().zip(0..) {
        blocks.push(choices(
            &format!("{} vote", vote_name(rule)),
            rule.is_enabled,
            &both,
            yes_or_no,
            |it| Tweak::Vote(place, it),
        ));
    }
    let surrender =
        rules.votes.iter().find(|rule| rule.effect == Effect::Surrender && rule.is_enabled);
    blocks.extend(surrender.map(|it| {
        choices(
            "A team may surrender from",
            it.earliest_s,
            &[0, 120, 300, 600],
            time,
            Tweak::SurrenderFrom,
        )
    }));
    blocks.push(Block::Text(format!("A pause can be for {}.", pause.reasons.join(", or "))));
    let field = Block::Field { label: "Another reason for a pause".into(), button: "Add".into() };
    blocks.extend((pause.reasons.len() < MAX_PAUSE_REASONS).then_some(field));
    blocks
}
