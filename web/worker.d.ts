// The module that wasm-bindgen generates from src/bin/worker.rs.
export default function init(): Promise<unknown>;
