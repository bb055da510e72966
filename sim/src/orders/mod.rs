//! From a player's order to a change of state. Nothing is carried out before it is validated.

mod assign;
mod execute;
mod formation;
mod outbox;
mod placement;
mod validate;

use ic_protocol::{Alert, OrderError, PlayerId, PlayerOrder};

pub(crate) use assign::deploy;
pub(crate) use outbox::Outbox;
pub(crate) use placement::base_reach;
pub(crate) use validate::validate;

use crate::audit;
use crate::world::World;

/// Carries out `order`, or tells `seat` why not.
pub(crate) fn apply(world: &mut World, seat: PlayerId, order: &PlayerOrder) {
    if audit::purely(world, |world| screen(world, seat, order)) {
        execute::execute(world, seat, order);
    }
}

fn screen(world: &mut World, seat: PlayerId, order: &PlayerOrder) -> bool {
    let verdict = validate(world, seat, order);
    // A player who is out still comes and goes, and gave no order by that.
    if let (Err(error), false) = (verdict, matches!(order, PlayerOrder::Presence(_))) {
        world.alert(seat, Alert::Refused(error), None);
        if let Some(alert) = name_subject(world, seat, order, error) {
            world.alert(seat, alert, None);
        }
    }
    verdict.is_ok()
}

/// A second alert for a refusal, which says what type was refused.
fn name_subject(
    world: &World,
    seat: PlayerId,
    order: &PlayerOrder,
    error: OrderError,
) -> Option<Alert> {
    let own_kind =
        |id| world.state.entities.get(id).filter(|it| it.owner == seat).map(|it| it.kind);
    match *order {
        _ if matches!(error, OrderError::NotPlaying | OrderError::Paused) => None,
        PlayerOrder::Produce { kind, .. }
        | PlayerOrder::CancelProduction { kind, .. }
        | PlayerOrder::Build { kind, .. } => {
            world.rules.kind(kind).map(|_| Alert::ItemRefused(kind, error))
        }
        PlayerOrder::Sell { building } => Some(Alert::ItemRefused(own_kind(building)?, error)),
        PlayerOrder::Deploy { ref units } => {
            let mut kinds = units.iter().filter_map(|&id| own_kind(id));
            let kind = kinds.find(|&kind| world.rules[kind].deploys_into.is_some())?;
            Some(Alert::DeployFailed(kind, error))
        }
        _ => None,
    }
}
