//! All that depends on the processor, the operating system or the caller's compiler. Each part has
//! a portable fallback.

#[cfg(feature = "legacy")]
pub(super) mod descriptors;
mod float_environment;
pub(super) mod pages;
#[cfg(feature = "legacy")]
pub(super) mod stream;
#[cfg(feature = "legacy")]
pub(super) mod symbols;
#[cfg(feature = "legacy")]
pub(super) mod units;

pub(super) use float_environment::FloatEnvironment;
