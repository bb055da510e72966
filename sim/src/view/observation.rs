//! What the server of a fog-authoritative match may tell one client, and the view that it makes of that.

use ic_protocol::fog::{Observation, Rights, Sight};
use ic_protocol::{Motion, OrderError, PlayerId, PlayerOrder, Proposal, View};

use super::ground::{self, Packed};
use super::{Viewer, write_books};
use crate::fog::{FogProvider, Memory, NoFog, Union};
use crate::world::{NEUTRAL_SIDE, World};
use crate::{council, orders};

/// No entity is of this side, so not even a neutral one counts as a friend that is always seen.
const NO_SIDE: u8 = u8::MAX;

pub(crate) fn observe(world: &World, sight: Sight, observation: &mut Observation) {
    let (state, neutral) = (&world.state, PlayerId::NEUTRAL);
    match sight {
        Sight::Seat(seat) => {
            let side = world.side(seat);
            let memory = state.memories.get(usize::from(side));
            Viewer { world, seat, side, fog: &state.fog, memory }.observe(observation);
        }
        Sight::Union => {
            let (fog, memory) = (&Union(&state.fog, world.side_count()), &shared_memory(world));
            Viewer { world, seat: neutral, side: NO_SIDE, fog, memory: Some(memory) }
                .observe(observation);
        }
        Sight::Everything => {
            Viewer { world, seat: neutral, side: NEUTRAL_SIDE, fog: &NoFog, memory: None }
                .observe(observation)
        }
    }
}

/// Adds the cells to a view from the server, on a `world` that has only the same set-up.
pub(crate) fn complete(world: &World, ground: &[u64], view: &mut View) {
    let fog = &Packed::new(ground, world.size());
    let ore = (0..world.map.info.ore.len()).map(|place| fog.ore(place)).collect();
    let (seat, memory) = (view.seat, Some(&Memory { structures: Vec::new(), ore }));
    Viewer { world, seat, side: world.side(seat), fog, memory }
        .write_cells(&view.entities, &mut view.cells);
}

impl<F: FogProvider> Viewer<'_, F> {
    fn observe(&self, Observation { view, ground, fog_words, rights, .. }: &mut Observation) {
        let world = self.world;
        self.write_things(view);
        write_books(world, self.seat, view);
        *fog_words = ground::pack(self.fog, self.side, world.size(), self.ore_levels(), ground);
        write_rights(world, self.seat, rights);
    }
}

fn write_rights(world: &World, seat: PlayerId, rights: &mut Rights) {
    let refusal = |order| orders::validate(world, seat, &order).err();
    let has_vote = council::view(world, seat).vote.is_some();
    let vote = |rule| {
        let proposal = Proposal { rule, target: None, reason: None };
        // Another team's vote is their secret.
        refusal(PlayerOrder::Motion(Motion::Propose(proposal)))
            .filter(|&it| has_vote || it != OrderError::VoteInProgress)
    };
    rights.pause = refusal(PlayerOrder::Motion(Motion::Pause { reason: 0 }));
    rights.unpause = refusal(PlayerOrder::Motion(Motion::Unpause));
    rights.surrender = refusal(PlayerOrder::Surrender);
    rights.votes.clear();
    rights.votes.extend((0..world.info.setup.rules.votes.len() as u8).map(vote));
}

/// What some player knows of the ore, and of the structures that are nobody's.
fn shared_memory(world: &World) -> Memory {
    let (state, fog) = (&world.state, Union(&world.state.fog, world.side_count()));
    let level = |(place, &cell): (usize, &ic_protocol::CellPos)| match fog
        .is_visible(NO_SIDE, world.size().index(cell.into()))
    {
        true => state.ore[place],
        false => state.memories.iter().map(|memory| memory.ore[place]).min().unwrap_or(0),
    };
    let mut shared = Memory {
        structures: Vec::new(),
        ore: world.map.info.ore.iter().enumerate().map(level).collect(),
    };
    let known = state.memories.iter().flat_map(|memory| &memory.structures);
    known.filter(|it| it.owner == PlayerId::NEUTRAL).for_each(|&it| shared.note(it));
    shared
}
