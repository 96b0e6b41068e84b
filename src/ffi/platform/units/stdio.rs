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
        5 => Some(Standard::Input),
        6 => Some(Standard::Output),
        0 => Some(Standard::Error),
        _ => None,
    }
    .map(Stream::standard)
}

pub(super) fn flush_standard(unit: i32) {
    let _ = standard(unit).filter(|_| unit != 5).map(|stream| stream.flush());
}

impl From<io::Error> for IoStatus {
    fn from(error: io::Error) -> Self {
        Self(error.raw_os_error().unwrap_or(libc::EIO))
    }
}

/// A stream that this module opened.
struct File {
    stream: Stream,
    mode: Mode,
}

impl File {
    fn open(path: &[u8], mode: Mode) -> io::Result<Self> {
        Ok(Self { stream: Stream::open(path, mode)?, mode })
    }
}

fn files() -> MutexGuard<'static, BTreeMap<i32, File>> {
    static FILES: Mutex<BTreeMap<i32, File>> = Mutex::new(BTreeMap::new());
    FILES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Lends the unit's stream, which stays open meanwhile.
fn with_stream<T>(unit: i32, mode: Mode, action: impl FnOnce(&Stream) -> T) -> Result<T, IoStatus> {
    let mut files = files();
    Ok(match (files.get(&unit), standard(unit)) {
        (Some(file), _) => action(&file.stream),
        (_, Some(stream)) => action(&stream),
        _ if unit < 0 => return Err(IoStatus(libc::EBADF)),
        _ => {
            let file = File::open(format!("fort.{unit}").as_bytes(), mode)?;
            action(&files.entry(unit).or_insert(file).stream)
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
        Ok(with_stream(unit, Mode::Read, |stream| stream.read_line(buffer))??)
    }

    fn open(&self, unit: i32, path: &[u8], mode: Mode) -> Result<(), IoStatus> {
        files().insert(unit, File::open(path, mode)?);
        Ok(())
    }

    fn close(&self, unit: i32) -> Result<(), IoStatus> {
        match files().remove(&unit) {
            Some(file) if file.mode != Mode::Read => Ok(file.stream.flush()?),
            _ => Ok(()),
        }
    }
}
