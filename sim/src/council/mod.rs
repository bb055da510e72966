//! Pauses, votes and leaving: all that decides about the match, and not about an army.

mod count;
mod departure;
mod pause;
mod proposals;
mod votes;

use ic_protocol::limits::{MAX_ACTS, MAX_PLAYERS, MAX_VOTE_TYPES};
use ic_protocol::{Act, Controller, Council, Event, Motion, OrderError, Pause, PlayerId, Proposal};
use serde::{Deserialize, Serialize};

pub(crate) use departure::{check_surrender, note_presence, surrender};

use crate::world::World;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct State {
    pub pause: Option<Pause>,
    votes: Vec<Vote>,

    /// Indexed by seat.
    members: Vec<Member>,
    pub chronicle: Vec<(u32, Act)>,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct Member {
    pauses: u8,
    paused_ticks: u32,
    /// For each type of vote, how many they have called, and when they may call the next.
    proposals: [u8; MAX_VOTE_TYPES],
    cooled_tick: [u32; MAX_VOTE_TYPES],
    has_left: bool,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Vote {
    id: u16,
    proposer: PlayerId,
    proposal: Proposal,
    until_tick: u32,
    /// Indexed by seat.
    ballots: [Option<bool>; MAX_PLAYERS],
}

impl State {
    pub(crate) fn new(seats: usize) -> Self {
        let members = vec![Member::default(); seats];
        Self { pause: None, votes: Vec::new(), members, chronicle: Vec::new() }
    }

    /// Whether a restored one could be of that match.
    pub(crate) fn fits(&self, world: &World) -> bool {
        let seats = world.state.players.len();
        let is_seat = |seat: PlayerId| seat.index() < seats;
        self.members.len() == seats
            && self.pause.is_none_or(|pause| is_seat(pause.player))
            && self.chronicle.len() <= MAX_ACTS + MAX_PLAYERS
            && self.votes.len() <= seats
            && self.votes.iter().all(|Vote { proposer, proposal, .. }| {
                is_seat(*proposer)
                    && proposal.target.is_none_or(is_seat)
                    && proposals::rule(world, proposal.rule).is_some()
            })
    }
}

pub(crate) fn check(world: &World, seat: PlayerId, motion: Motion) -> Result<(), OrderError> {
    match motion {
        Motion::Pause { reason } => pause::check_pause(world, seat, reason),
        Motion::Unpause => pause::check_unpause(world, seat),
        Motion::Propose(proposal) => proposals::check(world, seat, proposal),
        Motion::Cast { vote, .. } => votes::check_ballot(world, seat, vote),
        Motion::Cancel { vote } => {
            let is_own = |it: &Vote| (it.id, it.proposer) == (vote, seat);
            require(world.state.council.votes.iter().any(is_own), OrderError::NoSuchVote)
        }
        _ => Err(OrderError::NotInRules),
    }
}

pub(crate) fn execute(world: &mut World, seat: PlayerId, motion: Motion) {
    match motion {
        Motion::Pause { reason } => pause::begin(world, seat, reason),
        Motion::Unpause => pause::count_down(world, Some(seat)),
        Motion::Propose(proposal) => votes::open(world, seat, proposal),
        Motion::Cast { vote, is_yes } => votes::cast(world, seat, vote, is_yes),
        Motion::Cancel { vote } => votes::cancel(world, vote),
        _ => {}
    }
}

/// Runs in every tick, paused or not, once its orders have.
pub(crate) fn run(world: &mut World) {
    votes::settle(world);
    pause::run(world);
}

pub(crate) fn view(world: &World, seat: PlayerId) -> Council {
    let (paused_ticks, pause) = (world.state.clock.paused_ticks, world.state.council.pause);
    match world.state.clock.outcome {
        Some(_) => {
            let mut council = Council::default();
            council.paused_ticks = paused_ticks;
            council.pause = None;
            council.vote = None;
            council
        }
        None => {
            let mut council = Council::default();
            council.paused_ticks = paused_ticks;
            council.pause = pause;
            council.vote = votes::view(world, seat);
            council
        }
    }
}

fn require(holds: bool, error: OrderError) -> Result<(), OrderError> {
    if holds { Ok(()) } else { Err(error) }
}

fn ticks(world: &World, seconds: u16) -> u32 {
    world.info.setup.speed.ticks_in(seconds)
}

/// Refuses with the time that is left until `due_tick`.
fn require_time(world: &World, tick: u32, due_tick: u32) -> Result<(), OrderError> {
    let left_s = world.info.setup.speed.seconds_in(due_tick.saturating_sub(tick));
    require(tick >= due_tick, OrderError::TooEarly(left_s.clamp(1, u16::MAX.into()) as u16))
}

fn is_human(world: &World, seat: PlayerId) -> bool {
    world.info.setup.players.get(seat.index()).is_some_and(|it| it.controller == Controller::Human)
}

/// Whether a person still plays this seat, though they may be away.
fn is_person(world: &World, seat: PlayerId) -> bool {
    world.is_playing(seat)
        && is_human(world, seat)
        && !world.state.council.members[seat.index()].has_left
}

fn team(world: &World, seat: PlayerId) -> impl Iterator<Item = PlayerId> + Clone {
    world.seats().filter(move |&other| world.are_allies(seat, other))
}

/// Writes it down, and tells the team of `only`, or with none everybody.
fn record(world: &mut World, act: Act, only: Option<PlayerId>) {
    let (tick, chronicle) = (world.network_tick(), &mut world.state.council.chronicle);
    if chronicle.len() < MAX_ACTS || matches!(act, Act::Abandoned { .. } | Act::Kicked { .. }) {
        chronicle.push((tick, act));
    }
    match only {
        Some(seat) => world.tell_team(seat, Event::Act(act)),
        None => world.announce(Event::Act(act)),
    }
}
