//! Reads and checks the tidied text of a map file.

use ic_protocol::limits::{MAX_MAP_CELLS, MAX_PLAYERS};
use ic_protocol::{MapInfo, Terrain, Tile};

use super::{Map, MapError, symbol};
use crate::math::{Area, Cell, Point, Size};
use crate::navigation::Grid;

const MIN_MAP_CELLS: u16 = 16;
const MAX_NAME_CHARACTERS: usize = 40;
const MAX_ORE_CELLS: usize = 8192;
const MAX_DERRICKS: usize = 64;
const MIN_START_GAP_CELLS: i32 = 8;
const ORE_LEVEL: u8 = 9;
const RICH_ORE_LEVEL: u8 = ic_protocol::Cell::MAX_ORE;
/// Ore this near the first cell of a field belongs to that field.
const FIELD_SPAN_CELLS: i32 = 12;

/// A line's text and its number.
type Line<'a> = (&'a str, usize);

pub(super) fn parse(text: &str) -> Result<Map, MapError> {
    let last_line = text.lines().count().max(1);
    let mut lines =
        text.lines().zip(1..).filter(|(line, _)| !line.is_empty() && !line.starts_with(';'));
    read_version(lines.next().unwrap_or(("", 1)))?;
    let mut map = read_header(&mut lines, last_line)?;
    let height = map.size.height as usize;
    let mut row_lines = Vec::new();
    for (row, number) in lines {
        if row_lines.len() == height {
            return Err(MapError::on_line(number, format!("the size allows only {height} rows")));
        }
        read_row(&mut map, row, row_lines.len() as i32)
            .map_err(|cause| MapError::on_line(number, cause))?;
        row_lines.push(number);
    }
    if row_lines.len() < height {
        let cause = format!("the grid ends after {} of its {height} rows", row_lines.len());
        return Err(MapError::on_line(last_line, cause));
    }
    if map.info.starts.len() < 2 {
        return Err(MapError::on_line(last_line, "the grid needs at least two starts, marked S"));
    }
    check_sites(&map).map_err(|(cell, cause)| {
        MapError::on_line(row_lines[cell.y as usize], format!("column {}: {cause}", cell.x + 1))
    })?;
    map.ore_fields = ore_fields(&map.info);
    Ok(map)
}

fn read_version((line, number): Line<'_>) -> Result<(), MapError> {
    let cause = match line.to_ascii_lowercase().strip_prefix("iron-curtain-map").map(str::trim) {
        Some("1") => return Ok(()),
        Some(other) if other.parse::<u16>().is_ok() => {
            format!("the map is in format {other}, and this game reads format 1")
        }
        _ => "a map starts with the line \"iron-curtain-map 1\"".to_owned(),
    };
    Err(MapError::on_line(number, cause))
}

/// Reads up to and including the line `grid:`, and gives a map with no rows yet.
fn read_header<'a>(
    lines: impl Iterator<Item = Line<'a>>,
    last_line: usize,
) -> Result<Map, MapError> {
    let (mut name, mut size) = (None, None);
    for (line, number) in lines {
        let fail = |cause: &str| MapError::on_line(number, cause);
        let (key, value) = line.split_once(':').unwrap_or_default();
        match (key.trim().to_ascii_lowercase().as_str(), value.trim()) {
            ("name", value) if name.is_none() => {
                name = Some(read_name(value).map_err(|cause| fail(&cause))?)
            }
            ("size", value) if size.is_none() => {
                size = Some(read_size(value).map_err(|cause| fail(&cause))?)
            }
            ("name" | "size", _) => return Err(fail("this setting is given twice")),
            ("grid", "") => {
                let name =
                    name.ok_or_else(|| fail("a \"name:\" line must come before the grid"))?;
                let terrain =
                    size.ok_or_else(|| fail("a \"size:\" line must come before the grid"))?;
                return Ok(Map {
                    size: Size::of(&terrain),
                    info: {
                        let mut map = MapInfo::default();
                        map.name = name;
                        map.terrain = terrain;
                        map
                    },
                    ore_levels: Vec::new(),
                    ore_fields: Vec::new(),
                    derricks: Vec::new(),
                });
            }
            _ => return Err(fail("expected \"name: ...\", \"size: ...\" or \"grid:\"")),
        }
    }
    Err(MapError::on_line(last_line, "the file ends before its \"grid:\" line"))
}

fn read_name(value: &str) -> Result<String, String> {
    let name = value.split_whitespace().collect::<Vec<_>>().join(" ");
    if !(1..=MAX_NAME_CHARACTERS).contains(&name.chars().count()) || name.contains(char::is_control)
    {
        return Err(format!("a name has 1 to {MAX_NAME_CHARACTERS} printable characters"));
    }
    Ok(name)
}

