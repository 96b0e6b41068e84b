//! Ending the program with status 1, for a hard failure, so that the C and Fortran runtimes flush and
//! close their files.

#[cfg(unix)]
pub fn terminate() -> ! {
    // This calls C's `exit`, from one thread at a time.
    std::process::exit(1)
}

/// Here Rust's `exit` would pass the C runtime by. The program may also have another one than this
/// library, with exit handlers of its own.
#[cfg(windows)]
pub fn terminate() -> ! {
    use super::windows::{UNIVERSAL_CRT, export};

    // SAFETY: the address is null, or that of this function, which takes nothing. No view of the
    // caller's memory and no lock of this library is held.
    unsafe {
        let clean_up = export(UNIVERSAL_CRT, c"_cexit");
        std::mem::transmute::<*mut libc::c_void, Option<unsafe extern "C" fn()>>(clean_up)
            .inspect(|clean_up| clean_up());
        libc::exit(1)
    }
}
