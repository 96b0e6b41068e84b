//! Matrices with a given spectrum or structure.

use super::dense::{self, Rows};
use super::random::Random;

/// A matrix whose singular values fall evenly from one to `1 / condition`.
pub fn conditioned(random: &mut Random, rows: usize, n: usize, condition: f64) -> Rows {
    random.exact = false;
    let [left, right] = [rows, n].map(|length| {
        let mut basis = Vec::new();
        dense::extend_basis(&mut basis, &random.matrix(n, length));
        basis
    });
    let singular = |k: usize| condition.powf(-(k as f64) / (n - 1).max(1) as f64);
    dense::from_fn(rows, n, |i, j| (0..n).map(|k| left[k][i] * singular(k) * right[k][j]).sum())
}

/// Decays, blurs or powers, sampled at random times. The columns are nearly dependent.
pub fn smooth_kernel(random: &mut Random, rows: usize, n: usize) -> Rows {
    let (family, width) = (random.below(3), n as f64);
    let times: Vec<_> = (0..rows).map(|_| random.unit()).collect();
    dense::from_fn(rows, n, |i, j| match (family, times[i], j as f64 / width) {
        (0, t, s) => (-t * (0.5 + 1.5 * s)).exp(),
        (1, t, s) => (-((t - s) * width / 6.0).powi(2) / 2.0).exp(),
        (_, t, _) => t.powi(j as i32),
    })
}

/// The upper trapezoid in which each row has `stencil` from the diagonal on, as far as it fits.
pub fn toeplitz(rows: usize, n: usize, stencil: &[f64]) -> Rows {
    dense::from_fn(rows, n, |i, j| *j.checked_sub(i).and_then(|k| stencil.get(k)).unwrap_or(&0.0))
}

/// First or second differences, whose Gram matrix is a singular Laplacian or its square.
pub fn differences(random: &mut Random, n: usize) -> Rows {
    let stencil = random.pick(&[&[-1.0, 1.0][..], &[1.0, -2.0, 1.0]]);
    toeplitz(n.saturating_sub(stencil.len()) + 1, n, stencil)
}

/// An upper triangle with a few diagonals, of which the first dominates.
pub fn banded(random: &mut Random, n: usize) -> Rows {
    let width = 1 + random.below(4);
    dense::from_fn(n, n, |i, j| match j.checked_sub(i) {
        Some(0) => 2.0 * width as f64 * random.positive(),
        Some(k) if k <= width => random.value(),
        _ => 0.0,
    })
}
