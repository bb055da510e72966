//! A rate limit for each address.

use std::collections::HashMap;
use std::net::{IpAddr, Ipv6Addr};
use std::time::Instant;

use ic_protocol::TokenBucket;

const MAX_ADDRESSES: usize = 65_536;

pub(crate) struct Quota {
    /// A token is a second of waiting, so one use costs `seconds_each` of them.
    seconds_each: u32,
    burst_seconds: u32,
    buckets: HashMap<IpAddr, TokenBucket>,
    since: Instant,
}

impl Quota {
    /// Allows `burst` uses at once, and then one every `seconds_each`.
    pub(crate) fn new(burst: u32, seconds_each: u32) -> Self {
        let burst_seconds = burst * seconds_each;
        Self { seconds_each, burst_seconds, buckets: HashMap::new(), since: Instant::now() }
    }

    pub(crate) fn has_some(&mut self, peer: IpAddr) -> bool {
        let now_us = self.now_us();
        let bucket = self.buckets.get_mut(&household(peer));
        bucket.is_none_or(|bucket| bucket.available(now_us) >= self.seconds_each)
    }

    pub(crate) fn spend(&mut self, peer: IpAddr) -> bool {
        let now_us = self.now_us();
        if self.buckets.len() == MAX_ADDRESSES {
            self.buckets.retain(|_, bucket| bucket.available(now_us) < self.burst_seconds);
            // Forgetting limits is better than locking everybody out, or sweeping at every use.
            if self.buckets.len() > MAX_ADDRESSES / 2 {
                self.buckets.clear();
            }
        }
        let bucket = self.buckets.entry(household(peer));
        bucket.or_insert(TokenBucket::new(self.burst_seconds, 1)).take(self.seconds_each, now_us)
    }

    fn now_us(&self) -> u64 {
        self.since.elapsed().as_micros() as u64
    }
}

/// One IPv6 customer has a whole /64 to choose addresses from.
fn household(peer: IpAddr) -> IpAddr {
    match peer.to_canonical() {
        IpAddr::V6(address) => {
            Ipv6Addr::from_bits(address.to_bits() & !u128::from(u64::MAX)).into()
        }
        address @ IpAddr::V4(_) => address,
    }
}
