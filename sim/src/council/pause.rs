//! In a pause the network's ticks go on, and game time stands still.

use ic_protocol::{Act, COUNTDOWN_S, OrderError, Pause, PlayerId};

use super::{record, require, require_time, ticks};
use crate::world::World;

pub(super) fn check_pause(world: &World, seat: PlayerId, reason: u8) -> Result<(), OrderError> {
    let (rules, council) = (&world.info.setup.rules.pause, &world.state.council);
    require(council.pause.is_none(), OrderError::Paused)?;
    require(usize::from(reason) < rules.reasons.len(), OrderError::NotInRules)?;
    let has_one = rules.per_player.is_none_or(|most| council.members[seat.index()].pauses < most);
    require(has_one && ticks_left(world, seat) > 0, OrderError::NoPauseLeft)?;
    require_time(world, world.tick(), ticks(world, rules.earliest_s))
}

pub(super) fn check_unpause(world: &World, seat: PlayerId) -> Result<(), OrderError> {
    let pause = world.state.council.pause.filter(|pause| !pause.is_counting_down);
    let pause = pause.ok_or(OrderError::NotPaused)?;
    require_time(
        world,
        world.network_tick(),
        if pause.player == seat { 0 } else { pause.grace_tick },
    )
}

pub(super) fn begin(world: &mut World, player: PlayerId, reason: u8) {
    let tick = world.network_tick();
    let grace_tick = tick.saturating_add(ticks(world, world.info.setup.rules.pause.grace_s));
    let until_tick = tick.saturating_add(ticks_left(world, player));
    let council = &mut world.state.council;
    council.pause = Some(Pause { player, reason, grace_tick, until_tick, is_counting_down: false });
    let member = &mut council.members[player.index()];
    member.pauses = member.pauses.saturating_add(1);
    record(world, Act::Paused { player, reason }, None);
}

pub(super) fn count_down(world: &mut World, player: Option<PlayerId>) {
    let (tick, countdown) = (world.network_tick(), ticks(world, COUNTDOWN_S));
    let total = ticks(world, world.info.setup.rules.pause.total_s);
    let council = &mut world.state.council;
    let Some(pause) = &mut council.pause else { return };
    // The countdown is charged too, or pauses of no length could stall a match for ever.
    let unused = pause.until_tick.saturating_sub(tick).saturating_sub(countdown);
    council.members[pause.player.index()].paused_ticks = total.saturating_sub(unused);
    (pause.until_tick, pause.is_counting_down) = (tick.saturating_add(countdown), true);
    record(world, Act::Resumed { player }, None);
}

pub(super) fn run(world: &mut World) {
    match world.state.council.pause.filter(|pause| world.network_tick() >= pause.until_tick) {
        Some(Pause { is_counting_down: true, .. }) => world.state.council.pause = None,
        Some(_) => count_down(world, None),
        None => {}
    }
}

fn ticks_left(world: &World, seat: PlayerId) -> u32 {
    let total = ticks(world, world.info.setup.rules.pause.total_s);
    total.saturating_sub(world.state.council.members[seat.index()].paused_ticks)
}
