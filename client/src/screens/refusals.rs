//! Why an order was refused or has failed, in words that name what it was about.

use ic_protocol::{Class, KindInfo, MatchSetup, Motion, OrderError, PlayerOrder};

use super::acts::{aim, name_in};

/// For an order about the match: a pause, a vote or a surrender.
pub(crate) fn order_text(setup: &MatchSetup, order: &PlayerOrder, error: OrderError) -> String {
    let deed = match *order {
        PlayerOrder::Motion(Motion::Pause { .. }) => "pause".to_owned(),
        PlayerOrder::Motion(Motion::Unpause) => "end the pause".to_owned(),
        // It is only ever refused where it is a vote.
        PlayerOrder::Surrender => "call a vote to surrender".to_owned(),
        PlayerOrder::Motion(Motion::Propose(proposal)) => {
            let Some(rule) = setup.rules.votes.get(usize::from(proposal.rule)) else {
                return error.to_string();
            };
            let target = proposal.target.map_or("a teammate", |seat| name_in(setup, seat));
            format!("call a vote to {}", aim(rule.effect, target))
        }
        _ => return error.to_string(),
    };
    let cause = match error {
        OrderError::TooEarly(left_s) => return format!("You can {deed} in {left_s} s"),
        OrderError::TooLate => "it is too late in the match",
        OrderError::NotInRules => "this match's rules do not allow it",
        OrderError::Paused => "the match is paused already",
        OrderError::VoteInProgress => "another vote is in progress",
        OrderError::NoProposalLeft => "you have called it as often as you may",
        OrderError::NoTeam => "you have no team",
        OrderError::NotATeammate => "it has to name a person on your team who is still playing",
        OrderError::NoReason => "it needs a reason",
        OrderError::LastPlayer => "that would leave one player alone on the team",
        OrderError::TooValuable => "they have too much of the team's army and base",
        OrderError::TooFewVoters => {
            "too few others could vote. A party that is most of a team has one vote"
        }
        OrderError::NotAway => {
            "they have not lost the connection, or the AI has their seat already"
        }
        _ => return error.to_string(),
    };
    format!("You cannot {deed}: {cause}")
}

/// For an order to produce, place, cancel or sell something of `kind`.
pub(crate) fn item_text(kind: &KindInfo, error: OrderError) -> String {
    let news = match error {
        OrderError::NotAvailable => "cannot be made: a structure that it needs is missing",
        OrderError::QueueFull => "not added: the production queue is full",
        OrderError::NotInProduction => "is no longer in production",
        OrderError::NotReady => "is not ready to place",
        OrderError::Obstructed => "cannot go there: something is in the way",
        OrderError::TooFarFromBase => "cannot go there: it is too far from your base",
        OrderError::OffMap => "cannot go there: it is off the map",
        OrderError::WrongTarget => "cannot be sold",
        OrderError::UnitLimit if kind.class == Class::Structure => {
            "cannot be built: you have reached the structure limit"
        }
        OrderError::UnitLimit => "cannot be made: you have reached the unit limit",
        _ => return format!("{}: {error}", kind.name),
    };
    format!("{} {news}", kind.name)
}

/// For a unit called `name` that could not turn into its structure.
pub(crate) fn deploy_text(name: &str, error: OrderError) -> String {
    match error {
        OrderError::UnitLimit => {
            format!("{name} cannot deploy: you have reached the structure limit")
        }
        OrderError::Obstructed => format!("{name} cannot deploy there: something is in the way"),
        _ => format!("{name} cannot deploy: {error}"),
    }
}
