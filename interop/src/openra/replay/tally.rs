//! Who did what. A bot's orders travel under the id of the client that runs it, so there only the
//! actor that an order names can say whose it is.

use std::collections::BTreeMap;

use ic_protocol::clean_text;

use super::BuildStep;
use crate::openra::Order;

pub(super) const MAX_STEPS_PER_PLAYER: usize = 200;
const MAX_STEPS: usize = 20_000;
/// Of clients, of queues and of their owners.
const MAX_ENTRIES: usize = 4_096;

const SELECTION: &str = "CreateGroup";
const PRODUCTION: &str = "StartProduction";
const PLACEMENTS: [&str; 3] = ["PlaceBuilding", "LineBuild", "PlacePlug"];
/// The subject of each is a player, or one of their queues.
const OTHER_OWN_ORDERS: [&str; 5] =
    ["PauseProduction", "CancelProduction", "RepairBuilding", "PlaceBeacon", "Surrender"];

#[derive(Default)]
pub(super) struct Tally {
    /// The actions of each client, its bots' included.
    actions: BTreeMap<i32, u64>,
    left_frames: BTreeMap<i32, u32>,
    /// By client and subject.
    subjects: BTreeMap<(i32, u32), Deeds>,
    /// The player actor of each queue that has had a structure placed.
    owners: BTreeMap<u32, u32>,
    /// A client and its own player actor. Bots never select.
    selector: Option<(i32, u32)>,
    steps: usize,
}

#[derive(Default)]
pub(super) struct Deeds {
    pub(super) actions: u64,
    pub(super) steps: Vec<BuildStep>,
}

impl Tally {
    pub(super) fn add(&mut self, client: i32, frame: u32, orders: &[Order]) {
        let is_one_click = |a: &Order, b: &Order| {
            (&a.name, &a.target, &a.text, a.extra_data)
                == (&b.name, &b.target, &b.text, b.extra_data)
                && a.subject != b.subject
        };
        let clicks = orders.chunk_by(is_one_click).filter(|it| it[0].name != SELECTION).count();
        if let Some(actions) = bounded(&mut self.actions, client) {
            *actions += clicks as u64;
        }
        for order in orders {
            order
                .subject
                .into_iter()
                .for_each(|subject| self.add_own(client, frame, subject, order));
        }
    }

    pub(super) fn note_departure(&mut self, client: i32, frame: u32) {
        bounded(&mut self.left_frames, client).into_iter().for_each(|it| *it = frame);
    }

    pub(super) fn left_frame(&self, client: i32) -> Option<u32> {
        self.left_frames.get(&client).copied()
    }

    fn add_own(&mut self, client: i32, frame: u32, subject: u32, order: &Order) {
        let name = order.name.as_str();
        let is_placement = PLACEMENTS.contains(&name);
        let is_step = is_placement || name == PRODUCTION;
        if name == SELECTION {
            self.selector.get_or_insert((client, subject));
        } else if !is_step && !OTHER_OWN_ORDERS.contains(&name) {
            return;
        }
        if is_placement
            && let Some(owner) = bounded(&mut self.owners, order.extra_data.unwrap_or(subject))
        {
            *owner = subject;
        }
        let Some(deeds) = bounded(&mut self.subjects, (client, subject)) else { return };
        deeds.actions += 1;
        if is_step && deeds.steps.len() < MAX_STEPS_PER_PLAYER && self.steps < MAX_STEPS {
            self.steps += 1;
            let count = if is_placement { 1 } else { order.extra_data.unwrap_or(0) };
            let kind = clean_text(order.text.as_deref().unwrap_or_default(), 64);
            deeds.steps.push(BuildStep { frame, is_placement, kind, count });
        }
    }

    /// The actor of the first player. The others follow in the sequence of their seats, whose clients
    /// these are.
    pub(super) fn first_actor(&self, clients: &[i32]) -> Option<u32> {
        let by_selection = self.selector.and_then(|(client, actor)| {
            actor.checked_sub(clients.iter().position(|it| *it == client)? as u32)
        });
        by_selection.or_else(|| {
            // Players are made before anything that they own, so a full run of them starts at the least.
            let actors: Vec<_> =
                self.subjects.keys().map(|(_, subject)| self.owner(*subject)).collect();
            let first = *actors.iter().min()?;
            let is_seen = |seat| first.checked_add(seat).is_some_and(|it| actors.contains(&it));
            (0..clients.len() as u32).all(is_seen).then_some(first)
        })
    }

    /// All that a client sent.
    pub(super) fn of_client(&self, client: i32) -> Deeds {
        let actions = self.actions.get(&client).copied().unwrap_or(0);
        Deeds { actions, ..self.gather(|sender, _| sender == client) }
    }

    /// What is surely this player actor's. A selection stands for the order that followed it.
    pub(super) fn of_actor(&self, actor: u32) -> Deeds {
        self.gather(|_, owner| owner == actor)
    }

    fn owner(&self, subject: u32) -> u32 {
        self.owners.get(&subject).copied().unwrap_or(subject)
    }

    fn gather(&self, is_wanted: impl Fn(i32, u32) -> bool) -> Deeds {
        let mut all = Deeds::default();
        for (_, deeds) in self
            .subjects
            .iter()
            .filter(|((client, subject), _)| is_wanted(*client, self.owner(*subject)))
        {
            all.actions += deeds.actions;
            all.steps.extend_from_slice(&deeds.steps);
        }
        all.steps.sort_by_key(|it| it.frame);
        all.steps.truncate(MAX_STEPS_PER_PLAYER);
        all
    }
}

fn bounded<K: Ord, V: Default>(map: &mut BTreeMap<K, V>, key: K) -> Option<&mut V> {
    (map.len() < MAX_ENTRIES || map.contains_key(&key)).then(|| map.entry(key).or_default())
}
