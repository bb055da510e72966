//! This sim behind the ABI that replays use. The module in a replay is this very code.

use std::collections::VecDeque;

use ic_protocol::abi::{Call, Machine};
use ic_protocol::codec::{NativeCodec, OrderCodec};
use ic_protocol::{Event, PlayerId, TickOrders, View, wire};

use crate::{Simulation, snapshot};

/// Events that wait for a view. The oldest matter least.
const MAX_WAITING_EVENTS: usize = 2_048;

/// The sim of this build, as a [`Machine`].
#[derive(Default)]
pub struct BuiltIn {
    sim: Option<Simulation>,
    /// The ticks with orders that were last fed.
    busy: VecDeque<TickOrders>,
    events: Vec<Event>,
    view: View,
}

impl Machine for BuiltIn {
    fn call(&mut self, call: Call, argument: u32, input: &[u8]) -> Result<Vec<u8>, String> {
        let text = |error: &dyn std::fmt::Display| error.to_string();
        let sim = match call {
            Call::Start => {
                let setup = wire::decode(input).map_err(|_| "The set-up is malformed")?;
                Simulation::new(&setup).map_err(|error| text(&error))?
            }
            Call::Restore => Simulation::restore(input).map_err(|error| text(&error))?,
            Call::Feed => {
                let run = NativeCodec.decode_ticks(input, argument);
                self.busy = run.map_err(|_| "The orders are malformed")?.busy.into();
                return Ok(Vec::new());
            }
            Call::Dump => return snapshot::dump(input).map_err(|error| text(&error)),
            _ => return self.ask(call, u8::try_from(argument).ok().map(PlayerId)),
        };
        *self = Self { sim: Some(sim), ..Self::default() };
        Ok(Vec::new())
    }
}

impl BuiltIn {
    fn ask(&mut self, call: Call, seat: Option<PlayerId>) -> Result<Vec<u8>, String> {
        let sim = self.sim.as_mut().ok_or("No match has been started")?;
        let mut output = Vec::new();
        match (call, seat) {
            (Call::Step, _) => {
                while self.busy.pop_front_if(|past| past.tick <= sim.tick()).is_some() {}
                let tick = self.busy.pop_front_if(|next| next.tick - 1 == sim.tick());
                sim.apply_tick(&tick.unwrap_or_default().orders);
                seat.into_iter().for_each(|seat| sim.append_events(seat, &mut self.events));
                self.events.drain(..self.events.len().saturating_sub(MAX_WAITING_EVENTS));
            }
            (Call::View, Some(seat)) => {
                sim.write_view(seat, &mut self.view);
                self.view.events = std::mem::take(&mut self.events);
                self.view.encode(&mut output);
            }
            (Call::SyncHash, _) => output.extend(sim.sync_hash().0.to_le_bytes()),
            (Call::StateHash, _) => output.extend(sim.state_hash().0),
            (Call::Snapshot, _) => output = sim.snapshot(),
            (Call::Info, _) => output = serde_json::to_vec(sim.info()).unwrap_or_default(),
            _ => return Err("This sim has no such call".into()),
        }
        Ok(output)
    }
}
