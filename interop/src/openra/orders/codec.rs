//! Translates the orders that both games have. An actor's id serves as an entity's, unchanged.

use ic_protocol::bytes::Malformed;
use ic_protocol::codec::{NativeCodec, OrderCodec, ProtocolId, StampedOrder, TickRun};
use ic_protocol::limits::MAX_UNITS_PER_ORDER;
use ic_protocol::{CELL, CellPos, EntityId, KindId, Motion, PlayerOrder, Stance, WorldPos};

use super::{Cell, Layout, Order, OrderTable, Target};

/// Both games have 1,024 units to a cell, with x east and y south. Only the origins differ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CoordTransform {
    /// The OpenRA cell that is this game's north-west corner, since OpenRA's maps have a border.
    pub origin: CellPos,
}

/// Why an order has no counterpart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message documents its variant")]
pub enum Untranslatable {
    #[error("the other game has no such order")]
    Order,
    #[error("the other game has no such type")]
    Kind,
    #[error("the other game cannot aim that order at such a target")]
    Target,
    #[error("it commands no unit, or too many")]
    Actors,
}

/// Between OpenRA's orders and this game's.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OpenRACodec {
    /// The layout that it reads and writes.
    pub layout: Layout,
    /// The types.
    pub order_map: OrderTable,
    /// The places.
    pub coord_transform: CoordTransform,
    /// The actor that stands for the sender, which is the subject of orders about production.
    pub player_actor: u32,
}

impl CoordTransform {
    fn cell_here(self, Cell { x, y, layer }: Cell) -> Option<CellPos> {
        let cell = CellPos { x: x.checked_sub(self.origin.x)?, y: y.checked_sub(self.origin.y)? };
        (layer == 0).then_some(cell)
    }

    fn place_here(self, target: &Target) -> Option<WorldPos> {
        let axis = |units: i32, origin: i16| units.checked_sub(i32::from(origin) * CELL);
        match *target {
            Target::Cell { cell, .. } => self.cell_here(cell).map(CellPos::centre),
            Target::Position { at: [x, y, _], .. } => {
                Some(WorldPos { x: axis(x, self.origin.x)?, y: axis(y, self.origin.y)? })
            }
            Target::Actor { .. } | Target::Frozen { .. } => None,
        }
    }

    fn target_there(self, cell: CellPos) -> Result<Option<Target>, Untranslatable> {
        let axis = |cells: i16, origin: i16| {
            cells
                .checked_add(origin)
                .filter(|it| (-2_048..2_048).contains(it))
                .ok_or(Untranslatable::Target)
        };
        let cell =
            Cell { x: axis(cell.x, self.origin.x)?, y: axis(cell.y, self.origin.y)?, layer: 0 };
        Ok(Some(Target::Cell { cell, sub_cell: 0 }))
    }
}

impl OpenRACodec {
    /// One with no offset between the maps.
    pub fn new(layout: Layout, order_map: OrderTable) -> Self {
        Self { layout, order_map, coord_transform: CoordTransform::default(), player_actor: 0 }
    }

