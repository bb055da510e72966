//! The paints that models are made of. Keeping to these few is what makes them look like one set.

use crate::palette::Rgb;

/// How a surface takes light. `models.wgsl` relies on the numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Finish {
    Matte = 0,
    /// Multiplied by the instance's colour: its owner's, or a tree's own green.
    Tinted = 1,
    Glossy = 2,
    /// Shines for as long as there is power.
    Lamp = 3,
    /// Glints.
    Crystal = 4,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Paint {
    pub(crate) rgb: Rgb,
    pub(crate) finish: Finish,
}

pub(super) const fn matte(rgb: Rgb) -> Paint {
    Paint { rgb, finish: Finish::Matte }
}

pub(super) const fn tinted(brightness: u8) -> Paint {
    Paint { rgb: [brightness; 3], finish: Finish::Tinted }
}

pub(super) const TEAM: Paint = tinted(255);
pub(super) const TEAM_SEAM: Paint = tinted(208);
pub(super) const TEAM_DARK: Paint = tinted(172);
pub(super) const PLASTER: Paint = matte([226, 216, 194]);
pub(super) const CONCRETE: Paint = matte([176, 170, 156]);
pub(super) const PAVING: Paint = matte([150, 146, 134]);
pub(super) const TARMAC: Paint = matte([78, 80, 84]);
pub(super) const BRICK: Paint = matte([168, 104, 76]);
pub(super) const ARMOUR: Paint = matte([148, 146, 124]);
pub(super) const CANVAS: Paint = matte([188, 168, 120]);
pub(super) const FATIGUES: Paint = matte([86, 88, 66]);
pub(super) const SKIN: Paint = matte([232, 182, 140]);
pub(super) const WOOD: Paint = matte([164, 120, 72]);
pub(super) const WOOD_DARK: Paint = matte([104, 74, 48]);
pub(super) const RUBBER: Paint = matte([52, 51, 52]);
pub(super) const SOOT: Paint = matte([24, 23, 26]);
pub(super) const WHITE: Paint = matte([240, 238, 228]);
pub(super) const HAZARD: Paint = matte([236, 176, 44]);
pub(super) const WARHEAD: Paint = matte([204, 66, 44]);
pub(super) const STEEL: Paint = Paint { rgb: [178, 184, 190], finish: Finish::Glossy };
pub(super) const IRON: Paint = Paint { rgb: [78, 82, 90], finish: Finish::Glossy };
pub(super) const COPPER: Paint = Paint { rgb: [200, 122, 66], finish: Finish::Glossy };
pub(super) const GLASS: Paint = Paint { rgb: [52, 92, 118], finish: Finish::Glossy };
pub(super) const LAMP: Paint = Paint { rgb: [255, 222, 140], finish: Finish::Lamp };
pub(super) const BEACON: Paint = Paint { rgb: [255, 84, 56], finish: Finish::Lamp };
pub(super) const FURNACE: Paint = Paint { rgb: [255, 150, 48], finish: Finish::Lamp };
pub(super) const PLASMA: Paint = Paint { rgb: [120, 232, 250], finish: Finish::Lamp };
pub(super) const GOLD: Paint = Paint { rgb: crate::palette::ORE, finish: Finish::Crystal };
