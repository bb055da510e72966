//! The dialogs for votes, pauses and the chat wheel, and the way to all the others.

use ic_protocol::talk::{PHRASES, QUESTIONS, Talk};
use ic_protocol::{
    Effect, EntityId, KickReason, Motion, OrderError, PlayerOrder, Proposal, VoteRule,
};

use super::{Shared, Table};
use crate::profile::Action;
use crate::screens::acts::aim;
use crate::screens::cards::{Block, Card, Deed, Look, Offer, Row, Sheet};
use crate::screens::refusals;

impl Shared {
    pub(super) fn sheet(&self, sheet: Sheet) -> Option<Card> {
        let playing = self.table().filter(|table| table.is_playing());
        let mut card = match sheet {
            Sheet::Votes => votes(playing?),
            Sheet::Proposal(proposal) => self::proposal(playing?, proposal)?,
            Sheet::Pause => pause(playing.filter(|table| table.council.pause.is_none())?),
            Sheet::Wheel(asks) => {
                self.table().filter(|table| table.has_team()).map(|_| self.wheel(asks))?
            }
            Sheet::Players => self.players_sheet(),
            Sheet::Remove(seat) => return self.remove_sheet(seat),
            Sheet::RemoveSpectator(key) => return self.remove_spectator_sheet(key),
            Sheet::Surrender => return Some(self.surrender_sheet(playing?)),
            Sheet::SellLast(building) => return playing.map(|_| sell_last(building)),
            Sheet::Report(player) => self.report_sheet(player)?,
            Sheet::Rules => self.game.is_none().then(|| self.rules_sheet())?,
            Sheet::Network => self.game.is_none().then(|| self.network_sheet())?,
            Sheet::Parties => self.game.is_none().then(|| self.parties_sheet())?,
            Sheet::Statistics(page) => self.statistics(page)?,
            Sheet::Password(was_wrong) => {
                let text = if was_wrong {
                    "That was not it. Ask the host."
                } else {
                    "The host has set one. Ask them for it."
                };
                let field = Block::Field { label: "Password".into(), button: "Join".into() };
                Card::new("This room needs a password", vec![Block::Text(text.into()), field])
            }
        };
        card.blocks.extend(self.steward.complaint.clone().map(Block::Headline));
        card.blocks.push(Block::Offers(vec![Offer::new("Close", Deed::Show(None))]));
        Some(card)
    }

    fn surrender_sheet(&self, table: Table<'_>) -> Card {
        let text = if table.mates().any(|mate| table.game.is_playing(mate)) {
            "If enough of your team agree, you all lose."
        } else if self.steward.is_ranked() {
            "You lose this match at once, and it lowers your rating."
        } else {
            "You lose this match at once."
        };
        let yes = Offer::new("Yes, surrender", Deed::Order(PlayerOrder::Surrender));
        Card::question("Surrender?", text, Offer::new("Keep playing", Deed::Show(None)), yes)
    }

    fn wheel(&self, asks: bool) -> Card {
        let phrase = |id, talk| Offer::new(self.steward.language.phrase(id), Deed::Talk(talk));
        let mut ring: Vec<_> = match asks {
            true => QUESTIONS.map(|id| phrase(id, Talk::Ask(id))).collect(),
            false => PHRASES.map(|id| phrase(id, Talk::Phrase(id))).collect(),
        };
        ring.extend(asks.then(|| Offer::showing("Call a vote", Sheet::Votes)));
        ring.push(Offer::new("Ping the map", Deed::Act(Action::Ping)).keyed(Action::Ping));
        let hub = Offer::showing(if asks { "Phrases" } else { "Polls" }, Sheet::Wheel(!asks));
        ring.insert(4, hub.looking(Look::Primary));
        Card::new(if asks { "Ask your team" } else { "Tell your team" }, vec![Block::Wheel(ring)])
    }
}

