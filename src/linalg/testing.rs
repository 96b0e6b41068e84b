//! Support for unit tests: repeatable data, and a way to run each vector path.

use super::lanes::{FORCED_ARCH, every_arch, padded};

/// Runs `test` on every instruction set that this processor has.
pub fn on_every_path(mut test: impl FnMut()) {
    for path in every_arch() {
        println!("on {path:?}");
        FORCED_ARCH.set(Some(path));
        test();
    }
    FORCED_ARCH.set(None);
}

/// A linear congruential generator.
pub struct Random(pub u64);

impl Random {
    /// Uniform on `[-1, 1)`.
    pub fn number(&mut self) -> f64 {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 11) as f64 / (1u64 << 52) as f64 - 1.0
    }

    pub fn below(&mut self, limit: usize) -> usize {
        ((self.number() + 1.0) / 2.0 * limit as f64) as usize
    }

    /// `columns` padded vectors, one after another.
    pub fn columns(&mut self, len: usize, columns: usize) -> Vec<f64> {
        (0..padded(len) * columns)
            .map(|k| if k % padded(len) < len { self.number() } else { 0.0 })
            .collect()
    }
}

#[track_caller]
pub fn assert_close(actual: f64, expected: f64) {
    assert!(
        (actual - expected).abs() <= 1e-11 * (1.0 + expected.abs()),
        "{actual} is not {expected}"
    );
}
