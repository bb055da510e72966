//! A rate limit that allows bursts.

/// Holds up to `burst` tokens, and regains `per_second` of them each second.
#[derive(Clone, Copy, Debug)]
pub struct TokenBucket {
    burst: u32,
    per_second: u32,
    /// Millionths of a token, so that slow rates lose nothing to rounding.
    spent_micro: u64,
    updated_us: u64,
}

impl TokenBucket {
    /// A full bucket.
    pub const fn new(burst: u32, per_second: u32) -> Self {
        Self { burst, per_second, spent_micro: 0, updated_us: 0 }
    }

    /// The whole tokens in hand at `now_us`.
    pub fn available(&mut self, now_us: u64) -> u32 {
        let elapsed_us = now_us.saturating_sub(self.updated_us);
        self.updated_us = self.updated_us.max(now_us);
        let regained_micro = elapsed_us.saturating_mul(self.per_second.into());
        self.spent_micro = self.spent_micro.saturating_sub(regained_micro);
        self.burst - self.spent_micro.div_ceil(1_000_000) as u32
    }

    /// When there will be `tokens` in hand, if no more are taken.
    pub fn available_at_us(&self, tokens: u32) -> u64 {
        let spare_micro = u64::from(self.burst - tokens) * 1_000_000;
        match self.spent_micro.saturating_sub(spare_micro) {
            0 => 0,
            missing_micro => self.updated_us + missing_micro.div_ceil(self.per_second.into()),
        }
    }

    /// Takes `tokens` if there are that many, and otherwise none.
    pub fn take(&mut self, tokens: u32, now_us: u64) -> bool {
        let is_enough = tokens <= self.available(now_us);
        if is_enough {
            self.spent_micro += u64::from(tokens) * 1_000_000;
        }
        is_enough
    }
}

#[cfg(test)]
mod tests {
    use super::TokenBucket;

    #[test]
    fn allows_a_burst_and_then_the_rate() {
        let mut bucket = TokenBucket::new(5, 2);
        let taken = (0..1_000).filter(|step| bucket.take(1, step * 10_000)).count();
        assert_eq!(taken, 5 + 19);
        assert_eq!(bucket.available(u64::MAX), 5);
    }
}
