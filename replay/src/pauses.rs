//! The ticks in which game time stood still, as a replay's events give them.

use ic_protocol::limits::MAX_ACTS;
use ic_protocol::record::Note;
use ic_protocol::{Act, COUNTDOWN_S};
use serde::{Deserialize, Serialize};

/// Each pause: the tick that began it, and its last tick if it has ended.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Pauses(Vec<(u32, Option<u32>)>);

impl Pauses {
    pub(crate) fn note(&mut self, tick: u32, note: &Note, tick_us: u32) {
        let countdown_ticks = u32::from(COUNTDOWN_S) * 1_000_000 / tick_us.max(1);
        let has_space = self.0.len() < MAX_ACTS;
        // A file may repeat an event, or have them out of sequence.
        let is_playing = self.0.last().is_none_or(|(_, end)| end.is_some_and(|end| end <= tick));
        match (note, self.0.last_mut()) {
            (Note::Act(Act::Paused { .. }), _) if is_playing && has_space => {
                self.0.push((tick, None))
            }
            (Note::Act(Act::Resumed { .. }), Some((start, end @ None))) if *start <= tick => {
                *end = Some(tick.saturating_add(countdown_ticks));
            }
            _ => {}
        }
    }

    /// How many of the ticks up to `tick` were game time.
    pub(crate) fn game_ticks(&self, tick: u32) -> u32 {
        let paused = |&(start, end): &(u32, Option<u32>)| {
            end.unwrap_or(tick).min(tick).saturating_sub(start)
        };
        self.0.iter().map(paused).fold(tick, u32::saturating_sub)
    }
}
