//! Matrix products and factorizations, by faer, on one thread and in the caller's scratch.

use std::cell::Cell;
use std::mem::MaybeUninit;

use faer::dyn_stack::MemStack;
use faer::linalg::householder::apply_block_householder_sequence_transpose_on_the_left_in_place_with_conj as reflect;
use faer::linalg::matmul::matmul;
use faer::linalg::qr::no_pivoting::factor::qr_in_place;
use faer::{Accum, Conj, MatMut, MatRef, Par};

use super::{Columns, Halt, LANES, kernels, lanes, padded};

/// Reflections that [`triangularize`] applies together.
const QR_BLOCK: usize = 16;
/// Columns that [`cholesky`] finishes before it updates the rest.
const PANEL: usize = 32;
/// Up to this order, faer multiplies matrices without a buffer.
const TILE: usize = 16;
/// Up to this one, a solve never asks for the buffer.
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

/// Whether faer's packed products may run. With AVX2 or AVX-512, the first on a thread allocates a
/// buffer of twice a core's share of the cache, and aborts if it cannot. On any other processor, each
/// one allocates. There, and where memory is short, the operations that need no buffer are used.
fn can_pack() -> bool {
    const PACKING_BYTES: usize = 8 << 20;
    thread_local!(static HAS_BUFFER: Cell<bool> = const { Cell::new(false) });
    if !cfg!(target_arch = "x86_64") || matches!(lanes::arch(), pulp::Arch::Scalar) {
        return false;
    }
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
    c: MatMut<'_, f64>,
    accumulate: Accum,
    a: MatRef<'_, f64>,
    b: MatRef<'_, f64>,
    alpha: f64,
) {
    let is_small = c.nrows().max(c.ncols()).max(a.ncols()) <= UNPACKED_ORDER;
    if is_small || can_pack() {
        matmul(c, accumulate, a, b, alpha, Par::Seq);
    } else {
        product_by_tiles(c, accumulate, a, b, alpha);
    }
    clear_upper_registers();
}

/// The same from products that need no buffer. Each tile of `a` is copied, by columns, to where it
/// stays in the cache while it meets a strip of `b`.
fn product_by_tiles(
    mut c: MatMut<'_, f64>,
    accumulate: Accum,
    a: MatRef<'_, f64>,
    b: MatRef<'_, f64>,
    alpha: f64,
) {
    /// Columns of `b` and `c` that stay in the cache while all of `a` passes.
    const STRIP: usize = 8 * TILE;
    let pieces = |len: usize, step| (0..len).step_by(step).map(move |at| at..len.min(at + step));
    if accumulate == Accum::Replace {
        c.fill(0.0);
    }
    let mut room = [0.0; TILE * TILE];
    for strip in pieces(c.ncols(), STRIP) {
        let (mut c, b) = (c.as_mut().get_mut(.., strip.clone()), b.get(.., strip));
        for rows in pieces(c.nrows(), TILE) {
            for depth in pieces(a.ncols(), TILE) {
                let mut tile = MatMut::from_column_major_slice_mut(&mut room, TILE, TILE)
                    .get_mut(..rows.len(), ..depth.len());
                tile.copy_from(a.get(rows.clone(), depth.clone()));
                for columns in pieces(c.ncols(), TILE) {
                    let c = c.as_mut().get_mut(rows.clone(), columns.clone());
                    matmul(c, Accum::Add, &tile, b.get(depth.clone(), columns), alpha, Par::Seq);
                }
            }
        }
    }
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

/// `c += a b`.
pub fn add_product(c: MatMut<'_, f64>, a: MatRef<'_, f64>, b: MatRef<'_, f64>) {
    product(c, Accum::Add, a, b, 1.0);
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::testing::{Random, assert_close, on_every_path};
    use faer::Mat;

    #[test]
    fn products_are_right_for_every_shape_and_memory_order() {
        let mut random = Random(1);
        on_every_path(|| {
            for (rows, depth, columns) in [(9, 0, 3), (1, 40, 1), (17, 33, 130), (50, 1, 16)] {
                let mut matrix =
                    |rows, columns| Mat::from_fn(rows, columns, |_, _| random.number());
                let (a, b, mut c) =
                    (matrix(rows, depth), matrix(depth, columns), matrix(rows, columns));
                let exact = Mat::from_fn(rows, columns, |i, j| {
                    (0..depth).map(|k| a[(i, k)] * b[(k, j)]).sum::<f64>()
                });
                c.fill(f64::NAN);
                multiply(c.as_mut(), a.as_ref(), b.as_ref());
                assert_close((&c - &exact).norm_l2(), 0.0);
                subtract_product(c.as_mut().transpose_mut(), b.transpose(), a.transpose());
                assert_close(c.norm_l2(), 0.0);
            }
        });
    }
}
