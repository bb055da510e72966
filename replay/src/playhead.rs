//! A place in a replay, and the sim that stands there.

use ic_protocol::abi::{Call, Machine, NO_SEAT};
use ic_protocol::limits::MAX_SNAPSHOT_BYTES;
use ic_protocol::{MatchInfo, PlayerId, StateHash, SyncHash, View};

use crate::{Replay, ReplayError};

/// Plays one replay. Every method must be given that same one, and fails if its sim does.
pub struct Playhead {
    machine: Box<dyn Machine>,
    info: MatchInfo,
    tick: u32,
    /// The sim has the orders up to this tick.
    fed_tick: u32,
}

impl Playhead {
    /// Tick 0 of `replay`, on the sim that it names.
    pub fn start(replay: &Replay, mut machine: Box<dyn Machine>) -> Result<Self, ReplayError> {
        machine.call(Call::Start, 0, &replay.setup()?).map_err(ReplayError::Sim)?;
        let json = machine.call(Call::Info, 0, &[]).map_err(ReplayError::Sim)?;
        let info = serde_json::from_slice(&json).ok().and_then(MatchInfo::checked);
        let info = info.ok_or(ReplayError::Sim("its account of the match is malformed".into()))?;
        Ok(Self { machine, info, tick: 0, fed_tick: 0 })
    }

    /// What stays the same for the whole match.
    pub fn info(&self) -> &MatchInfo {
        &self.info
    }

    /// The last tick that ran.
    pub fn tick(&self) -> u32 {
        self.tick
    }

    /// Runs the next tick, keeping what `witness` sees of it. False at the end of the replay.
    pub fn step(
        &mut self,
        replay: &Replay,
        witness: Option<PlayerId>,
    ) -> Result<bool, ReplayError> {
        if self.tick >= replay.summary().ticks {
            return Ok(false);
        }
        if self.tick >= self.fed_tick {
            let run = replay.run_with(self.tick + 1).ok_or(ReplayError::Incomplete(self.tick))?;
            self.call(Call::Feed, run.0, run.2)?;
            self.fed_tick = run.1;
        }
        self.call(Call::Step, witness.map_or(NO_SEAT, |seat| seat.0.into()), &[])?;
        self.tick += 1;
        Ok(true)
    }

    /// Goes to the keyframe nearest before `tick`, unless stepping from here is shorter.
    pub fn jump_towards(&mut self, replay: &Replay, tick: u32) -> Result<(), ReplayError> {
        let nearest = replay.index.keyframes.range(..=tick).next_back();
        let nearest_tick = nearest.map_or(0, |(&tick, _)| tick);
        match nearest {
            _ if (nearest_tick..=tick).contains(&self.tick) => return Ok(()),
            None => _ = self.call(Call::Start, 0, &replay.setup()?)?,
            Some((_, (hash, span))) => {
                self.call(Call::Restore, 0, &replay.unpack(span, MAX_SNAPSHOT_BYTES)?)?;
                if self.state_hash()? != *hash {
                    return Err(ReplayError::Damaged(span.start as usize));
                }
            }
        }
        (self.tick, self.fed_tick) = (nearest_tick, 0);
        Ok(())
    }

    /// Goes all the way to `tick`, or to the end if that comes first.
    pub fn seek(&mut self, replay: &Replay, tick: u32) -> Result<(), ReplayError> {
        self.jump_towards(replay, tick.min(replay.summary().ticks))?;
        while self.tick < tick && self.step(replay, None)? {}
        Ok(())
    }

    /// What `seat` knows, with what it has witnessed since the last view.
    pub fn view(&mut self, seat: PlayerId) -> Result<View, ReplayError> {
        let bytes = self.call(Call::View, seat.0.into(), &[])?;
        let view = View::decode(&bytes).map_err(|error| ReplayError::Sim(error.to_string()))?;
        let fits = view.tick == self.tick && view.fits(&self.info);
        fits.then_some(view).ok_or(ReplayError::Sim("its view does not fit its match".into()))
    }

    /// The fast hash of this tick.
    pub fn sync_hash(&mut self) -> Result<SyncHash, ReplayError> {
        self.array(Call::SyncHash).map(|bytes| SyncHash(u64::from_le_bytes(bytes)))
    }

    /// The full hash of this tick.
    pub fn state_hash(&mut self) -> Result<StateHash, ReplayError> {
        self.array(Call::StateHash).map(StateHash)
    }

    /// The whole state of this tick.
    pub fn snapshot(&mut self) -> Result<Vec<u8>, ReplayError> {
        self.call(Call::Snapshot, 0, &[])
    }

    pub(crate) fn machine(&mut self) -> &mut dyn Machine {
        &mut *self.machine
    }

    fn array<const N: usize>(&mut self, call: Call) -> Result<[u8; N], ReplayError> {
        let bytes = self.call(call, 0, &[])?;
        bytes.try_into().map_err(|_| ReplayError::Sim("its hash has the wrong length".into()))
    }

    fn call(&mut self, call: Call, argument: u32, input: &[u8]) -> Result<Vec<u8>, ReplayError> {
        self.machine.call(call, argument, input).map_err(ReplayError::Sim)
    }
}
