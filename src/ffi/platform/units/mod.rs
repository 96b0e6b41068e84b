//! The caller's Fortran units, reached through whichever runtime its program contains.

mod flang;
mod gfortran;
mod hooks;
mod stdio;

pub(in crate::ffi) use hooks::Hooks;

pub(in crate::ffi) use super::stream::Mode;

/// A runtime's nonzero IOSTAT, or the system's error number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::ffi) struct IoStatus(pub i32);

impl Mode {
    /// STATUS, ACTION and POSITION for Fortran's OPEN.
    fn specifiers(self) -> [Option<&'static str>; 3] {
        match self {
            Self::Read => [Some("old"), Some("read"), None],
            Self::Write => [Some("replace"), None, None],
            Self::Append => [Some("unknown"), None, Some("append")],
        }
    }
}

/// Formatted, sequential input and output. A report that cannot be written is lost, as it must not
/// cost the caller its solution.
trait Runtime {
    fn write_line(&self, unit: i32, line: &[u8]);
    fn flush(&self, unit: i32);
    fn read_line(&self, unit: i32, buffer: &mut [u8]) -> Result<Option<usize>, IoStatus>;
    fn open(&self, unit: i32, path: &[u8], mode: Mode) -> Result<(), IoStatus>;
    fn close(&self, unit: i32) -> Result<(), IoStatus>;
}

/// Looks afresh each time, since Fortran code may be loaded after this library. flang comes before
/// gfortran, whose runtime also arrives with libraries such as LAPACK.
fn with_runtime<T>(action: impl FnOnce(&dyn Runtime) -> T) -> T {
    if let Some(hooks) = Hooks::installed() {
        action(&hooks)
    } else if let Some(flang) = flang::Flang::find() {
        action(&flang)
    } else if let Some(gfortran) = gfortran::Gfortran::find() {
        action(&gfortran)
    } else {
        action(&stdio::Stdio)
    }
}

/// Writes each line as a record, unless the unit is negative.
pub(in crate::ffi) fn write<'a>(unit: i32, lines: impl IntoIterator<Item = &'a [u8]>) {
    if unit < 0 {
        return;
    }
    with_runtime(|runtime| {
        // A C program that happens to contain a Fortran runtime has two buffers for one stream.
        stdio::flush_standard(unit);
        lines.into_iter().for_each(|line| runtime.write_line(unit, line));
        runtime.flush(unit);
    });
}

/// As [`write`], for the lines of a text.
pub(in crate::ffi) fn write_text(unit: i32, text: &str) {
    write(unit, text.lines().map(str::as_bytes));
}

/// Reads as much of the next record as fits, and returns that length; `None` is the end of the file.
pub(in crate::ffi) fn read_line(unit: i32, buffer: &mut [u8]) -> Result<Option<usize>, IoStatus> {
    with_runtime(|runtime| runtime.read_line(unit, buffer))
}

/// Connects a file to a unit, in place of any other.
pub(in crate::ffi) fn open(unit: i32, path: &[u8], mode: Mode) -> Result<(), IoStatus> {
    with_runtime(|runtime| {
        // Fortran would not start again on a file that the unit already has.
        let _ = runtime.close(unit);
        runtime.open(unit, path, mode)
    })
}

pub(in crate::ffi) fn close(unit: i32) -> Result<(), IoStatus> {
    with_runtime(|runtime| runtime.close(unit))
}

/// The source file that a runtime would name in a message.
const SOURCE: &std::ffi::CStr = c"denseqp";
/// The one format that is ever used, so that no text is taken for a format.
const FORMAT: &str = "(A)";

fn checked(iostat: i32) -> Result<(), IoStatus> {
    if iostat == 0 { Ok(()) } else { Err(IoStatus(iostat)) }
}

/// The outcome of a non-advancing READ of `size` characters. Unlike an advancing one, that comes
/// back from a record without end.
fn record(iostat: i32, size: usize) -> Result<Option<usize>, IoStatus> {
    const END_OF_FILE: i32 = -1;
    const END_OF_RECORD: i32 = -2;
    match iostat {
        END_OF_FILE if size == 0 => Ok(None),
        0 | END_OF_FILE | END_OF_RECORD => Ok(Some(size)),
        _ => Err(IoStatus(iostat)),
    }
}
