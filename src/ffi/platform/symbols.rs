//! Functions that the caller's program may or may not contain.

use std::ffi::c_void;

/// Where the dynamic loader looks for a name that the linker did not resolve.
#[derive(Clone, Copy)]
pub(in crate::ffi) enum Search {
    /// In the whole process.
    Everywhere,
    /// In the libraries after this one.
    Next,
}

/// `name` ends with a NUL. The result is null if there is no such symbol.
pub(in crate::ffi) fn load(name: &str, search: Search) -> *mut c_void {
    debug_assert!(name.ends_with('\0'));
    #[cfg(unix)]
    {
        let handle = match search {
            Search::Everywhere => libc::RTLD_DEFAULT,
            Search::Next => libc::RTLD_NEXT,
        };
        // SAFETY: the handle is a predefined one, and the name is a C string.
        unsafe { libc::dlsym(handle, name.as_ptr().cast()) }
    }
    #[cfg(not(unix))]
    {
        let _ = search;
        std::ptr::null_mut()
    }
}

/// Defines, for each C function, a Rust function that returns it if the program has it.
///
/// A weak reference, to the name with `$prefix`, finds a function that was linked statically; stable
/// Rust can make one only in assembly. The loader, asked for the plain name, is the fallback.
macro_rules! optional_functions {
    ($search:ident, $prefix:literal; $($vis:vis $name:ident = $symbol:literal: $type:ty;)*) => {$(
        #[cfg(weak_references)]
        std::arch::global_asm!(
            concat!(".weak ", $prefix, $symbol),
            ".pushsection .data.rel.ro,\"aw\"",
            ".balign 8",
            concat!(".globl denseqp_weak_", $symbol),
            concat!(".hidden denseqp_weak_", $symbol),
            concat!("denseqp_weak_", $symbol, ": .dc.a ", $prefix, $symbol),
            ".popsection",
        );

        $vis fn $name() -> Option<$type> {
            use $crate::ffi::platform::symbols::{Search, load};
            #[cfg(weak_references)]
            {
                unsafe extern "C" {
                    #[link_name = concat!("denseqp_weak_", $symbol)]
                    safe static LINKED: Option<$type>;
                }
                if LINKED.is_some() {
                    return LINKED;
                }
            }
            let address = load(concat!($symbol, "\0"), Search::$search);
            // SAFETY: the address is null, or that of the function with this name and type.
            unsafe { std::mem::transmute::<*mut std::ffi::c_void, Option<$type>>(address) }
        }
    )*};
}
pub(in crate::ffi) use optional_functions;
