//! Products with a caller's matrix where it lies: in any memory order, neither padded nor aligned,
//! and defined only between two diagonals. No other element is read.

use std::ops::Range;

use faer::MatRef;
use pulp::Simd;

use super::import::copy_column;
use super::lanes::{Block, Isa, LANES, Lanes, blocks, blocks_mut, vectorized};

/// The elements `(i, j)` of a matrix with `j - i` from `least` to `most`. The others count as zero.
#[derive(Clone, Copy)]
pub struct Band<'a> {
    matrix: MatRef<'a, f64>,
    least: isize,
    most: isize,
}

/// Runs the body with the `entries` of every block `i` of every column `k` of a [`Strip`].
macro_rules! for_blocks {
    ($isa:expr, $strip:expr, |$i:ident, $k:ident, $entries:ident| $body:block) => {{
        let strip = $strip;
        for inner in 0..strip.all.len() {
            for $k in 0..LANES {
                if $k < strip.count {
                    let $entries = $isa.load(&strip.whole[$k][inner]);
                    let $i = strip.all.start + inner;
                    $body
                }
            }
        }
        for $i in (strip.any.start..strip.all.start).chain(strip.all.end..strip.any.end) {
            for $k in 0..LANES {
                if $k < strip.count {
                    let $entries = strip.load($isa, $i, $k);
                    $body
                }
            }
        }
    }};
}
pub(super) use for_blocks;

/// The [rows](Band::rows) of a tall matrix that are taken at a time, since no workspace has room for a vector over all.
pub const BATCH_ROWS: usize = 256;
/// Beyond every diagonal, and far from overflow.
const NO_LIMIT: isize = isize::MAX / 4;
/// Up to this many elements, most tiles are at an edge, and cost more than they save.
const SMALL: usize = 1200;

impl<'a> Band<'a> {
    #[inline(always)]
    pub fn whole(matrix: MatRef<'a, f64>) -> Self {
        Self { matrix, least: -NO_LIMIT, most: NO_LIMIT }
    }

    /// The upper trapezoid, from this diagonal on.
    #[inline(always)]
    pub fn upper(matrix: MatRef<'a, f64>, diagonal: isize) -> Self {
        Self { matrix, least: diagonal, most: NO_LIMIT }
    }

    #[inline(always)]
    pub fn transpose(self) -> Self {
        Self { matrix: self.matrix.transpose(), least: -self.most, most: -self.least }
    }

    pub fn rows(self, rows: Range<usize>) -> Self {
        let (matrix, top) = (self.matrix.subrows(rows.start, rows.len()), rows.start as isize);
        Self { matrix, least: self.least + top, most: self.most + top }
    }

    #[inline(always)]
    pub fn shape(self) -> (usize, usize) {
        self.matrix.shape()
    }

    /// Whether it is better read by columns than by rows.
    #[inline(always)]
    pub(super) fn is_by_columns(self) -> bool {
        self.matrix.row_stride() == 1 || self.matrix.col_stride() != 1
    }

    /// The rows that column `j` has.
    #[inline(always)]
    fn span(self, j: usize) -> Range<usize> {
        let row = |i: isize| (i.max(0) as usize).min(self.matrix.nrows());
        row(j as isize - self.most)..row(j as isize - self.least + 1)
    }

