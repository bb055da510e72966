//! From a player's order to a change of state. Nothing is carried out before it is validated.

mod assign;
mod execute;
mod formation;
mod outbox;
mod placement;
mod validate;

use ic_protocol::{Alert, PlayerId, PlayerOrder};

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
    }
    verdict.is_ok()
}
