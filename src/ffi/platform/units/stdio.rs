//! Units for a program without a Fortran runtime: 5, 6 and 0 are C's standard streams, and any
//! other is the file that was opened on it, or else `fort.N`.

use std::collections::BTreeMap;
use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::runtime::{IoStatus, Runtime};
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

pub(super) fn flush_standard(unit: i32) {
    let _ = standard(unit).filter(|_| unit != 5).map(|stream| stream.flush());
}

fn errno(error: io::Error) -> IoStatus {
    error.raw_os_error().unwrap_or(libc::EIO)
}

/// The streams that this module has opened, by unit.
fn files() -> MutexGuard<'static, BTreeMap<i32, (Stream, Mode)>> {
    static FILES: Mutex<BTreeMap<i32, (Stream, Mode)>> = Mutex::new(BTreeMap::new());
    FILES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Lends the unit's stream, which stays open meanwhile.
fn with_stream<T>(unit: i32, mode: Mode, action: impl FnOnce(&Stream) -> T) -> Result<T, IoStatus> {
    let mut files = files();
    Ok(match (files.get(&unit), standard(unit)) {
        (Some((stream, _)), _) => action(stream),
        (_, Some(stream)) => action(&stream),
        _ if unit < 0 => return Err(libc::EBADF),
        _ => {
            let stream = Stream::open(format!("fort.{unit}").as_bytes(), mode).map_err(errno)?;
            action(&files.entry(unit).or_insert((stream, mode)).0)
        }
    })
}

pub(super) struct Stdio;

impl Runtime for Stdio {
    fn write_line(&self, unit: i32, line: &[u8]) {
        let _ = with_stream(unit, Mode::Write, |stream| stream.write(&[line, b"\n"].concat()));
    }

    fn flush(&self, unit: i32) {
        let _ = with_stream(unit, Mode::Write, Stream::flush);
    }

    fn read_line(&self, unit: i32, buffer: &mut [u8]) -> Result<Option<usize>, IoStatus> {
        with_stream(unit, Mode::Read, |stream| stream.read_line(buffer))?.map_err(errno)
    }

    fn open(&self, unit: i32, path: &[u8], mode: Mode) -> Result<(), IoStatus> {
        files().insert(unit, (Stream::open(path, mode).map_err(errno)?, mode));
        Ok(())
    }

    fn close(&self, unit: i32) -> Result<(), IoStatus> {
        let output = files().remove(&unit).filter(|&(_, mode)| mode != Mode::Read);
        output.map_or(Ok(()), |(stream, _)| stream.flush().map_err(errno))
    }
}
