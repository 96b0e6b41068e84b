//! Matrix products and factorizations, by faer, on one thread and in the caller's scratch.

use std::cell::Cell;
use std::mem::MaybeUninit;

use faer::dyn_stack::MemStack;
use faer::linalg::householder::apply_block_householder_sequence_transpose_on_the_left_in_place_with_conj as reflect;
use faer::linalg::matmul::matmul;
use faer::linalg::qr::no_pivoting::factor::qr_in_place;
use faer::{Accum, Conj, MatMut, MatRef, Par};

use super::{Columns, Halt, LANES, kernels, padded};

/// Reflections that [`triangularize`] applies together.
const QR_BLOCK: usize = 16;
/// Columns that [`cholesky`] finishes before it updates the rest.
const PANEL: usize = 32;
/// Up to this order, faer multiplies matrices without a buffer.
const UNPACKED_ORDER: usize = LANES;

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

/// Whether faer's packed products may run. The first on a thread allocates a buffer of twice a
/// core's share of the cache, and aborts if it cannot; where memory is that short, the slower
/// operations that need no buffer are used.
fn can_pack() -> bool {
    const PACKING_BYTES: usize = 8 << 20;
    thread_local!(static HAS_BUFFER: Cell<bool> = const { Cell::new(false) });
    if !HAS_BUFFER.get() {
        let mut trial = Vec::<u8>::new();
        let is_available = trial.try_reserve_exact(PACKING_BYTES).is_ok();
        drop(std::hint::black_box(trial));
        if is_available {
            // Too large for faer's small kernels, so the buffer is allocated now, once and for all.
            const ORDER: usize = 24;
            let (factor, mut square) = (
                MatRef::from_column_major_slice(&[0.0; ORDER * ORDER], ORDER, ORDER),
                [0.0; ORDER * ORDER],
            );
            let square = MatMut::from_column_major_slice_mut(&mut square, ORDER, ORDER);
            matmul(square, Accum::Replace, factor, factor, 1.0, Par::Seq);
            HAS_BUFFER.set(true);
        }
    }
    HAS_BUFFER.get()
}

/// Makes sure that no product of matrices of this `order` allocates later on this thread.
#[inline]
pub fn warm_up(order: usize) {
    if order > UNPACKED_ORDER {
        can_pack();
    }
}

fn product(
    mut c: MatMut<'_, f64>,
    accumulate: Accum,
    a: MatRef<'_, f64>,
    b: MatRef<'_, f64>,
    alpha: f64,
) {
    let is_small = c.nrows().max(c.ncols()).max(a.ncols()) <= UNPACKED_ORDER;
    let width = if is_small || can_pack() { c.ncols().max(1) } else { 1 };
    for left in (0..c.ncols()).step_by(width) {
        matmul(
            c.as_mut().subcols_mut(left, width),
            accumulate,
            a,
            b.subcols(left, width),
            alpha,
            Par::Seq,
        );
    }
    clear_upper_registers();
}

/// `c = a b`.
pub fn multiply(c: MatMut<'_, f64>, a: MatRef<'_, f64>, b: MatRef<'_, f64>) {
    product(c, Accum::Replace, a, b, 1.0);
}

/// `c = a b`, unless it is halted.
pub fn multiply_until(mut c: MatMut<'_, f64>, a: MatRef<'_, f64>, b: MatRef<'_, f64>, halt: Halt) {
    let width = columns_between_halts(a);
    for left in (0..c.ncols()).step_by(width).take_while(|_| !halt()) {
        let width = width.min(c.ncols() - left);
        multiply(c.as_mut().subcols_mut(left, width), a, b.subcols(left, width));
    }
}

/// How many columns may meet all of `a` before a halt is considered.
fn columns_between_halts(a: MatRef<'_, f64>) -> usize {
    const PRODUCTS: usize = 1 << 28;
    (PRODUCTS / (a.nrows() * a.ncols()).max(1) + 1).next_multiple_of(QR_BLOCK)
}

