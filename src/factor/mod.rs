//! Factorizations that are updated as the working set changes, in O(n²) operations each time.

mod basis;
mod conjugate;
mod dictionary;
mod expansion;
mod null_space;
mod sketch;
mod tableau;
mod triangle;

pub use basis::Basis;
pub use conjugate::Conjugate;
pub use dictionary::Dictionary;
pub use expansion::Expansion;
pub use null_space::{Elimination, NullSpace};
pub use sketch::Sketch;
pub use tableau::{Sweep, Tableau};
