//! The caller's Fortran units, reached through whichever runtime its program contains.

mod flang;
mod gfortran;
mod hooks;
mod statement;
mod stdio;
mod unreachable;

pub use hooks::set_handler;
pub use statement::Statement;
use statement::{END_OF_FILE, END_OF_RECORD, Runtime};
use unreachable::Substitute;

/// Looks afresh each time, since Fortran code may be loaded after this library. flang comes before
/// gfortran, whose runtime also arrives with libraries such as LAPACK. For the same reason, so does a
/// runtime that is out of reach.
fn runtime() -> Runtime {
    match hooks::handler() {
        Some(_) => hooks::execute,
        None if flang::is_linked() => flang::execute,
        None if unreachable::is_certain() => beside_the_programs_units,
        None if gfortran::is_linked() => gfortran::execute,
        None => stdio::execute,
    }
}

/// C's streams, in a program that has buffers of its own for the same ones.
fn beside_the_programs_units(unit: i32, statement: Statement) -> Option<i32> {
    if matches!(statement, Statement::Open(..)) {
        unreachable::announce(unit, Substitute::OpenedFile);
    } else if stdio::is_standard(unit) {
        unreachable::announce(unit, Substitute::StandardStream);
        gfortran::flush_in_any_version(unit);
    }
    stdio::execute(unit, statement)
}

/// Returns IOSTAT, or the system's error number.
pub fn execute(unit: i32, statement: Statement) -> i32 {
    runtime()(unit, statement).unwrap_or(libc::ENOSYS)
}

/// Writes each line as a record, unless the unit is negative. What cannot be written is lost, as it
/// must not cost the caller its solution.
pub fn write<'a>(unit: i32, lines: impl IntoIterator<Item = &'a [u8]>) {
    if unit >= 0 {
        // A C program that happens to contain a Fortran runtime has two buffers for one stream.
        stdio::flush_standard(unit);
        let statements = lines.into_iter().map(Statement::Write).chain([Statement::Flush]);
        let runtime = runtime();
        statements.for_each(|statement| _ = runtime(unit, statement));
    }
}

/// Reads as much of the next record as fits, and returns that length; `None` is the end of the
/// file, and an error is IOSTAT.
pub fn read_line(unit: i32, buffer: &mut [u8]) -> Result<Option<usize>, i32> {
    // No unit has this number, which flang 16 would take for standard input.
    if unit == -1 {
        return Err(libc::EBADF);
    }
    let mut size = 0;
    match execute(unit, Statement::Read(buffer, &mut size)) {
        END_OF_FILE if size == 0 => Ok(None),
        0 | END_OF_FILE | END_OF_RECORD => Ok(Some(size)),
        iostat => Err(iostat),
    }
}
