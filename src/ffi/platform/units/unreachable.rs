//! Telling a program that its Fortran units are out of reach. Otherwise its reports would go astray
//! in silence.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use crate::ffi::platform::stream::{Standard, Stream};
pub use signs::{is_certain, is_possible};

/// What takes the place of a program's unit.
pub enum Substitute {
    StandardStream,
    OpenedFile,
    DefaultFile,
}

/// Says on the error stream, once for each unit, what becomes of it and how to prevent that.
pub fn announce(unit: i32, substitute: Substitute) {
    static ANNOUNCED: Mutex<BTreeSet<i32>> = Mutex::new(BTreeSet::new());
    if !ANNOUNCED.lock().unwrap_or_else(PoisonError::into_inner).insert(unit) {
        return;
    }
    let fate = match substitute {
        Substitute::StandardStream => "goes through C's stdio, perhaps out of order",
        Substitute::OpenedFile => "is opened for denseqp alone",
        Substitute::DefaultFile => &format!("is the file fort.{unit}"),
    };
    let text = format!(
        " ** denseqp cannot reach the program's Fortran units, so unit {unit} {fate}.\n \
         ** Add denseqp_units.f90 to the program and call denseqp_use_fortran_units() first, or use\n \
         ** gfortran 8 or later with its shared runtime. A C program opens its files with X04ACF.\n"
    );
    Stream::standard(Standard::Error).print(text.as_bytes());
}

#[cfg(unix)]
mod signs {
    use super::super::gfortran;
    use crate::ffi::platform::symbols::{Scope, optional_functions};

    optional_functions! {
        Scope::Runtime(None), "";
        intel = "for_rtl_init_": unsafe extern "C" fn();
        nagfor = "__NAGf90_init": unsafe extern "C" fn();
        nvidia = "pghpf_init": unsafe extern "C" fn();
    }

    /// Whether the program has units that no runtime here can serve.
    pub fn is_certain() -> bool {
        gfortran::is_of_unknown_version()
    }

    /// Whether it may have. Such a runtime also arrives in C programs, with numerical libraries.
    pub fn is_possible() -> bool {
        intel().or(nagfor()).or(nvidia()).is_some()
    }
}

#[cfg(windows)]
mod signs {
    use std::hint::black_box;
    use std::sync::LazyLock;

    use crate::ffi::platform::windows::constants_of_the_program;

    /// What a program contains that was built by gfortran with a static runtime, by flang, and by
    /// Intel's compiler with a static runtime and a shared one: environment variables that the runtime
    /// reads, and the name of a DLL.
    static TEXTS: [&[u8]; 4] =
        [b"GFORTRAN_STDIN_UNIT", b"FORT_FMT_RECL", b"FOR_DIAGNOSTIC_LOG_FILE", b"libifcoremd.dll"];

    /// Whether the program has units that no runtime here can serve. A runtime that is linked into
    /// it exports nothing, and shows only by its texts.
    pub fn is_certain() -> bool {
        static HAS_RUNTIME: LazyLock<bool> = LazyLock::new(|| {
            // In a static link, the list itself is among the constants.
            black_box(&TEXTS).iter().any(|&name| {
                let mut texts = constants_of_the_program().windows(name.len());
                texts.any(|text| text[0] == name[0] && text == name && !std::ptr::eq(text, name))
            })
        });
        *HAS_RUNTIME
    }

    /// Whether it may have. Any DLL may hold a runtime that leaves no sign.
    pub fn is_possible() -> bool {
        true
    }
}
