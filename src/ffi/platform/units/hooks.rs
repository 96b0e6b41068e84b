//! Unit I/O through a routine that the caller supplies: the way in for any other compiler.

use std::ffi::{c_char, c_int};
use std::sync::{Mutex, PoisonError};

use super::runtime::{IoStatus, Runtime, checked};
use crate::ffi::platform::stream::Mode;

type Handler = unsafe extern "C-unwind" fn(c_int, c_int, *mut c_char, *mut c_int) -> c_int;

static HANDLER: Mutex<Option<Handler>> = Mutex::new(None);

/// The requests, as `denseqp_set_unit_handler` documents them; each [`Mode`] is one too.
const CLOSE: c_int = 3;
const READ: c_int = 4;
const WRITE: c_int = 5;

pub struct Hooks(Handler);

impl Hooks {
    pub fn install(handler: Option<Handler>) {
        *HANDLER.lock().unwrap_or_else(PoisonError::into_inner) = handler;
    }

    pub(super) fn installed() -> Option<Self> {
        HANDLER.lock().ok()?.map(Self)
    }

    /// Returns the status, and the length as the handler left it.
    fn request(&self, request: c_int, unit: i32, text: &mut [u8]) -> (c_int, usize) {
        let mut len = c_int::try_from(text.len()).unwrap_or(c_int::MAX);
        // SAFETY: whoever installed the handler promised that it keeps within `len` bytes.
        let status = unsafe { self.0(request, unit, text.as_mut_ptr().cast(), &mut len) };
        (status, usize::try_from(len).unwrap_or(0).min(text.len()))
    }
}

impl Runtime for Hooks {
    fn write_line(&self, unit: i32, line: &[u8]) {
        self.request(WRITE, unit, &mut line.to_vec());
    }

    fn read_line(&self, unit: i32, buffer: &mut [u8]) -> Result<Option<usize>, IoStatus> {
        match self.request(READ, unit, buffer) {
            (..0, _) => Ok(None),
            (status, len) => checked(status).map(|()| Some(len)),
        }
    }

    fn open(&self, unit: i32, path: &[u8], mode: Mode) -> Result<(), IoStatus> {
        checked(self.request(mode as c_int, unit, &mut path.to_vec()).0)
    }

    fn close(&self, unit: i32) -> Result<(), IoStatus> {
        checked(self.request(CLOSE, unit, &mut []).0)
    }
}
