//! Pauses, votes and endings, in words.

use ic_protocol::{Act, Effect, EndReason, MatchSetup, Pause, PlayerId, Resolution};

use super::clock_text;

/// Gives a seat's name.
pub(crate) type Names<'a> = &'a dyn Fn(PlayerId) -> &'a str;

pub(crate) fn name_in(setup: &MatchSetup, seat: PlayerId) -> &str {
    setup.players.get(seat.index()).map_or("Somebody", |player| &player.name)
}

/// What a vote asks for, to follow "to".
pub(crate) fn aim(effect: Effect, target: &str) -> String {
    match effect {
        Effect::Surrender => "surrender".into(),
        Effect::Kick => format!("kick {target}"),
        Effect::Remake => "void the match".into(),
        Effect::Draw => "call it a draw".into(),
        Effect::AiTakeover => format!("let the AI play for {target}"),
        _ => "decide something".into(),
    }
}

pub(crate) fn act_text(act: Act, name: Names<'_>) -> String {
    match act {
        Act::Paused { player, .. } => format!("{} paused", name(player)),
        Act::Resumed { player: Some(player) } => format!("{} ended the pause", name(player)),
        Act::Resumed { player: None } => "The pause ran out".into(),
        Act::Proposed { player, effect, proposal } => {
            let reason = proposal.reason.map(|it| format!(" ({})", it.name())).unwrap_or_default();
            format!(
                "{} called a vote to {}{reason}",
                name(player),
                aim(effect, proposal.target.map_or("", name))
            )
        }
        Act::Voted { player, is_yes } => {
            format!("{} voted {}", name(player), if is_yes { "yes" } else { "no" })
        }
        Act::Resolved { effect, resolution, .. } => {
            let end = match resolution {
                Resolution::Passed => "passed",
                Resolution::Rejected => "failed",
                Resolution::Expired => "failed: its time ran out",
                Resolution::Cancelled => "was withdrawn",
                Resolution::ProposerLeft => "failed: its proposer is out",
                Resolution::Moot => "is no longer needed",
                _ => "has ended",
            };
            format!("The vote to {} {end}", aim(effect, "a teammate"))
        }
        Act::Abandoned { player } => format!("{} abandoned the match", name(player)),
        Act::Kicked { player } => format!("{} was voted out", name(player)),
        _ => "Something happened that this version does not know".into(),
    }
}

pub(crate) fn reason_text(reason: EndReason, name: Names<'_>) -> String {
    match reason {
        EndReason::Elimination => "Completed: the last base of a side fell.".into(),
        EndReason::Surrender(player) => format!("Completed: {} surrendered.", name(player)),
        EndReason::TeamSurrender(player) => {
            format!("Completed: the team of {} voted to surrender.", name(player))
        }
        EndReason::Departure(player) => format!("Abandoned: {} left.", name(player)),
        EndReason::Agreement => "Drawn, by everybody's vote.".into(),
        EndReason::Remake => "Remade: the players voted to void it.".into(),
        EndReason::NotLoaded(player) => {
            format!("{} did not load in time. It counts for nobody.", name(player))
        }
        _ => "The match is over.".into(),
    }
}

pub(crate) fn pause_text(setup: &MatchSetup, pause: Pause, tick: u32) -> String {
    let left_us =
        u64::from(pause.until_tick.saturating_sub(tick)) * u64::from(setup.speed.tick_us());
    let reason =
        setup.rules.pause.reasons.get(usize::from(pause.reason)).map_or("", String::as_str);
    let who = format!("{} paused for {reason}.", name_in(setup, pause.player));
    match left_us.div_ceil(1_000_000) as u32 {
        left_s if pause.is_counting_down => format!("Going on in {}", left_s.max(1)),
        3_601.. => who,
        left_s => format!("{who} {} left.", clock_text(left_s)),
    }
}
