//! A grid of map symbols that code draws on and then writes out as a map file.

use ic_protocol::CELL;

use crate::math::{Cell, Point, Size};

/// The characters of a map's grid.
pub(crate) mod symbol {
    pub(crate) const GRASS: u8 = b'.';
    pub(crate) const SAND: u8 = b',';
    pub(crate) const ROAD: u8 = b'=';
    pub(crate) const BRIDGE: u8 = b'+';
    pub(crate) const WATER: u8 = b'~';
    pub(crate) const CLIFF: u8 = b'#';
    pub(crate) const TREES: u8 = b'T';
    pub(crate) const ORE: u8 = b'o';
    pub(crate) const RICH_ORE: u8 = b'O';
    pub(crate) const START: u8 = b'S';
    pub(crate) const DERRICK: u8 = b'D';
}

pub(crate) struct Sketch {
    pub size: Size,
    symbols: Vec<u8>,
}

impl Sketch {
    pub(crate) fn new(size: Size, fill: u8) -> Self {
        Self { size, symbols: vec![fill; size.cell_count()] }
    }

    pub(crate) fn get(&self, cell: Cell) -> Option<u8> {
        self.size.contains(cell).then(|| self.symbols[self.size.index(cell)])
    }

    /// Does nothing off the map.
    pub(crate) fn set(&mut self, cell: Cell, symbol: u8) {
        if self.size.contains(cell) {
            self.symbols[self.size.index(cell)] = symbol;
        }
    }

    /// Replaces each symbol within `radius` of `middle` by what `paint` makes of it.
    pub(crate) fn disc(&mut self, middle: Point, radius: i32, paint: impl Fn(u8) -> u8) {
        for cell in self.size.clip(middle.cell().around(radius / CELL + 1)).cells() {
            if (cell.centre() - middle).is_within(radius) {
                let symbol = &mut self.symbols[self.size.index(cell)];
                *symbol = paint(*symbol);
            }
        }
    }

    /// Drags a [`disc`](Self::disc) from one point to another.
    pub(crate) fn stroke(&mut self, from: Point, to: Point, radius: i32, paint: impl Fn(u8) -> u8) {
        let steps = (to - from).length() / (CELL / 2) + 1;
        for step in 0..=steps {
            self.disc(from + (to - from).scaled(step, steps), radius, &paint);
        }
    }

    pub(crate) fn to_text(&self, name: &str) -> String {
        let Size { width, height } = self.size;
        let mut text =
            format!("iron-curtain-map 1\nname: {name}\nsize: {width} x {height}\ngrid:\n");
        for row in self.symbols.chunks(width as usize) {
            text.extend(row.iter().copied().map(char::from));
            text.push('\n');
        }
        text
    }
}
