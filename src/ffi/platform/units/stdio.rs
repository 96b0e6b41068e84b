//! Units for a program without a Fortran runtime: 5, 6 and 0 are C's standard streams, and any
//! other is the file that was opened on it, or else `fort.N`.

use std::collections::btree_map::{BTreeMap, Entry};
use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::statement::{END_OF_FILE, Statement};
use super::unreachable::{self, Substitute};
use crate::ffi::platform::stream::{Mode, Standard, Stream};

/// The stream that a unit is connected to from the start.
fn standard(unit: i32) -> Option<Stream> {
    match unit {
        5 => Some(Stream::standard(Standard::Input)),
        6 => Some(Stream::standard(Standard::Output)),
        0 => Some(Stream::standard(Standard::Error)),
        _ => None,
    }
}

/// Whether the unit is still connected to one of C's standard streams.
pub fn is_standard(unit: i32) -> bool {
    standard(unit).is_some() && !files().contains_key(&unit)
}

pub fn flush_standard(unit: i32) {
    let _ = standard(unit).filter(|_| unit != 5).map(|stream| stream.flush());
}

/// The streams that this module has opened, by unit.
fn files() -> MutexGuard<'static, BTreeMap<i32, (Stream, Mode)>> {
    static FILES: Mutex<BTreeMap<i32, (Stream, Mode)>> = Mutex::new(BTreeMap::new());
    FILES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Lends the unit's stream, which stays open meanwhile.
fn with_stream<T>(unit: i32, mode: Mode, action: impl FnOnce(&Stream) -> T) -> io::Result<T> {
    Ok(match (files().entry(unit), standard(unit)) {
        (Entry::Occupied(file), _) => action(&file.get().0),
        (_, Some(stream)) => action(&stream),
        _ if unit < 0 => return Err(io::Error::from_raw_os_error(libc::EBADF)),
        (Entry::Vacant(place), _) => {
            if unreachable::is_certain() || unreachable::is_possible() {
                unreachable::announce(unit, Substitute::DefaultFile);
            }
            action(&place.insert((Stream::open(format!("fort.{unit}").as_bytes(), mode)?, mode)).0)
        }
    })
}

pub fn execute(unit: i32, statement: Statement) -> Option<i32> {
    let outcome = match statement {
        Statement::Open(path, mode) => {
            Stream::open(path, mode).map(|stream| _ = files().insert(unit, (stream, mode)))
        }
        Statement::Close => {
            let output = files().remove(&unit).filter(|&(_, mode)| mode != Mode::Read);
            output.map_or(Ok(()), |(stream, _)| stream.flush())
        }
        Statement::Read(buffer, size) => {
            match with_stream(unit, Mode::Read, |stream| stream.read_line(buffer)).flatten() {
                Ok(None) => return Some(END_OF_FILE),
                record => record.map(|len| *size = len.unwrap_or(0)),
            }
        }
        Statement::Write(line) => {
            with_stream(unit, Mode::Write, |it| it.write(&[line, b"\n"].concat()))
        }
        Statement::Flush => with_stream(unit, Mode::Write, Stream::flush).flatten(),
    };
    Some(outcome.map_or_else(|error| error.raw_os_error().unwrap_or(libc::EIO), |()| 0))
}
