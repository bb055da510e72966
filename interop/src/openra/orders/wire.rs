//! An order's fields and bytes. It has no length, so a fault hides the rest of its packet.

use super::Layout;

const GENERAL: u8 = 0xff;
const HANDSHAKE: u8 = 0xfe;

const HAS_TARGET: u16 = 0x01;
const HAS_EXTRA_ACTORS: u16 = 0x02;
const HAS_TEXT: u16 = 0x04;
const IS_QUEUED: u16 = 0x08;
const HAS_EXTRA_CELL: u16 = 0x10;
const HAS_EXTRA_DATA: u16 = 0x20;
const TARGET_IS_CELL: u16 = 0x40;
const HAS_SUBJECT: u16 = 0x80;
const HAS_GROUP: u16 = 0x100;

const ACTOR_TARGET: u8 = 1;
const TERRAIN_TARGET: u8 = 2;
const FROZEN_TARGET: u8 = 3;

/// One of OpenRA's orders. A field is `None` when it was not written, so it encodes as it came.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Order {
    /// Such as `Move`. Mods add their own.
    pub name: String,
    /// It has only a name and a text, in the form that every layout shares.
    pub is_handshake: bool,
    /// It waits for what its actors are doing.
    pub is_queued: bool,
    /// The actor that is commanded.
    pub subject: Option<u32>,
    /// What it is aimed at.
    pub target: Option<Target>,
    /// A type to produce, a line of chat, or the lobby.
    pub text: Option<String>,
    /// From layout E on.
    pub extra_actors: Option<Vec<u32>>,
    /// Its meaning depends on the name.
    pub extra_cell: Option<Cell>,
    /// Likewise. A missing one counts as 0.
    pub extra_data: Option<u32>,
    /// From layout F on: further actors that are commanded.
    pub group: Option<Vec<u32>>,
}

/// What an order is aimed at.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's comment explains its fields")]
pub enum Target {
    /// An actor. Its `generation` is 0 before layout G.
    Actor { id: u32, generation: i32 },
    /// A cell, and the spot in it.
    Cell { cell: Cell, sub_cell: u8 },
    /// A point. From layout H on it may have `others`; `None` stands for the point alone.
    Position { at: [i32; 3], others: Option<Vec<[i32; 3]>> },
    /// What the player actor `viewer` remembers of the actor `id` under the fog.
    Frozen { viewer: u32, id: u32 },
}

/// A cell of an OpenRA map. Each axis has twelve bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cell {
    /// The column.
    pub x: i16,
    /// The row.
    pub y: i16,
    /// 0 is the ground.
    pub layer: u8,
}

/// Why an order cannot be read or written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message documents its variant")]
pub enum OrderFault {
    #[error("an order is cut short")]
    Cut,
    #[error("an order has the unknown type {0:#04x}")]
    UnknownType(u8),
    #[error("an order has flags, {0:#06x}, that do not fit its layout")]
    UnknownFlags(u16),
    #[error("an order has the unknown kind of target {0}")]
    UnknownTarget(u8),
    #[error("an order has text that is not UTF-8")]
    NotText,
    #[error("an order has a field that its layout cannot hold")]
    DoesNotFit,
}

impl Order {
    /// A general order with no fields yet.
    pub fn named(name: &str) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// The actors that it commands.
    pub fn actors(&self) -> impl Iterator<Item = u32> {
        self.subject.iter().chain(self.group.iter().flatten()).copied().filter(|it| *it != u32::MAX)
    }

