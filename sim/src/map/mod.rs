//! Maps: their text format, the built-in ones and the generator.

mod built_in;
mod decode;
mod error;
mod generate;
mod homes;
mod parse;
mod sketch;

use std::borrow::Cow;

use ic_protocol::{MapChoice, MapInfo};

pub use built_in::{BuiltInMap, built_in_maps};
pub use error::MapError;
pub(crate) use homes::assign_homes;
pub(crate) use sketch::{Sketch, symbol};

use crate::math::{Cell, Point, Size};

/// A checked map.
#[derive(Debug)]
pub(crate) struct Map {
    pub info: MapInfo,
    pub size: Size,
    /// The first level of each of `info.ore`.
    pub ore_levels: Vec<u8>,
    /// The middle of each patch of ore.
    pub ore_fields: Vec<Point>,
    /// The north-west cell of each derrick.
    pub derricks: Vec<Cell>,
}

impl Map {
    pub(crate) fn load(choice: &MapChoice) -> Result<Self, MapError> {
        parse::parse(&source(choice)?)
    }
}

fn source(choice: &MapChoice) -> Result<Cow<'_, str>, MapError> {
    match choice {
        MapChoice::BuiltIn(key) => built_in::text(key).map(Cow::Borrowed),
        MapChoice::Generated { seed, seats } => generate::generate(*seed, *seats).map(Cow::Owned),
        MapChoice::Custom(text) => decode::tidy(text).map(Cow::Owned),
        _ => Err(MapError::new("This version knows no such kind of map")),
    }
}

/// The chosen map as a lobby shows it.
///
/// # Errors
/// When there is no such map, or its text is not a playable map.
pub fn load_map(choice: &MapChoice) -> Result<MapInfo, MapError> {
    Ok(Map::load(choice)?.info)
}

/// The text of the chosen map's file, as a starting point for a new one.
///
/// # Errors
/// As for [`load_map`].
pub fn map_text(choice: &MapChoice) -> Result<String, MapError> {
    let text = source(choice)?;
    parse::parse(&text)?;
    Ok(text.into_owned())
}

/// Turns a map file, however an editor saved it, into checked text for [`MapChoice::Custom`].
///
/// # Errors
/// When the bytes are not a playable map. The error names the line and the cause.
pub fn decode_map_file(bytes: &[u8]) -> Result<String, MapError> {
    map_text(&MapChoice::Custom(decode::decode(bytes)?))
}