    /// This game's order for one of OpenRA's.
    ///
    /// # Errors
    /// When it has none.
    pub fn to_native(&self, order: &Order) -> Result<PlayerOrder, Untranslatable> {
        use PlayerOrder as Own;
        let (queued, data) = (order.is_queued, order.extra_data.unwrap_or(0));
        let units = || {
            let units: Vec<_> = order.actors().map(EntityId).collect();
            (1..=MAX_UNITS_PER_ORDER)
                .contains(&units.len())
                .then_some(units)
                .ok_or(Untranslatable::Actors)
        };
        let building = || match units()?[..] {
            [building] => Ok(building),
            _ => Err(Untranslatable::Actors),
        };
        let place = || {
            order
                .target
                .as_ref()
                .and_then(|it| self.coord_transform.place_here(it))
                .ok_or(Untranslatable::Target)
        };
        let entity = || match order.target {
            Some(Target::Actor { id, .. } | Target::Frozen { id, .. }) => Ok(EntityId(id)),
            _ => Err(Untranslatable::Target),
        };
        let row = || {
            order
                .text
                .as_ref()
                .and_then(|it| self.order_map.by_name(it))
                .ok_or(Untranslatable::Kind)
        };
        let count = data.try_into().unwrap_or(u8::MAX);
        Ok(match order.name.as_str() {
            "Move" => Own::Move { units: units()?, target: place()?, queued },
            "AttackMove" | "AssaultMove" if entity().is_err() => {
                Own::AttackMove { units: units()?, target: place()?, queued }
            }
            "Attack" | "ForceAttack" | "AttackMove" | "AssaultMove" => {
                Own::Attack { units: units()?, target: entity()?, queued }
            }
            "Guard" => Own::Guard { units: units()?, target: entity()?, queued },
            "Harvest" => Own::Harvest { units: units()?, target: place()?, queued },
            "EnterTransport" | "CaptureActor" | "Deliver" | "Dock" | "ForceDock" => {
                Own::Enter { units: units()?, target: entity()?, queued }
            }
            "Stop" => Own::Stop { units: units()? },
            "Unload" => Own::Unload { units: units()? },
            "DeployTransform" => Own::Deploy { units: units()? },
            "SetUnitStance" => {
                let stances =
                    [Stance::HoldFire, Stance::Defensive, Stance::Defensive, Stance::Aggressive];
                Own::SetStance {
                    units: units()?,
                    stance: *stances.get(data as usize).ok_or(Untranslatable::Order)?,
                }
            }
            "StartProduction" => Own::Produce { kind: row()?.kind, count },
            "PauseProduction" => Own::HoldProduction { queue: row()?.queue, held: data != 0 },
            "CancelProduction" => Own::CancelProduction { kind: row()?.kind, count },
            "PlaceBuilding" | "LineBuild" => {
                Own::Build { kind: row()?.kind, cell: place()?.cell() }
            }
            "SetRallyPoint" => Own::SetRallyPoint { building: building()?, target: place()? },
            "Sell" => Own::Sell { building: building()? },
            // There it switches over, and only the world knows from what.
            "RepairBuilding" => Own::Repair { building: entity()?, enabled: true },
            "Surrender" => Own::Surrender,
            "PauseGame" if order.text.as_deref() == Some("Pause") => {
                Own::Motion(Motion::Pause { reason: 0 })
            }
            "PauseGame" => Own::Motion(Motion::Unpause),
            _ => return Err(Untranslatable::Order),
        })
    }

    /// OpenRA's orders for one of this game's. A place becomes the cell that holds it. Where the right
    /// order depends on the world, it gives each one, since an actor ignores those that it cannot follow.
    ///
    /// # Errors
    /// When it has none.
    pub fn to_openra(&self, order: &PlayerOrder) -> Result<Vec<Order>, Untranslatable> {
        use PlayerOrder as Own;
        let place = |at: WorldPos| self.coord_transform.target_there(at.cell());
        let actor = |EntityId(id)| Some(Target::Actor { id, generation: 0 });
        let of =
            |name, EntityId(id), target| Order { subject: Some(id), target, ..Order::named(name) };
        let player = EntityId(self.player_actor);
        let row = |kind: KindId| self.order_map.by_kind(kind).ok_or(Untranslatable::Kind);
        let about = |name, kind: &str, data: u32| Order {
            text: Some(kind.into()),
            extra_data: (data != 0).then_some(data),
            ..of(name, player, None)
        };
        let pause = |text: &str| Order { text: Some(text.into()), ..Order::named("PauseGame") };
        let units = |name, target, is_queued| {
            self.for_each(order.units(), Order { target, is_queued, ..Order::named(name) })
        };
        Ok(match *order {
            Own::Move { target, queued, .. } => units("Move", place(target)?, queued),
            Own::AttackMove { target, queued, .. } => units("AttackMove", place(target)?, queued),
            Own::Attack { target, queued, .. } => units("Attack", actor(target), queued),
            Own::Guard { target, queued, .. } => units("Guard", actor(target), queued),
            Own::Harvest { target, queued, .. } => units("Harvest", place(target)?, queued),
            Own::Enter { target, queued, .. } => {
                let names = [
                    "EnterTransport",
                    "CaptureActor",
                    if self.layout >= Layout::H { "Dock" } else { "Deliver" },
                ];
                names.into_iter().flat_map(|name| units(name, actor(target), queued)).collect()
            }
            Own::Stop { .. } => units("Stop", None, false),
            Own::Unload { .. } => units("Unload", None, false),
            Own::Deploy { .. } => units("DeployTransform", None, false),
            Own::SetStance { ref units, stance } => {
                let extra_data = match stance {
                    Stance::HoldFire => None,
                    Stance::Defensive => Some(2),
                    Stance::Aggressive => Some(3),
                    _ => return Err(Untranslatable::Order),
                };
                self.for_each(units, Order { extra_data, ..Order::named("SetUnitStance") })
            }
            Own::Produce { kind, count } => vec![Order {
                is_queued: true,
                ..about("StartProduction", row(kind)?.name, count.into())
            }],
            Own::HoldProduction { queue, held } => {
                let orders: Vec<_> = self
                    .order_map
                    .in_queue(queue)
                    .map(|it| about("PauseProduction", it.name, held.into()))
                    .collect();
                Some(orders).filter(|it| !it.is_empty()).ok_or(Untranslatable::Kind)?
            }
            Own::CancelProduction { kind, count } => {
                vec![about("CancelProduction", row(kind)?.name, count.into())]
            }
            Own::Build { kind, cell } => {
                let (row, target) = (row(kind)?, self.coord_transform.target_there(cell)?);
                let name = if row.is_wall { "LineBuild" } else { "PlaceBuilding" };
                vec![Order { target, ..about(name, row.name, self.player_actor) }]
            }
            Own::SetRallyPoint { building, target } => {
                vec![of("SetRallyPoint", building, place(target)?)]
            }
            Own::Sell { building } => vec![of("Sell", building, None)],
            Own::Repair { building, .. } => vec![of("RepairBuilding", player, actor(building))],
            Own::Surrender => vec![of("Surrender", player, None)],
            Own::Motion(Motion::Pause { .. }) => vec![pause("Pause")],
            Own::Motion(Motion::Unpause) => vec![pause("UnPause")],
            _ => return Err(Untranslatable::Order),
        })
    }

