//! Tests that stage a scene, which takes the sim's private parts. Those that need only a set-up
//! and orders are in `tests/sim`.

mod bots;
mod combat;
mod contests;
mod exits;
mod failures;
mod fog;
mod harvesting;
mod hazards;
mod movement;
mod orders;
mod production;
mod queued;
mod stage;
mod structures;
mod victory;
