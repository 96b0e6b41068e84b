//! The factorization `LL'` in a triangle of panels, and its solves.
//!
//! Each tile on the diagonal holds the *inverse transpose* of that tile of `L`, so a solve is made
//! of products alone, with no chain of dependent divisions. The padding counts as an identity.
//!
//! `L` has no more zeros at the start of a row than the matrix has (Jennings, Comput. J. 9, 1966).
//! They are never read, so a diagonal or banded matrix costs only its *envelope*.

use std::ops::Range;

use pulp::Simd;

use super::Panels;
use super::products::GROUP;
use super::vectors::times;
use crate::linalg::lanes::{Block, Isa, LANES, Tile, blocks_mut, vectorized};
use crate::linalg::layout::{Array, Lower, layout};
use crate::linalg::{Columns, Halt, padded};

layout! {
    pub struct Cholesky<'w>(order) {
        /// The matrix, until it is factored.
        pub lower: Panels<'w> = Lower(order),
        /// The tiles of zeros at the start of each panel.
        envelope: &'w mut [usize] = Array<usize>(order.div_ceil(LANES)),
    } with {
        order: usize = order,
        /// Whether the matrix has only its tiles on the diagonal.
        is_diagonal: bool = false,
    }
}

/// A pivot is *small* unless it is above `share` of its element of the matrix, plus `least`. A small
/// one has `shift` added, as if that element had (Gill and Murray, Math. Prog. 7, 1974).
#[derive(Clone, Copy, Default)]
pub struct Pivots {
    pub share: f64,
    pub least: f64,
    pub shift: f64,
}

/// `tiles` times an upper triangular tile.
#[inline(always)]
fn times_upper<S: Simd, const K: usize, const R: usize>(
    isa: Isa<S, K>,
    mut tiles: [Tile<S, K>; R],
    upper: &[Block; LANES],
) -> [Tile<S, K>; R] {
    macro_rules! columns {
        ($($k:literal)*) => {$(
            for tile in &mut tiles {
                let mut sum = tile[$k] * isa.splat(upper[$k][$k]);
                for i in (0..LANES).take($k) {
                    sum = tile[i].mul_add(isa.splat(upper[$k][i]), sum);
                }
                tile[$k] = sum;
            }
        )*};
    }
    columns!(7 6 5 4 3 2 1 0);
    tiles
}

/// Factors the leading `width` columns of a symmetric tile, and adds `shift` to the pivots up to
/// their `floors`. Returns the factor's inverse transpose, and the pivots as they were.
#[inline(always)]
fn invert_tile<S: Simd, const K: usize>(
    isa: Isa<S, K>,
    mut tile: Tile<S, K>,
    width: usize,
    (floors, shift): (&Block, f64),
) -> (Tile<S, K>, Block) {
    let mut pivots = [1.0; LANES];
    let (mut inverse, mut reciprocals) = ([isa.zero(); LANES], [1.0; LANES]);
    for (k, column) in inverse.iter_mut().enumerate() {
        let distance = (isa.positions() - isa.splat(k as f64)).abs();
        *column = isa.zero().if_less(distance, isa.zero(), isa.splat(1.0));
    }
    // Roots are left to the end, which keeps them out of the chain from one pivot to the next.
    macro_rules! eliminate {
        ($($k:literal)*) => {$(
            if $k < width {
                let column = tile[$k].block();
                pivots[$k] = column[$k];
                let is_shifted = shift > 0.0 && column[$k] <= floors[$k];
                reciprocals[$k] = if is_shifted { column[$k] + shift } else { column[$k] }.recip();
                let scale = isa.splat(reciprocals[$k]);
                let (scaled, undone) = (tile[$k] * scale, inverse[$k] * scale);
                for j in (0..LANES).skip($k + 1) {
                    tile[j] = scaled.neg_mul_add(isa.splat(column[j]), tile[j]);
                    inverse[j] = undone.neg_mul_add(isa.splat(column[j]), inverse[j]);
                }
            }
        )*};
    }
    eliminate!(0 1 2 3 4 5 6 7);
    let roots = isa.load(&reciprocals).sqrt().block();
    for k in 0..LANES {
        inverse[k] = inverse[k] * isa.splat(roots[k]);
    }
    (inverse, pivots)
}

