//! Matrix products and factorizations, by faer, on one thread and in the caller's scratch.

use std::mem::MaybeUninit;

use faer::dyn_stack::MemStack;
use faer::linalg::cholesky::llt;
use faer::linalg::qr::no_pivoting as householder;
use faer::{Accum, MatMut, MatRef, Par};

use super::{LANES, kernels, padded};

/// Reflections that [`triangularize`] applies together.
const QR_BLOCK: usize = 16;

/// faer returns with the upper halves of the vector registers dirty, which slows the SSE code
/// that follows; leaving any of our kernels clears them.
fn clear_upper_registers() {
    std::hint::black_box(kernels::largest(&[0.0; LANES]));
}

#[allow(unsafe_code, reason = "faer takes its scratch only as uninitialized memory")]
fn as_stack(scratch: &mut [f64]) -> &mut MemStack {
    // SAFETY: the layouts agree, and faer stores nothing but initialized doubles in the scratch of
    // a real factorization, so the slice is still valid when the borrow ends.
    MemStack::new_any(unsafe { &mut *(scratch as *mut [f64] as *mut [MaybeUninit<f64>]) })
}

/// `c = a b`.
pub fn multiply(c: MatMut<'_, f64>, a: MatRef<'_, f64>, b: MatRef<'_, f64>) {
    faer::linalg::matmul::matmul(c, Accum::Replace, a, b, 1.0, Par::Seq);
    clear_upper_registers();
}

/// `c -= a b`.
pub fn subtract_product(c: MatMut<'_, f64>, a: MatRef<'_, f64>, b: MatRef<'_, f64>) {
    faer::linalg::matmul::matmul(c, Accum::Add, a, b, -1.0, Par::Seq);
    clear_upper_registers();
}

/// The doubles of scratch that a factorization of a matrix with `columns` columns needs.
pub const fn scratch_len(columns: usize) -> usize {
    2 * QR_BLOCK * padded(columns) + 4 * LANES
}

/// Whether the symmetric `a` has a Cholesky factor. Destroys `a`.
pub fn is_positive_definite(a: MatMut<'_, f64>, scratch: &mut [f64]) -> bool {
    let (plain, stack) = (Default::default(), as_stack(scratch));
    let factored = llt::factor::cholesky_in_place(a, plain, Par::Seq, stack, Default::default());
    clear_upper_registers();
    factored.is_ok()
}

/// Replaces `a` by `R` of `a = QR`, with zeros below the diagonal.
pub fn triangularize(mut a: MatMut<'_, f64>, scratch: &mut [f64]) {
    let (rows, columns) = a.shape();
    let size = rows.min(columns);
    let block = QR_BLOCK.min(size / 8).max(1);
    let (coefficients, rest) = scratch.split_at_mut(block * size);
    let coefficients = MatMut::from_column_major_slice_mut(coefficients, block, size);
    let stack = as_stack(rest);
    householder::factor::qr_in_place(a.as_mut(), coefficients, Par::Seq, stack, Default::default());
    clear_upper_registers();
    for j in 0..size {
        a.as_mut().col_mut(j).subrows_mut(j + 1, rows - j - 1).fill(0.0);
    }
}
