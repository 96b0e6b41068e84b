//! Units for a program without a Fortran runtime: 5, 6 and 0 are C's standard streams, and any
//! other is the file that was opened on it, or else `fort.N`.

use std::collections::BTreeMap;
use std::ffi::CString;
use std::sync::{Mutex, MutexGuard, PoisonError};

use libc::FILE;

use super::{IoStatus, Mode, Runtime};

/// The stream that a unit is connected to from the start.
fn standard(unit: i32) -> Option<*mut FILE> {
    let descriptor = [5, 6, 0].iter().position(|&standard| standard == unit)?;
    #[cfg(not(windows))]
    {
        const _: () = assert!(cfg!(unix), "the standard streams of this platform are unknown");
        unsafe extern "C" {
            #[cfg_attr(any(target_vendor = "apple", target_os = "freebsd"), link_name = "__stdinp")]
            static mut stdin: *mut FILE;
            #[cfg_attr(
                any(target_vendor = "apple", target_os = "freebsd"),
                link_name = "__stdoutp"
            )]
            static mut stdout: *mut FILE;
            #[cfg_attr(
                any(target_vendor = "apple", target_os = "freebsd"),
                link_name = "__stderrp"
            )]
            static mut stderr: *mut FILE;
        }
        // SAFETY: the C library sets these before the program starts.
        Some(unsafe { [stdin, stdout, stderr] }[descriptor])
    }
    #[cfg(windows)]
    {
        unsafe extern "C" {
            safe fn __acrt_iob_func(descriptor: u32) -> *mut FILE;
        }
        Some(__acrt_iob_func(descriptor as u32))
    }
}

pub(super) fn flush_standard(unit: i32) {
    if let Some(stream) = standard(unit).filter(|_| unit != 5) {
        // SAFETY: a standard stream is open.
        unsafe { libc::fflush(stream) };
    }
}

/// A file that this module opened.
struct File(*mut FILE);

// SAFETY: a C stream may be used from any thread.
unsafe impl Send for File {}

impl File {
    fn open(path: &[u8], mode: Mode) -> Result<Self, IoStatus> {
        let path = CString::new(path).map_err(|_| IoStatus(libc::EINVAL))?;
        let mode = [c"r", c"w", c"a"][mode as usize];
        // SAFETY: both are C strings.
        let stream = unsafe { libc::fopen(path.as_ptr(), mode.as_ptr()) };
        if stream.is_null() { Err(last_error()) } else { Ok(Self(stream)) }
    }
}

fn last_error() -> IoStatus {
    IoStatus(std::io::Error::last_os_error().raw_os_error().unwrap_or(libc::EIO))
}

fn files() -> MutexGuard<'static, BTreeMap<i32, File>> {
    static FILES: Mutex<BTreeMap<i32, File>> = Mutex::new(BTreeMap::new());
    FILES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Lends the unit's stream, which stays open meanwhile.
fn with_stream<T>(
    unit: i32,
    mode: Mode,
    action: impl FnOnce(*mut FILE) -> T,
) -> Result<T, IoStatus> {
    let mut files = files();
    let stream = match files.get(&unit).map(|file| file.0).or_else(|| standard(unit)) {
        Some(stream) => stream,
        None if unit < 0 => return Err(IoStatus(libc::EBADF)),
        None => files.entry(unit).or_insert(File::open(format!("fort.{unit}").as_bytes(), mode)?).0,
    };
    Ok(action(stream))
}

pub(super) struct Stdio;

impl Runtime for Stdio {
    fn write_line(&self, unit: i32, line: &[u8]) {
        let record = [line, b"\n"].concat();
        // SAFETY: the stream is open, and the record has this length.
        let _ = with_stream(unit, Mode::Write, |stream| unsafe {
            libc::fwrite(record.as_ptr().cast(), 1, record.len(), stream)
        });
    }

    fn flush(&self, unit: i32) {
        // SAFETY: the stream is open.
        let _ = with_stream(unit, Mode::Write, |stream| unsafe { libc::fflush(stream) });
    }

    fn read_line(&self, unit: i32, buffer: &mut [u8]) -> Result<Option<usize>, IoStatus> {
        with_stream(unit, Mode::Read, |stream| {
            for (len, slot) in buffer.iter_mut().enumerate() {
                // SAFETY: the stream is open.
                match u8::try_from(unsafe { libc::fgetc(stream) }) {
                    Ok(b'\n') => return Ok(Some(len)),
                    Ok(byte) => *slot = byte,
                    // SAFETY: as above.
                    Err(_) if unsafe { libc::ferror(stream) } != 0 => return Err(last_error()),
                    Err(_) => return Ok((len > 0).then_some(len)),
                }
            }
            Ok(Some(buffer.len()))
        })?
    }

    fn open(&self, unit: i32, path: &[u8], mode: Mode) -> Result<(), IoStatus> {
        files().insert(unit, File::open(path, mode)?);
        Ok(())
    }

    fn close(&self, unit: i32) -> Result<(), IoStatus> {
        match files().remove(&unit) {
            // SAFETY: the stream is open, and no longer listed.
            Some(file) if unsafe { libc::fclose(file.0) } != 0 => Err(last_error()),
            _ => Ok(()),
        }
    }
}
