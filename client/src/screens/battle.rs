//! The words and buttons around a match.

use ic_protocol::record::Note;
use ic_protocol::{KindInfo, MatchSetup, PlayerId, Presence, Stance, Standing};
use ic_replay::Summary;

use super::cards::Panels;
use super::{Icon, Stake, acts, clock_text};
use crate::play::{BuildTab, Hud, Modifiers, Play, Production, Tool, Verdict};
use crate::profile::Action;
use crate::session::Health;

/// How many a click on a picture adds or cancels with Shift.
pub const BATCH: u8 = 5;
/// A finger that stays down this long is resting. On a picture it reads, and buys nothing.
pub const LONG_PRESS_S: f64 = 0.35;
/// How far a replay's button goes back.
pub const REWIND_US: u32 = 10_000_000;
/// The columns of the result.
pub const SCORE_HEADINGS: [&str; 5] = ["Player", "Earned", "Built", "Kills", "Losses"];
/// What a link for spectators is for.
pub const SPECTATOR_LINK: &str =
    "Whoever opens it watches from some way behind the match. You do not hear them while you play.";
/// What a link to a replay does.
pub const REPLAY_LINK: &str = "The link opens it paused at this moment, with your view and camera.";
/// More would be a smear on the seek bar.
const MAX_MARKS: usize = 200;

/// A button with a picture, which gives an order or takes up a tool.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tile {
    /// Its picture.
    pub icon: Icon,
    /// The word under that.
    pub label: &'static str,
    press: Press,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Press {
    Act(Action),
    Queue,
    Place,
    Cancel,
}

impl Tile {
    /// The two beside the credits.
    pub const ECONOMY: [Self; 2] = [
        Self::acting(Icon::Repair, "Repair", Action::Repair),
        Self::acting(Icon::Sell, "Sell", Action::Sell),
    ];

    const fn acting(icon: Icon, label: &'static str, action: Action) -> Self {
        Self { icon, label, press: Press::Act(action) }
    }

    /// Those under the battlefield.
    pub fn for_selection(hud: &Hud) -> Vec<Self> {
        let cancel = |label| Self { icon: Icon::Close, label, press: Press::Cancel };
        if let Some(Tool::Place(_)) = hud.tool {
            let place = Self { icon: Icon::Tick, label: "Place", press: Press::Place };
            return vec![place, cancel("Cancel")];
        }
        if hud.tool == Some(Tool::Ping) {
            return vec![Self::acting(Icon::Alert, "Ping", Action::Ping), cancel("Cancel")];
        }
        let commands = hud.commands;
        let mut tiles = vec![Self::acting(Icon::Army, "Army", Action::SelectArmy)];
        if commands.can_move {
            tiles.push(Self::acting(Icon::Attack, "Attack", Action::AttackMove));
            tiles.push(Self::acting(Icon::Stop, "Stop", Action::Stop));
            tiles.push(Self::acting(Icon::Hold, "Hold", Action::Hold));
        } else {
            tiles.push(Self::acting(Icon::Base, "Home", Action::GoToBase));
            tiles.push(Self::acting(Icon::Alert, "Alert", Action::GoToAlert));
        }
        if let Some(stance) = commands.stance {
            tiles.push(Self::acting(Icon::Guard, "Guard", Action::Guard));
            tiles.push(Self::acting(Icon::Stance, stance_name(stance), Action::Stance));
        }
        if commands.can_deploy || commands.can_unload {
            let name = if commands.can_deploy { "Deploy" } else { "Unload" };
            tiles.push(Self::acting(Icon::Deploy, name, Action::Deploy));
        }
        let queue = Self { icon: Icon::Queue, label: "Queue", press: Press::Queue };
        tiles.extend(commands.can_move.then_some(queue));
        tiles.extend((!hud.selected.is_empty()).then(|| cancel("Deselect")));
        tiles
    }

    /// The action whose hotkey does the same.
    pub fn action(self) -> Option<Action> {
        if let Press::Act(action) = self.press { Some(action) } else { None }
    }

    /// Whether it is down, if it is one that stays down.
    pub fn is_down(self, hud: &Hud) -> Option<bool> {
        let tool = match self.press {
            Press::Queue => return Some(hud.is_queueing),
            Press::Act(Action::AttackMove) => Tool::AttackMove,
            Press::Act(Action::Guard) => Tool::Guard,
            Press::Act(Action::Repair) => Tool::Repair,
            Press::Act(Action::Sell) => Tool::Sell,
            Press::Act(Action::Ping) => Tool::Ping,
            _ => return None,
        };
        Some(hud.tool == Some(tool))
    }

