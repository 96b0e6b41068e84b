//! What the fast methods share. Each pivots on an explicit inverse, a *tableau*, which is fast but
//! not stable. So it claims only what it can show on the problem's own data: a minimum whose
//! residuals are at the level of rounding error, a level edge, or a plain contradiction.

pub mod certificate;
mod choice;
pub mod dual_step;
pub mod edges;
pub mod leg;
mod pool;
pub mod rounds;
mod slots;

pub use choice::{choose_best, favour_spread};
pub use pool::{FLATNESS, Pool};
pub use slots::{Breakdown, Resolution, Side, Slots, bound_or_distant};
