//! The caller's Fortran units, reached through whichever runtime its program contains.

mod flang;
mod gfortran;
mod hooks;
mod runtime;
mod stdio;

pub(in crate::ffi) use hooks::Hooks;
pub(in crate::ffi) use runtime::IoStatus;
use runtime::Runtime;

pub(in crate::ffi) use super::stream::Mode;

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
