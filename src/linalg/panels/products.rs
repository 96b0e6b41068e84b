//! `C -= AB'`, on a tile of registers. Every matrix-matrix operation on panels is made of this.

use std::ops::Range;

use pulp::Simd;

use super::Panels;
use crate::linalg::lanes::{Block, Isa, LANES, Lanes, Tile, vectorized};

/// Panels that share a pass over `B`: with AVX-512, their tiles fill 24 of the 32 registers.
pub(super) const GROUP: usize = 3;

/// The tiles of `C` that a product changes; of a triangle, those of them that it has.
pub struct Region {
    pub panels: Range<usize>,
    pub tiles: Range<usize>,
    /// The panel of `A` that meets the first of `panels`.
    pub first_of_a: usize,
    /// The panel of `B` that meets the first of `tiles`.
    pub first_of_b: usize,
    /// The columns of `A` from this one on meet the first `depth` columns of `B`.
    pub column_of_a: usize,
    pub depth: usize,
}

impl Region {
    /// The first `tiles` of `panels`, for an `A` with the rows of `C`.
    pub fn new(panels: Range<usize>, tiles: usize, depth: usize) -> Self {
        Self {
            first_of_a: panels.start,
            first_of_b: 0,
            panels,
            tiles: 0..tiles,
            column_of_a: 0,
            depth,
        }
    }
}

/// `c[r] - a[r] b'` in the `W` columns from `left` on, where each `a[r]` is as long as `b`.
#[inline(always)]
fn reduced<S: Simd, const K: usize, const R: usize, const W: usize>(
    isa: Isa<S, K>,
    (c, left): ([&[Block; LANES]; R], usize),
    mut a: [&[Block]; R],
    b: &[Block],
) -> [[Lanes<S, K>; W]; R] {
    let mut sums = [[isa.zero(); W]; R];
    for r in 0..R {
        a[r] = &a[r][..b.len()];
        for j in 0..W {
            sums[r][j] = isa.load(&c[r][left + j]);
        }
    }
    for (k, b) in b.iter().enumerate() {
        let mut column = [isa.zero(); R];
        for r in 0..R {
            column[r] = isa.load(&a[r][k]);
        }
        for j in 0..W {
            for r in 0..R {
                sums[r][j] = column[r].neg_mul_add(isa.splat(b[left + j]), sums[r][j]);
            }
        }
    }
    sums
}