    /// Does what it stands for.
    pub fn press(self, play: &mut Play, now_s: f64) {
        self.press_with(play, Modifiers::default(), now_s);
    }

    /// The same, with the keys that are held. Shift or Alt queues an order.
    pub fn press_with(self, play: &mut Play, modifiers: Modifiers, now_s: f64) {
        match self.press {
            Press::Act(action) => play.act_with(action, modifiers, now_s),
            Press::Queue => play.toggle_queueing(),
            Press::Place => play.confirm_placement(now_s),
            Press::Cancel => _ = play.cancel(),
        }
    }
}

pub(crate) fn stance_name(stance: Stance) -> &'static str {
    match stance {
        Stance::Aggressive => "Hunt",
        Stance::Defensive => "Defend",
        _ => "No fire",
    }
}

/// A question to ask before something that cannot be undone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Confirmation {
    /// The heading.
    pub question: &'static str,
    /// What would follow.
    pub consequence: &'static str,
    /// The button that goes ahead.
    pub yes: &'static str,
    /// The one that does not.
    pub no: &'static str,
}

impl Confirmation {
    /// Before closing the game in a match that goes on.
    pub const QUIT: Self = Self {
        question: "Close the game?",
        consequence: "The match goes on. Your seat is held only for a while, and then you are out.",
        yes: "Yes, close",
        no: "Keep playing",
    };

    /// Before deleting a replay.
    pub const DELETE_REPLAY: Self = Self {
        question: "Delete this replay?",
        consequence: "It goes from this device for good. An unfinished solo match goes with it.",
        yes: "Yes, delete",
        no: "Keep it",
    };

    /// Before leaving, or closing the game, with something at `stake`.
    pub fn leave_ranked(stake: Stake) -> Self {
        let (question, consequence) = match stake {
            Stake::MatchFound => (
                "Leave the queue?",
                "A match has been found. Unless you have accepted it, the queue is closed to you \
                 for a minute or more. If you have, missing it counts as a loss.",
            ),
            Stake::RankedBans => (
                "Leave this ranked match?",
                "It counts as a loss and lowers your rating, and the queue is closed to you for 5 \
                 minutes or more.",
            ),
            Stake::RankedMatch => (
                "Leave this ranked match?",
                "It counts as a loss and lowers your rating, and the queue is closed to you for 5 \
                 minutes or more. Only a match that has hardly begun is void instead. A surrender \
                 costs no wait.",
            ),
        };
        Self { question, consequence, yes: "Yes, leave", no: "Stay" }
    }

    /// Before leaving.
    pub fn leave(is_hosting: bool) -> Self {
        match is_hosting {
            true => Self {
                question: "Close the room?",
                consequence: "It runs on this device. If you leave, it ends for everybody.",
                yes: "Yes, leave",
                no: "Stay",
            },
            false => Self {
                question: "Leave the match?",
                consequence: "You abandon it and cannot come back. Any teammates get your forces.",
                yes: "Yes, leave",
                no: "Keep playing",
            },
        }
    }
}

/// What holds the match up, if anything. `seat_hold_s` is `None` outside a room.
pub fn state_text(
    (setup, own): (&MatchSetup, PlayerId),
    (hud, health, tick): (&Hud, &Health, u32),
    seat_hold_s: Option<u16>,
) -> Option<String> {
    if let Some(percent) = health.catch_up_percent {
        return Some(format!("Catching up with the match: {percent}%"));
    }
    if let Some(playback) = health.playback {
        let pause = hud.pause.map(|pause| acts::pause_text(setup, pause, tick));
        return playback.target_tick.map(|_| "Seeking…".into()).or(pause);
    }
    let hold_s = u32::from(seat_hold_s?);
    let playing = hud.standings.iter().enumerate().filter(|(_, it)| !it.defeated && !hud.is_over());
    let mut away = playing.filter_map(|(seat, standing)| Some((seat, standing.away_since_tick?)));
    let (seat, since_tick) = away.find(|&(seat, _)| seat != own.index())?;
    let away_us = u64::from(tick.saturating_sub(since_tick)) * u64::from(setup.speed.tick_us());
    let name = &setup.players.get(seat)?.name;
    // A server that restarts holds the seat anew, for longer than the ticks say.
    Some(match hold_s.saturating_sub((away_us / 1_000_000) as u32) {
        0 => format!("{name} has lost the connection."),
        left_s => {
            format!("{name} has lost the connection, and has {} to come back.", clock_text(left_s))
        }
    })
}

