//! An entity as Enter and Update carry it. `docs/fog.md` has the bytes.

use crate::bytes::{Malformed, Reader};
use crate::limits::MAX_MAP_CELLS;
use crate::{Activity, Angle, CELL, EntityId, EntityView, KindId, PlayerId, Stance, WorldPos};

const ACTIVITIES: [Activity; 8] = [
    Activity::Idle,
    Activity::Moving,
    Activity::Attacking,
    Activity::Harvesting,
    Activity::Holding,
    Activity::Unloading,
    Activity::Repairing,
    Activity::Unpowered,
];
const STANCES: [Stance; 3] = [Stance::Aggressive, Stance::Defensive, Stance::HoldFire];
/// The flags' lowest five bits are for states that this game does not have.
const REMEMBERED_BIT: u16 = 5;
const STANCE_SHIFT: u16 = 6;
/// The turret is measured from the body, so that it costs nothing while it only turns with that.
const TURRET_SHIFT: u16 = 8;
/// An angle on the wire has 1,024 steps to the turn.
const STEPS_PER_ANGLE: i32 = 4;

/// A set of an entity's fields: the mask of an Update.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Fields(pub u16);

#[expect(missing_docs, reason = "each is named after its field")]
impl Fields {
    pub const POSITION: Self = Self(1);
    const HEALTH: Self = Self(1 << 1);
    const FACING: Self = Self(1 << 2);
    /// No view has targets, so it is never sent, and skipped when it is read.
    const TARGET: Self = Self(1 << 3);
    const FLAGS: Self = Self(1 << 4);
    pub const CARGO: Self = Self(1 << 5);
    const ACTIVITY: Self = Self(1 << 6);
    const RANK: Self = Self(1 << 7);
    const OWNER: Self = Self(1 << 8);
    /// The higher bits are reserved.
    pub const COUNT: usize = 9;

    /// Whether any of `others` is in it.
    pub fn has(self, others: Self) -> bool {
        self.0 & others.0 != 0
    }
}

/// An [`EntityView`], cut into the fields that an Update names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct EntityState {
    /// Its alias.
    pub id: EntityId,
    /// Its middle.
    pub position: WorldPos,
    /// What it is visibly doing.
    pub activity: Activity,
    kind: KindId,
    owner: PlayerId,
    health: u8,
    facing: Angle,
    flags: u16,
    cargo: u8,
    rank: u8,
}

impl From<&EntityView> for EntityState {
    fn from(view: &EntityView) -> Self {
        let &EntityView {
            id, kind, owner, position, facing, health, rank, activity, cargo, ..
        } = view;
        let flags = u16::from(view.remembered) << REMEMBERED_BIT
            | (view.stance as u16) << STANCE_SHIFT
            | u16::from(view.turret.0.wrapping_sub(facing.0)) << TURRET_SHIFT;
        Self { id, position, activity, kind, owner, health, facing, flags, cargo, rank }
    }
}

impl From<&EntityState> for EntityView {
    fn from(state: &EntityState) -> Self {
        let &EntityState {
            id,
            position,
            activity,
            kind,
            owner,
            health,
            facing,
            flags,
            cargo,
            rank,
        } = state;
        let turret = Angle(facing.0.wrapping_add((flags >> TURRET_SHIFT) as u8));
        let stance =
            STANCES.get(usize::from(flags >> STANCE_SHIFT & 3)).copied().unwrap_or_default();
        let remembered = flags >> REMEMBERED_BIT & 1 == 1;
        Self {
            id,
            kind,
            owner,
            position,
            facing,
            turret,
            health,
            rank,
            activity,
            remembered,
            cargo,
            stance,
        }
    }
}

impl EntityState {
    /// The fields in which it differs from `other`.
    pub fn differences(&self, other: &Self) -> Fields {
        let differing = [
            (self.position != other.position, Fields::POSITION),
            (self.health != other.health, Fields::HEALTH),
            (self.facing != other.facing, Fields::FACING),
            (self.flags != other.flags, Fields::FLAGS),
            (self.cargo != other.cargo, Fields::CARGO),
            (self.activity != other.activity, Fields::ACTIVITY),
            (self.rank != other.rank, Fields::RANK),
            (self.owner != other.owner, Fields::OWNER),
        ];
        Fields(differing.iter().map(|&(differs, field)| u16::from(differs) * field.0).sum())
    }

    /// The fields that an Enter leaves at zero, and that are not.
    pub fn beyond_enter(&self) -> Fields {
        self.differences(&Self { cargo: 0, rank: 0, ..*self })
    }

    /// Takes these `fields` from `other`.
    pub fn take(&mut self, fields: Fields, other: &Self) {
        fn pick<T: Copy>(is_wanted: bool, own: &mut T, other: T) {
            *own = if is_wanted { other } else { *own };
        }
        pick(fields.has(Fields::POSITION), &mut self.position, other.position);
        pick(fields.has(Fields::HEALTH), &mut self.health, other.health);
        pick(fields.has(Fields::FACING), &mut self.facing, other.facing);
        pick(fields.has(Fields::FLAGS), &mut self.flags, other.flags);
        pick(fields.has(Fields::CARGO), &mut self.cargo, other.cargo);
        pick(fields.has(Fields::ACTIVITY), &mut self.activity, other.activity);
        pick(fields.has(Fields::RANK), &mut self.rank, other.rank);
        pick(fields.has(Fields::OWNER), &mut self.owner, other.owner);
    }

