//! The text that goes with a status. It needs no heap, which may be what has run out.

use std::ffi::c_char;
use std::fmt::{self, Display, Write};

use super::codes::{DENSEQP_ERROR_ARGUMENT, DENSEQP_ERROR_INTERNAL};
use crate::ffi::boundary::Panic;

/// The bytes of a result's message, with its NUL.
pub const DENSEQP_MESSAGE_SIZE: usize = 256;

/// A value, or an error's code, whose reason has gone to a [`Message`].
pub(super) type Checked<T> = Result<T, i32>;

pub(super) struct Message {
    bytes: [u8; DENSEQP_MESSAGE_SIZE],
    len: usize,
}

impl Message {
    pub(super) fn new() -> Self {
        Self { bytes: [0; DENSEQP_MESSAGE_SIZE], len: 0 }
    }

    pub(super) fn text(&self) -> &[u8] {
        &self.bytes[..self.len]
    }

    /// Records the `text` that goes with `code`, and returns that.
    pub(super) fn tell(&mut self, code: i32, text: impl Display) -> i32 {
        // An error here only means that the text was cut short.
        let _ = write!(self, "{text}");
        code
    }

    /// The same for an error.
    #[cold]
    pub(super) fn refuse(&mut self, code: i32, reason: impl Display) -> i32 {
        self.tell(code, reason)
    }

    /// Refuses an argument unless `holds`.
    #[inline]
    pub(super) fn require(&mut self, holds: bool, reason: impl Display) -> Checked<()> {
        if holds { Ok(()) } else { Err(self.refuse(DENSEQP_ERROR_ARGUMENT, reason)) }
    }

    pub(super) fn admit(&mut self, Panic(bug): &Panic) -> i32 {
        self.refuse(DENSEQP_ERROR_INTERNAL, format_args!("internal error, please report it: {bug}"))
    }
}

impl Write for Message {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let room = &mut self.bytes[self.len..];
        let len = text.len().min(room.len());
        room[..len].copy_from_slice(&text.as_bytes()[..len]);
        self.len += len;
        if len == text.len() { Ok(()) } else { Err(fmt::Error) }
    }
}

/// Writes the whole UTF-8 characters of `text` that fit, and a NUL.
///
/// # Safety
/// `target` is null, or has room for `size` bytes.
#[inline]
pub(super) unsafe fn copy_text(text: &[u8], target: *mut c_char, size: usize) {
    if target.is_null() || size == 0 {
        return;
    }
    let len = match text.get(..size - 1) {
        Some(start) => str::from_utf8(start).map_or_else(|cut| cut.valid_up_to(), str::len),
        None => text.len(),
    };
    // SAFETY: `target` is not null, so it has `size` bytes, and `len < size`.
    unsafe {
        target.copy_from_nonoverlapping(text.as_ptr().cast(), len);
        target.add(len).write(0);
    }
}
