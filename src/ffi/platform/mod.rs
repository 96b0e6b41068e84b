//! All that depends on the processor, the operating system or the caller's compiler. Each part has
//! a portable fallback.

#[cfg(feature = "legacy")]
pub(super) mod descriptors;
#[cfg(feature = "legacy")]
pub(super) mod exit;
mod float_environment;
pub(super) mod pages;
#[cfg_attr(not(feature = "legacy"), allow(dead_code, reason = "the C API only writes"))]
pub(super) mod stream;
#[cfg(feature = "legacy")]
pub(super) mod symbols;
#[cfg(feature = "legacy")]
pub(super) mod units;
#[cfg(windows)]
mod windows;

pub(super) use float_environment::FloatEnvironment;
