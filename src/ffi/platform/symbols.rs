//! Functions that the caller's program may or may not contain.

/// Defines, for each C function, a Rust function that returns it if the program has it.
///
/// A weak reference, to the name with `$prefix`, finds a function that was linked statically; stable
/// Rust can make one only in assembly. The loader, asked for the plain name with the
/// handle `$search`, is the fallback.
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
            #[cfg(not(unix))]
            return None;
            #[cfg(unix)]
            // SAFETY: the handle is a predefined one, and the name ends with a NUL. The address is
            // null, or that of the function with this name and type.
            unsafe {
                let address = libc::dlsym(libc::$search, concat!($symbol, "\0").as_ptr().cast());
                std::mem::transmute::<*mut libc::c_void, Option<$type>>(address)
            }
        }
    )*};
}
pub(crate) use optional_functions;
