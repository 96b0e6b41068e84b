//! The operating system's open files, beneath any runtime.

/// If the process has the file open more than once, makes each of them write at its end, so that
/// none overwrites another's lines.
#[cfg(unix)]
pub fn append_if_open_twice(path: &[u8]) {
    use std::os::unix::{ffi::OsStrExt, fs::MetadataExt};
    use std::{ffi::OsStr, fs, path::Path};

    let identity = |path: &Path| fs::metadata(path).ok().map(|it| (it.dev(), it.ino()));
    let Some(file) = identity(OsStr::from_bytes(path).as_ref()) else { return };
    let open = fs::read_dir("/dev/fd").into_iter().flatten().flatten();
    let descriptors: Vec<i32> = open
        .filter(|entry| identity(&entry.path()) == Some(file))
        .filter_map(|entry| entry.file_name().to_str()?.parse().ok())
        .collect();
    for &descriptor in descriptors.iter().filter(|_| descriptors.len() > 1) {
        // SAFETY: these commands take no pointer, and only fail if the descriptor has been closed.
        unsafe {
            let flags = libc::fcntl(descriptor, libc::F_GETFL);
            libc::fcntl(descriptor, libc::F_SETFL, flags | libc::O_APPEND);
        }
    }
}

#[cfg(not(unix))]
pub fn append_if_open_twice(_: &[u8]) {}
