//! What the fast methods share. Each pivots on an explicit inverse, a *tableau*, which is fast but
//! not stable. So it claims only the plainest outcome: a strong minimum whose residuals are at the
//! level of rounding error.

pub mod dual_step;
mod pool;
pub mod rounds;
mod slots;

pub use pool::{Pool, choose_best};
pub use slots::{Breakdown, Resolution, Side, Slots};