fn read_size(value: &str) -> Result<Terrain, String> {
    let side = |text: &str| text.trim().parse::<u64>().ok();
    let (width, height) = value
        .split_once(['x', 'X', '×'])
        .and_then(|(width, height)| side(width).zip(side(height)))
        .ok_or("write the size as width x height, such as \"size: 64 x 48\"")?;
    let allowed = u64::from(MIN_MAP_CELLS)..=u64::from(MAX_MAP_CELLS);
    if !allowed.contains(&width) || !allowed.contains(&height) {
        return Err(format!(
            "the size is {width} x {height}, but each side must be {MIN_MAP_CELLS} to {MAX_MAP_CELLS} cells"
        ));
    }
    Ok(Terrain { width: width as u16, height: height as u16, tiles: Vec::new() })
}

fn read_row(map: &mut Map, row: &str, y: i32) -> Result<(), String> {
    for (character, x) in row.chars().zip(0..map.size.width) {
        let cell = Cell::new(x, y);
        let tile = match u8::try_from(character).unwrap_or(0) {
            symbol::GRASS => Tile::Grass,
            symbol::SAND => Tile::Sand,
            symbol::ROAD => Tile::Road,
            symbol::BRIDGE => Tile::Bridge,
            symbol::WATER => Tile::Water,
            symbol::CLIFF => Tile::Cliff,
            symbol::TREES => Tile::Trees,
            ore @ (symbol::ORE | symbol::RICH_ORE) => {
                map.ore_levels.push(if ore == symbol::ORE { ORE_LEVEL } else { RICH_ORE_LEVEL });
                add(&mut map.info.ore, cell.into(), MAX_ORE_CELLS, "cells of ore")?;
                Tile::Sand
            }
            symbol::START => {
                add(&mut map.info.starts, cell.into(), MAX_PLAYERS, "starts")?;
                ground_under_marker(map)
            }
            symbol::DERRICK => {
                add(&mut map.derricks, cell, MAX_DERRICKS, "derricks")?;
                ground_under_marker(map)
            }
            _ => {
                let column = x + 1;
                return Err(format!(
                    "column {column}: {character:?} is not one of . , = + ~ # T o O S D"
                ));
            }
        };
        map.info.terrain.tiles.push(tile);
    }
    match row.chars().count() {
        cells if cells == map.size.width as usize => Ok(()),
        cells => Err(format!("the row has {cells} cells, but the size says {}", map.size.width)),
    }
}

fn add<T>(list: &mut Vec<T>, item: T, limit: usize, what: &str) -> Result<(), String> {
    list.push(item);
    if list.len() > limit { Err(format!("a map has at most {limit} {what}")) } else { Ok(()) }
}

/// A start or derrick hides its tile, so it continues the open ground to its west.
fn ground_under_marker(map: &Map) -> Tile {
    match map.info.terrain.tiles.last() {
        Some(&tile @ (Tile::Sand | Tile::Road)) => tile,
        _ => Tile::Grass,
    }
}

/// Checks that every headquarters and derrick has room, and that armies can meet.
fn check_sites(map: &Map) -> Result<(), (Cell, &'static str)> {
    let mut grid = Grid::new(&map.info);
    let mut claim = |site: Area, margin: i32| {
        let fits =
            site.grown(margin).cells().all(|cell| grid.is_buildable(cell) && grid.is_open(cell));
        if fits {
            grid.set_blocked(site, true);
        }
        fits
    };
    for &corner in &map.derricks {
        if !claim(Area { first: corner, last: corner.offset(1, 1) }, 0) {
            return Err((
                corner,
                "a derrick needs 2 x 2 cells of bare ground, with D at the top left",
            ));
        }
    }
    let starts: Vec<Cell> = map.info.starts.iter().map(|&start| start.into()).collect();
    for (index, &start) in starts.iter().enumerate() {
        if starts[..index]
            .iter()
            .any(|other| other.distance_squared(start) < MIN_START_GAP_CELLS.pow(2))
        {
            return Err((start, "this start is within 8 cells of another"));
        }
        if !claim(start.around(1), 1) {
            return Err((start, "a start needs 5 x 5 cells of bare ground, with S in the middle"));
        }
    }
    let door = |start: Cell| start.around(1).door();
    match starts.iter().find(|&&start| !grid.connects(door(start), door(starts[0]))) {
        Some(&start) => Err((start, "there is no way over land from this start to the first one")),
        None => Ok(()),
    }
}

fn ore_fields(info: &MapInfo) -> Vec<Point> {
    let mut fields: Vec<Vec<Cell>> = Vec::new();
    for cell in info.ore.iter().map(|&cell| Cell::from(cell)) {
        match fields
            .iter_mut()
            .find(|field| field[0].distance_squared(cell) <= FIELD_SPAN_CELLS.pow(2))
        {
            Some(field) => field.push(cell),
            None => fields.push(vec![cell]),
        }
    }
    fields.iter().filter_map(|field| Point::mean(field.iter().map(|cell| cell.centre()))).collect()
}
