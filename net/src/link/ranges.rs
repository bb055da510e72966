//! A set of stream offsets.

use std::ops::Range;

/// Sorted, and never touching.
#[derive(Default)]
pub(super) struct Ranges(Vec<Range<u64>>);

impl Ranges {
    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn first(&self) -> Option<Range<u64>> {
        self.0.first().cloned()
    }

    pub(super) fn insert(&mut self, mut range: Range<u64>) {
        if range.is_empty() {
            return;
        }
        let first = self.0.partition_point(|other| other.end < range.start);
        let end = self.0.partition_point(|other| other.start <= range.end);
        if first < end {
            range = range.start.min(self.0[first].start)..range.end.max(self.0[end - 1].end);
        }
        self.0.splice(first..end, [range]);
    }

    pub(super) fn remove(&mut self, range: &Range<u64>) {
        let first = self.0.partition_point(|other| other.end <= range.start);
        let end = self.0.partition_point(|other| other.start < range.end);
        if first < end && !range.is_empty() {
            let rest = [self.0[first].start..range.start, range.end..self.0[end - 1].end];
            self.0.splice(first..end, rest.into_iter().filter(|part| !part.is_empty()));
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Range<u64>> {
        self.0.iter()
    }

    /// Takes out the run that begins at `offset`, and gives where it ends.
    pub(super) fn take_run_from(&mut self, offset: u64) -> u64 {
        match self.first() {
            Some(first) if first.start <= offset => self.0.remove(0).end,
            _ => offset,
        }
    }
}
