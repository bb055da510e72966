//! Tagged fields, each written only when it differs from the order before.

use super::{OrderCodec, ProtocolId, StampedOrder, TickRun, fields};
use crate::bytes::{Malformed, Reader, write_signed, write_sized, write_varint};
use crate::limits::MAX_UNITS_PER_ORDER;
use crate::{EntityId, PlayerId, PlayerOrder, TickOrders, TimestampedOrder};

const PLAYER: u8 = b'P';
const STAMP: u8 = b'S';
const TYPE: u8 = b'T';
const UNITS: u8 = b'U';
const DATA: u8 = b'D';
const END_OF_TICK: u8 = b'Z';
const END_OF_TICKS: u8 = b'K';

/// Two bytes can repeat a list of 512 units, so a list is written afresh after this many uses.
const MAX_USES_OF_UNITS: u8 = 8;

/// This game's own format.
#[derive(Clone, Copy, Debug, Default)]
pub struct NativeCodec;

/// The fields of the latest order.
#[derive(Default)]
struct Registers {
    player: u8,
    stamp_us: u64,
    kind: u8,
    units: Vec<EntityId>,
    uses_left: u8,
}

impl Registers {
    fn write(&mut self, player: PlayerId, stamp_us: u64, order: &PlayerOrder, out: &mut Vec<u8>) {
        if std::mem::replace(&mut self.player, player.0) != player.0 {
            out.extend([PLAYER, player.0]);
        }
        if std::mem::replace(&mut self.stamp_us, stamp_us) != stamp_us {
            out.push(STAMP);
            write_varint(out, stamp_us);
        }
        let mut data = Vec::new();
        let kind = fields::write(order, &mut data);
        if std::mem::replace(&mut self.kind, kind) != kind {
            out.extend([TYPE, kind]);
        }
        if kind < fields::FIRST_TYPE_WITHOUT_UNITS {
            if self.uses_left == 0 || self.units != order.units() {
                self.write_units(order.units(), out);
            }
            self.uses_left -= 1;
        }
        out.push(DATA);
        write_sized(out, &data);
    }

    fn write_units(&mut self, units: &[EntityId], out: &mut Vec<u8>) {
        let (mut steps, mut previous) = (Vec::new(), 0);
        for &EntityId(id) in units {
            write_signed(&mut steps, i64::from(id) - std::mem::replace(&mut previous, id.into()));
        }
        out.push(UNITS);
        write_sized(out, &steps);
        (self.units, self.uses_left) = (units.to_vec(), MAX_USES_OF_UNITS);
    }

    /// Reads the value of the field `tag`. The data field completes an order.
    fn read(&mut self, tag: u8, bytes: &mut Reader<'_>) -> Result<Option<PlayerOrder>, Malformed> {
        match tag {
            PLAYER => self.player = bytes.byte()?,
            STAMP => self.stamp_us = bytes.varint()?,
            TYPE => self.kind = bytes.byte()?,
            UNITS => self.read_units(Reader(bytes.sized()?))?,
            DATA => {
                let mut units = Vec::new();
                if self.kind < fields::FIRST_TYPE_WITHOUT_UNITS {
                    self.uses_left = self.uses_left.checked_sub(1).ok_or(Malformed)?;
                    units.clone_from(&self.units);
                }
                return fields::read(self.kind, units, bytes.sized()?).map(Some);
            }
            _ => return Err(Malformed),
        }
        Ok(None)
    }

    fn read_units(&mut self, mut steps: Reader<'_>) -> Result<(), Malformed> {
        self.units.clear();
        self.uses_left = MAX_USES_OF_UNITS;
        let mut id = 0_u32;
        while !steps.is_empty() && self.units.len() < MAX_UNITS_PER_ORDER {
            let next = i64::from(id).checked_add(steps.signed()?);
            id = next.and_then(|next| next.try_into().ok()).ok_or(Malformed)?;
            self.units.push(EntityId(id));
        }
        if steps.is_empty() { Ok(()) } else { Err(Malformed) }
    }
}

fn end_ticks(count: u32, out: &mut Vec<u8>) {
    match count {
        0..=2 => out.extend(std::iter::repeat_n(END_OF_TICK, count as usize)),
        _ => {
            out.push(END_OF_TICKS);
            write_varint(out, count.into());
        }
    }
}

impl OrderCodec for NativeCodec {
    fn protocol_id(&self) -> ProtocolId {
        ProtocolId { name: "iron-curtain", version: 1 }
    }

    fn encode_batch(&self, orders: &[StampedOrder]) -> Vec<u8> {
        let (mut registers, mut out) = (Registers::default(), Vec::new());
        for StampedOrder { stamp_us, order } in orders {
            registers.write(PlayerId(0), *stamp_us, order, &mut out);
        }
        out
    }

    fn decode_batch(&self, bytes: &[u8]) -> Result<Vec<StampedOrder>, Malformed> {
        let (mut registers, mut bytes) = (Registers::default(), Reader(bytes));
        let mut orders = Vec::new();
        while let Ok(tag) = bytes.byte() {
            // A sender never says who it is: its link does.
            if tag == PLAYER {
                return Err(Malformed);
            }
            if let Some(order) = registers.read(tag, &mut bytes)? {
                orders.push(StampedOrder { stamp_us: registers.stamp_us, order });
            }
        }
        Ok(orders)
    }

    fn encode_ticks(&self, run: &TickRun) -> Vec<u8> {
        let (mut registers, mut out) = (Registers::default(), Vec::new());
        let mut closed_tick = run.after_tick;
        for TickOrders { tick, orders } in &run.busy {
            end_ticks(tick - 1 - closed_tick, &mut out);
            closed_tick = tick - 1;
            for TimestampedOrder { player, sub_tick_us, order } in orders {
                registers.write(*player, (*sub_tick_us).into(), order, &mut out);
            }
        }
        end_ticks(run.last_tick - closed_tick, &mut out);
        out
    }

    fn decode_ticks(&self, bytes: &[u8], after_tick: u32) -> Result<TickRun, Malformed> {
        let (mut registers, mut bytes) = (Registers::default(), Reader(bytes));
        let mut run = TickRun { after_tick, last_tick: after_tick, busy: Vec::new() };
        let mut orders = Vec::new();
        while let Ok(tag) = bytes.byte() {
            if let END_OF_TICK | END_OF_TICKS = tag {
                let count: u32 = if tag == END_OF_TICK { 1 } else { bytes.varint()? };
                let last_tick = run.last_tick.checked_add(count).filter(|_| count > 0);
                let last_tick = last_tick.ok_or(Malformed)?;
                if !orders.is_empty() {
                    let orders = std::mem::take(&mut orders);
                    run.busy.push(TickOrders { tick: run.last_tick + 1, orders });
                }
                run.last_tick = last_tick;
            } else if let Some(order) = registers.read(tag, &mut bytes)? {
                let sub_tick_us = registers.stamp_us.try_into().map_err(|_| Malformed)?;
                let player = PlayerId(registers.player);
                orders.push(TimestampedOrder { player, sub_tick_us, order });
            }
        }
        if orders.is_empty() { Ok(run) } else { Err(Malformed) }
    }
}
