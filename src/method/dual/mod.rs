//! The dual active-set method of Goldfarb and Idnani (Math. Prog. 27, 1983), for `H = LL'` positive
//! definite. It begins at the unconstrained minimizer `-H⁻¹c`, where the tableau of the normals `C` is
//!
//! ```text
//! T = -C H⁻¹ C'
//! ```
//!
//! and takes [the same steps](super::pivoting::dual_step) on either of two storages. Below a few
//! thousand elements, the [`compact`] one is up to 1.5 times as fast; the [`pooled`] one never touches
//! a row that is never violated, and works at the speed of a matrix product.

mod checkpoint;
mod compact;
mod pooled;

pub use compact::CompactDual;
pub use pooled::PooledDual;
