//! A rate limit for each address.

use std::collections::HashMap;
use std::net::{IpAddr, Ipv6Addr};
use std::time::Instant;

use ic_protocol::TokenBucket;

const MAX_ADDRESSES: usize = 65_536;

pub(crate) struct Quota {
    full: TokenBucket,
    /// The tokens that one use takes.
    cost: u32,
    burst: u32,
    buckets: HashMap<IpAddr, TokenBucket>,
    since: Instant,
}

impl Quota {
    /// Allows `burst` uses at once, and then `uses` in every `seconds`.
    pub(crate) fn new(burst: u32, (uses, seconds): (u32, u32)) -> Self {
        let burst = burst * seconds;
        Self {
            full: TokenBucket::new(burst, uses),
            cost: seconds,
            burst,
            buckets: HashMap::new(),
            since: Instant::now(),
        }
    }

    pub(crate) fn has_some(&mut self, peer: IpAddr) -> bool {
        let now_us = self.now_us();
        let bucket = self.buckets.get_mut(&household(peer));
        bucket.is_none_or(|bucket| bucket.available(now_us) >= self.cost)
    }

    pub(crate) fn spend(&mut self, peer: IpAddr) -> bool {
        let now_us = self.now_us();
        if self.buckets.len() == MAX_ADDRESSES {
            self.buckets.retain(|_, bucket| bucket.available(now_us) < self.burst);
            // Forgetting limits is better than locking everybody out, or sweeping at every use.
            if self.buckets.len() > MAX_ADDRESSES / 2 {
                self.buckets.clear();
            }
        }
        let bucket = self.buckets.entry(household(peer));
        bucket.or_insert(self.full).take(self.cost, now_us)
    }

    fn now_us(&self) -> u64 {
        self.since.elapsed().as_micros() as u64
    }
}

/// One IPv6 customer has a whole /56 to choose addresses from.
pub(crate) fn household(peer: IpAddr) -> IpAddr {
    match peer.to_canonical() {
        IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() & u128::MAX << 72).into(),
        address @ IpAddr::V4(_) => address,
    }
}
