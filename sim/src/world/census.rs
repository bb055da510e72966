//! Running totals of what one seat owns.

use ic_protocol::{KindId, QueueKind};

use crate::rules::{Kind, MAX_KINDS, Trait};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Census {
    counts: [u32; MAX_KINDS],
    producers: [u32; QueueKind::ALL.len()],
    pub units: u32,
    pub structures: u32,
    /// Entities that keep the seat in the match.
    pub vital: u32,
    /// The price of all that it owns, and of its armed units.
    pub value: u32,
    pub army_value: u32,
    radars: u32,
    pub power_supplied: u32,
    pub power_drawn: u32,
}

impl Census {
    /// `change` is 1 for an entity gained and -1 for one lost.
    pub(crate) fn record(&mut self, kind: &Kind, change: i32) {
        let add = |total: &mut u32, each: i32| *total = total.wrapping_add_signed(each * change);
        add(&mut self.counts[usize::from(kind.id.0)], 1);
        for &queue in &kind.produces {
            add(&mut self.producers[queue as usize], 1);
        }
        add(&mut self.units, kind.class.is_unit().into());
        add(&mut self.structures, kind.is_structure().into());
        add(&mut self.vital, kind.has(Trait::Vital).into());
        let (cost, is_fighter) =
            (kind.cost.cast_signed(), kind.class.is_unit() && kind.weapon.is_some());
        add(&mut self.value, cost);
        add(&mut self.army_value, if is_fighter { cost } else { 0 });
        add(&mut self.radars, kind.has(Trait::Radar).into());
        add(&mut self.power_supplied, kind.power.max(0));
        add(&mut self.power_drawn, (-kind.power).max(0));
    }

    pub(crate) fn count(&self, kind: KindId) -> u32 {
        self.counts[usize::from(kind.0)]
    }

    pub(crate) fn producers(&self, queue: QueueKind) -> u32 {
        self.producers[queue as usize]
    }

    pub(crate) fn is_short_of_power(&self) -> bool {
        self.power_drawn > self.power_supplied
    }

    pub(crate) fn has_radar(&self) -> bool {
        self.radars > 0 && !self.is_short_of_power()
    }

    pub(crate) fn can_produce(&self, kind: &Kind) -> bool {
        kind.queue.is_some() && kind.requires.iter().all(|&required| self.count(required) > 0)
    }
}