impl Panels<'_> {
    /// `columns` of the `R` panels from `first` on.
    #[inline(always)]
    pub(super) fn group<const R: usize>(
        &self,
        first: usize,
        columns: Range<usize>,
    ) -> [&[Block]; R] {
        let mut group = [&[][..]; R];
        for (r, panel) in group.iter_mut().enumerate() {
            *panel = &self.blocks[self.start(first + r) + columns.start..][..columns.len()];
        }
        group
    }

    /// The tiles in column `j` of the panels from `first` on, less `a[r] b'`.
    #[inline(always)]
    pub(super) fn reduced_tiles<S: Simd, const K: usize, const R: usize>(
        &self,
        isa: Isa<S, K>,
        (first, j): (usize, usize),
        a: [&[Block]; R],
        b: &[Block],
    ) -> [Tile<S, K>; R] {
        let mut c = [self.tile(first, j); R];
        for (r, tile) in c.iter_mut().enumerate().skip(1) {
            *tile = self.tile(first + r, j);
        }
        if isa.has_many_registers() {
            return reduced(isa, (c, 0), a, b);
        }
        // Narrower registers hold half a tile at a time.
        let mut tiles = [[isa.zero(); LANES]; R];
        for r in 0..R {
            let [[t0, t1, t2, t3]] = reduced(isa, ([c[r]], 0), [a[r]], b);
            let [[t4, t5, t6, t7]] = reduced(isa, ([c[r]], LANES / 2), [a[r]], b);
            tiles[r] = [t0, t1, t2, t3, t4, t5, t6, t7];
        }
        tiles
    }

    #[inline(always)]
    pub(super) fn store_tiles<S: Simd, const K: usize, const R: usize>(
        &mut self,
        (first, j): (usize, usize),
        tiles: [Tile<S, K>; R],
    ) {
        for (r, tile) in tiles.iter().enumerate() {
            let target = self.tile_mut(first + r, j);
            for k in 0..LANES {
                target[k] = tile[k].block();
            }
        }
    }

    /// `self -= a b'`, within `region`.
    pub fn subtract_product(&mut self, a: &Panels, b: &Panels, region: &Region) {
        for first in region.panels.clone().step_by(GROUP) {
            let end = region.panels.end.min(first + GROUP);
            let mut done = region.tiles.start;
            // In a triangle, the lower panels of a group go on where the upper ones end.
            for top in first..end {
                let last = if self.growth > 0 { top + 1 } else { usize::MAX };
                let tiles = done..region.tiles.end.min(last).max(done);
                done = tiles.end;
                match end - top {
                    _ if tiles.is_empty() => {}
                    1 => self.subtract_in_group::<1>(a, b, region, top, tiles),
                    2 => self.subtract_in_group::<2>(a, b, region, top, tiles),
                    _ => self.subtract_in_group::<GROUP>(a, b, region, top, tiles),
                }
            }
        }
    }

    /// The same for the first `[panels, tiles]` of a rectangle, passing over the panels of `a` and of
    /// `b` that are zero.
    pub fn subtract_sparse_product(
        &mut self,
        [a, b]: [&Panels; 2],
        [panels, tiles]: [usize; 2],
        depth: usize,
    ) {
        for tiles in b.nonzero_runs(tiles, depth) {
            for panels in a.nonzero_runs(panels, depth) {
                self.subtract_product(
                    a,
                    b,
                    &Region {
                        tiles: tiles.clone(),
                        first_of_b: tiles.start,
                        ..Region::new(panels, 0, depth)
                    },
                );
            }
        }
    }

    /// The runs of panels, among the first `count`, that are not zero to this `depth`.
    fn nonzero_runs(&self, count: usize, depth: usize) -> impl Iterator<Item = Range<usize>> {
        let mut end = 0;
        std::iter::from_fn(move || {
            let start = (end..count).find(|&i| !self.is_zero(i, depth))?;
            end = (start + 1..count).find(|&i| self.is_zero(i, depth)).unwrap_or(count);
            Some(start..end)
        })
    }

    fn subtract_in_group<const R: usize>(
        &mut self,
        a: &Panels,
        b: &Panels,
        region: &Region,
        first: usize,
        tiles: Range<usize>,
    ) {
        vectorized!(|isa| {
            let columns = region.column_of_a..region.column_of_a + region.depth;
            let a = a.group::<R>(first - region.panels.start + region.first_of_a, columns);
            if isa.has_many_registers() {
                for j in tiles {
                    let tiles = self.reduced_tiles(
                        isa,
                        (first, j),
                        a,
                        &b.panel(j - region.tiles.start + region.first_of_b)[..a[0].len()],
                    );
                    self.store_tiles((first, j), tiles);
                }
                return;
            }
            let mut starts = [0; R];
            starts.iter_mut().enumerate().for_each(|(r, start)| *start = self.start(first + r));
            for j in tiles {
                let b = &b.panel(j - region.tiles.start + region.first_of_b)[..a[0].len()];
                for (start, a) in starts.into_iter().zip(a) {
                    let tile = &mut self.blocks[start + j * LANES..][..LANES].as_chunks_mut().0[0];
                    for left in [0, LANES / 2] {
                        let [half] = reduced::<_, _, 1, { LANES / 2 }>(isa, ([tile], left), [a], b);
                        for (k, column) in half.into_iter().enumerate() {
                            tile[left + k] = column.block();
                        }
                    }
                }
            }
        });
    }
}