    /// Takes one order off the front of `bytes`.
    ///
    /// # Errors
    /// When they do not begin with one of this layout.
    pub fn decode(bytes: &mut &[u8], layout: Layout) -> Result<Self, OrderFault> {
        let mut fields = Fields(bytes);
        let [kind] = fields.array()?;
        if kind != GENERAL && kind != HANDSHAKE {
            return Err(OrderFault::UnknownType(kind));
        }
        let name = fields.text()?;
        if kind == HANDSHAKE {
            return Ok(Self {
                name,
                is_handshake: true,
                text: Some(fields.text()?),
                ..Self::default()
            });
        }
        let flags = match layout >= Layout::F {
            true => u16::from_le_bytes(fields.array()?),
            false => u8::from_le_bytes(fields.array()?).into(),
        };
        if flags & !known_flags(layout) != 0 {
            return Err(OrderFault::UnknownFlags(flags));
        }
        let has = |flag: u16| flags & flag != 0;
        Ok(Self {
            name,
            is_handshake: false,
            is_queued: has(IS_QUEUED),
            subject: has(HAS_SUBJECT).then(|| fields.u32()).transpose()?,
            target: has(HAS_TARGET)
                .then(|| fields.target(has(TARGET_IS_CELL), layout))
                .transpose()?,
            text: has(HAS_TEXT).then(|| fields.text()).transpose()?,
            extra_actors: has(HAS_EXTRA_ACTORS).then(|| fields.actors()).transpose()?,
            extra_cell: has(HAS_EXTRA_CELL).then(|| fields.cell()).transpose()?,
            extra_data: has(HAS_EXTRA_DATA).then(|| fields.u32()).transpose()?,
            group: has(HAS_GROUP).then(|| fields.actors()).transpose()?,
        })
    }

    /// Its bytes in `layout`.
    ///
    /// # Errors
    /// When it has a field that the layout lacks, or one that is out of range.
    pub fn encode(&self, layout: Layout) -> Result<Vec<u8>, OrderFault> {
        let mut out = vec![if self.is_handshake { HANDSHAKE } else { GENERAL }];
        write_text(&mut out, &self.name);
        let flags = self.flags();
        if flags & !known_flags(layout) != 0 || self.is_handshake && flags != HAS_TEXT {
            return Err(OrderFault::DoesNotFit);
        }
        if !self.is_handshake {
            out.extend(&flags.to_le_bytes()[..if layout >= Layout::F { 2 } else { 1 }]);
        }
        out.extend(self.subject.iter().flat_map(|it| it.to_le_bytes()));
        self.target.iter().try_for_each(|it| write_target(&mut out, it, layout))?;
        self.text.iter().for_each(|it| write_text(&mut out, it));
        self.extra_actors.iter().for_each(|it| write_actors(&mut out, it));
        self.extra_cell.iter().try_for_each(|it| write_cell(&mut out, *it))?;
        out.extend(self.extra_data.iter().flat_map(|it| it.to_le_bytes()));
        self.group.iter().for_each(|it| write_actors(&mut out, it));
        Ok(out)
    }

    fn flags(&self) -> u16 {
        let fields = [
            (self.target.is_some(), HAS_TARGET),
            (self.extra_actors.is_some(), HAS_EXTRA_ACTORS),
            (self.text.is_some(), HAS_TEXT),
            (self.is_queued, IS_QUEUED),
            (self.extra_cell.is_some(), HAS_EXTRA_CELL),
            (self.extra_data.is_some(), HAS_EXTRA_DATA),
            (matches!(self.target, Some(Target::Cell { .. })), TARGET_IS_CELL),
            (self.subject.is_some(), HAS_SUBJECT),
            (self.group.is_some(), HAS_GROUP),
        ];
        fields.into_iter().filter(|(is_set, _)| *is_set).map(|(_, flag)| flag).sum()
    }
}

fn known_flags(layout: Layout) -> u16 {
    match layout {
        Layout::D => 0xff & !HAS_EXTRA_ACTORS,
        Layout::E => 0xff,
        _ => 0xff | HAS_GROUP,
    }
}

struct Fields<'a, 'b>(&'a mut &'b [u8]);

impl Fields<'_, '_> {
    fn array<const N: usize>(&mut self) -> Result<[u8; N], OrderFault> {
        let (array, rest) = self.0.split_first_chunk().ok_or(OrderFault::Cut)?;
        *self.0 = rest;
        Ok(*array)
    }

    fn u32(&mut self) -> Result<u32, OrderFault> {
        self.array().map(u32::from_le_bytes)
    }

    fn i32(&mut self) -> Result<i32, OrderFault> {
        self.array().map(i32::from_le_bytes)
    }