/// `c -= a b`.
pub fn subtract_product(c: MatMut<'_, f64>, a: MatRef<'_, f64>, b: MatRef<'_, f64>) {
    product(c, Accum::Add, a, b, -1.0);
}

/// The doubles of scratch that a factorization of a matrix with `columns` columns needs.
pub const fn scratch_len(columns: usize) -> usize {
    2 * QR_BLOCK * padded(columns) + 4 * LANES
}

/// Replaces `a` by `R` of `a = QR`, with zeros below the diagonal.
pub fn triangularize(mut a: MatMut<'_, f64>, scratch: &mut [f64], halt: Halt) {
    let (rows, columns) = a.shape();
    let (size, width) = (rows.min(columns), columns_between_halts(a.as_ref()));
    let block = if size >= 3 * QR_BLOCK && can_pack() { QR_BLOCK } else { 1 };
    for left in (0..size).step_by(width).take_while(|_| !halt()) {
        let width = width.min(size - left);
        let (coefficients, rest) = scratch.split_at_mut(block * width);
        let mut coefficients = MatMut::from_column_major_slice_mut(coefficients, block, width);
        let (mut panel, trailing) = a.as_mut().get_mut(left.., left..).split_at_col_mut(width);
        let stack = as_stack(rest);
        qr_in_place(panel.as_mut(), coefficients.as_mut(), Par::Seq, stack, Default::default());
        reflect(panel.as_ref(), coefficients.as_ref(), Conj::No, trailing, Par::Seq, stack);
    }
    clear_upper_registers();
    for j in 0..size {
        a.as_mut().col_mut(j).subrows_mut(j + 1, rows - j - 1).fill(0.0);
    }
}

/// Factors the symmetric matrix of order `size` as `LL'`, largest pivot first, for as long as
/// `accept` takes the pivot, and returns how many it took. Each exchange of rows and columns is
/// passed to `exchange`. Unlike faer's, this stops cleanly inside an indefinite matrix. The blocking
/// is that of Lucas (LAPACK Working Note 161).
pub fn cholesky(
    lower: &mut Columns,
    size: usize,
    [pivots, row]: [&mut [f64]; 2],
    mut accept: impl FnMut(usize, f64) -> bool,
    mut exchange: impl FnMut(usize, usize),
) -> usize {
    let height = padded(size);
    for j in 0..size {
        pivots[j] = lower[(j, j)];
        lower.column_mut(j)[size..height].fill(0.0);
    }
    let mut rank = 0;
    while rank < size {
        let (j, panel) = (rank, rank - rank % PANEL);
        let best = (j..size).fold(j, |best, i| if pivots[i] > pivots[best] { i } else { best });
        if !accept(j, pivots[best]) {
            break;
        }
        if best != j {
            pivots.swap(j, best);
            lower.swap_columns(j, best);
            (0..size).for_each(|k| lower.column_mut(k).swap(j, best));
            exchange(j, best);
        }
        (panel..j).for_each(|k| row[k - panel] = lower[(j, k)]);
        let (done, mut rest) = lower.split(j);
        let column = &mut rest.column_mut(0)[..height];
        kernels::add_product(
            &mut column[panel..],
            -1.0,
            done.window(panel, panel),
            &row[..j - panel],
        );
        let diagonal = pivots[j].sqrt();
        column[..j].fill(0.0);
        column[j] = diagonal;
        for (entry, pivot) in column[j + 1..size].iter_mut().zip(&mut pivots[j + 1..]) {
            *entry *= diagonal.recip();
            *pivot -= *entry * *entry;
        }
        rank += 1;
        if rank % PANEL == 0 && rank < size {
            let (done, mut rest) = lower.split(rank);
            let below = done.part(size, rank).submatrix(rank, panel, size - rank, PANEL);
            let trailing = rest.part_mut(size, size - rank).subrows_mut(rank, size - rank);
            subtract_product(trailing, below, below.transpose());
        }
    }
    rank
}
