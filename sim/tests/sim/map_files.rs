//! Map files load however an editor saved them, and a wrong one names its line and cause.

use ic_protocol::limits::MAX_MAP_FILE_BYTES;
use ic_protocol::{MapChoice, MapInfo};
use ic_sim::{Simulation, decode_map_file, load_map};
use proptest::prelude::*;
use proptest::sample::Index;

use crate::support::*;

/// The example in the map maker's manual. Its grid begins on line 6.
fn example() -> &'static str {
    let manual = include_str!("../../../docs/maps.md");
    let start = manual.find("iron-curtain-map 1").unwrap();
    manual[start..].split("```").next().unwrap()
}

fn load(bytes: &[u8]) -> Result<MapInfo, String> {
    let text = decode_map_file(bytes).map_err(|error| error.to_string())?;
    Ok(load_map(&MapChoice::Custom(text)).unwrap())
}

/// The example with some text written over its grid.
fn painted(column: usize, row: usize, text: &str) -> String {
    let mut lines: Vec<_> = example().lines().map(str::to_owned).collect();
    lines[row + 4].replace_range(column - 1..column - 1 + text.len(), text);
    lines.join("\n")
}

#[test]
fn every_way_of_saving_a_map_loads_the_same() {
    let plain = example().replace("Pond", "Étang 池");
    let expected = load(plain.as_bytes()).unwrap();
    assert_eq!((&expected.name[..], expected.starts.len()), ("Étang 池", 2));
    let encodings: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.into(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.chars().flat_map(|symbol| u32::from(symbol).to_le_bytes()).collect(),
        |text| text.chars().flat_map(|symbol| u32::from(symbol).to_be_bytes()).collect(),
    ];
    for (encode, encoding) in encodings.into_iter().zip(1..) {
        for mark in ["", "\u{feff}"] {
            for line_end in ["\n", "\r\n", "\r", " \t\r\n", "\n\n"] {
                for file_end in ["", "\n \n\n", "\u{1a}"] {
                    let text =
                        format!("{mark}{}{file_end}", plain.trim_end().replace('\n', line_end));
                    assert_eq!(
                        load(&encode(&text)).as_ref(),
                        Ok(&expected),
                        "encoding {encoding}, {text:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_wrong_map_gives_the_line_and_the_cause() {
    let text = example();
    let last_row = text.trim_end().rfind('\n').unwrap();
    let cases = [
        (String::new(), "Line 1: a map starts with"),
        (text.replace("map 1", "map 2"), "Line 1: the map is in format 2"),
        (text.replace("name:", "title:"), "Line 3: expected \"name: ...\""),
        (text.replace("Pond", &"x".repeat(41)), "Line 3: a name has 1 to 40"),
        (text.replace("name: Pond", "size: 24 x 16"), "Line 4: this setting is given twice"),
        (text.replace("name:", ";"), "Line 5: a \"name:\" line must come before"),
        (text.replace("24 x 16", "24 by 16"), "Line 4: write the size as"),
        (text.replace("24 x 16", "24 x 257"), "Line 4: the size is 24 x 257, but each side"),
        (text.replace("24 x 16", "25 x 16"), "Line 6: the row has 24 cells, but the size says 25"),
        (text[..last_row].to_owned(), "Line 20: the grid ends after 15 of its 16 rows"),
        (format!("{text}..."), "Line 22: the size allows only 16 rows"),
        (painted(7, 2, "?"), "Line 7: column 7: '?' is not one of"),
        (painted(4, 4, "."), "Line 21: the grid needs at least two starts"),
        (painted(2, 2, "~"), "Line 9: column 4: a start needs 5 x 5 cells"),
        (painted(9, 4, "S"), "Line 9: column 9: this start is within 8 cells"),
        (painted(24, 1, "D"), "Line 6: column 24: a derrick needs 2 x 2 cells"),
        (painted(1, 8, &"~".repeat(24)), "Line 18: column 21: there is no way over land"),
    ];
    for (text, expected) in cases {
        for text in [text.replace('\n', "\r\n"), text] {
            let error = load(text.as_bytes()).unwrap_err();
            assert!(error.starts_with(expected), "{error}");
        }
    }
    let latin1: Vec<_> = text.replace("Pond", "Étang").chars().map(|symbol| symbol as u8).collect();
    assert_eq!(
        load(&latin1).unwrap_err(),
        "Line 3: this is not Unicode text; save the map as UTF-8"
    );
}

#[test]
fn the_largest_map_plays_and_anything_larger_is_refused() {
    let mut rows = vec![".".repeat(256); 256];
    rows[2].replace_range(2..3, "S");
    rows[253].replace_range(253..254, "S");
    let largest =
        format!("iron-curtain-map 1\nname: Plain\nsize: 256 x 256\ngrid:\n{}\n", rows.join("\n"));
    let mut simulation =
        Simulation::new(&setup(MapChoice::Custom(largest.clone()), 1, &[HARD; 2])).unwrap();
    run(&mut simulation, TICKS_PER_MINUTE);
    assert_eq!(simulation.tick(), TICKS_PER_MINUTE);

    let error = load(format!("{largest};{}", "x".repeat(40_000)).as_bytes()).unwrap_err();
    assert_eq!(error, "Line 261: the map passes its limit of 96 KiB here");
    let error = load(largest.replace('.', "o").as_bytes()).unwrap_err();
    assert_eq!(error, "Line 37: a map has at most 8192 cells of ore");
    let error = load(&vec![b' '; MAX_MAP_FILE_BYTES + 1]).unwrap_err();
    assert_eq!(error, "The file is too large: a map is at most 96 KiB");
}

proptest! {
    #![proptest_config(cases(400))]

    #[test]
    fn arbitrary_bytes_are_refused(bytes in prop::collection::vec(prop_oneof![Just(0), any::<u8>()], 0..200)) {
        let error = load(&bytes).unwrap_err();
        prop_assert!(error.starts_with("Line ") || error.starts_with("That is a"), "{error}");
    }

    #[test]
    fn an_edited_map_is_refused_or_can_be_played(
        edits in prop::collection::vec((any::<Index>(), prop_oneof![9 => prop::sample::select(&b".,=+~#ToOSD"[..]), 1 => any::<u8>()]), 1..12),
    ) {
        let mut bytes = example().as_bytes().to_vec();
        for (place, byte) in edits {
            *place.get_mut(&mut bytes) = byte;
        }
        if let Ok(text) = decode_map_file(&bytes) {
            let mut simulation = Simulation::new(&setup(MapChoice::Custom(text), 1, &[HARD; 2])).unwrap();
            run(&mut simulation, TICKS_PER_MINUTE);
            prop_assert!(Simulation::restore(&simulation.snapshot()).is_ok());
        }
    }
}