    fn text(&mut self) -> Result<String, OrderFault> {
        let mut reader = ic_protocol::bytes::Reader(self.0);
        let bytes = reader.sized().or(Err(OrderFault::Cut))?;
        *self.0 = reader.0;
        str::from_utf8(bytes).map(String::from).or(Err(OrderFault::NotText))
    }

    fn cell(&mut self) -> Result<Cell, OrderFault> {
        let word = self.i32()?;
        Ok(Cell { x: (word >> 20) as i16, y: (word << 12 >> 20) as i16, layer: word as u8 })
    }

    fn position(&mut self) -> Result<[i32; 3], OrderFault> {
        Ok([self.i32()?, self.i32()?, self.i32()?])
    }

    /// The list grows as its entries are read, so a false count allocates nothing.
    fn actors(&mut self) -> Result<Vec<u32>, OrderFault> {
        (0..self.u32()?).map(|_| self.u32()).collect()
    }

    fn target(&mut self, is_cell: bool, layout: Layout) -> Result<Target, OrderFault> {
        Ok(match self.array()? {
            [ACTOR_TARGET] => {
                let id = self.u32()?;
                Target::Actor { id, generation: if layout >= Layout::G { self.i32()? } else { 0 } }
            }
            [TERRAIN_TARGET] if is_cell => {
                Target::Cell { cell: self.cell()?, sub_cell: u8::from_le_bytes(self.array()?) }
            }
            [TERRAIN_TARGET] => {
                let at = self.position()?;
                let count =
                    if layout >= Layout::H { i16::from_le_bytes(self.array()?) } else { -1 };
                let others = (count != -1)
                    .then(|| (0..count.cast_unsigned()).map(|_| self.position()).collect());
                Target::Position { at, others: others.transpose()? }
            }
            [FROZEN_TARGET] => Target::Frozen { viewer: self.u32()?, id: self.u32()? },
            [kind] => return Err(OrderFault::UnknownTarget(kind)),
        })
    }
}

fn write_text(out: &mut Vec<u8>, text: &str) {
    ic_protocol::bytes::write_sized(out, text.as_bytes());
}

fn write_actors(out: &mut Vec<u8>, actors: &[u32]) {
    out.extend([actors.len() as u32].iter().chain(actors).flat_map(|it| it.to_le_bytes()));
}

fn write_cell(out: &mut Vec<u8>, Cell { x, y, layer }: Cell) -> Result<(), OrderFault> {
    if ![x, y].iter().all(|it| (-2_048..2_048).contains(it)) {
        return Err(OrderFault::DoesNotFit);
    }
    out.extend((i32::from(x) << 20 | (i32::from(y) & 0xfff) << 8 | i32::from(layer)).to_le_bytes());
    Ok(())
}

fn write_target(out: &mut Vec<u8>, target: &Target, layout: Layout) -> Result<(), OrderFault> {
    match target {
        Target::Actor { generation, .. } if *generation != 0 && layout < Layout::G => {
            return Err(OrderFault::DoesNotFit);
        }
        Target::Position { others: Some(_), .. } if layout < Layout::H => {
            return Err(OrderFault::DoesNotFit);
        }
        Target::Actor { id, generation } => {
            out.push(ACTOR_TARGET);
            out.extend(id.to_le_bytes());
            out.extend((layout >= Layout::G).then_some(generation.to_le_bytes()).iter().flatten());
        }
        Target::Cell { cell, sub_cell } => {
            out.push(TERRAIN_TARGET);
            write_cell(out, *cell)?;
            out.push(*sub_cell);
        }
        Target::Position { at, others } => {
            out.push(TERRAIN_TARGET);
            out.extend(at.iter().flat_map(|it| it.to_le_bytes()));
            if layout >= Layout::H {
                let count = others.as_ref().map_or(Ok(-1), |it| i16::try_from(it.len()));
                out.extend(count.or(Err(OrderFault::DoesNotFit))?.to_le_bytes());
                out.extend(others.iter().flatten().flatten().flat_map(|it| it.to_le_bytes()));
            }
        }
        Target::Frozen { viewer, id } => {
            out.push(FROZEN_TARGET);
            out.extend([viewer, id].into_iter().flat_map(|it| it.to_le_bytes()));
        }
    }
    Ok(())
}
