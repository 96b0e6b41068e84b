//! The legacy routines in safe Rust: their checks, options, reports and exit codes. Fortran, the
//! traditional C interface and Python are edges over this, which only lend it their arrays and
//! their files. It is public for the Python package alone, and is no stable interface.
//!
//! An edge makes a [`Call`] from a [`Routine`], its options and the sizes. The call then says how
//! large each array is, and the solve reaches the arrays through the edge's [`Arguments`]. Any
//! outcome but an optimum comes back as a [`Fault`].

#![forbid(unsafe_code)]

mod arguments;
mod call;
pub(crate) mod codes;
mod factor;
mod fault;
mod listing;
mod notation;
mod objective;
mod options;
mod product;
pub(crate) mod routine;
mod solve;
mod store;
#[cfg(test)]
mod tests;
pub(crate) mod traditional;
mod units;
mod workspace;

pub use arguments::{Arguments, Host, Whole, merit, whole};
pub use call::{Call, Sizes};
pub use fault::Fault;
pub(crate) use fault::{shown, starred};
pub(crate) use listing::{Listing, Watcher};
pub(crate) use notation::Notation;
pub use options::{OptionSource, change_options};
pub(crate) use product::Shape;
pub use routine::Routine;
pub(crate) use solve::solve;
pub use solve::solve_on_units;
pub(crate) use store::ProcessStore;
pub use store::Store;
pub use units::Units;