    pub(super) fn write_enter(&self, out: &mut Vec<u8>) {
        out.extend(self.id.0.to_le_bytes());
        out.extend([self.kind.0, 0]);
        [Fields::OWNER, Fields::POSITION, Fields::HEALTH]
            .into_iter()
            .for_each(|it| self.write(it, out));
        // Health is a share of the whole.
        out.extend([u8::MAX, 0]);
        [Fields::FACING, Fields::FLAGS, Fields::ACTIVITY]
            .into_iter()
            .for_each(|it| self.write(it, out));
    }

    pub(super) fn read_enter(bytes: &mut Reader<'_>) -> Result<Self, Malformed> {
        let (id, kind) = (read_id(bytes)?, KindId(read_small(bytes)?));
        let mut state = Self { id, kind, ..Self::default() };
        [Fields::OWNER, Fields::POSITION, Fields::HEALTH]
            .into_iter()
            .try_for_each(|it| state.read(it, bytes))?;
        read_small(bytes)?;
        [Fields::FACING, Fields::FLAGS, Fields::ACTIVITY]
            .into_iter()
            .try_for_each(|it| state.read(it, bytes))?;
        Ok(state)
    }

    pub(super) fn write_update(&self, fields: Fields, out: &mut Vec<u8>) {
        out.extend(self.id.0.to_le_bytes());
        out.extend(fields.0.to_le_bytes());
        each(fields).for_each(|field| self.write(field, out));
    }

    pub(super) fn read_update(bytes: &mut Reader<'_>) -> Result<(Fields, Self), Malformed> {
        let mut state = Self { id: read_id(bytes)?, ..Self::default() };
        let fields = Fields(u16::from_le_bytes(bytes.array()?));
        if fields.0 >> Fields::COUNT != 0 {
            return Err(Malformed);
        }
        each(fields).try_for_each(|field| state.read(field, bytes))?;
        Ok((fields, state))
    }

    #[inline]
    fn write(&self, field: Fields, out: &mut Vec<u8>) {
        match field {
            Fields::POSITION => out
                .extend([self.position.x, self.position.y, 0].map(i32::to_le_bytes).as_flattened()),
            Fields::HEALTH => out.extend([self.health, 0]),
            Fields::FACING => {
                out.extend((i32::from(self.facing.0) * STEPS_PER_ANGLE).to_le_bytes())
            }
            Fields::FLAGS => out.extend(self.flags.to_le_bytes()),
            Fields::CARGO => out.push(self.cargo),
            Fields::ACTIVITY => {
                out.push(ACTIVITIES.iter().position(|&it| it == self.activity).unwrap_or(0) as u8)
            }
            Fields::RANK => out.push(self.rank),
            // So that nobody is 0.
            Fields::OWNER => out.push(self.owner.0.wrapping_add(1)),
            _ => out.extend([0; 4]),
        }
    }

    fn read(&mut self, field: Fields, bytes: &mut Reader<'_>) -> Result<(), Malformed> {
        let mut number = || bytes.array().map(i32::from_le_bytes);
        match field {
            Fields::POSITION => {
                let [x, y, _] = [number()?, number()?, number()?];
                let on_map = 0..CELL * i32::from(MAX_MAP_CELLS);
                let position =
                    (on_map.contains(&x) && on_map.contains(&y)).then_some(WorldPos { x, y });
                self.position = position.ok_or(Malformed)?;
            }
            Fields::FACING => self.facing = Angle((number()? / STEPS_PER_ANGLE) as u8),
            Fields::TARGET => _ = number()?,
            Fields::HEALTH => self.health = read_small(bytes)?,
            Fields::FLAGS => self.flags = u16::from_le_bytes(bytes.array()?),
            Fields::CARGO => self.cargo = bytes.byte()?,
            Fields::ACTIVITY => {
                self.activity = *ACTIVITIES.get(usize::from(bytes.byte()?)).ok_or(Malformed)?
            }
            Fields::RANK => self.rank = bytes.byte()?,
            _ => self.owner = PlayerId(bytes.byte()?.wrapping_sub(1)),
        }
        Ok(())
    }
}

/// Lowest first.
fn each(Fields(mut left): Fields) -> impl Iterator<Item = Fields> {
    std::iter::from_fn(move || {
        let lowest = left & left.wrapping_neg();
        left ^= lowest;
        (lowest != 0).then_some(Fields(lowest))
    })
}

pub(super) fn read_id(bytes: &mut Reader<'_>) -> Result<EntityId, Malformed> {
    bytes.array().map(u32::from_le_bytes).map(EntityId)
}

/// Two bytes for what this game keeps in one.
fn read_small(bytes: &mut Reader<'_>) -> Result<u8, Malformed> {
    u16::from_le_bytes(bytes.array()?).try_into().map_err(|_| Malformed)
}
