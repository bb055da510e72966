//! Whether a player's sim is alive, and their strikes.

/// An honest client answers a token within a round trip of the tick that it belongs to.
const TOKEN_LIMIT_US: u64 = 3_000_000;
const TOKEN_INTERVAL_US: u64 = 1_000_000;
/// However much goes wrong in one second, it is one strike.
const STRIKE_INTERVAL_US: u64 = 1_000_000;
/// One strike is forgiven after each spell this long without a new one.
const FORGIVENESS_US: u64 = 10_000_000;

#[derive(Default)]
pub(super) struct Conduct {
    /// The token that has not come back yet.
    awaited: Option<u32>,
    token_sent_us: u64,
    strikes: u8,
    struck_us: Option<u64>,
}

impl Conduct {
    pub(super) fn wants_token(&self, now_us: u64) -> bool {
        self.awaited.is_none() && now_us >= self.token_sent_us + TOKEN_INTERVAL_US
    }

    pub(super) fn await_token(&mut self, token: u32, now_us: u64) {
        (self.awaited, self.token_sent_us) = (Some(token), now_us);
    }

    pub(super) fn echo_token(&mut self, token: u32) {
        self.awaited.take_if(|awaited| *awaited == token);
    }

    pub(super) fn forget_token(&mut self) {
        self.awaited = None;
    }

    pub(super) fn is_live(&self, now_us: u64) -> bool {
        self.awaited.is_none() || now_us < self.token_sent_us + TOKEN_LIMIT_US
    }

    pub(super) fn strike(&mut self, now_us: u64) {
        if self.struck_us.is_none_or(|struck_us| now_us >= struck_us + STRIKE_INTERVAL_US) {
            self.strikes = self.strikes(now_us).saturating_add(1);
            self.struck_us = Some(now_us);
        }
    }

    pub(super) fn strikes(&self, now_us: u64) -> u8 {
        let forgiven = now_us.saturating_sub(self.struck_us.unwrap_or(0)) / FORGIVENESS_US;
        self.strikes.saturating_sub(forgiven.try_into().unwrap_or(u8::MAX))
    }
}
