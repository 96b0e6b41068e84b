//! The methods, each behind the one [`interface`]. None knows of another.
//!
//! | method | for |
//! | --- | --- |
//! | [`dual`] | a positive definite `H` |
//! | [`descent`] | few rows and many bounds, or any other `H` |
//! | [`simplex`] | no `H` |
//! | [`primal`] | every problem |
//!
//! The first three are the *fast* methods, and share the machinery of [`pivoting`].

mod descent;
mod dual;
mod interface;
mod pivoting;
mod primal;
mod simplex;

pub use descent::Descent;
pub use dual::Dual;
pub use interface::{ActiveSetMethod, Facts, Launch, Objective, Outcome};
pub use primal::Primal;
pub use simplex::Simplex;