    #[inline(always)]
    fn column(self, j: usize) -> Column<'a> {
        let span = self.span(j);
        let entries = self.matrix.col(j).subrows(span.start, span.len());
        let slice = entries.try_as_col_major().map_or(&[][..], |entries| entries.as_slice());
        Column { first: span.start, slice }
    }

    /// Block `i` of column `j`, whatever the strides.
    #[inline(never)]
    fn gather(&self, i: usize, j: usize) -> Block {
        let (span, top, mut block) = (self.span(j), i * LANES, [0.0; LANES]);
        let (first, end) = (span.start.max(top), span.end.min(top + LANES));
        if first < end {
            copy_column(&mut block[first - top..], self.matrix.col(j).subrows(first, end - first));
        }
        block
    }

    /// The columns from `left` on.
    #[inline(always)]
    pub(super) fn strip(self, left: usize) -> Strip<'a> {
        let count = LANES.min(self.matrix.ncols() - left);
        let (mut columns, mut whole) = ([Column::default(); LANES], [&[][..]; LANES]);
        for k in 0..LANES {
            if k < count {
                columns[k] = self.column(left + k);
            }
        }
        let (first, last) = (self.span(left), self.span(left + count - 1));
        let any = first.start / LANES..last.end.div_ceil(LANES);
        let mut all = last.start.div_ceil(LANES)..first.end / LANES;
        if all.is_empty() || self.matrix.row_stride() != 1 {
            all = any.start..any.start;
        } else {
            for k in 0..LANES {
                let Column { first, slice } = if k < count { columns[k] } else { columns[0] };
                whole[k] = &slice[all.start * LANES - first..].as_chunks::<LANES>().0[..all.len()];
            }
        }
        Strip { band: self, left, count, columns, any, all, whole }
    }

    /// The largest magnitude; NaN unless all are finite.
    pub fn largest(self) -> f64 {
        let band = if self.is_by_columns() { self } else { self.transpose() };
        vectorized!(|isa| {
            let (mut most, mut poison) = ([isa.zero(); 2], [isa.zero(); 2]);
            for left in (0..band.matrix.ncols()).step_by(LANES) {
                for_blocks!(isa, band.strip(left), |_i, k, entries| {
                    most[k % 2] = most[k % 2].max(entries.abs());
                    poison[k % 2] = poison[k % 2] + entries.poison();
                });
            }
            most[0].max(most[1]).largest() + (poison[0] + poison[1]).sum()
        })
    }

    /// `y += M x`. This and the other products return the largest magnitude that they read.
    pub fn add_product(self, y: &mut [f64], x: &[f64]) -> f64 {
        match self.is_by_columns() {
            true => self.sweep::<true, false, false>((y, x), (&mut [], &[])),
            false => self.transpose().sweep::<false, true, false>((&mut [], &[]), (y, x)),
        }
    }

    /// `y += M x` and `w += M'z`, in one pass.
    #[inline]
    pub fn add_products(
        self,
        direct: (&mut [f64], &[f64]),
        transposed: (&mut [f64], &[f64]),
    ) -> f64 {
        match self.is_by_columns() {
            true => self.sweep::<true, true, false>(direct, transposed),
            false => self.transpose().sweep::<true, true, false>(transposed, direct),
        }
    }

    /// `y += H x`, for the symmetric `H` of which this is a triangle.
    #[inline]
    pub fn add_symmetric_product(self, y: &mut [f64], x: &[f64]) -> f64 {
        let band = if self.is_by_columns() { self } else { self.transpose() };
        band.sweep::<true, true, true>((y, x), (&mut [], x))
    }

    /// The same for an upper triangle and an `x` with few nonzeros, whose indices are the rising
    /// `support`. Only their rows and columns are read.
    pub fn add_sparse_symmetric_product(self, y: &mut [f64], x: &[f64], support: &[usize]) -> f64 {
        let (mut most, order) = (0.0, self.matrix.ncols());
        let mut read = |entry: f64| {
            most = if entry.abs() > most { entry.abs() } else { most };
            entry
        };
        for (j, column) in self.matrix.col_iter().enumerate() {
            let above = support.iter().take_while(|&&i| i < j);
            y[j] += above.map(|&i| read(column[i]) * x[i]).sum::<f64>();
        }
        for &j in support.iter().take_while(|&&j| j < order) {
            let column = Self::whole(self.matrix.submatrix(0, j, j + 1, 1));
            let mut weight = [0.0; LANES];
            weight[0] = x[j];
            most = most.max(column.add_product(y, &weight));
        }
        most
    }

    /// `y += M x` if `DIRECT`, and `w += M'z` if `TRANSPOSED`. If `SYMMETRIC`, both go to `y`, and the
    /// diagonal counts once.
    #[inline(always)]
    fn sweep<const DIRECT: bool, const TRANSPOSED: bool, const SYMMETRIC: bool>(
        self,
        direct: (&mut [f64], &[f64]),
        transposed: (&mut [f64], &[f64]),
    ) -> f64 {
        let (rows, width) = self.shape();
        let is_plain = self.matrix.row_stride() == 1 && self.most == NO_LIMIT;
        let is_whole = self.least == -NO_LIMIT;
        match DIRECT && TRANSPOSED && is_plain && is_whole != SYMMETRIC && rows * width <= SMALL {
            true => self.sweep_columns::<SYMMETRIC>(direct, transposed),
            false => self.sweep_tiles::<DIRECT, TRANSPOSED, SYMMETRIC>(direct, transposed),
        }
    }

    /// A column at a time, for a whole matrix or an upper triangle that is stored by columns.
    fn sweep_columns<const SYMMETRIC: bool>(
        self,
        (y, x): (&mut [f64], &[f64]),
        (w, z): (&mut [f64], &[f64]),
    ) -> f64 {
        let ((rows, width), y, w, z) = (self.shape(), blocks_mut(y), blocks_mut(w), blocks(z));
        vectorized!(|isa| {
            let mut most = isa.zero();
            for left in (0..width).step_by(LANES) {
                let (mut sums, mut diagonal) = (isa.sums(), isa.zero());
                for k in 0..LANES {
                    let j = left + k;
                    if j >= width {
                        break;
                    }
                    let (weight, mut size) = (isa.splat(x[j]), isa.zero());
                    let column =
                        self.matrix.col(j).subrows(0, if SYMMETRIC { j + 1 } else { rows });
                    let column = column.try_as_col_major().map_or(&[][..], |it| it.as_slice());
                    let (column, last) = column.split_at(column.len() - usize::from(SYMMETRIC));
                    for ((entries, y), z) in column.chunks(LANES).zip(&mut *y).zip(z) {
                        let entries = isa.load_some(entries);
                        *y = entries.mul_add(weight, isa.load(y)).block();
                        sums.add(k, entries, isa.load(z));
                        size = size.max(entries.abs());
                    }
                    most = most.max(size);
                    if SYMMETRIC {
                        let (place, entry) = (isa.splat(k as f64), isa.splat(last[0]));
                        diagonal = isa.positions().if_equal(place, entry, diagonal);
                    }
                }
                let strip = left / LANES;
                let mut totals = sums.totals();
                if SYMMETRIC {
                    totals = diagonal.mul_add(isa.load(&z[strip]), totals);
                    most = most.max(diagonal.abs());
                }
                let to = if SYMMETRIC { &mut y[strip] } else { &mut w[strip] };
                *to = (isa.load(to) + totals).block();
            }
            most.largest()
        })
    }

    /// Eight columns at a time.
    fn sweep_tiles<const DIRECT: bool, const TRANSPOSED: bool, const SYMMETRIC: bool>(
        self,
        (y, x): (&mut [f64], &[f64]),
        (w, z): (&mut [f64], &[f64]),
    ) -> f64 {
        let (width, y, w, z) = (self.matrix.ncols(), blocks_mut(y), blocks_mut(w), blocks(z));
        vectorized!(|isa| {
            let mut most = isa.zero();
            for left in (0..width).step_by(LANES) {
                let strip = self.strip(left);
                let Strip { count, any, all, whole, .. } = &strip;
                let (block, mut sums) = (left / LANES, isa.sums());
                let weights = if DIRECT { blocks(x)[block] } else { [0.0; LANES] };
                macro_rules! tile {
                    ($i:expr, $count:expr, $is_diagonal:expr, |$k:ident| $entries:expr) => {{
                        let along = if TRANSPOSED { isa.load(&z[$i]) } else { isa.zero() };
                        let (mut sum, mut size) = (isa.zero(), isa.zero());
                        for $k in 0..LANES {
                            if $k < $count {
                                let mut entries = $entries;
                                size = size.max(entries.abs());
                                sum = entries.mul_add(isa.splat(weights[$k]), sum);
                                if $is_diagonal {
                                    let place = isa.splat($k as f64);
                                    entries = isa.positions().if_equal(place, isa.zero(), entries);
                                }
                                sums.add($k, entries, along);
                            }
                        }
                        most = most.max(size);
                        if DIRECT {
                            y[$i] = (isa.load(&y[$i]) + sum).block();
                        }
                    }};
                }
                if *count == LANES {
                    for i in 0..all.len() {
                        tile!(all.start + i, LANES, false, |k| isa.load(&whole[k][i]));
                    }
                } else {
                    for i in 0..all.len() {
                        tile!(all.start + i, *count, false, |k| isa.load(&whole[k][i]));
                    }
                }
                for edge in [any.start..all.start, all.end..any.end] {
                    for i in edge {
                        let is_diagonal = SYMMETRIC && i == block;
                        tile!(i, *count, is_diagonal, |k| strip.load(isa, i, k));
                    }
                }
                if TRANSPOSED {
                    let to = if SYMMETRIC { &mut y[block] } else { &mut w[block] };
                    *to = (isa.load(to) + sums.totals()).block();
                }
            }
            most.largest()
        })
    }
}

/// Up to eight adjacent columns. Read side by side, they come from memory several times as fast as
/// one after another.
pub(super) struct Strip<'a> {
    band: Band<'a>,
    left: usize,
    pub count: usize,
    columns: [Column<'a>; LANES],
    /// The blocks of which any column has a part.
    pub any: Range<usize>,
    /// Those that all the columns have whole,
    pub all: Range<usize>,
    /// and their elements.
    pub whole: [&'a [Block]; LANES],
}

impl Strip<'_> {
    /// Block `i` of its column `k`.
    #[inline(always)]
    pub fn load<S: Simd, const K: usize>(&self, isa: Isa<S, K>, i: usize, k: usize) -> Lanes<S, K> {
        let Column { first, slice } = self.columns[k];
        match (i * LANES).checked_sub(first) {
            Some(skip) if self.band.matrix.row_stride() == 1 => {
                isa.load_some(slice.get(skip..).unwrap_or_default())
            }
            _ => isa.load(&self.band.gather(i, self.left + k)),
        }
    }
}

/// The elements of a column from row `first` on, if they are adjacent in memory.
#[derive(Clone, Copy, Default)]
struct Column<'a> {
    first: usize,
    slice: &'a [f64],
}

#[cfg(test)]
mod tests;
