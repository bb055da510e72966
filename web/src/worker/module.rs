//! Runs a replay's own sim on the browser's engine.
//!
//! Its memory was capped before it got here. Nothing in a worker can stop it once it runs, so the
//! page watches for that.

use ic_protocol::abi::Machine;
use ic_replay::{Exports, Module};
use js_sys::{ArrayBuffer, Function, Object, Reflect, Uint8Array, WebAssembly};
use wasm_bindgen::{JsCast, JsValue};

struct Instance {
    memory: WebAssembly::Memory,
    input: Function,
    call: Function,
    output: Function,
}

pub(super) fn load(wasm: &[u8]) -> Result<Box<dyn Machine>, String> {
    let module = WebAssembly::Module::new(&Uint8Array::from(wasm)).map_err(explain)?;
    let exports = WebAssembly::Instance::new(&module, &Object::new()).map_err(explain)?.exports();
    Ok(Box::new(Module(Instance {
        memory: export(&exports, "memory")?,
        input: export(&exports, "ic_input")?,
        call: export(&exports, "ic_call")?,
        output: export(&exports, "ic_output")?,
    })))
}

fn export<T: JsCast>(exports: &Object, name: &str) -> Result<T, String> {
    let value = Reflect::get(exports, &name.into()).and_then(JsCast::dyn_into);
    value.map_err(|_| format!("it does not export {name}"))
}

fn explain(error: JsValue) -> String {
    let message = error.dyn_into::<js_sys::Error>().map(|error| String::from(error.message()));
    ic_protocol::clean_text(&message.unwrap_or_default(), 200)
}

fn number(result: Result<JsValue, JsValue>) -> Result<i32, String> {
    Ok(result.map_err(explain)?.as_f64().ok_or("it gave no number")? as i32)
}

impl Instance {
    fn window(&self, address: i32, length: u32) -> Result<Uint8Array, String> {
        let (buffer, address) = (self.memory.buffer(), address.cast_unsigned());
        let end = address.checked_add(length);
        end.filter(|&end| end <= buffer.unchecked_ref::<ArrayBuffer>().byte_length())
            .map(|_| Uint8Array::new_with_byte_offset_and_length(&buffer, address, length))
            .ok_or("it points outside its memory".into())
    }
}

impl Exports for Instance {
    fn write_input(&mut self, bytes: &[u8]) -> Result<(), String> {
        let length = bytes.len() as u32;
        let address = number(self.input.call1(&JsValue::NULL, &length.into()))?;
        self.window(address, length).map(|window| window.copy_from(bytes))
    }

    fn call(&mut self, call: u32, argument: u32) -> Result<i32, String> {
        number(self.call.call2(&JsValue::NULL, &call.into(), &argument.into()))
    }

    fn read_output(&mut self, length: u32) -> Result<Vec<u8>, String> {
        Ok(self.window(number(self.output.call0(&JsValue::NULL))?, length)?.to_vec())
    }
}
