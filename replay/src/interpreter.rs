//! Runs a replay's module natively, on wasmi.

use ic_protocol::abi::Machine;
use wasmi::{Config, Engine, Linker, Memory, Store, TrapCode, TypedFunc};

use crate::{Exports, Module};

/// About a second or two. The dearest call, a restore of the largest battle, takes a fraction of it.
const FUEL_PER_CALL: u64 = 4_000_000_000;

struct Instance {
    store: Store<()>,
    memory: Memory,
    input: TypedFunc<u32, u32>,
    call: TypedFunc<(u32, u32), i32>,
    output: TypedFunc<(), u32>,
}

/// Starts the WASM that [`Replay::module`](crate::Replay::module) gave. A call that runs too long fails.
///
/// # Errors
/// With the reason, when it is not valid WASM or lacks an export.
pub fn interpret(wasm: &[u8]) -> Result<Box<dyn Machine>, String> {
    let instance = start(wasm).map_err(explain)?;
    Ok(Box::new(Module(instance)))
}

fn start(wasm: &[u8]) -> Result<Instance, wasmi::Error> {
    let engine = Engine::new(Config::default().consume_fuel(true));
    let mut store = Store::new(&engine, ());
    store.set_fuel(FUEL_PER_CALL)?;
    let module = wasmi::Module::new(&engine, wasm)?;
    let instance = Linker::new(&engine).instantiate_and_start(&mut store, &module)?;
    Ok(Instance {
        memory: instance
            .get_memory(&store, "memory")
            .ok_or(wasmi::Error::new("it has no memory"))?,
        input: instance.get_typed_func(&store, "ic_input")?,
        call: instance.get_typed_func(&store, "ic_call")?,
        output: instance.get_typed_func(&store, "ic_output")?,
        store,
    })
}

fn explain(error: impl Into<wasmi::Error>) -> String {
    let error = error.into();
    match error.as_trap_code() {
        Some(TrapCode::OutOfFuel) => "it ran for too long".into(),
        _ => ic_protocol::clean_text(&error.to_string(), 200),
    }
}

impl Exports for Instance {
    fn write_input(&mut self, bytes: &[u8]) -> Result<(), String> {
        self.store.set_fuel(FUEL_PER_CALL).map_err(explain)?;
        let address = self.input.call(&mut self.store, bytes.len() as u32).map_err(explain)?;
        self.memory.write(&mut self.store, address as usize, bytes).map_err(explain)
    }

    fn call(&mut self, number: u32, argument: u32) -> Result<i32, String> {
        self.call.call(&mut self.store, (number, argument)).map_err(explain)
    }

    fn read_output(&mut self, length: u32) -> Result<Vec<u8>, String> {
        let address = self.output.call(&mut self.store, ()).map_err(explain)?;
        let mut bytes = vec![0; length as usize];
        self.memory.read(&self.store, address as usize, &mut bytes).map_err(explain)?;
        Ok(bytes)
    }
}
