//! The calls that LLVM's flang emits for I/O statements.

use std::ffi::{c_char, c_int, c_void};

use super::runtime::{FORMAT, IoStatus, Runtime, SOURCE, checked, record, specifiers};
use crate::ffi::platform::stream::Mode;
use crate::ffi::platform::symbols::optional_functions;

/// A statement in progress.
type Cookie = *mut c_void;
type Begin = unsafe extern "C" fn(c_int, *const c_char, c_int) -> Cookie;
type BeginFormatted =
    unsafe extern "C" fn(*const u8, usize, *const c_void, c_int, *const c_char, c_int) -> Cookie;
type Text = unsafe extern "C" fn(Cookie, *const u8, usize) -> bool;
type EnableHandlers = unsafe extern "C" fn(Cookie, bool, bool, bool, bool, bool);
type End = unsafe extern "C" fn(Cookie) -> c_int;

optional_functions! {
    RTLD_DEFAULT, "";
    begin_input = "_FortranAioBeginExternalFormattedInput": BeginFormatted;
    begin_output = "_FortranAioBeginExternalFormattedOutput": BeginFormatted;
    begin_open = "_FortranAioBeginOpenUnit": Begin;
    begin_close = "_FortranAioBeginClose": Begin;
    begin_flush = "_FortranAioBeginFlush": Begin;
    enable_handlers = "_FortranAioEnableHandlers": EnableHandlers;
    set_advance = "_FortranAioSetAdvance": Text;
    set_file = "_FortranAioSetFile": Text;
    set_status = "_FortranAioSetStatus": Text;
    set_action = "_FortranAioSetAction": Text;
    set_position = "_FortranAioSetPosition": Text;
    input = "_FortranAioInputAscii": unsafe extern "C" fn(Cookie, *mut u8, usize) -> bool;
    output = "_FortranAioOutputAscii": Text;
    get_size = "_FortranAioGetSize": unsafe extern "C" fn(Cookie) -> usize;
    end = "_FortranAioEndIoStatement": End;
}

const MISSING: IoStatus = libc::ENOSYS;

pub(super) struct Flang {
    enable_handlers: EnableHandlers,
    end: End,
}

impl Flang {
    pub(super) fn find() -> Option<Self> {
        Some(Self { enable_handlers: enable_handlers()?, end: end()? })
    }

    /// Runs the statement just begun, with IOSTAT, which it returns.
    fn execute(&self, cookie: Cookie, body: impl FnOnce(Cookie)) -> i32 {
        // SAFETY: the cookie is live until the statement ends.
        unsafe {
            (self.enable_handlers)(cookie, true, false, false, false, false);
            body(cookie);
            (self.end)(cookie)
        }
    }

    /// A statement on a unit, which a static link may have left out.
    fn statement(&self, begin: Option<Begin>, unit: i32, body: impl FnOnce(Cookie)) -> i32 {
        // SAFETY: the file's name is static, and the runtime reports a bad unit through IOSTAT.
        begin.map_or(MISSING, |f| self.execute(unsafe { f(unit, SOURCE.as_ptr(), 0) }, body))
    }

    fn formatted(&self, begin: BeginFormatted, unit: i32, body: impl FnOnce(Cookie)) -> i32 {
        let (format, len, descriptor) = (FORMAT.as_ptr(), FORMAT.len(), std::ptr::null());
        // SAFETY: both texts are static, and the runtime reports a bad unit through IOSTAT.
        self.execute(unsafe { begin(format, len, descriptor, unit, SOURCE.as_ptr(), 0) }, body)
    }
}

/// Hands a specifier or an output item to the statement in progress.
fn pass(function: Option<Text>, cookie: Cookie, text: &[u8]) {
    // SAFETY: the cookie is live, and the text is only read.
    function.map(|function| unsafe { function(cookie, text.as_ptr(), text.len()) });
}

impl Runtime for Flang {
    fn write_line(&self, unit: i32, line: &[u8]) {
        begin_output().map(|f| self.formatted(f, unit, |cookie| pass(output(), cookie, line)));
    }

    fn flush(&self, unit: i32) {
        self.statement(begin_flush(), unit, |_| {});
    }

    fn read_line(&self, unit: i32, buffer: &mut [u8]) -> Result<Option<usize>, IoStatus> {
        let ((begin, input), get_size) =
            begin_input().zip(input()).zip(get_size()).ok_or(MISSING)?;
        let mut size = 0;
        let iostat = self.formatted(begin, unit, |cookie| {
            pass(set_advance(), cookie, b"no");
            // SAFETY: the cookie is live, and the buffer is writable.
            unsafe {
                input(cookie, buffer.as_mut_ptr(), buffer.len());
                size = get_size(cookie);
            }
        });
        record(iostat, size)
    }

    fn open(&self, unit: i32, path: &[u8], mode: Mode) -> Result<(), IoStatus> {
        checked(self.statement(begin_open(), unit, |cookie| {
            pass(set_file(), cookie, path);
            specifiers(mode, [set_status(), set_action(), set_position()])
                .for_each(|(setter, value)| pass(setter, cookie, value));
        }))
    }

    fn close(&self, unit: i32) -> Result<(), IoStatus> {
        checked(self.statement(begin_close(), unit, |_| {}))
    }
}
