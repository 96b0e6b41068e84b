//! The choices and the limits under which a file is read.

use crate::Error;

const GIB: f64 = (1 << 30) as f64;

/// The text and what is parsed from it may be this many times the size of the file.
const MEMORY_PER_BYTE: f64 = 8.0;

/// How to read a file.
#[derive(Clone, Copy, Debug)]
pub struct Reading {
    /// Whether integer and semicontinuous variables count as continuous, and not as an error.
    pub relax: bool,
    /// Whether to maximize, in an MPS file that has no OBJSENSE.
    pub maximize: bool,
    /// The most memory that the problem and its solve may need, in GiB.
    pub memory_limit: f64,
}

impl Reading {
    /// The default for that limit.
    pub const MEMORY_LIMIT: f64 = 8.0;

    /// The most bytes of text.
    pub(crate) fn longest_text(&self) -> u64 {
        (self.memory_limit * GIB / MEMORY_PER_BYTE) as u64
    }

    /// Refuses a text of `len` bytes, or of more if it is not `is_whole`, that is past the limit.
    pub(crate) fn check_text(&self, len: u64, is_whole: bool) -> Result<(), Error> {
        let (len, over) = (len as f64, if is_whole { "" } else { "over " });
        self.check(MEMORY_PER_BYTE * len, || format!("{over}{} of text may need {over}", size(len)))
    }

    /// Refuses a problem with these sizes, and so many elements in its quadratic term, that is past the limit.
    pub(crate) fn check_problem(&self, n: usize, m: usize, elements: f64) -> Result<(), Error> {
        let (columns, rows) = (n as f64, m as f64);
        let workspace = match denseqp::workspace_len(n, m) {
            Ok(len) => len as f64,
            Err(denseqp::Error::TooLarge { .. }) => 2.0 * columns * (2.0 * columns + rows),
            Err(error) => return Err(Error::Content(error.to_string())),
        };
        let bytes = size_of::<f64>() as f64 * (workspace + rows * columns + elements);
        self.check(bytes, || format!("held densely, {n} variables and {m} rows would need "))
    }

    fn check(&self, bytes: f64, subject: impl Fn() -> String) -> Result<(), Error> {
        let limit = (self.memory_limit * GIB).min(isize::MAX as f64);
        if bytes <= limit {
            return Ok(());
        }
        let (needed, limit) = (size(bytes), size(limit));
        Err(Error::TooLarge(format!(
            "{}{needed} of memory, and the memory limit is {limit}",
            subject()
        )))
    }
}

impl Default for Reading {
    fn default() -> Self {
        Self { relax: false, maximize: false, memory_limit: Self::MEMORY_LIMIT }
    }
}

pub(crate) fn size(bytes: f64) -> String {
    match bytes / GIB {
        large if large >= 1.0 => format!("{large:.1} GiB"),
        small => format!("{:.1} MiB", small * 1024.0),
    }
}
