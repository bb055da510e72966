//! Keeps out whoever was removed, and whoever lacks the password.

use ic_protocol::limits::MAX_PASSWORD_CHARS;
use ic_protocol::wire::Refusal;
use ic_protocol::{PublicKey, clean_text};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::TokenBucket;

/// A new identity costs nothing, so past this many a host is better served by the lock.
const MAX_BARRED: usize = 256;
/// Well above a room's players and spectators together.
const MAX_KNOWING: usize = 256;
/// A guess costs five tokens: ten at once, and then one in five seconds.
const GUESS_COST: u32 = 5;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Doorkeeper {
    password: Option<[u8; 32]>,
    /// The latest first, each with their name at the time.
    barred: Vec<(PublicKey, String)>,
    /// Who has given the password, the latest first, so that a spectator's reload needs none.
    #[serde(skip)]
    knowing: Vec<PublicKey>,
    #[serde(skip, default = "guesses")]
    guesses: TokenBucket,
}

fn guesses() -> TokenBucket {
    TokenBucket::new(10 * GUESS_COST, 1)
}

fn digest(password: &str) -> Option<[u8; 32]> {
    let password = clean_text(password, MAX_PASSWORD_CHARS);
    (!password.is_empty()).then(|| Sha256::digest(password).into())
}

impl Default for Doorkeeper {
    fn default() -> Self {
        Self { password: None, barred: Vec::new(), knowing: Vec::new(), guesses: guesses() }
    }
}

impl Doorkeeper {
    /// Says whether there is one now.
    pub(super) fn set_password(&mut self, password: &str) -> bool {
        self.password = digest(password);
        self.knowing.clear();
        self.password.is_some()
    }

    pub(super) fn bar(&mut self, key: PublicKey, name: String) {
        self.barred.truncate(MAX_BARRED - 1);
        self.barred.insert(0, (key, name));
    }

    /// Gives their name, if they were barred.
    pub(super) fn readmit(&mut self, key: PublicKey) -> Option<String> {
        let place = self.barred.iter().position(|(barred, _)| *barred == key)?;
        Some(self.barred.remove(place).1)
    }

    pub(super) fn barred(&self) -> &[(PublicKey, String)] {
        &self.barred
    }

    pub(super) fn check(
        &mut self,
        key: PublicKey,
        password: &str,
        now_us: u64,
    ) -> Result<(), Refusal> {
        match (self.password, digest(password)) {
            _ if self.barred.iter().any(|(barred, _)| *barred == key) => Err(Refusal::Kicked),
            (None, _) => Ok(()),
            _ if self.knowing.contains(&key) => Ok(()),
            (_, None) => Err(Refusal::WrongPassword),
            // The right one is refused too meanwhile, or guessing could go on.
            _ if self.guesses.available(now_us) < GUESS_COST => Err(Refusal::TooManyGuesses),
            (wanted, given) if wanted == given => {
                self.knowing.truncate(MAX_KNOWING - 1);
                self.knowing.insert(0, key);
                Ok(())
            }
            _ => {
                self.guesses.take(GUESS_COST, now_us);
                Err(Refusal::WrongPassword)
            }
        }
    }
}