/// The result's heading, and whether it is good news.
pub fn verdict_heading(verdict: Option<Verdict>) -> (&'static str, bool) {
    match verdict {
        Some(Verdict::Victory) => ("Victory", true),
        Some(Verdict::Draw) => ("Draw", false),
        Some(Verdict::Void) => ("Remade", false),
        Some(Verdict::Eliminated) => ("You are out", false),
        Some(Verdict::Decided) => ("Match over", true),
        Some(Verdict::Defeat) | None => ("Defeat", false),
    }
}

/// The same, once the ladder may have said that the match does not count.
pub fn result_heading(verdict: Option<Verdict>, panels: &Panels) -> (&'static str, bool) {
    if panels.is_void && verdict != Some(Verdict::Void) {
        return ("Void match", false);
    }
    verdict_heading(verdict)
}

/// What the match does while its menu is open.
pub fn menu_text(hud: &Hud) -> &'static str {
    match hud.pause {
        _ if hud.is_over() => "The match is over.",
        Some(pause) if !pause.is_counting_down => "The match is paused.",
        _ => "The match goes on while this is open.",
    }
}

/// The line under the result's heading.
pub fn length_text(hud: &Hud) -> String {
    match hud.is_over() {
        true => format!("The match lasted {}.", clock_text(hud.elapsed_s)),
        false => "The others play on.".to_owned(),
    }
}

/// The figures under [`SCORE_HEADINGS`].
pub fn scores(totals: &Standing) -> [u32; 4] {
    [totals.credits_earned, totals.built, totals.destroyed, totals.lost]
}

/// What stands on the picture of something that is being made.
pub fn production_state(production: Production) -> Option<&'static str> {
    match production {
        Production { is_ready: true, .. } => Some("Ready"),
        Production { is_held: true, .. } => Some("On hold"),
        Production { is_blocked: true, .. } => Some("Waiting"),
        _ => None,
    }
}

/// The picture on a tab. It shows a queue that stands still, even while another tab is open.
pub fn tab_icon(tab: BuildTab) -> Icon {
    if tab.is_stalled { Icon::Pause } else { Icon::of_queue(tab.queue) }
}

/// What a type costs in credits, time and power.
pub fn price_text(kind: &KindInfo, setup: &MatchSetup) -> String {
    let seconds =
        (u64::from(kind.build_ticks) * u64::from(setup.speed.tick_us()) + 500_000) / 1_000_000;
    let power = if kind.power == 0 { String::new() } else { format!(" · {:+} power", kind.power) };
    format!("{} credits · {seconds} s{power}", kind.cost)
}

/// The lowest control group that is empty, if the selection could be stored in it.
pub fn free_group(hud: &Hud) -> Option<u8> {
    let is_free = |key: &u8| hud.groups.iter().all(|(used, _)| used != key);
    (1..=9).find(is_free).filter(|_| hud.commands.can_move)
}

/// A replay's speed, from its quarters.
pub fn speed_text(quarters: u8) -> String {
    match quarters {
        1 => "¼×".to_owned(),
        2 => "½×".to_owned(),
        _ => format!("{}×", quarters / 4),
    }
}

/// Where a replay stands, and how long it is, on the match's own clock.
pub fn position_text(tick: u32, summary: &Summary) -> String {
    let [now, end] = [tick, summary.ticks].map(|tick| clock_text(summary.game_time_at_s(tick)));
    format!("{now} / {end}")
}

/// The events on a replay's seek bar, each with its place in thousandths.
pub fn marks(summary: &Summary, notes: &[(u32, Note)]) -> Vec<(u16, String)> {
    let name = |seat: &PlayerId| Some(&summary.header.players.get(seat.index())?.name);
    let marks =
        notes.iter().filter(|(tick, _)| *tick <= summary.ticks).filter_map(|(tick, note)| {
            let title = match note {
                Note::Chat(line) => format!("{}: {}", line.name, line.text),
                Note::Presence { player, presence } => match presence {
                    Presence::Away => format!("{} lost the connection", name(player)?),
                    Presence::Back => format!("{} came back", name(player)?),
                    Presence::Gone => format!("{} left", name(player)?),
                },
                Note::Repaired { player } => format!("The game of {} was repaired", name(player)?),
                Note::Act(act) => {
                    acts::act_text(*act, &|seat| name(&seat).map_or("Somebody", String::as_str))
                }
                Note::Restarted => "The server restarted".into(),
                _ => return None,
            };
            Some(((u64::from(*tick) * 1_000 / u64::from(summary.ticks.max(1))) as u16, title))
        });
    marks.take(MAX_MARKS).collect()
}
