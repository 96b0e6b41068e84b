//! Dense linear algebra. It knows nothing of optimization, and alone knows faer and pulp.
//!
//! Every vector and matrix column is *padded*: its length is a multiple of [`LANES`], and the
//! elements past its logical end are zero. Kernels therefore have no remainder loops.

#![allow(clippy::needless_range_loop, reason = "loops to a constant bound are those that unroll")]

mod arena;
mod band;
pub mod blocked;
mod columns;
pub mod householder;
pub mod import;
pub mod kernels;
pub mod lanes;
pub mod panels;
pub mod pivoted;
pub mod search;
mod shuffles;
#[cfg(test)]
pub mod testing;
mod wide;

pub use arena::Arena;
pub use band::Band;
pub use columns::{Columns, ColumnsRef};
pub use lanes::{LANES, padded};
pub use panels::Panels;
pub use wide::{Sum, Wide};

/// Asked now and then by a long operation, which ends at once, unfinished, if the answer is true.
/// Once true, it stays so.
pub type Halt<'a> = &'a dyn Fn() -> bool;
