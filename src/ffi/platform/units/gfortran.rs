//! The calls that gfortran emits for I/O statements, with the layouts of libgfortran 5 (GCC 8 on).

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::statement::{FORMAT, SOURCE, Statement, specifiers};
use crate::ffi::platform::symbols::{Scope, file_of, optional_functions};

type Step = unsafe extern "C" fn(*mut Block);
type Transfer = unsafe extern "C" fn(*mut Block, *mut u8, usize);

optional_functions! {
    Scope::Runtime(Some(c"libgfortran-5.dll")), "";
    st_read = "_gfortran_st_read": Step;
    transfer_in = "_gfortran_transfer_character": Transfer;
    st_read_done = "_gfortran_st_read_done": Step;
    st_write = "_gfortran_st_write": Step;
    transfer_out = "_gfortran_transfer_character_write": Transfer;
    st_write_done = "_gfortran_st_write_done": Step;
    st_open = "_gfortran_st_open": Step;
    st_close = "_gfortran_st_close": Step;
    st_flush = "_gfortran_st_flush": Step;
    flush_unit = "_gfortran_flush_i4": unsafe extern "C" fn(*const i32);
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
    words: [usize; WORDS],
}

const WORDS: usize = 127;

const fn word_at(offset: usize) -> usize {
    offset / 8 - 1
}

impl Block {
    fn point(&mut self, offset: usize, target: *const impl Sized) {
        self.words[word_at(offset)] = target.expose_provenance();
    }

    fn text(&mut self, Specifier(flag, address, len): Specifier, text: &[u8]) {
        self.flags |= flag;
        self.point(address, text.as_ptr());
        self.words[word_at(len)] = text.len();
    }
}

fn reading() -> Option<(Step, Transfer, Step)> {
    Some((st_read()?, transfer_in()?, st_read_done()?))
}

fn writing() -> Option<(Step, Transfer, Step)> {
    Some((st_write()?, transfer_out()?, st_write_done()?))
}

pub fn is_linked() -> bool {
    reading().is_some() && writing().is_some() && !is_of_unknown_version()
}

/// Whether the program has a libgfortran whose blocks may be laid out in another way.
pub fn is_of_unknown_version() -> bool {
    /// A function of the last runtime that has passed, since the loader is slow to name a file.
    static KNOWN: AtomicUsize = AtomicUsize::new(0);
    let Some(function) = st_write().map(|it| it as *const ()) else { return false };
    if KNOWN.load(Relaxed) == function.addr() {
        return false;
    }
    let is_known = cfg!(target_pointer_width = "64")
        && !file_of(function).is_some_and(|file| names_another_version(&file))
        && finds_iostat();
    if is_known {
        KNOWN.store(function.addr(), Relaxed);
    }
    !is_known
}

/// The version is the first number after a dot, as in `libgfortran.5.dylib` and `libgfortran-0a1b2c.so.5.0.0`.
fn names_another_version(file: &[u8]) -> bool {
    let is_number = |part: &&[u8]| part.iter().all(u8::is_ascii_digit);
    let version = file.split(|&byte| byte == b'.').find(is_number);
    file.starts_with(b"libgfortran") && version.is_some_and(|version| version != b"5")
}

/// A static runtime has no file name, so this has it refuse a WRITE, and sees whose IOSTAT it sets.
/// Each word near that place points at a cell of its own, which makes the trial safe in the other
/// layouts: up to GCC 7, lengths have 32 bits, and IOSTAT comes a word earlier.
///
/// A program with a static runtime exports only what the library asked for when it was linked, so
/// no other function of the runtime may be relied on.
fn finds_iostat() -> bool {
    const NO_UNIT: i32 = -1_000_000;
    let mut cells = [0_i32; word_at(SIZE_OFFSET) + 1];
    let block = &mut Block { flags: HAS_IOSTAT, unit: NO_UNIT, words: [0; WORDS] };
    for (word, cell) in block.words.iter_mut().zip(&mut cells) {
        *word = (&raw mut *cell).expose_provenance();
    }
    // SAFETY: with IOSTAT and no IOMSG, the runtime stores the error's number and does no more.
    writing().inspect(|(begin, _, end)| unsafe {
        let block = &raw mut *block;
        begin(block);
        end(block);
    });
    cells[word_at(IOSTAT_OFFSET)] > 0
}

/// FLUSH by the intrinsic subroutine, which takes no block.
pub fn flush_in_any_version(unit: i32) {
    // SAFETY: it reads the number, and ignores a unit that is not open.
    flush_unit().inspect(|flush| unsafe { flush(&unit) });
}

pub fn execute(unit: i32, statement: Statement) -> Option<i32> {
    let (block, mut iostat) = (&mut Block { flags: HAS_IOSTAT, unit, words: [0; WORDS] }, 0);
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

#[cfg(test)]
mod tests {
    use super::names_another_version;

    #[test]
    fn a_file_name_tells_the_version_or_nothing() {
        for file in ["libgfortran.so.4", "libgfortran.6.dylib", "libgfortran-55.so.3.0.5"] {
            assert!(names_another_version(file.as_bytes()), "{file}");
        }
        for file in ["libgfortran.so.5", "libgfortran-44.so.5.0.0", "libgfortran.so", "model.4"] {
            assert!(!names_another_version(file.as_bytes()), "{file}");
        }
    }
}
