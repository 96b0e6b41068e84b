//! The two searches of an active-set method, over padded vectors: [`pricing`] chooses what is to
//! change, and the [`ratio_test`] how far it may.

mod best;
mod pricing;
mod ranges;
mod ratio_test;
#[cfg(test)]
mod tests;

pub use ranges::Ranges;
pub use ratio_test::Move;
