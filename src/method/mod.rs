//! The methods, behind one [`interface`]. None knows of another.
//!
//! | method | for |
//! | --- | --- |
//! | [`dual`] | a convex `H` |
//! | [`descent`] | few rows and many bounds, or any other `H` |
//! | [`block`] | a good first working set, or a diagonal `H` |
//! | [`lean`] | a small, definite `H`; it needs no task, and has an interface of its own |
//! | [`simplex`] | no `H` |
//! | [`primal`] | every problem |
//!
//! All but the last are the *fast* methods, and share the machinery of [`pivoting`].

mod block;
mod descent;
mod dual;
mod interface;
mod lean;
mod pivoting;
mod primal;
mod simplex;

pub use block::Block;
pub use descent::Descent;
pub use dual::Dual;
pub use interface::{ActiveSetMethod, Facts, Launch, Objective, Outcome};
pub use lean::{Lean, LeanOutcome};
pub use primal::Primal;
pub use simplex::Simplex;
