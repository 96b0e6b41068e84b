//! The factorization `LL'` in a triangle of panels, and its solves.
//!
//! Each tile on the diagonal holds the *inverse transpose* of that tile of `L`, so a solve is made
//! of products alone, with no chain of dependent divisions. The padding counts as an identity.

use std::ops::Range;

use pulp::Simd;

use super::Panels;
use super::products::GROUP;
use super::vectors::times;
use crate::linalg::lanes::{Block, Isa, LANES, Tile, blocks_mut, vectorized};
use crate::linalg::{Columns, Halt, padded};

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

/// Factors the leading `width` columns of a symmetric tile. Returns the factor's inverse transpose,
/// and the reciprocals of the pivots.
#[inline(always)]
fn invert_tile<S: Simd, const K: usize>(
    isa: Isa<S, K>,
    mut tile: Tile<S, K>,
    width: usize,
) -> (Tile<S, K>, Block) {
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
                reciprocals[$k] = column[$k].recip();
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
    (inverse, reciprocals)
}

impl Panels<'_> {
    /// Factors the symmetric matrix of this `order`, column by column. Returns the largest ratio of
    /// a diagonal element to its pivot, or `None` as soon as one is not from 0 to `most_growth`.
    pub fn cholesky(&mut self, order: usize, most_growth: f64, halt: Halt) -> Option<f64> {
        let (panels, mut growth) = (padded(order) / LANES, 0.0_f64);
        for j in 0..panels {
            if halt() {
                return None;
            }
            growth = growth.max(self.factor_diagonal(j, order - j * LANES, most_growth)?);
            for first in (j + 1..panels).step_by(GROUP) {
                match panels - first {
                    1 => self.factor_below::<1>(first, j),
                    2 => self.factor_below::<2>(first, j),
                    _ => self.factor_below::<GROUP>(first, j),
                }
            }
        }
        Some(growth)
    }

    fn factor_diagonal(&mut self, j: usize, width: usize, most_growth: f64) -> Option<f64> {
        vectorized!(|isa| {
            let (original, known) = (self.tile(j, j), self.group::<1>(j, 0..j * LANES));
            let [tile] = self.reduced_tiles(isa, (j, j), known, known[0]);
            let (inverse, reciprocals) = invert_tile(isa, tile, width);
            let (mut growth, mut holds) = (0.0, true);
            for k in 0..width.min(LANES) {
                let ratio = original[k][k] * reciprocals[k];
                holds &= (reciprocals[k] > 0.0) & (ratio <= most_growth);
                growth = if ratio > growth { ratio } else { growth };
            }
            self.store_tiles((j, j), [inverse]);
            holds.then_some(growth)
        })
    }

    fn factor_below<const R: usize>(&mut self, first: usize, j: usize) {
        vectorized!(|isa| self.solve_column::<_, _, R>(isa, None, (first, j), 0));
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

    /// Takes `L` as the transpose of an upper triangle with no zero on its diagonal.
    pub fn adopt_factor(&mut self, upper: &Columns, order: usize) {
        self.clear(0..padded(order) / LANES);
        for i in 0..order {
            let (top, column) = (i / LANES * LANES, upper.column(i));
            (0..top).for_each(|k| self[(i, k)] = column[k]);
            // Column i of the tile's inverse, by back substitution.
            let mut inverse = [0.0; LANES];
            inverse[i - top] = 1.0;
            for k in (0..=i - top).rev() {
                let column = &upper.column(top + k)[top..];
                inverse[k] /= column[k];
                (0..k).for_each(|row| inverse[row] -= column[row] * inverse[k]);
            }
            self.panel_mut(i / LANES)[i] = inverse;
        }
    }

    /// Multiplies `panels` by `L⁻ᵀ` from the right. Panel `i` is zero before column `leading(i)`.
    pub fn solve_rows(
        &mut self,
        factor: &Panels,
        panels: Range<usize>,
        leading: impl Fn(usize) -> usize,
        halt: Halt,
    ) {
        for first in panels.clone().step_by(GROUP).take_while(|_| !halt()) {
            let group = first..panels.end.min(first + GROUP);
            let from = group.clone().map(&leading).min().unwrap_or(0) / LANES;
            match group.len() {
                1 => self.solve_group::<1>(factor, first, from),
                2 => self.solve_group::<2>(factor, first, from),
                _ => self.solve_group::<GROUP>(factor, first, from),
            }
        }
    }

    fn solve_group<const R: usize>(&mut self, factor: &Panels, first: usize, from: usize) {
        vectorized!(|isa| {
            for j in from..self.width / LANES {
                self.solve_column::<_, _, R>(isa, Some(factor), (first, j), from);
            }
        });
    }

    /// `x = L⁻¹x`.
    pub fn solve(&self, x: &mut [f64]) {
        vectorized!(|isa| {
            for i in 0..x.len() / LANES {
                let (known, rest) = x.split_at_mut(i * LANES);
                let head = &mut blocks_mut(rest)[0];
                let rest = isa.load(head) - times(isa, self.panel(i), known);
                let mut sums = isa.sums();
                for (k, column) in self.tile(i, i).iter().enumerate() {
                    sums.add(k, isa.load(column), rest);
                }
                *head = sums.totals().block();
            }
        });
    }

    /// `x = L⁻ᵀx`.
    pub fn solve_transposed(&self, x: &mut [f64]) {
        let x = blocks_mut(x);
        vectorized!(|isa| {
            for j in (0..x.len()).rev() {
                let rest = (isa.load(&x[j]) - self.transposed_times(isa, j, j + 1, x)).block();
                x[j] = times(isa, self.tile(j, j), &rest).block();
            }
        });
    }
}
