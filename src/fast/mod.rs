//! The methods that [`Method::Auto`](crate::Method) tries before the primal one.
//!
//! | method | for |
//! | --- | --- |
//! | [`dual`] | a positive definite `H` |
//! | [`small`] | the same, in a small problem |
//! | [`descent`] | few rows and many bounds, or any other `H` |
//! | [`simplex`] | no `H` |
//!
//! Each pivots on an explicit inverse, which is fast but not stable, and claims only the plainest
//! outcome: a strong minimum whose residuals are at the level of rounding error. Whatever else
//! happens, it hands its point to the primal method.

mod checkpoint;
pub mod descent;
pub mod dual;
mod pool;
mod rounds;
pub mod simplex;
pub mod small;
mod sweeps;

use crate::active_set::Instance;
use crate::linalg::kernels;
pub use checkpoint::Checkpoint;
pub use rounds::{Outcome, Stage, is_affordable};

/// A method cannot go on.
struct Stuck;

/// The errors that a method overlooks.
#[derive(Clone, Copy, Default)]
struct Scales {
    /// In `x`.
    distance: f64,
    /// In the gradient.
    force: f64,
}

/// The typical size of the terms of the gradient, where `x` has this `size`.
fn gradient_size(instance: &Instance<'_, '_>, size: f64) -> f64 {
    kernels::largest(instance.c) + instance.quadratic.size() * size
}

impl Scales {
    /// A fraction `resolution` of an `x` of this `size`, and of the gradient there.
    fn new(instance: &Instance<'_, '_>, size: f64, resolution: f64) -> Self {
        Self { distance: resolution * size, force: resolution * gradient_size(instance, size) }
    }
}

/// Reorders `candidates` so that the `count` with the highest scores come first, by index.
fn choose_best(candidates: &mut [usize], scores: &[f64], count: usize) -> usize {
    if count < candidates.len() {
        candidates.select_nth_unstable_by(count, |&i, &j| scores[j].total_cmp(&scores[i]));
        candidates[..count].sort_unstable();
    }
    count.min(candidates.len())
}
