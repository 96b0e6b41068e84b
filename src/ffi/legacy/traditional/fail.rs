//! What a routine does with its `NagError`.

use std::ffi::{CStr, c_int};

use super::types::{Integer, NagError};
use crate::compat::Fault;
use crate::compat::codes::{NAG_ERROR_BUF_LEN, Nag_ErrorCode};
use crate::ffi::boundary::Caller;
use crate::ffi::legacy::host::guarded;
use crate::ffi::platform::exit::terminate;
use crate::ffi::platform::stream::{Standard, Stream};

/// Runs a routine's body behind the boundary, and then does what `fail` asks for. The body may set
/// the `errnum` of its fault.
///
/// # Safety
/// `fail` is null, or writable with its `print` and `handler` set.
pub(super) unsafe fn run(
    routine: &CStr,
    fail: *mut NagError,
    body: impl FnOnce(&Caller, &mut Integer) -> Result<(), Fault>,
) {
    let (mut errnum, mut buffer) = (0, [0; NAG_ERROR_BUF_LEN - 1]);
    let (code, message) = match guarded(|caller| body(caller, &mut errnum)) {
        Ok(()) => (Nag_ErrorCode::NE_NOERROR, &b"NE_NOERROR:\n  No error."[..]),
        Err(fault) => (fault.code, fault.into_c_text(&mut buffer)),
    };
    let has_failed = code != Nag_ErrorCode::NE_NOERROR;
    // SAFETY: only `print` and `handler` are read, and the message leaves room for its NUL.
    unsafe {
        if has_failed && (fail.is_null() || (*fail).print != 0) {
            announce(routine, message, fail.is_null());
        }
        if fail.is_null() {
            return;
        }
        ((*fail).code, (*fail).errnum) = (code as c_int, errnum);
        let text = (&raw mut (*fail).message).cast::<u8>();
        text.copy_from_nonoverlapping(message.as_ptr(), message.len());
        text.add(message.len()).write(0);
        // Nothing is left to drop, so the handler may leave by `exit` or `longjmp`.
        if has_failed && let Some(handler) = (*fail).handler {
            handler(text.cast(), code as c_int, routine.as_ptr());
        }
    }
}

#[cold]
fn announce(routine: &CStr, message: &[u8], is_hard: bool) {
    let ending: &[u8] = if is_hard { b"Execution terminated.\n" } else { b"" };
    let _ = Stream::standard(Standard::Output).flush();
    let text = [b"denseqp routine ", routine.to_bytes(), b": ", message, b"\n", ending].concat();
    Stream::standard(Standard::Error).print(&text);
    if is_hard {
        terminate();
    }
}
