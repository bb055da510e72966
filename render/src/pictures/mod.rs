//! Pictures for the interface, painted on the CPU.

mod map;
mod minimap;
mod portrait;
#[cfg(test)]
mod tests;

pub use map::map_preview;
pub use minimap::Minimap;
pub use portrait::portrait;

/// An image in memory.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Picture {
    /// Pixels in a row.
    pub width: u32,
    /// Rows.
    pub height: u32,
    /// Four bytes a pixel, row by row from the top left: sRGB with straight alpha.
    pub rgba: Vec<u8>,
}

impl Picture {
    fn pixels_mut(&mut self) -> &mut [[u8; 4]] {
        self.rgba.as_chunks_mut().0
    }
}