impl<'w> Cholesky<'w> {
    /// Lends the storage for a new matrix.
    pub fn load(&mut self) -> &mut Panels<'w> {
        self.is_diagonal = false;
        &mut self.lower
    }

    /// Takes a diagonal matrix, at a cost that is linear in its order.
    pub fn load_diagonal(&mut self, element: impl Fn(usize) -> f64) {
        self.is_diagonal = true;
        (0..self.envelope.len()).for_each(|i| *self.lower.tile_mut(i, i) = [[0.0; LANES]; LANES]);
        (0..self.order).for_each(|j| self.lower[(j, j)] = element(j));
    }
    /// Factors the matrix, column by column, and tells `note` which pivots it has shifted. Returns the
    /// largest ratio of a diagonal element to its pivot, or `None` as soon as one stays small.
    pub fn factor(&mut self, rule: Pivots, note: &mut dyn FnMut(usize), halt: Halt) -> Option<f64> {
        let (panels, mut growth) = (self.envelope.len(), 0.0_f64);
        for i in 0..panels {
            self.envelope[i] =
                if self.is_diagonal || i == 0 { i } else { self.lower.leading_zeros(i).min(i) };
        }
        for j in 0..panels {
            if halt() {
                return None;
            }
            growth = growth.max(self.factor_diagonal(j, rule, note)?);
            for first in (j + 1..panels).step_by(GROUP).take_while(|_| !self.is_diagonal) {
                let group = &self.envelope[first..panels.min(first + GROUP)];
                let from = group.iter().fold(usize::MAX, |least, &it| least.min(it));
                let from = from.max(self.envelope[j]);
                match group.len() {
                    _ if from > j => {}
                    1 => self.lower.factor_below::<1>(first, j, from),
                    2 => self.lower.factor_below::<2>(first, j, from),
                    _ => self.lower.factor_below::<GROUP>(first, j, from),
                }
            }
        }
        Some(growth)
    }

    fn factor_diagonal(
        &mut self,
        j: usize,
        rule: Pivots,
        note: &mut dyn FnMut(usize),
    ) -> Option<f64> {
        let (lower, width) = (&mut self.lower, LANES.min(self.order - j * LANES));
        let original: Block = std::array::from_fn(|k| lower.tile(j, j)[k][k]);
        let floors = original.map(|element| rule.share * element.abs() + rule.least);
        let pivots = vectorized!(|isa| {
            let known = lower.group::<1>(j, self.envelope[j] * LANES..j * LANES);
            let [tile] = lower.reduced_tiles(isa, (j, j), known, known[0]);
            let (inverse, pivots) = invert_tile(isa, tile, width, (&floors, rule.shift));
            lower.store_tiles((j, j), [inverse]);
            pivots
        });
        let mut growth = 0.0_f64;
        for k in 0..width {
            if pivots[k] > floors[k] {
                growth = growth.max(original[k] / pivots[k]);
            } else if pivots[k] + rule.shift > floors[k] {
                note(j * LANES + k);
            } else {
                return None;
            }
        }
        Some(growth)
    }

    /// Takes `L` as the transpose of an upper triangle with no zero on its diagonal.
    pub fn adopt(&mut self, upper: &Columns) {
        self.envelope.fill(0);
        self.lower.clear(0..padded(self.order) / LANES);
        for i in 0..self.order {
            let (top, column) = (i / LANES * LANES, upper.column(i));
            (0..top).for_each(|k| self.lower[(i, k)] = column[k]);
            // Column i of the tile's inverse, by back substitution.
            let mut inverse = [0.0; LANES];
            inverse[i - top] = 1.0;
            for k in (0..=i - top).rev() {
                let column = &upper.column(top + k)[top..];
                inverse[k] /= column[k];
                (0..k).for_each(|row| inverse[row] -= column[row] * inverse[k]);
            }
            self.lower.panel_mut(i / LANES)[i] = inverse;
        }
    }

    /// Multiplies `panels` of `rows` by `L⁻ᵀ` from the right.
    pub fn solve_rows(&self, rows: &mut Panels, panels: Range<usize>, halt: Halt) {
        for first in panels.clone().step_by(GROUP).take_while(|_| !halt()) {
            let group = first..panels.end.min(first + GROUP);
            let from = group.clone().map(|i| rows.leading_zeros(i)).min().unwrap_or(0);
            match group.len() {
                1 => self.solve_group::<1>(rows, first, from),
                2 => self.solve_group::<2>(rows, first, from),
                _ => self.solve_group::<GROUP>(rows, first, from),
            }
        }
    }

    fn solve_group<const R: usize>(&self, rows: &mut Panels, first: usize, from: usize) {
        vectorized!(|isa| {
            for (j, &zeros) in self.envelope.iter().enumerate().skip(from) {
                rows.solve_column::<_, _, R>(isa, Some(&self.lower), (first, j), from.max(zeros));
            }
        });
    }

    /// `x = L⁻¹x`.
    pub fn solve(&self, x: &mut [f64]) {
        vectorized!(|isa| {
            for (i, &zeros) in self.envelope.iter().enumerate() {
                let (known, rest) = x.split_at_mut(i * LANES);
                let (head, from) = (&mut blocks_mut(rest)[0], zeros * LANES);
                let rest =
                    isa.load(head) - times(isa, &self.lower.panel(i)[from..], &known[from..]);
                let mut sums = isa.sums();
                for (k, column) in self.lower.tile(i, i).iter().enumerate() {
                    sums.add(k, isa.load(column), rest);
                }
                *head = sums.totals().block();
            }
        });
    }

    /// `x = L⁻ᵀx`.
    pub fn solve_transposed(&self, x: &mut [f64]) {
        let x = &mut blocks_mut(x)[..self.envelope.len()];
        vectorized!(|isa| {
            let mut end = x.len();
            for j in (0..x.len()).rev() {
                while self.envelope[end - 1] > j {
                    end -= 1;
                }
                let below = self.lower.transposed_times(isa, j, j + 1, &x[..end]);
                x[j] =
                    times(isa, self.lower.tile(j, j), &(isa.load(&x[j]) - below).block()).block();
            }
        });
    }
}

