//! The module's three functions. Input and output pass through one buffer.
#![expect(unsafe_code, reason = "only `no_mangle`, in a module that links with nothing")]

use std::cell::RefCell;

use ic_protocol::abi::{Call, Machine};
use ic_sim::BuiltIn;

thread_local! {
    static SIM: RefCell<BuiltIn> = RefCell::default();
    static BUFFER: RefCell<Vec<u8>> = RefCell::default();
}

/// Makes the buffer this long, and gives its address.
#[unsafe(no_mangle)]
extern "C" fn ic_input(length: usize) -> *mut u8 {
    BUFFER.with_borrow_mut(|buffer| {
        buffer.resize(length, 0);
        buffer.as_mut_ptr()
    })
}

/// Gives the length of the output. After a failure it gives that of the reason, inverted.
#[unsafe(no_mangle)]
extern "C" fn ic_call(number: u32, argument: u32) -> isize {
    let call = Call::numbered(number).ok_or("This sim has no such call".to_owned());
    let input = BUFFER.take();
    let result = call.and_then(|call| SIM.with_borrow_mut(|sim| sim.call(call, argument, &input)));
    let length = match &result {
        Ok(output) => output.len().cast_signed(),
        Err(reason) => !reason.len().cast_signed(),
    };
    BUFFER.set(result.unwrap_or_else(String::into_bytes));
    length
}

/// The address of the output.
#[unsafe(no_mangle)]
extern "C" fn ic_output() -> *const u8 {
    BUFFER.with_borrow(|buffer| buffer.as_ptr())
}
