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
        let mode = [c"r", c"w", c"a"][mode as usize];
        // SAFETY: both are C strings.
        let file = unsafe { libc::fopen(path.as_ptr(), mode.as_ptr()) };
        let is_open = !file.is_null();
        is_open.then(|| Self { file, is_owned: true }).ok_or_else(io::Error::last_os_error)
    }

    pub fn write(&self, text: &[u8]) {
        // SAFETY: the stream is open, and the text has this length.
        unsafe { libc::fwrite(text.as_ptr().cast(), 1, text.len(), self.file) };
    }

    pub fn flush(&self) -> io::Result<()> {
        // SAFETY: the stream is open.
        (unsafe { libc::fflush(self.file) } == 0).then_some(()).ok_or_else(io::Error::last_os_error)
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
                    return Err(io::Error::last_os_error());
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

#[cfg(windows)]
fn standard(which: Standard) -> *mut FILE {
    unsafe extern "C" {
        safe fn __acrt_iob_func(descriptor: u32) -> *mut FILE;
    }
    __acrt_iob_func(which as u32)
}
