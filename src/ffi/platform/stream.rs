//! C's streams, so that what is read and written stays in order with a C caller's own use of them.

use std::ffi::CString;
use std::io;

use libc::FILE;

/// How a file is opened, numbered as X04ACF does.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Read,
    Write,
    Append,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Standard {
    Input,
    Output,
    Error,
}

/// An open stream. Unless it is a standard one, it is closed when dropped.
pub struct Stream {
    file: *mut FILE,
    is_owned: bool,
}

// SAFETY: a C stream may be used from any thread.
unsafe impl Send for Stream {}

impl Stream {
    pub fn standard(which: Standard) -> Self {
        Self { file: standard(which), is_owned: false }
    }

    pub fn open(path: &[u8], mode: Mode) -> io::Result<Self> {
        let path = CString::new(path).map_err(|_| io::Error::from_raw_os_error(libc::EINVAL))?;
        // As text, Windows would end a file at the byte 26, which UTF-16 may contain.
        let mode = [c"rb", c"w", c"a"][mode as usize];
        // SAFETY: both are C strings.
        let file = unsafe { libc::fopen(path.as_ptr(), mode.as_ptr()) };
        let is_open = !file.is_null();
        is_open.then(|| Self { file, is_owned: true }).ok_or_else(last_error)
    }

    pub fn write(&self, text: &[u8]) {
        // SAFETY: the stream is open, and the text has this length.
        unsafe { libc::fwrite(text.as_ptr().cast(), 1, text.len(), self.file) };
    }

    /// Writes and flushes. Text that cannot be written is lost, as it must not cost the caller its
    /// solution.
    pub fn print(&self, text: &[u8]) {
        self.write(text);
        let _ = self.flush();
    }

    pub fn flush(&self) -> io::Result<()> {
        // SAFETY: the stream is open.
        (unsafe { libc::fflush(self.file) } == 0).then_some(()).ok_or_else(last_error)
    }

    /// Reads as much of the next line as fits, and returns that length; `None` is the end of the file.
    pub fn read_line(&self, buffer: &mut [u8]) -> io::Result<Option<usize>> {
        for (len, slot) in buffer.iter_mut().enumerate() {
            // SAFETY: the stream is open.
            match u8::try_from(unsafe { libc::fgetc(self.file) }) {
                Ok(b'\n') => return Ok(Some(len)),
                Ok(byte) => *slot = byte,
                // SAFETY: the stream is open.
                Err(_) if unsafe { libc::ferror(self.file) } != 0 => {
                    return Err(last_error());
                }
                Err(_) => return Ok((len > 0).then_some(len)),
            }
        }
        Ok(Some(buffer.len()))
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        if self.is_owned {
            // SAFETY: the stream is open, and is not used again.
            unsafe { libc::fclose(self.file) };
        }
    }
}

#[cfg(unix)]
fn last_error() -> io::Error {
    io::Error::last_os_error()
}

/// Windows' own last error is not C's, and may be stale or zero.
#[cfg(windows)]
fn last_error() -> io::Error {
    unsafe extern "C" {
        fn _errno() -> *mut libc::c_int;
    }
    // SAFETY: the C runtime has a text for every number, which lasts until this thread asks again.
    let text = unsafe { std::ffi::CStr::from_ptr(libc::strerror(*_errno())) };
    io::Error::other(text.to_string_lossy())
}

#[cfg(unix)]
fn standard(which: Standard) -> *mut FILE {
    unsafe extern "C" {
        #[cfg_attr(any(target_vendor = "apple", target_os = "freebsd"), link_name = "__stdinp")]
        static mut stdin: *mut FILE;
        #[cfg_attr(any(target_vendor = "apple", target_os = "freebsd"), link_name = "__stdoutp")]
        static mut stdout: *mut FILE;
        #[cfg_attr(any(target_vendor = "apple", target_os = "freebsd"), link_name = "__stderrp")]
        static mut stderr: *mut FILE;
    }
    // SAFETY: the C library sets these before the program starts.
    unsafe { [stdin, stdout, stderr][which as usize] }
}

/// The program may have another C runtime than this library. What it has written there comes first.
#[cfg(windows)]
fn standard(which: Standard) -> *mut FILE {
    use std::mem::transmute;

    use super::windows::{UNIVERSAL_CRT, export};

    type Standards = Option<unsafe extern "C" fn(u32) -> *mut FILE>;
    type Flush = Option<unsafe extern "C" fn(*mut FILE) -> libc::c_int>;
    unsafe extern "C" {
        safe fn __acrt_iob_func(descriptor: u32) -> *mut FILE;
    }
    let [stream, flush] = [c"__acrt_iob_func", c"fflush"].map(|name| export(UNIVERSAL_CRT, name));
    // SAFETY: each address is null, or that of a function of this type; the stream is that runtime's.
    unsafe {
        if let Some(stream) = transmute::<*mut libc::c_void, Standards>(stream)
            && let Some(flush) = transmute::<*mut libc::c_void, Flush>(flush)
            && which != Standard::Input
        {
            flush(stream(which as u32));
        }
    }
    __acrt_iob_func(which as u32)
}
