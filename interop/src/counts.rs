//! Counts by name, in bounded memory whatever the names.

use std::collections::BTreeMap;

const MAX_NAMES: usize = 4_096;
const MAX_NAME_BYTES: usize = 256;
/// Stands for every name past those limits.
const OTHERS: &str = "(others)";

#[derive(Default)]
pub(crate) struct Counts(BTreeMap<String, u64>);

impl Counts {
    pub(crate) fn add(&mut self, name: &str) {
        if let Some(count) = self.0.get_mut(name) {
            return *count += 1;
        }
        let fits = self.0.len() < MAX_NAMES && name.len() <= MAX_NAME_BYTES;
        *self.0.entry(if fits { name } else { OTHERS }.into()).or_default() += 1;
    }

    /// The commonest first.
    pub(crate) fn sorted(&self) -> Vec<(String, u64)> {
        let mut counts: Vec<_> =
            self.0.iter().map(|(name, count)| (name.clone(), *count)).collect();
        counts.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
        counts
    }
}
