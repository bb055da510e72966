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

use crate::world::World;

/// Carries out `order`, or tells `seat` why not.
pub(crate) fn apply(world: &mut World, seat: PlayerId, order: &PlayerOrder) {
    match validate(world, seat, order) {
        Ok(()) => execute::execute(world, seat, order),
        Err(error) => world.alert(seat, Alert::Refused(error), None),
    }
}
