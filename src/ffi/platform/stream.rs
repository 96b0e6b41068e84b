//! C's streams, so that what is read and written stays in order with a C caller's own use of them.

use std::ffi::CString;
use std::io;

use libc::FILE;

/// How a file is opened, numbered as X04ACF does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::ffi) enum Mode {
    Read,
    Write,
    Append,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::ffi) enum Standard {
    Input,
    Output,
    Error,
}

/// An open stream. Unless it is a standard one, it is closed when dropped.
pub(in crate::ffi) struct Stream {
    file: *mut FILE,
    is_owned: bool,
}

// SAFETY: a C stream may be used from any thread.
unsafe impl Send for Stream {}

impl Stream {
    pub(in crate::ffi) fn standard(which: Standard) -> Self {
        Self { file: standard(which), is_owned: false }
    }

    pub(in crate::ffi) fn open(path: &[u8], mode: Mode) -> io::Result<Self> {
        let path = CString::new(path).map_err(|_| io::Error::from_raw_os_error(libc::EINVAL))?;
        let mode = [c"r", c"w", c"a"][mode as usize];
        // SAFETY: both are C strings.
        let file = unsafe { libc::fopen(path.as_ptr(), mode.as_ptr()) };
        if file.is_null() {
            Err(io::Error::last_os_error())
        } else {
            Ok(Self { file, is_owned: true })
        }
    }

    pub(in crate::ffi) fn write(&self, text: &[u8]) {
        // SAFETY: the stream is open, and the text has this length.
        unsafe { libc::fwrite(text.as_ptr().cast(), 1, text.len(), self.file) };
    }

    pub(in crate::ffi) fn flush(&self) -> io::Result<()> {
        // SAFETY: the stream is open.
        if unsafe { libc::fflush(self.file) } == 0 {
            Ok(())
        } else {
            Err(io::Error::last_os_error())
        }
    }

    /// Reads as much of the next line as fits, and returns that length; `None` is the end of the file.
    pub(in crate::ffi) fn read_line(&self, buffer: &mut [u8]) -> io::Result<Option<usize>> {
        for (len, slot) in buffer.iter_mut().enumerate() {
            // SAFETY: the stream is open.
            match u8::try_from(unsafe { libc::fgetc(self.file) }) {
                Ok(b'\n') => return Ok(Some(len)),
                Ok(byte) => *slot = byte,
                // SAFETY: as above.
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

fn standard(which: Standard) -> *mut FILE {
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
        let streams = unsafe { [stdin, stdout, stderr] };
        streams[which as usize]
    }
    #[cfg(windows)]
    {
        unsafe extern "C" {
            safe fn __acrt_iob_func(descriptor: u32) -> *mut FILE;
        }
        __acrt_iob_func(which as u32)
    }
}
