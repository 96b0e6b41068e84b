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
    let sheet = match parse::parse(text, Layout::Free, reading) {
        Err(Error::Line(line, cause)) => {
            parse::parse(text, Layout::Fixed, reading).map_err(|error| match error {
                Error::Line(later, fixed) if later > line => {
                    let reason =
                        format!("in fixed format, as line {line} does not fit the free one");
                    Error::Line(later, format!("{fixed} ({reason})"))
                }
                Error::Line(..) => Error::Line(line, cause),
                other => other,
            })
        }
        other => other,
    };
    assemble::model(sheet?, reading)
}
