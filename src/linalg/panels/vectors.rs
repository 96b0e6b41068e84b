//! Products of panels with vectors.

use pulp::Simd;

use super::Panels;
use crate::linalg::lanes::{Block, Isa, LANES, Lanes, blocks, blocks_mut, vectorized};

/// The first columns of `panel` times the padded `x`.
#[inline(always)]
pub(super) fn times<S: Simd, const K: usize>(
    isa: Isa<S, K>,
    panel: &[Block],
    x: &[f64],
) -> Lanes<S, K> {
    let mut sums = [isa.zero(); 4];
    for (tile, x) in panel.as_chunks::<LANES>().0.iter().zip(blocks(x)) {
        for k in 0..LANES {
            sums[k % 4] = isa.load(&tile[k]).mul_add(isa.splat(x[k]), sums[k % 4]);
        }
    }
    (sums[0] + sums[1]) + (sums[2] + sums[3])
}

impl Panels<'_> {
    /// The products of `x` with the eight columns from `8j` on, over the panels from `first` on.
    #[inline(always)]
    pub(super) fn transposed_times<S: Simd, const K: usize>(
        &self,
        isa: Isa<S, K>,
        j: usize,
        first: usize,
        x: &[Block],
    ) -> Lanes<S, K> {
        if first >= x.len() {
            return isa.zero();
        }
        let mut sums = isa.sums();
        for (i, x) in x.iter().enumerate().rev().take(x.len() - first) {
            let tile = self.tile(i, j);
            for k in 0..LANES {
                sums.add(k, isa.load(&tile[k]), isa.load(x));
            }
        }
        sums.totals()
    }

    /// `y += M x`, for as much of `M` as is stored.
    pub fn add_product(&self, y: &mut [f64], x: &[f64]) {
        vectorized!(|isa| {
            for (i, y) in blocks_mut(y).iter_mut().enumerate() {
                *y = (isa.load(y) + times(isa, self.panel(i), x)).block();
            }
        });
    }

    /// `y += M'x`; of a triangle, without the tiles on its diagonal.
    pub fn add_transposed_product(&self, y: &mut [f64], x: &[f64]) {
        vectorized!(|isa| {
            for (j, y) in blocks_mut(y).iter_mut().enumerate() {
                let first = if self.growth > 0 { j + 1 } else { 0 };
                *y = (isa.load(y) + self.transposed_times(isa, j, first, blocks(x))).block();
            }
        });
    }

    /// Sets `line` to column `index` of `base - self other'`, where the product has this `depth`.
    /// The first `mirrored` blocks of that column are taken from the row of the same number.
    pub fn updated_line(
        &self,
        (base, other): (&Panels, &Panels),
        (index, mirrored, depth): (usize, usize, usize),
        line: &mut [f64],
    ) {
        let line = blocks_mut(line);
        vectorized!(|isa| {
            let weights = &other.panel(index / LANES)[..depth];
            let (mut first, source) = (0, (base, index, mirrored));
            while first < line.len() {
                first += match line.len() - first {
                    1 => self.update_blocks::<_, _, 1>(isa, source, weights, first, line),
                    2 | 3 => self.update_blocks::<_, _, 2>(isa, source, weights, first, line),
                    _ => self.update_blocks::<_, _, 4>(isa, source, weights, first, line),
                };
            }
        });
    }

    #[inline(always)]
    fn update_blocks<S: Simd, const K: usize, const R: usize>(
        &self,
        isa: Isa<S, K>,
        (base, index, mirrored): (&Panels, usize, usize),
        weights: &[Block],
        first: usize,
        line: &mut [Block],
    ) -> usize {
        let (group, mut sums) = (self.group::<R>(first, 0..weights.len()), [isa.zero(); R]);
        for (k, weight) in weights.iter().enumerate() {
            for r in 0..R {
                sums[r] = isa.load(&group[r][k]).mul_add(isa.splat(weight[index % LANES]), sums[r]);
            }
        }
        for (r, sum) in sums.into_iter().enumerate() {
            let (i, mut block) = (first + r, [0.0; LANES]);
            if i < mirrored {
                let tile = base.tile(index / LANES, i);
                for k in 0..LANES {
                    block[k] = tile[k][index % LANES];
                }
            } else {
                block = base.blocks[base.start(i) + index];
            }
            line[i] = (isa.load(&block) - sum).block();
        }
        R
    }

    /// Sets column `k` to `x`, and that of `other` to `scale x`, and subtracts their product from
    /// `diagonal`. Element `index` of `x` counts as `value`, and of `diagonal` as zero.
    pub fn append_square(
        &mut self,
        other: &mut Panels,
        (k, scale): (usize, f64),
        (x, index, value): (&mut [f64], usize, f64),
        diagonal: &mut [f64],
    ) {
        vectorized!(|isa| {
            let mut offset = isa.positions() - isa.splat(index as f64);
            for (i, (x, diagonal)) in blocks_mut(x).iter_mut().zip(blocks_mut(diagonal)).enumerate()
            {
                let left = isa.zero().if_less(offset.abs(), isa.load(x), isa.splat(value));
                let old = isa.zero().if_less(offset.abs(), isa.load(diagonal), isa.zero());
                let (right, place) = (left * isa.splat(scale), self.start(i) + k);
                (*x, *diagonal) = (left.block(), left.neg_mul_add(right, old).block());
                (self.blocks[place], other.blocks[place]) = (left.block(), right.block());
                offset = offset + isa.splat(LANES as f64);
            }
        });
    }

    /// `self -= x y'`, where few blocks of `x` and few elements of `y` are not zero.
    pub fn subtract_sparse_outer(&mut self, x: &[f64], y: &[f64]) {
        const BAND: usize = 256;
        vectorized!(|isa| for (band, y) in y.chunks(BAND).enumerate() {
            let (mut nonzero, mut count) = ([0_u8; BAND], 0);
            for (k, block) in blocks(y).iter().enumerate() {
                let mut lanes = isa.nonzeros(isa.load(block));
                while lanes != 0 {
                    nonzero[count % BAND] = (k * LANES) as u8 + lanes.trailing_zeros() as u8;
                    (count, lanes) = (count + 1, lanes & (lanes - 1));
                }
            }
            for (i, x) in blocks(x).iter().enumerate() {
                let (x, panel) = (isa.load(x), &mut self.panel_mut(i)[band * BAND..]);
                if isa.nonzeros(x) == 0 {
                    continue;
                }
                for &k in &nonzero[..count] {
                    let (block, y) = (&mut panel[usize::from(k)], y[usize::from(k)]);
                    *block = x.neg_mul_add(isa.splat(y), isa.load(block)).block();
                }
            }
        });
    }

    /// `self -= x y'`, and sets `squares` to the squared length of each row; in every panel, or else
    /// only in those that change.
    pub fn subtract_outer(&mut self, (x, y): (&[f64], &[f64]), squares: &mut [f64], in_all: bool) {
        vectorized!(|isa| {
            for (i, (x, squares)) in blocks(x).iter().zip(blocks_mut(squares)).enumerate() {
                if !in_all && isa.nonzeros(isa.load(x)) == 0 {
                    continue;
                }
                let mut sums = [isa.zero(); 2];
                for (tile, y) in
                    self.panel_mut(i).as_chunks_mut::<LANES>().0.iter_mut().zip(blocks(y))
                {
                    for k in 0..LANES {
                        let entry = isa.load(x).neg_mul_add(isa.splat(y[k]), isa.load(&tile[k]));
                        (tile[k], sums[k % 2]) = (entry.block(), entry.mul_add(entry, sums[k % 2]));
                    }
                }
                *squares = (sums[0] + sums[1]).block();
            }
        });
    }
}
