//! Which of the peer's packets have come: the source of acks, and the guard against replays.

use super::packet::Ack;

/// The sequence number's bits that travel.
pub(super) const SEQUENCE_BITS: u32 = 23;

#[derive(Default)]
pub(super) struct Arrivals {
    latest: Option<u64>,
    vector: u64,
    latest_us: u64,
}

impl Arrivals {
    /// The number with these low bits that lies nearest to the latest one.
    pub(super) fn expand(&self, low_bits: u32) -> u64 {
        let span = 1 << SEQUENCE_BITS;
        let lowest = self.latest.unwrap_or(0).saturating_sub(span / 2);
        lowest + u64::from(low_bits).wrapping_sub(lowest) % span
    }

    /// False for a repeat, and for a packet so old that it might be one.
    pub(super) fn is_new(&self, sequence: u64) -> bool {
        match self.latest.and_then(|latest| latest.checked_sub(sequence)) {
            Some(age) => age < 64 && self.vector >> age & 1 == 0,
            None => true,
        }
    }

    /// Notes a new packet that has proved authentic.
    pub(super) fn insert(&mut self, sequence: u64, now_us: u64) {
        let (vector, step) = match self.latest {
            Some(latest) if sequence < latest => return self.vector |= 1 << (latest - sequence),
            Some(latest) => (self.vector, sequence - latest),
            // Numbers below zero count as having come, so that a clean start has no gaps.
            None => (u64::MAX, sequence + 1),
        };
        self.vector = vector.unbounded_shl(step.min(64) as u32) | 1;
        (self.latest, self.latest_us) = (Some(sequence), now_us);
    }

    pub(super) fn ack(&self, now_us: u64) -> Option<Ack> {
        let delay_us = now_us.saturating_sub(self.latest_us);
        Some(Ack { latest: self.latest? as u16, vector: self.vector, delay_us })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn takes_each_packet_once_across_the_wrap() {
        let mut arrivals = Arrivals::default();
        let wrap = 1 << SEQUENCE_BITS;
        for sequence in [wrap / 2, wrap - 2, wrap + 1, wrap - 1] {
            assert_eq!(arrivals.expand((sequence % wrap) as u32), sequence);
            assert!(arrivals.is_new(sequence));
            arrivals.insert(sequence, 0);
            assert!(!arrivals.is_new(sequence));
        }
        assert_eq!(arrivals.ack(0).unwrap().vector, 0b1101);
        assert!(arrivals.is_new(wrap - 62) && !arrivals.is_new(wrap - 63));
    }
}
