//! Dense linear algebra. It knows nothing of optimization, and alone knows faer and pulp.
//!
//! Every vector and matrix column is *padded*: its length is a multiple of [`LANES`], and the
//! elements past its logical end are zero. Kernels therefore have no remainder loops.

#![allow(clippy::needless_range_loop, reason = "loops to a constant bound are those that unroll")]

mod arena;
mod band;
mod block;
pub mod blocked;
mod columns;
pub mod householder;
pub mod import;
pub mod kernels;
pub mod lanes;
pub mod layout;
pub mod occupancy;
pub mod panels;
pub mod pivoted;
mod shuffles;
mod sum;
#[cfg(test)]
pub mod testing;
mod wide;

pub use arena::Arena;
pub use band::{BATCH_ROWS, Band};
pub use columns::{Columns, ColumnsRef};
pub use lanes::{LANES, padded};
pub use panels::{Cholesky, Panels};
pub use sum::Sum;
pub use wide::Wide;

/// Asked now and then by a long operation, which ends at once, unfinished, if the answer is true.
/// Once true, it stays so.
pub type Halt<'a> = &'a dyn Fn() -> bool;

/// Writes to each page of large `storage` that is about to be filled. False if it was halted.
///
/// The system maps a page at its first write, which in a virtual machine can take fifty times as
/// long as filling it. Here that happens where it can be interrupted.
#[inline]
pub fn map_pages(storage: &mut [f64], halt: Halt) -> bool {
    const PAGE: usize = 512;
    const BETWEEN_HALTS: usize = 512 * PAGE;
    storage.len() <= 2 * BETWEEN_HALTS
        || storage.chunks_mut(BETWEEN_HALTS).all(|pages| {
            pages.iter_mut().step_by(PAGE).for_each(|first| *first = 0.0);
            !halt()
        })
}
