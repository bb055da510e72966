//! The sim that a replay carries: what it may be, and how it is called.

use ic_protocol::abi::{Call, Machine};
use ic_protocol::bytes::{Malformed, Reader};
use ic_protocol::clean_text;

/// Ten times today's.
pub(crate) const MAX_MODULE_BYTES: usize = 6 * 1024 * 1024;
/// 256 MiB, in pages.
const MAX_MEMORY_PAGES: u32 = 4_096;
const MAX_TABLE_ENTRIES: u32 = 65_536;
/// The dump of the largest state has about half of this.
const MAX_OUTPUT_BYTES: u32 = 32 * 1024 * 1024;

/// The exports of a module that some WASM engine has started. Each fails with the reason for a trap.
pub trait Exports {
    /// Calls `ic_input`, and copies `bytes` to the address that it gives.
    fn write_input(&mut self, bytes: &[u8]) -> Result<(), String>;

    /// Calls `ic_call`.
    fn call(&mut self, number: u32, argument: u32) -> Result<i32, String>;

    /// Calls `ic_output`, and copies `length` bytes from the address that it gives.
    fn read_output(&mut self, length: u32) -> Result<Vec<u8>, String>;
}

/// A started module, as a [`Machine`].
pub struct Module<E>(pub E);

impl<E: Exports> Machine for Module<E> {
    fn call(&mut self, call: Call, argument: u32, input: &[u8]) -> Result<Vec<u8>, String> {
        self.0.write_input(input)?;
        let length = self.0.call(call as u32, argument)?;
        match u32::try_from(length) {
            Ok(length @ ..=MAX_OUTPUT_BYTES) => self.0.read_output(length),
            Ok(_) => Err("its answer is too long".into()),
            Err(_) => {
                let reason = self.0.read_output((!length).cast_unsigned().min(1_000))?;
                Err(clean_text(&String::from_utf8_lossy(&reason), 200))
            }
        }
    }
}

/// A browser puts no cap of its own on a module, so this makes sure that it has declared one, and
/// has no way round it: no second memory, and no types or exceptions that live on the engine's heap.
pub(crate) fn check(wasm: &[u8]) -> Result<(), &'static str> {
    const NOT_WASM: &str = "it is not a WASM module";
    let mut rest = Reader(wasm.strip_prefix(b"\0asm\x01\0\0\0").ok_or(NOT_WASM)?);
    while let Ok(id) = rest.byte() {
        let section = &mut Reader(rest.sized().map_err(|_| NOT_WASM)?);
        match id {
            1 => check_types(section).map_err(|_| "it has types other than numbers")?,
            2 => return Err("it imports something"),
            4 => check_limit(section, &[1, 0x70, 1], MAX_TABLE_ENTRIES)
                .map_err(|_| "its table has no limit, or too high a one")?,
            5 => check_limit(section, &[1, 1], MAX_MEMORY_PAGES)
                .map_err(|_| "its memory has no limit, or one over 256 MiB")?,
            0 | 3 | 6 | 7 | 9..=12 => {}
            _ => return Err("it has a start function, exceptions or an unknown section"),
        }
    }
    Ok(())
}

fn check_types(section: &mut Reader<'_>) -> Result<(), Malformed> {
    const FUNCTION: u8 = 0x60;
    for _ in 0..section.varint::<u32>()? {
        let (form, parameters, results) = (section.byte()?, section.sized()?, section.sized()?);
        if form != FUNCTION
            || !parameters.iter().chain(results).all(|it| (0x7b..=0x7f).contains(it))
        {
            return Err(Malformed);
        }
    }
    Ok(())
}

/// `form` says that there is exactly one, and that it has a maximum.
fn check_limit(section: &mut Reader<'_>, form: &[u8], limit: u32) -> Result<(), Malformed> {
    section.0 = section.0.strip_prefix(form).ok_or(Malformed)?;
    let (least, most): (u32, u32) = (section.varint()?, section.varint()?);
    if least.max(most) <= limit && section.is_empty() { Ok(()) } else { Err(Malformed) }
}
