//! `cargo xtask soak`: many seeds of the soak, on every core.

#[path = "../tests/client/soak/mod.rs"]
mod soak;
#[expect(dead_code, unused_imports, reason = "the tests use the rest")]
#[path = "../tests/client/table/mod.rs"]
mod table;

use std::process::ExitCode;
use std::sync::Mutex;
use std::thread;

use soak::Tally;

fn main() -> ExitCode {
    let numbers: Vec<u64> = std::env::args().filter_map(|argument| argument.parse().ok()).collect();
    let [first, count] = numbers.try_into().unwrap_or([0, 20]);
    let seeds = Mutex::new(first..first.saturating_add(count));
    let results = Mutex::new(Vec::new());
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                let next = || seeds.lock().unwrap().next();
                while let Some(seed) = next() {
                    let tally = std::panic::catch_unwind(|| soak::soak(seed, None)).ok();
                    let mut results = results.lock().unwrap();
                    results.push((seed, tally));
                    match tally {
                        None => eprintln!(
                            "Seed {seed} failed: cargo xtask soak --seeds 1 --from {seed}"
                        ),
                        Some(_) if results.len() % 100 == 0 => {
                            eprintln!("{} of {count}", results.len())
                        }
                        Some(_) => {}
                    }
                }
            });
        }
    });
    let results = results.into_inner().unwrap();
    let sum =
        |part: fn(Tally) -> usize| results.iter().filter_map(|it| it.1).map(part).sum::<usize>();
    let failed: Vec<_> = results.iter().filter(|it| it.1.is_none()).map(|it| it.0).collect();
    println!(
        "{} of {count} seeds passed, with {} orders, {} outages, {} reloads, {} restarts, {} rematches, {} desyncs, {} spectators and {} fog rooms.",
        results.len() - failed.len(),
        sum(|it| it.orders),
        sum(|it| it.outages),
        sum(|it| it.reloads),
        sum(|it| it.restarts),
        sum(|it| it.rematches),
        sum(|it| it.desyncs),
        sum(|it| it.spectators),
        sum(|it| it.fog_rooms),
    );
    if failed.is_empty() {
        return ExitCode::SUCCESS;
    }
    println!("These failed: {failed:?}");
    ExitCode::FAILURE
}
