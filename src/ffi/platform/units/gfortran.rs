//! The calls that gfortran emits for I/O statements, with the layouts of libgfortran 5 (GCC 8 on).

use super::runtime::{FORMAT, IoStatus, Runtime, SOURCE, checked, record, specifiers};
use crate::ffi::platform::stream::Mode;
use crate::ffi::platform::symbols::optional_functions;

type Step = unsafe extern "C" fn(*mut Statement);
type Transfer = unsafe extern "C" fn(*mut Statement, *mut u8, usize);

optional_functions! {
    RTLD_DEFAULT, "";
    st_read = "_gfortran_st_read": Step;
    transfer_in = "_gfortran_transfer_character": Transfer;
    st_read_done = "_gfortran_st_read_done": Step;
    st_write = "_gfortran_st_write": Step;
    transfer_out = "_gfortran_transfer_character_write": Transfer;
    st_write_done = "_gfortran_st_write_done": Step;
    st_open = "_gfortran_st_open": Step;
    st_close = "_gfortran_st_close": Step;
    st_flush = "_gfortran_st_flush": Step;
}

/// A text specifier: its flag, and the offsets of its address and its length.
struct Specifier(u32, usize, usize);

const FMT: Specifier = Specifier(1 << 12, 80, 88);
const ADVANCE: Specifier = Specifier(1 << 13, 104, 96);
const FILE: Specifier = Specifier(1 << 8, 64, 56);
const STATUS: Specifier = Specifier(1 << 9, 72, 80);
const POSITION: Specifier = Specifier(1 << 13, 136, 144);
const ACTION: Specifier = Specifier(1 << 14, 160, 152);
const HAS_IOSTAT: u32 = 1 << 5;
const HAS_SIZE: u32 = 1 << 10;
const SOURCE_OFFSET: usize = 8;
const IOSTAT_OFFSET: usize = 40;
const SIZE_OFFSET: usize = 56;

/// A statement's parameter block, of which the runtime uses about half.
#[repr(C, align(16))]
struct Statement {
    flags: u32,
    unit: i32,
    words: [usize; 127],
}

impl Statement {
    fn new(unit: i32) -> Self {
        Self { flags: HAS_IOSTAT, unit, words: [0; 127] }
            .word(SOURCE_OFFSET, SOURCE.as_ptr().expose_provenance())
    }

    fn word(mut self, offset: usize, value: usize) -> Self {
        self.words[offset / 8 - 1] = value;
        self
    }

    fn text(mut self, Specifier(flag, address, len): Specifier, text: &[u8]) -> Self {
        self.flags |= flag;
        self.word(address, text.as_ptr().expose_provenance()).word(len, text.len())
    }

    /// Returns IOSTAT.
    fn execute(self, steps: impl FnOnce(*mut Self)) -> i32 {
        let mut iostat = 0;
        steps(&mut self.word(IOSTAT_OFFSET, (&raw mut iostat).expose_provenance()));
        iostat
    }

    /// A statement that is one call, which a static link may have left out.
    fn call(self, step: Option<Step>) -> Result<(), IoStatus> {
        let step = step.ok_or(libc::ENOSYS)?;
        // SAFETY: the block is laid out as the runtime expects, and its texts outlive the call.
        checked(self.execute(|block| unsafe { step(block) }))
    }

    /// A READ or WRITE of one string.
    ///
    /// # Safety
    /// `text` has `len` bytes, which are writable for a READ.
    unsafe fn transfer(self, calls: (Step, Transfer, Step), text: *mut u8, len: usize) -> i32 {
        let (begin, transfer, end) = calls;
        // SAFETY: the block is laid out as the runtime expects, and `text` has `len` bytes.
        self.text(FMT, FORMAT.as_bytes()).execute(|block| unsafe {
            begin(block);
            transfer(block, text, len);
            end(block);
        })
    }
}

pub(super) struct Gfortran {
    read: (Step, Transfer, Step),
    write: (Step, Transfer, Step),
}

impl Gfortran {
    pub(super) fn find() -> Option<Self> {
        let read = (st_read()?, transfer_in()?, st_read_done()?);
        let write = (st_write()?, transfer_out()?, st_write_done()?);
        cfg!(target_pointer_width = "64").then_some(Self { read, write })
    }
}

impl Runtime for Gfortran {
    fn write_line(&self, unit: i32, line: &[u8]) {
        // SAFETY: a WRITE only reads the line.
        unsafe { Statement::new(unit).transfer(self.write, line.as_ptr().cast_mut(), line.len()) };
    }

    fn flush(&self, unit: i32) {
        let _ = Statement::new(unit).call(st_flush());
    }

    fn read_line(&self, unit: i32, buffer: &mut [u8]) -> Result<Option<usize>, IoStatus> {
        // The runtime keeps these numbers for internal files; those of NEWUNIT start at -10.
        if (-9..0).contains(&unit) {
            return Err(libc::EBADF);
        }
        let mut size = 0_usize;
        let mut statement = Statement::new(unit)
            .text(ADVANCE, b"no")
            .word(SIZE_OFFSET, (&raw mut size).expose_provenance());
        statement.flags |= HAS_SIZE;
        // SAFETY: the buffer is writable.
        let iostat = unsafe { statement.transfer(self.read, buffer.as_mut_ptr(), buffer.len()) };
        record(iostat, size)
    }

    fn open(&self, unit: i32, path: &[u8], mode: Mode) -> Result<(), IoStatus> {
        specifiers(mode, [STATUS, ACTION, POSITION])
            .fold(Statement::new(unit).text(FILE, path), |open, (key, value)| open.text(key, value))
            .call(st_open())
    }

    fn close(&self, unit: i32) -> Result<(), IoStatus> {
        match st_close() {
            // A static program may have no CLOSE; connecting another file closes this one too.
            None => Statement::new(unit).text(FILE, b"/dev/null").call(st_open()),
            close => Statement::new(unit).call(close),
        }
    }
}
