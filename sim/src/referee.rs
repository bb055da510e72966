//! Runs a stretch of a match again, to settle what the players disagree on.

use ic_protocol::codec::{NativeCodec, OrderCodec};
use ic_protocol::referee::{Case, Ruling};
use ic_protocol::snapshot::Keyframe;

use crate::{SIM_ID, Simulation};

/// What happened in `case`. It takes as long as its ticks do, so keep it off a relay's threads.
///
/// # Errors
/// With the reason, when the case cannot be run.
pub fn rule(case: &Case) -> Result<Ruling, String> {
    let mut sim = match &case.base {
        None => Simulation::new(&case.setup).map_err(|error| error.to_string())?,
        Some(base) => {
            let snapshot = base.open(SIM_ID).map_err(|_| "The base keyframe is damaged")?;
            let sim = Simulation::restore(&snapshot).map_err(|error| error.to_string())?;
            let fits = sim.tick() == base.tick && sim.info().setup == case.setup;
            fits.then_some(sim).ok_or("The base keyframe is of another tick or match")?
        }
    };
    let (mut hashes, mut sync_hashes, mut evidence) = (Vec::new(), Vec::new(), None);
    let mut observe = |sim: &Simulation| {
        let tick = sim.tick();
        if case.hash_ticks.binary_search(&tick).is_ok() {
            hashes.push((tick, sim.state_hash()));
        }
        if tick >= case.first_sync_tick {
            sync_hashes.push((tick, sim.sync_hash()));
        }
        if case.evidence_tick == Some(tick) {
            evidence = Some(sim.snapshot());
        }
    };
    observe(&sim);
    for piece in &case.ticks {
        let run = NativeCodec.decode_ticks(piece, sim.tick());
        let run = run.map_err(|_| "The log of orders is damaged")?;
        let mut busy = run.busy.into_iter().peekable();
        while sim.tick() < run.last_tick && sim.outcome().is_none() {
            let tick = busy.next_if(|next| next.tick == sim.tick() + 1);
            sim.apply_tick(&tick.unwrap_or_default().orders);
            observe(&sim);
        }
    }
    let keyframe = Keyframe::new(sim.tick(), &sim.snapshot()).ok_or("The sim gave no snapshot")?;
    let (outcome, chronicle) = (sim.outcome().cloned(), sim.chronicle().to_vec());
    Ok(Ruling { keyframe, outcome, hashes, sync_hashes, evidence, chronicle })
}
