//! The caller's Fortran units, reached through whichever runtime its program contains.

mod flang;
mod gfortran;
mod hooks;
mod runtime;
mod stdio;

pub use hooks::Hooks;
use runtime::Runtime;

/// Looks afresh each time, since Fortran code may be loaded after this library. flang comes before
/// gfortran, whose runtime also arrives with libraries such as LAPACK.
pub fn with_runtime<T>(action: impl FnOnce(&dyn Runtime) -> T) -> T {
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
pub fn write<'a>(unit: i32, lines: impl IntoIterator<Item = &'a [u8]>) {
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
