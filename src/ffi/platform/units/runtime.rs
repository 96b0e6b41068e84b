//! What every Fortran runtime does for a unit, and the conventions that they share.

use crate::ffi::platform::stream::Mode;

/// A runtime's nonzero IOSTAT, or the system's error number.
pub type IoStatus = i32;

/// Pairs a runtime's STATUS, ACTION and POSITION with the values, if any, that OPEN gives them.
pub fn specifiers<T>(mode: Mode, keys: [T; 3]) -> impl Iterator<Item = (T, &'static [u8])> {
    let values = match mode {
        Mode::Read => ["old", "read", ""],
        Mode::Write => ["replace", "", ""],
        Mode::Append => ["unknown", "", "append"],
    };
    keys.into_iter().zip(values.map(str::as_bytes)).filter(|(_, value)| !value.is_empty())
}

/// Formatted, sequential input and output. A report that cannot be written is lost, as it must not
/// cost the caller its solution.
pub trait Runtime {
    fn write_line(&self, unit: i32, line: &[u8]);
    fn flush(&self, _unit: i32) {}
    /// Reads as much of the next record as fits, and returns that length; `None` is the end of the
    /// file.
    fn read_line(&self, unit: i32, buffer: &mut [u8]) -> Result<Option<usize>, IoStatus>;
    fn open(&self, unit: i32, path: &[u8], mode: Mode) -> Result<(), IoStatus>;
    fn close(&self, unit: i32) -> Result<(), IoStatus>;
}

/// The source file that a runtime would name in a message.
pub const SOURCE: &std::ffi::CStr = c"denseqp";
/// The one format that is ever used, so that no text is taken for a format.
pub const FORMAT: &str = "(A)";

pub fn checked(iostat: i32) -> Result<(), IoStatus> {
    if iostat == 0 { Ok(()) } else { Err(iostat) }
}

/// The outcome of a non-advancing READ of `size` characters. Unlike an advancing one, that comes
/// back from a record without end.
pub fn record(iostat: i32, size: usize) -> Result<Option<usize>, IoStatus> {
    const END_OF_FILE: i32 = -1;
    const END_OF_RECORD: i32 = -2;
    match iostat {
        END_OF_FILE if size == 0 => Ok(None),
        0 | END_OF_FILE | END_OF_RECORD => Ok(Some(size)),
        _ => Err(iostat),
    }
}
