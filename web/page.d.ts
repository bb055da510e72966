// The module that wasm-bindgen generates from src/bin/page.rs.
export default function init(source: { module_or_path: Response }): Promise<unknown>;
export function run(root: HTMLElement, worker: Worker, startWorker: () => Worker): void;
