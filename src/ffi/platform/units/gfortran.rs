//! The calls that gfortran emits for I/O statements, with the layouts of libgfortran 5 (GCC 8 on).

use super::statement::{FORMAT, SOURCE, Statement, specifiers};
use crate::ffi::platform::symbols::optional_functions;

type Step = unsafe extern "C" fn(*mut Block);
type Transfer = unsafe extern "C" fn(*mut Block, *mut u8, usize);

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
struct Block {
    flags: u32,
    unit: i32,
    words: [usize; 127],
}

impl Block {
    fn point(&mut self, offset: usize, target: *const impl Sized) {
        self.words[offset / 8 - 1] = target.expose_provenance();
    }

    fn text(&mut self, Specifier(flag, address, len): Specifier, text: &[u8]) {
        self.flags |= flag;
        self.point(address, text.as_ptr());
        self.words[len / 8 - 1] = text.len();
    }
}

fn reading() -> Option<(Step, Transfer, Step)> {
    Some((st_read()?, transfer_in()?, st_read_done()?))
}

fn writing() -> Option<(Step, Transfer, Step)> {
    Some((st_write()?, transfer_out()?, st_write_done()?))
}

pub fn is_linked() -> bool {
    cfg!(target_pointer_width = "64") && reading().is_some() && writing().is_some()
}

pub fn execute(unit: i32, statement: Statement) -> Option<i32> {
    let (block, mut iostat) = (&mut Block { flags: HAS_IOSTAT, unit, words: [0; 127] }, 0);
    block.point(SOURCE_OFFSET, SOURCE.as_ptr());
    block.point(IOSTAT_OFFSET, &raw mut iostat);
    // SAFETY: the block is laid out as the runtime expects, and all that it points at outlives the
    // statement. A text is passed with its length, and only a READ's buffer is written.
    unsafe {
        let transfer =
            |block: &mut Block, (begin, item, end): (Step, Transfer, Step), text, len| {
                block.text(FMT, FORMAT.as_bytes());
                // The runtime keeps this address between the calls.
                let block = &raw mut *block;
                begin(block);
                item(block, text, len);
                end(block);
            };
        match statement {
            Statement::Open(path, mode) => {
                block.text(FILE, path);
                specifiers(mode, [STATUS, ACTION, POSITION])
                    .for_each(|(specifier, value)| block.text(specifier, value));
                st_open()?(block);
            }
            // A static program may have no CLOSE; connecting another file closes this one too.
            Statement::Close if st_close().is_none() => {
                block.text(FILE, b"/dev/null");
                st_open()?(block);
            }
            Statement::Close => st_close()?(block),
            // The runtime keeps these numbers for internal files; those of NEWUNIT start at -10.
            Statement::Read(..) if (-9..0).contains(&unit) => return Some(libc::EBADF),
            Statement::Read(buffer, size) => {
                block.text(ADVANCE, b"no");
                block.point(SIZE_OFFSET, &raw mut *size);
                block.flags |= HAS_SIZE;
                transfer(block, reading()?, buffer.as_mut_ptr(), buffer.len());
            }
            Statement::Write(line) => {
                transfer(block, writing()?, line.as_ptr().cast_mut(), line.len())
            }
            Statement::Flush => st_flush()?(block),
        }
    }
    Some(iostat)
}