    fn for_each(&self, units: &[EntityId], order: Order) -> Vec<Order> {
        if self.layout >= Layout::F && ["AttackMove", "Guard"].contains(&order.name.as_str()) {
            return vec![Order { group: Some(units.iter().map(|it| it.0).collect()), ..order }];
        }
        units.iter().map(|it| Order { subject: Some(it.0), ..order.clone() }).collect()
    }
}

/// Adds `order`, as part of the last one if they differ only in their units: OpenRA sends one click
/// as an order for each unit.
pub(crate) fn push_merged(orders: &mut Vec<PlayerOrder>, mut order: PlayerOrder) {
    let Some(last) = orders.last_mut() else { return orders.push(order) };
    if matches!(order, PlayerOrder::HoldProduction { .. }) && *last == order {
        return;
    }
    let [mut old, new] =
        [&mut *last, &mut order].map(|it| it.units_mut().map(std::mem::take).unwrap_or_default());
    let is_one = *last == order && !new.is_empty() && old.len() + new.len() <= MAX_UNITS_PER_ORDER;
    if is_one {
        let added: Vec<_> = new.iter().filter(|it| !old.contains(it)).copied().collect();
        old.extend(added);
    }
    last.units_mut().into_iter().for_each(|units| units.clone_from(&old));
    if !is_one {
        order.units_mut().into_iter().for_each(|units| units.clone_from(&new));
        orders.push(order);
    }
}

/// A batch is the payload of one of OpenRA's packets. It has no stamps, and orders that the other game
/// lacks are left out. OpenRA has no form for a run of ticks, so that stays native.
impl OrderCodec for OpenRACodec {
    fn protocol_id(&self) -> ProtocolId {
        let version = match self.layout {
            Layout::D => 8,
            Layout::E => 10,
            Layout::F => 11,
            Layout::G => 20,
            Layout::H => 21,
        };
        ProtocolId { name: "openra", version }
    }

    fn encode_batch(&self, orders: &[StampedOrder]) -> Vec<u8> {
        let theirs = orders.iter().flat_map(|it| self.to_openra(&it.order)).flatten();
        theirs.flat_map(|it| it.encode(self.layout)).flatten().collect()
    }

    fn decode_batch(&self, mut bytes: &[u8]) -> Result<Vec<StampedOrder>, Malformed> {
        let mut orders = Vec::new();
        while !bytes.is_empty() {
            if let Ok(order) =
                self.to_native(&Order::decode(&mut bytes, self.layout).or(Err(Malformed))?)
            {
                push_merged(&mut orders, order);
            }
        }
        Ok(orders.into_iter().map(|order| StampedOrder { stamp_us: 0, order }).collect())
    }

    fn encode_ticks(&self, run: &TickRun) -> Vec<u8> {
        NativeCodec.encode_ticks(run)
    }

    fn decode_ticks(&self, bytes: &[u8], after_tick: u32) -> Result<TickRun, Malformed> {
        NativeCodec.decode_ticks(bytes, after_tick)
    }
}
