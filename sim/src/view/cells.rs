//! The cells of a view. Their flags are worked out from the view's own entities, so they cannot
//! give away anything hidden.

use ic_protocol::{Cell as CellView, EntityView, Fog};

use super::Viewer;
use crate::fog::FogProvider;
use crate::math::{Area, Point, Size};
use crate::orders::base_reach;

/// Each byte's bits, lowest first. With them a run of cells needs no shift or branch.
const BITS: [[bool; 8]; 256] = {
    let mut table = [[false; 8]; 256];
    let mut entry = 0;
    while entry < 256 * 8 {
        table[entry / 8][entry % 8] = (entry / 8) >> (entry % 8) & 1 == 1;
        entry += 1;
    }
    table
};

impl<F: FogProvider> Viewer<'_, F> {
    pub(super) fn write_cells(&self, entities: &[EntityView], cells: &mut Vec<CellView>) {
        let (world, size) = (self.world, self.world.size());
        cells.resize(size.cell_count(), CellView::default());
        self.write_ground(cells);

        for (&cell, &level) in world.map.info.ore.iter().zip(self.ore_levels()) {
            let cell = &mut cells[size.index(cell.into())];
            if cell.fog() != Fog::Shrouded {
                *cell = CellView::new(cell.fog(), false, false, level);
            }
        }

        let obstruct =
            |cell: CellView| CellView::new(cell.fog(), false, cell.is_near_base(), cell.ore());
        for entity in entities {
            let (kind, position) = (&world.rules[entity.kind], Point::from(entity.position));
            let is_friend = world.side(entity.owner) == self.side;
            if kind.is_structure() {
                let footprint = kind.footprint(position);
                change(cells, size, footprint, obstruct);
                if is_friend && kind.has_door() {
                    change(cells, size, footprint.door().around(0), obstruct);
                }
                if let Some(reach) =
                    base_reach(world.rules, kind, position).filter(|_| entity.owner == self.seat)
                {
                    change(cells, size, reach, |cell| {
                        CellView::new(cell.fog(), cell.is_clear(), true, cell.ore())
                    });
                }
            } else if !is_friend && kind.is_ground_unit() {
                let cell = &mut cells[size.index(position.cell())];
                *cell = obstruct(*cell);
            }
        }
    }

    /// Fog and bare ground, 64 cells at a time.
    fn write_ground(&self, cells: &mut [CellView]) {
        let runs = cells.chunks_mut(64).zip(self.world.grid.buildable().chunks(64));
        for (word, (cells, buildable)) in runs.enumerate() {
            let explored = self.fog.explored_word(self.side, word);
            let visible = self.fog.visible_word(self.side, word);
            if explored == 0 {
                cells.fill(CellView::default());
                continue;
            }
            let [explored, visible] =
                [explored, visible].map(|word| word.to_le_bytes().map(|it| BITS[usize::from(it)]));
            let levels = explored.as_flattened().iter().zip(visible.as_flattened());
            for ((cell, &is_buildable), (&is_explored, &is_visible)) in
                cells.iter_mut().zip(buildable).zip(levels)
            {
                *cell = CellView::bare(is_explored, is_visible, is_buildable);
            }
        }
    }
}

fn change(cells: &mut [CellView], size: Size, area: Area, edit: impl Fn(CellView) -> CellView) {
    let Area { first, last } = size.clip(area);
    for y in first.y..=last.y {
        let row = &mut cells[(y * size.width) as usize..];
        for cell in &mut row[first.x as usize..=last.x as usize] {
            *cell = edit(*cell);
        }
    }
}