fn sell_last(building: EntityId) -> Card {
    Card::question(
        "Sell your last structure?",
        "Nothing else keeps you in the match, so you would lose it at once.",
        Offer::new("Keep it", Deed::Show(None)),
        Offer::new("Yes, sell and lose", Deed::Order(PlayerOrder::Sell { building })),
    )
}

/// A type's name, from its key.
pub(super) fn vote_name(rule: &VoteRule) -> String {
    let name = rule.key.replace('_', " ");
    let (first, rest) =
        name.split_at_checked(if name.starts_with("ai ") { 2 } else { 1 }).unwrap_or(("", &name));
    first.to_uppercase() + rest
}

fn votes(table: Table<'_>) -> Card {
    let rules = table.setup.rules.votes.iter().zip(0..).filter(|(rule, _)| rule.is_enabled);
    let row = |(rule, place): (&VoteRule, u8)| {
        let (label, proposal) =
            (vote_name(rule), Proposal { rule: place, target: None, reason: None });
        let order = PlayerOrder::Motion(Motion::Propose(proposal));
        let is_alone = !table.mates().any(|it| table.game.is_playing(it));
        let (detail, offers) = match table.game.validate(&order) {
            _ if rule.effect == Effect::Surrender && is_alone && table.is_playing() => (
                "With no teammate to ask, it needs no vote".into(),
                vec![Offer::new("Give up", Deed::GiveUp)],
            ),
            // The next sheet asks for these.
            Ok(()) | Err(OrderError::NoReason | OrderError::NotATeammate) => (
                format!("To {}", aim(rule.effect, "a teammate")),
                vec![Offer::new("Call", Deed::Propose(proposal)).about(&label)],
            ),
            Err(error) => (refusals::order_text(table.setup, &order, error), Vec::new()),
        };
        Block::Row(Row { label, detail, offers, ..Row::default() })
    };
    Card::new("Call a vote", rules.map(row).collect())
}

fn proposal(table: Table<'_>, proposal: Proposal) -> Option<Card> {
    let rule = table.setup.rules.votes.get(usize::from(proposal.rule))?;
    let title = format!(
        "Vote to {}?",
        aim(rule.effect, proposal.target.map_or("a teammate", |it| table.name(it)))
    );
    let (text, offers) = if rule.effect.has_target() && proposal.target.is_none() {
        let target = |seat| {
            Offer::new(table.name(seat), Deed::Propose(Proposal { target: Some(seat), ..proposal }))
        };
        ("Who?", table.mates().filter(|&seat| table.game.is_playing(seat)).map(target).collect())
    } else if rule.needs_reason && proposal.reason.is_none() {
        let reason = |it: KickReason| {
            Offer::new(it.name(), Deed::Propose(Proposal { reason: Some(it), ..proposal }))
        };
        ("Why?", KickReason::ALL.map(reason).into())
    } else {
        let text = if rule.effect == Effect::Surrender {
            "If enough of your team agree, you all lose."
        } else {
            "If it passes, that cannot be undone."
        };
        let call = Offer::new(
            "Yes, call the vote",
            Deed::Order(PlayerOrder::Motion(Motion::Propose(proposal))),
        );
        (text, vec![call.looking(Look::Danger)])
    };
    Some(Card::new(title, vec![Block::Text(text.into()), Block::Offers(offers)]))
}

fn pause(table: Table<'_>) -> Card {
    let order = |reason| PlayerOrder::Motion(Motion::Pause { reason });
    let reasons = table.setup.rules.pause.reasons.iter().zip(0..);
    let block = match table.game.validate(&order(0)) {
        Ok(()) => Block::Offers(
            reasons
                .map(|(text, place)| Offer::new(format!("For {text}"), Deed::Order(order(place))))
                .collect(),
        ),
        Err(error) => Block::Headline(refusals::order_text(table.setup, &order(0), error)),
    };
    Card::new(
        "Pause",
        vec![Block::Text(super::rules::pause_summary(&table.setup.rules.pause)), block],
    )
}
