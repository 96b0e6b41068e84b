//! Functions that the caller's program may or may not contain.

use std::ffi::{CStr, c_void};

#[cfg(all(windows, target_arch = "x86_64"))]
pub use super::windows::behind_stubs;

/// Where the loader looks for a function.
#[derive(Clone, Copy)]
pub enum Scope {
    /// In the whole process; on Windows, in the DLL of this name.
    Runtime(#[cfg_attr(unix, expect(dead_code))] Option<&'static CStr>),
    /// In the libraries that are linked after this one. Windows has no such order.
    Next,
}

impl Scope {
    /// The function's address, or null.
    #[cfg(unix)]
    pub fn find(self, name: &CStr) -> *mut c_void {
        let handle = if matches!(self, Self::Next) { libc::RTLD_NEXT } else { libc::RTLD_DEFAULT };
        // SAFETY: the handle is a predefined one, and the name is a C string.
        unsafe { libc::dlsym(handle, name.as_ptr()) }
    }

    #[cfg(windows)]
    pub fn find(self, name: &CStr) -> *mut c_void {
        match self {
            Self::Runtime(Some(dll)) => super::windows::export(dll, name),
            _ => std::ptr::null_mut(),
        }
    }
}

/// The name of the file that holds this function, if the loader tells it.
#[cfg(unix)]
pub fn file_of(function: *const ()) -> Option<Vec<u8>> {
    // SAFETY: zeros are a valid `Dl_info`, and a name that the loader leaves there is a C string.
    unsafe {
        let mut info: libc::Dl_info = std::mem::zeroed();
        let is_known = libc::dladdr(function.cast(), &mut info) != 0 && !info.dli_fname.is_null();
        let path = is_known.then(|| CStr::from_ptr(info.dli_fname).to_bytes())?;
        path.rsplit(|&byte| byte == b'/').next().map(<[u8]>::to_vec)
    }
}

#[cfg(windows)]
pub fn file_of(_: *const ()) -> Option<Vec<u8>> {
    None
}

/// Here a routine has one address in the whole process.
///
/// # Safety
/// `code` is the address of a routine.
#[cfg(not(all(windows, target_arch = "x86_64")))]
#[inline]
pub unsafe fn behind_stubs(code: *const ()) -> *const () {
    code
}

/// Defines, for each C function, a Rust function that returns it if the program has it.
///
/// A weak reference, to the name with `$prefix`, finds a function that was linked statically; stable
/// Rust can make one only in assembly. The loader, asked for the plain name in `$scope`, is the
/// fallback.
macro_rules! optional_functions {
    ($scope:expr, $prefix:literal; $($vis:vis $name:ident = $symbol:literal: $type:ty;)*) => {$(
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
            // SAFETY: the name has one NUL, at its end. The address is null, or that of the function
            // with this name and type.
            unsafe {
                let name = concat!($symbol, "\0").as_bytes();
                let address = $scope.find(std::ffi::CStr::from_bytes_with_nul_unchecked(name));
                std::mem::transmute::<*mut std::ffi::c_void, Option<$type>>(address)
            }
        }
    )*};
}
pub(crate) use optional_functions;
