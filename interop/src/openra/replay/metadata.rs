//! The trailer that ends a replay.

use std::io::{self, Read, Seek, SeekFrom};

use crate::openra::miniyaml::Node;

pub(super) const START_MARK: i32 = -1;
const END_MARK: i32 = -2;
const VERSION: i32 = 1;
/// OpenRA's own limit.
const MAX_TEXT_BYTES: u32 = 102_400;

/// Up to `count` bytes: fewer only at the end of the file.
pub(super) fn read_up_to(file: &mut impl Read, count: u32) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.take(count.into()).read_to_end(&mut bytes).map(|_| bytes)
}

fn read_number(file: &mut impl Read) -> io::Result<Option<i32>> {
    Ok(read_up_to(file, 4)?.try_into().ok().map(i32::from_le_bytes))
}

/// Reads on from just after a start mark. `None` unless a whole trailer follows.
pub(super) fn read_after_mark(file: &mut impl Read) -> io::Result<Option<Node>> {
    let (Some(VERSION), Some(length)) = (read_number(file)?, read_number(file)?) else {
        return Ok(None);
    };
    if length.cast_unsigned() > MAX_TEXT_BYTES {
        return Ok(None);
    }
    let text = read_up_to(file, length.cast_unsigned())?;
    let is_whole = [read_number(file)?, read_number(file)?] == [Some(length + 4), Some(END_MARK)];
    Ok(is_whole.then(|| Node::parse(&String::from_utf8_lossy(&text))))
}

/// The trailer at the end of the file, if it has one. A pipe has no end to look at.
pub(super) fn read_last(file: &mut (impl Read + Seek)) -> Option<Node> {
    let place = file.stream_position().ok()?;
    let mut read = || {
        file.seek(SeekFrom::End(-8)).ok()?;
        let length = read_number(file).ok()??;
        file.seek(SeekFrom::End(-16 - i64::from(length))).ok()?;
        read_number(file).ok()?.filter(|it| *it == START_MARK)?;
        read_after_mark(file).ok()?
    };
    let trailer = read();
    file.seek(SeekFrom::Start(place)).ok().and(trailer)
}