impl Panels<'_> {
    fn factor_below<const R: usize>(&mut self, first: usize, j: usize, from: usize) {
        vectorized!(|isa| self.solve_column::<_, _, R>(isa, None, (first, j), from));
    }

    /// [`Self::solve_tiles`], for as many panels at a time as the registers hold.
    #[inline(always)]
    fn solve_column<S: Simd, const K: usize, const R: usize>(
        &mut self,
        isa: Isa<S, K>,
        factor: Option<&Panels<'_>>,
        (first, j): (usize, usize),
        from: usize,
    ) {
        if isa.has_many_registers() {
            return self.solve_tiles::<_, _, R>(isa, factor, (first, j), from);
        }
        for top in first..first + R {
            self.solve_tiles::<_, _, 1>(isa, factor, (top, j), from);
        }
    }

    /// Turns the tiles of `B` in column `j` of `R` panels into those of `X` in `XL' = B`, given the
    /// tiles of `X` before them, which are zero before column `from`. `L` is `factor`, or else this.
    #[inline(always)]
    fn solve_tiles<S: Simd, const K: usize, const R: usize>(
        &mut self,
        isa: Isa<S, K>,
        factor: Option<&Panels<'_>>,
        (first, j): (usize, usize),
        from: usize,
    ) {
        let (factor, columns) = (factor.unwrap_or(self), from * LANES..j * LANES);
        let known = self.group::<R>(first, columns.clone());
        let tiles = self.reduced_tiles(isa, (first, j), known, factor.group::<1>(j, columns)[0]);
        self.store_tiles((first, j), times_upper(isa, tiles, factor.tile(j, j)));
    }
}
