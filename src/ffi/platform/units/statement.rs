//! Fortran's I/O statements, and the conventions that the runtimes share.

use crate::ffi::platform::stream::Mode;

/// Formatted, sequential input and output.
pub enum Statement<'a> {
    /// Connects the file of this name.
    Open(&'a [u8], Mode),
    Close,
    /// Reads as much of the next record as fits, and sets that length. It is non-advancing, so that
    /// it comes back from a record without end.
    Read(&'a mut [u8], &'a mut usize),
    Write(&'a [u8]),
    Flush,
}

/// Runs a statement on a unit, and returns IOSTAT or the system's error number. `None` is a
/// statement that the runtime lacks, as it may in a static link.
pub type Runtime = fn(i32, Statement) -> Option<i32>;

pub const END_OF_FILE: i32 = -1;
pub const END_OF_RECORD: i32 = -2;

/// Pairs a runtime's STATUS, ACTION and POSITION with the values, if any, that OPEN gives them.
pub fn specifiers<T>(mode: Mode, keys: [T; 3]) -> impl Iterator<Item = (T, &'static [u8])> {
    let values = match mode {
        Mode::Read => ["old", "read", ""],
        Mode::Write => ["replace", "", ""],
        Mode::Append => ["unknown", "", "append"],
    };
    keys.into_iter().zip(values.map(str::as_bytes)).filter(|(_, value)| !value.is_empty())
}

/// The source file that a runtime would name in a message.
pub const SOURCE: &std::ffi::CStr = c"denseqp";
/// The one format that is ever used, so that no text is taken for a format.
pub const FORMAT: &str = "(A)";
