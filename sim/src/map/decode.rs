//! From the bytes that an editor saved to plain text.

use ic_protocol::file_kind;
use ic_protocol::limits::{MAX_MAP_BYTES, MAX_MAP_FILE_BYTES};

use super::MapError;

pub(super) fn decode(bytes: &[u8]) -> Result<String, MapError> {
    if let Some(kind) = file_kind(bytes).filter(|_| !bytes.starts_with(b"iron-curtain-map")) {
        return Err(not_a_map(kind));
    }
    // Callers may stop reading at the limit, so the file's true size is not known here.
    if bytes.len() > MAX_MAP_FILE_BYTES {
        let limit = MAX_MAP_BYTES / 1024;
        return Err(MapError::new(format!("The file is too large: a map is at most {limit} KiB")));
    }
    // A map starts with an ASCII character, so zero bytes give away an unmarked wide encoding.
    let decoded = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [_, 0, 0, 0, ..] => decode_utf32(bytes, u32::from_le_bytes),
        [0, 0, ..] => decode_utf32(bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] | [_, 0, ..] => decode_utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, ..] => decode_utf16(bytes, u16::from_be_bytes),
        _ => collect(bytes.utf8_chunks().flat_map(|chunk| {
            chunk.valid().chars().map(Some).chain(chunk.invalid().first().map(|_| None))
        })),
    };
    // Text in an older encoding begins as a map does, and saving it anew is what mends it.
    let is_binary = |byte: &u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
    let start: Vec<_> = bytes.iter().take(1_024).copied().filter(|&byte| byte != 0).collect();
    match decoded {
        Err(_) if !start.windows(4).any(|it| it == b"iron") && start.iter().any(is_binary) => {
            Err(not_a_map("a binary file"))
        }
        decoded => decoded,
    }
}

fn not_a_map(kind: &str) -> MapError {
    MapError::new(format!("That is {kind}. A map is a text file that ends in .icmap"))
}

fn decode_utf16(bytes: &[u8], read: fn([u8; 2]) -> u16) -> Result<String, MapError> {
    let (units, rest) = bytes.as_chunks();
    let characters = char::decode_utf16(units.iter().copied().map(read)).map(Result::ok);
    collect(characters.chain(rest.first().map(|_| None)))
}

fn decode_utf32(bytes: &[u8], read: fn([u8; 4]) -> u32) -> Result<String, MapError> {
    let (units, rest) = bytes.as_chunks();
    collect(units.iter().map(|&unit| char::from_u32(read(unit))).chain(rest.first().map(|_| None)))
}

/// `None` stands for bytes that are no character.
fn collect(characters: impl Iterator<Item = Option<char>>) -> Result<String, MapError> {
    let mut text = String::new();
    for character in characters {
        let Some(character) = character else {
            let line = unify_line_ends(&text).split('\n').count();
            return Err(MapError::on_line(line, "this is not Unicode text; save the map as UTF-8"));
        };
        text.push(character);
    }
    Ok(text)
}

fn unify_line_ends(text: &str) -> String {
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}

/// Drops byte-order marks, odd line ends and outer blanks. Every line keeps its number.
pub(super) fn tidy(text: &str) -> Result<String, MapError> {
    // Old DOS editors end a file with Ctrl+Z.
    let is_blank = |symbol: char| symbol.is_whitespace() || matches!(symbol, '\u{feff}' | '\u{1a}');
    let mut tidied = String::new();
    for (line, number) in unify_line_ends(text.trim_end_matches(is_blank)).split('\n').zip(1..) {
        tidied.push_str(line.trim_matches(is_blank));
        tidied.push('\n');
        if tidied.len() > MAX_MAP_BYTES {
            let cause = format!("the map passes its limit of {} KiB here", MAX_MAP_BYTES / 1024);
            return Err(MapError::on_line(number, cause));
        }
    }
    Ok(tidied)
}
