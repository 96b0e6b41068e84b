//! The calls that LLVM's flang emits for I/O statements.

use std::ffi::{c_char, c_int, c_void};
use std::ptr::null;

use super::statement::{FORMAT, SOURCE, Statement, specifiers};
use crate::ffi::platform::symbols::{Scope, optional_functions};

/// A statement in progress.
type Cookie = *mut c_void;
type Begin = unsafe extern "C" fn(c_int, *const c_char, c_int) -> Cookie;
type BeginFormatted =
    unsafe extern "C" fn(*const u8, usize, *const c_void, c_int, *const c_char, c_int) -> Cookie;
type Text = unsafe extern "C" fn(Cookie, *const u8, usize) -> bool;

optional_functions! {
    Scope::Runtime(None), "";
    begin_input = "_FortranAioBeginExternalFormattedInput": BeginFormatted;
    begin_output = "_FortranAioBeginExternalFormattedOutput": BeginFormatted;
    begin_open = "_FortranAioBeginOpenUnit": Begin;
    begin_close = "_FortranAioBeginClose": Begin;
    begin_flush = "_FortranAioBeginFlush": Begin;
    enable_handlers = "_FortranAioEnableHandlers": unsafe extern "C" fn(Cookie, bool, bool, bool, bool, bool);
    set_advance = "_FortranAioSetAdvance": Text;
    set_file = "_FortranAioSetFile": Text;
    set_status = "_FortranAioSetStatus": Text;
    set_action = "_FortranAioSetAction": Text;
    set_position = "_FortranAioSetPosition": Text;
    input = "_FortranAioInputAscii": unsafe extern "C" fn(Cookie, *mut u8, usize) -> bool;
    output = "_FortranAioOutputAscii": Text;
    get_size = "_FortranAioGetSize": unsafe extern "C" fn(Cookie) -> usize;
    end = "_FortranAioEndIoStatement": unsafe extern "C" fn(Cookie) -> c_int;
}

pub fn is_linked() -> bool {
    enable_handlers().is_some() && end().is_some()
}

pub fn execute(unit: i32, statement: Statement) -> Option<i32> {
    let (enable_handlers, end, source) = (enable_handlers()?, end()?, SOURCE.as_ptr());
    // SAFETY: the runtime reports a bad unit through IOSTAT, once that is enabled. The cookie is
    // live from its beginning to `end`, and nothing between them returns. Each text is passed with
    // its length and outlives the statement, and only a READ's buffer is written.
    unsafe {
        let formatted =
            |f: BeginFormatted| f(FORMAT.as_ptr(), FORMAT.len(), null(), unit, source, 0);
        let cookie = match statement {
            Statement::Open(..) => begin_open()?(unit, source, 0),
            Statement::Close => begin_close()?(unit, source, 0),
            Statement::Read(..) => formatted(input().and(get_size()).and(begin_input())?),
            Statement::Write(_) => formatted(begin_output()?),
            Statement::Flush => begin_flush()?(unit, source, 0),
        };
        enable_handlers(cookie, true, false, false, false, false);
        let pass =
            |f: Option<Text>, text: &[u8]| _ = f.map(|f| f(cookie, text.as_ptr(), text.len()));
        match statement {
            Statement::Open(path, mode) => {
                pass(set_file(), path);
                specifiers(mode, [set_status(), set_action(), set_position()])
                    .for_each(|(setter, value)| pass(setter, value));
            }
            Statement::Read(buffer, size) => {
                pass(set_advance(), b"no");
                // flang 16 aborts if it is asked for the size of a READ that could not begin. One that
                // has begun fills the buffer, or pads it with blanks.
                if let Some(last) = buffer.last_mut() {
                    *last = 0;
                }
                let is_full = input().is_some_and(|f| f(cookie, buffer.as_mut_ptr(), buffer.len()));
                let has_begun = is_full || buffer.last() == Some(&b' ');
                *size = get_size().filter(|_| has_begun).map_or(0, |get_size| get_size(cookie));
            }
            Statement::Write(line) => pass(output(), line),
            Statement::Close | Statement::Flush => {}
        }
        Some(end(cookie))
    }
}
