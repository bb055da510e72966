//! A view as bytes: a version, then sections of tag, length and body.
//!
//! The encoding only grows. New data gets a new tag; a reader skips tags that it does not know and
//! keeps the default for those that are absent.

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Cell, Outcome, View};

const VERSION: u8 = 1;

const HEADER: u8 = 1;
const ENTITIES: u8 = 2;
const PROJECTILES: u8 = 3;
const CELLS: u8 = 4;
const ROUTES: u8 = 5;
const PRODUCTION: u8 = 6;
const EVENTS: u8 = 7;
const RESULT: u8 = 8;
const REASON: u8 = 9;
const COUNCIL: u8 = 10;

/// Why bytes are not a view.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ViewError {
    /// The first byte is not a version that this build reads.
    #[error("the view has version {0}, and this build reads version {VERSION}")]
    Version(u8),
    /// The bytes end inside a section.
    #[error("the view is cut short")]
    Truncated,
    /// The section with this tag does not decode.
    #[error("section {0} of the view is malformed")]
    Malformed(u8),
}

impl View {
    /// Appends the view's encoding to `bytes`.
    pub fn encode(&self, bytes: &mut Vec<u8>) {
        bytes.push(VERSION);
        write_value(bytes, HEADER, &(self.tick, self.seat));
        write_value(bytes, ENTITIES, &self.entities);
        write_value(bytes, PROJECTILES, &self.projectiles);
        write_section(bytes, CELLS, |bytes| bytes.extend(self.cells.iter().map(|cell| cell.0)));
        write_value(bytes, ROUTES, &self.routes);
        write_value(bytes, PRODUCTION, &(&self.economy, &self.queues, &self.options));
        write_value(bytes, EVENTS, &self.events);
        let outcome = self.outcome.as_ref();
        write_value(bytes, RESULT, &(&self.standings, outcome.map(|it| (it.tick, &it.winners))));
        write_value(bytes, REASON, &outcome.and_then(|it| it.reason));
        write_value(bytes, COUNCIL, &self.council);
    }

    /// Reads what [`encode`](Self::encode) wrote, in this release or any other.
    pub fn decode(bytes: &[u8]) -> Result<Self, ViewError> {
        let (&version, mut rest) = bytes.split_first().ok_or(ViewError::Truncated)?;
        if version != VERSION {
            return Err(ViewError::Version(version));
        }
        let mut view = Self::default();
        while let Some((&tag, after_tag)) = rest.split_first() {
            let (length, after_length) =
                after_tag.split_first_chunk().ok_or(ViewError::Truncated)?;
            let (body, after_body) = after_length
                .split_at_checked(u32::from_le_bytes(*length) as usize)
                .ok_or(ViewError::Truncated)?;
            rest = after_body;
            match tag {
                HEADER => (view.tick, view.seat) = read_value(tag, body)?,
                ENTITIES => view.entities = read_value(tag, body)?,
                PROJECTILES => view.projectiles = read_value(tag, body)?,
                CELLS => view.cells = body.iter().map(|&byte| Cell(byte)).collect(),
                ROUTES => view.routes = read_value(tag, body)?,
                PRODUCTION => (view.economy, view.queues, view.options) = read_value(tag, body)?,
                EVENTS => view.events = read_value(tag, body)?,
                RESULT => {
                    let outcome: Option<_>;
                    (view.standings, outcome) = read_value(tag, body)?;
                    view.outcome =
                        outcome.map(|(tick, winners)| Outcome { tick, winners, reason: None });
                }
                REASON if let Some(outcome) = &mut view.outcome => {
                    outcome.reason = read_value(tag, body)?
                }
                COUNCIL => view.council = read_value(tag, body)?,
                _ => {}
            }
        }
        Ok(view)
    }
}

fn write_section(bytes: &mut Vec<u8>, tag: u8, write_body: impl FnOnce(&mut Vec<u8>)) {
    bytes.extend([tag, 0, 0, 0, 0]);
    let start = bytes.len();
    write_body(bytes);
    let length = (bytes.len() - start) as u32;
    bytes[start - 4..start].copy_from_slice(&length.to_le_bytes());
}

fn write_value(bytes: &mut Vec<u8>, tag: u8, value: &impl Serialize) {
    write_section(bytes, tag, |bytes| {
        *bytes = postcard::to_extend(value, std::mem::take(bytes))
            .expect("plain data always serialises into a vector");
    });
}

fn read_value<T: DeserializeOwned>(tag: u8, body: &[u8]) -> Result<T, ViewError> {
    postcard::from_bytes(body).map_err(|_| ViewError::Malformed(tag))
}
