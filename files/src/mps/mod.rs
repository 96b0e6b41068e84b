//! MPS, and its extension QPS. `docs/command.md` says which way is taken where programs differ.
//!
//! The crate `mps` is not used, since it refuses Fortran's D exponents and QSECTION.

mod assemble;
mod bounds;
mod cards;
mod parse;
mod sheet;
mod write;

use crate::{Error, Model, Reading};
use cards::Layout;
pub use write::write;

/// The two layouts agree unless a name has blanks or is left out, so the fixed one is tried only where the free one fails.
pub fn read(text: &[u8], reading: &Reading) -> Result<Model, Error> {
    let sheet = parse::parse(text, Layout::Free).or_else(|(line, cause)| {
        parse::parse(text, Layout::Fixed).map_err(|(later, fixed)| match later > line {
            true => Error::Line(
                later,
                format!("{fixed} (in fixed format, as line {line} does not fit the free one)"),
            ),
            false => Error::Line(line, cause),
        })
    })?;
    assemble::model(sheet, reading)
}
