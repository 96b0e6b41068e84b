//! What Windows' loader knows of the process. A DLL has no weak references, and sees no symbol of
//! the program that has loaded it.

use std::ffi::{CStr, c_char, c_void};
use std::ptr::null_mut;

/// The C runtime of Microsoft's and Intel's compilers. MinGW's is `msvcrt.dll`, with streams of its own.
pub const UNIVERSAL_CRT: &CStr = c"ucrtbase.dll";

#[link(name = "kernel32")]
unsafe extern "system" {
    fn GetModuleHandleA(name: *const c_char) -> *mut c_void;
    fn GetProcAddress(module: *mut c_void, name: *const c_char) -> *mut c_void;
}

/// The address that `dll` exports under this name, or null. It never loads the DLL.
pub fn export(dll: &CStr, name: &CStr) -> *mut c_void {
    // SAFETY: both are C strings, and the handle is that of a loaded module.
    unsafe {
        let module = GetModuleHandleA(dll.as_ptr());
        if module.is_null() { null_mut() } else { GetProcAddress(module, name.as_ptr()) }
    }
}

/// The section `.rdata` of the running program, which has the texts of all that is linked into it.
/// The offsets are those of Microsoft's "PE Format".
#[cfg(feature = "legacy")]
pub fn constants_of_the_program() -> &'static [u8] {
    const SECTION_HEADER: usize = 40;
    // SAFETY: the program's image is mapped for good, and starts with the headers that the loader has
    // accepted. That section is readable, and never written.
    unsafe {
        let image = GetModuleHandleA(null_mut()).cast::<u8>().cast_const();
        let half = |at: *const u8| usize::from(at.cast::<u16>().read_unaligned());
        let word = |at: *const u8| at.cast::<u32>().read_unaligned() as usize;
        let header = image.add(word(image.add(0x3c)));
        let (count, sections) = (half(header.add(6)), header.add(24 + half(header.add(20))));
        (0..count)
            .map(|k| sections.add(k * SECTION_HEADER))
            .find(|section| section.cast::<[u8; 8]>().read() == *b".rdata\0\0")
            .map_or(&[], |it| {
                std::slice::from_raw_parts(image.add(word(it.add(12))), word(it.add(8)))
            })
    }
}

/// The routine that a call of `code` arrives at. A program knows a DLL's routine only as a stub of its
/// own, which jumps through the import table, and an incremental link puts a direct jump before that.
///
/// # Safety
/// `code` is the address of a routine.
#[cfg(all(feature = "legacy", target_arch = "x86_64"))]
pub unsafe fn behind_stubs(code: *const ()) -> *const () {
    const DIRECT_JUMP: u8 = 0xe9;
    const INDIRECT_JUMP: [u8; 2] = [0xff, 0x25];
    // SAFETY: code is readable here. No byte is read beyond the instruction that its first ones
    // announce, and the slot is one that the processor would read too.
    unsafe {
        let operand =
            |at: *const u8| at.wrapping_offset(4 + at.cast::<i32>().read_unaligned() as isize);
        let mut stub = code.cast::<u8>();
        if *stub == DIRECT_JUMP {
            stub = operand(stub.add(1));
        }
        let is_indirect = *stub == INDIRECT_JUMP[0] && *stub.add(1) == INDIRECT_JUMP[1];
        if is_indirect {
            operand(stub.add(2)).cast::<*const ()>().read_unaligned()
        } else {
            stub.cast()
        }
    }
}
