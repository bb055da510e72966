//! The worker's WASM module.

fn main() {
    #[cfg(target_arch = "wasm32")]
    ic_web::run_worker();
}
