//! What the operating system says of this process.

#![allow(unsafe_code, reason = "the standard library has neither call")]

/// Whether it has more rights than whoever set its environment: set-uid, set-gid, or with a file's capabilities.
pub fn is_privileged() -> bool {
    // SAFETY: these take no pointers, and cannot fail.
    #[cfg(target_os = "linux")]
    return unsafe { libc::getauxval(libc::AT_SECURE) != 0 };
    // SAFETY: likewise.
    #[cfg(target_vendor = "apple")]
    return unsafe { libc::issetugid() != 0 };
    // SAFETY: likewise.
    #[cfg(all(unix, not(any(target_os = "linux", target_vendor = "apple"))))]
    return unsafe { libc::getuid() != libc::geteuid() || libc::getgid() != libc::getegid() };
    #[cfg(not(unix))]
    false
}

/// The most bytes that it may put in one file. A signal would end it at the next.
pub fn largest_file() -> u64 {
    #[cfg(unix)]
    {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: `limit` is there to be written.
        unsafe { libc::getrlimit(libc::RLIMIT_FSIZE, &mut limit) };
        limit.rlim_cur as _
    }
    #[cfg(not(unix))]
    u64::MAX
}
