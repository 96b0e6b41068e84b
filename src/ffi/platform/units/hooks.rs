//! Unit I/O through a routine that the caller supplies: the way in for any other compiler.

use std::ffi::{c_char, c_int};
use std::sync::{Mutex, PoisonError};

use super::statement::{END_OF_FILE, Statement};

type Handler = unsafe extern "C-unwind" fn(c_int, c_int, *mut c_char, *mut c_int) -> c_int;

static HANDLER: Mutex<Option<Handler>> = Mutex::new(None);

/// The requests, as `denseqp_set_unit_handler` documents them; each `Mode` is one too.
const CLOSE: c_int = 3;
const READ: c_int = 4;
const WRITE: c_int = 5;

pub fn set_handler(handler: Option<Handler>) {
    *HANDLER.lock().unwrap_or_else(PoisonError::into_inner) = handler;
}

pub fn handler() -> Option<Handler> {
    *HANDLER.lock().ok()?
}

pub fn execute(unit: i32, statement: Statement) -> Option<i32> {
    let handler = handler()?;
    let request = |request, text: &mut [u8]| {
        let mut len = c_int::try_from(text.len()).unwrap_or(c_int::MAX);
        // SAFETY: whoever installed the handler promised that it keeps within `len` bytes.
        let status = unsafe { handler(request, unit, text.as_mut_ptr().cast(), &mut len) };
        (status, usize::try_from(len).unwrap_or(0).min(text.len()))
    };
    Some(match statement {
        Statement::Open(path, mode) => request(mode as c_int, &mut path.to_vec()).0,
        Statement::Close => request(CLOSE, &mut []).0,
        Statement::Read(buffer, size) => {
            let (status, len) = request(READ, buffer);
            *size = if status < 0 { 0 } else { len };
            status.max(END_OF_FILE)
        }
        Statement::Write(line) => request(WRITE, &mut line.to_vec()).0,
        Statement::Flush => 0,
    })
}
