//! The sim through its public face. Tests that stage a scene are in `src/tests`.

mod allocations;
mod bots;
mod council;
mod determinism;
mod fairness;
mod map_files;
mod orders;
mod setups;
mod snapshots;
mod support;
