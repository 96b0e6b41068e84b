//! The triangular factor that e04nc returns: `R'R = P'HP`, where the permutation `P` makes the
//! diagonal of `R` fall, so that it shows the rank.
//!
//! For least squares, `[FP b] = Q [R d]`. The rows are reduced a batch at a time, so the memory does
//! not grow with their number. That triangle, or a Cholesky factor, is then factored again with
//! column exchanges.

use faer::MatRef;

use crate::linalg::{Arena, Columns, Halt, blocked, import, kernels, padded, pivoted};
use crate::model::{Hessian, UNIT_ROUNDOFF};

pub(super) struct Factor<'w> {
    /// `R`, and then `d`.
    columns: Columns<'w>,
    /// The rows of those that may be nonzero.
    rows: usize,
    order: &'w mut [usize],
}

/// The rows that are reduced at once: the triangle so far, and a batch of at least as many.
fn height(n: usize) -> usize {
    padded(n + 1 + (n + 1).max(64))
}

impl<'w> Factor<'w> {
    /// The doubles that [`Self::new`] takes. A QR factorization needs more than Cholesky's.
    pub(super) fn space(n: usize) -> usize {
        let vectors = Arena::space::<usize>(n) + padded(n + 1) + blocked::scratch_len(n + 1);
        Arena::ALIGNMENT_SLACK + vectors + height(n) * (n + 1)
    }

    /// Factors a Hessian of order `n` that is stored in an array, unless an element is not finite
    /// or `halts` says to stop. `memory` has at least [`Self::space`].
    pub(super) fn new(
        hessian: Hessian,
        n: usize,
        memory: &'w mut [f64],
        halts: Halt,
    ) -> Option<Self> {
        let mut arena = Arena::new(memory, Self::space(n) - Arena::ALIGNMENT_SLACK);
        let order: &mut [usize] = arena.take(n);
        order.iter_mut().enumerate().for_each(|(j, variable)| *variable = j);
        let reflector = arena.take(padded(n + 1));
        let (mut columns, rows) = match hessian {
            Hessian::Symmetric(h) => cholesky(h.0, order, &mut arena, halts)?,
            Hessian::Factor(r) => qr(r.0, true, &[], &mut arena, halts)?,
            Hessian::LeastSquares { matrix, target } => {
                qr(matrix.0, false, target.unwrap_or_default(), &mut arena, halts)?
            }
            _ => return None,
        };
        for k in (0..rows.min(n)).take_while(|_| !halts()) {
            let reflector = &mut reflector[..padded(rows)];
            order.swap(k, pivoted::eliminate(&mut columns, k, (n, n + 1), reflector));
        }
        (!halts()).then_some(Self { columns, rows, order })
    }

    /// The variable of each column.
    pub(super) fn order(&self) -> &[usize] {
        self.order
    }

    pub(super) fn entry(&self, row: usize, column: usize) -> f64 {
        if row <= column && row < self.rows { self.columns[(row, column)] } else { 0.0 }
    }

    /// Turns `d` into `Q'(b - Fx)`, which is `d - RP'x`.
    pub(super) fn subtract_product(&mut self, x: &[f64]) {
        let n = x.len();
        for (j, &variable) in self.order.iter().enumerate() {
            for row in 0..self.rows.min(j + 1) {
                self.columns[(row, n)] -= self.columns[(row, j)] * x[variable];
            }
        }
    }

    /// The number of diagonal elements above `ratio` times the first.
    pub(super) fn rank(&self, ratio: f64) -> usize {
        let least = ratio * self.entry(0, 0);
        (0..self.order.len()).take_while(|&j| self.entry(j, j) > least).count()
    }
}

/// Stops at the first pivot that is rounding error, or negative. The diagonal is scaled to ones
/// meanwhile, so that a variable in small units is not taken for such error.
fn cholesky<'w>(
    h: MatRef<'_, f64>,
    order: &mut [usize],
    arena: &mut Arena<'w>,
    halts: Halt,
) -> Option<(Columns<'w>, usize)> {
    let (n, size) = (order.len(), h.nrows());
    let mut columns = arena.matrix(n, n + 1);
    columns.storage().fill(0.0);
    import::symmetrize(&mut columns, h);
    if kernels::largest(columns.storage()).is_nan() {
        return None;
    }
    let [roots, pivots, row] = arena.zeros(n);
    let root = |diagonal: f64| if diagonal > 0.0 { diagonal.sqrt() } else { 1.0 };
    (0..n).for_each(|j| roots[j] = root(columns[(j, j)]));
    for j in 0..size {
        let column = columns.column_mut(j)[..size].iter_mut();
        column.zip(&*roots).for_each(|(entry, root)| *entry /= root * roots[j]);
    }
    let noise = 4.0 * size as f64 * UNIT_ROUNDOFF;
    let (accept, exchange) = (|_, pivot| pivot > noise && !halts(), |i, j| order.swap(i, j));
    let rank = blocked::cholesky(&mut columns, size, [pivots, row], accept, exchange);
    for j in (0..n).rev() {
        let len = rank.min(j + 1);
        (0..len).for_each(|i| columns[(i, j)] = columns[(j, i)] * roots[order[j]]);
        columns.column_mut(j)[len..].fill(0.0);
    }
    Some((columns, rank))
}

fn qr<'w>(
    f: MatRef<'_, f64>,
    is_trapezoid: bool,
    target: &[f64],
    arena: &mut Arena<'w>,
    halts: Halt,
) -> Option<(Columns<'w>, usize)> {
    let n = f.ncols();
    let scratch = arena.take(blocked::scratch_len(n + 1));
    let height = height(n).min(padded(f.nrows()));
    let mut columns = arena.matrix(height, n + 1);
    columns.storage().fill(0.0);
    let (mut read, mut rows) = (0, 0);
    while read < f.nrows() && !halts() {
        let count = (f.nrows() - read).min(height - rows);
        for j in 0..n {
            let len = if is_trapezoid { count.min(j + 1) } else { count };
            import::copy_column(&mut columns.column_mut(j)[rows..], f.col(j).subrows(read, len));
        }
        if let Some(part) = target.get(read..read + count) {
            columns.column_mut(n)[rows..][..count].copy_from_slice(part);
        }
        if kernels::largest(columns.storage()).is_nan() {
            return None;
        }
        (read, rows) = (read + count, rows + count);
        if rows > n {
            blocked::triangularize(columns.part_mut(rows, n + 1), scratch, halts);
            rows = n + 1;
        }
    }
    Some((columns, rows))
}
