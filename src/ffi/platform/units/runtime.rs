//! What every Fortran runtime does for a unit, and the conventions that they share.

use crate::ffi::platform::stream::Mode;

/// A runtime's nonzero IOSTAT, or the system's error number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::ffi) struct IoStatus(pub i32);

impl Mode {
    /// STATUS, ACTION and POSITION for Fortran's OPEN.
    pub(super) fn specifiers(self) -> [Option<&'static str>; 3] {
        match self {
            Self::Read => [Some("old"), Some("read"), None],
            Self::Write => [Some("replace"), None, None],
            Self::Append => [Some("unknown"), None, Some("append")],
        }
    }
}

/// Formatted, sequential input and output. A report that cannot be written is lost, as it must not
/// cost the caller its solution.
pub(super) trait Runtime {
    fn write_line(&self, unit: i32, line: &[u8]);
    fn flush(&self, unit: i32);
    fn read_line(&self, unit: i32, buffer: &mut [u8]) -> Result<Option<usize>, IoStatus>;
    fn open(&self, unit: i32, path: &[u8], mode: Mode) -> Result<(), IoStatus>;
    fn close(&self, unit: i32) -> Result<(), IoStatus>;
}

/// The source file that a runtime would name in a message.
pub(super) const SOURCE: &std::ffi::CStr = c"denseqp";
/// The one format that is ever used, so that no text is taken for a format.
pub(super) const FORMAT: &str = "(A)";

pub(super) fn checked(iostat: i32) -> Result<(), IoStatus> {
    if iostat == 0 { Ok(()) } else { Err(IoStatus(iostat)) }
}

/// The outcome of a non-advancing READ of `size` characters. Unlike an advancing one, that comes
/// back from a record without end.
pub(super) fn record(iostat: i32, size: usize) -> Result<Option<usize>, IoStatus> {
    const END_OF_FILE: i32 = -1;
    const END_OF_RECORD: i32 = -2;
    match iostat {
        END_OF_FILE if size == 0 => Ok(None),
        0 | END_OF_FILE | END_OF_RECORD => Ok(Some(size)),
        _ => Err(IoStatus(iostat)),
    }
}
