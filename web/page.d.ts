// The module that wasm-bindgen generates from src/bin/page.rs.
export default function init(): Promise<unknown>;
export function run(root: HTMLElement, worker: Worker, startWorker: () => Worker): void;
