//! Built for WASM, this is the sim behind its frozen ABI. Built natively, it holds that module.
#![allow(clippy::disallowed_macros, reason = "one instance of the module is one sim")]

#[cfg(target_arch = "wasm32")]
mod exports;

/// The module as raw DEFLATE. Empty in a debug build that `cargo xtask` did not make.
#[cfg(not(target_arch = "wasm32"))]
pub const PACKED: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/sim.deflate"));
