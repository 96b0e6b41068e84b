//! `C -= AB'`, on a tile of registers. Every matrix-matrix operation on panels is made of this.

use std::ops::Range;

use pulp::Simd;

use super::Panels;
use crate::linalg::lanes::{Block, Isa, LANES, Tile, vectorized};

/// Panels that share a pass over `B`: with AVX-512, their tiles fill 24 of the 32 registers.
pub(super) const GROUP: usize = 3;

/// The tiles of `C` that a product changes; of a triangle, those of them that it has.
pub struct Region {
    pub panels: Range<usize>,
    pub tiles: Range<usize>,
    /// The panel of `A` that meets the first of `panels`. That of `B` is the tile's own number.
    pub first_of_a: usize,
    /// The columns of `A` from this one on meet the first `depth` columns of `B`.
    pub column_of_a: usize,
    pub depth: usize,
}

impl Region {
    /// The first `tiles` of `panels`, for an `A` with the rows of `C`.
    pub fn new(panels: Range<usize>, tiles: usize, depth: usize) -> Self {
        Self { first_of_a: panels.start, panels, tiles: 0..tiles, column_of_a: 0, depth }
    }
}

/// `c[r] -= a[r] b'`, where each `a[r]` is as long as `b`.
#[inline(always)]
pub(super) fn subtract_tiles<S: Simd, const K: usize, const R: usize>(
    isa: Isa<S, K>,
    c: &mut [Tile<S, K>; R],
    a: [&[Block]; R],
    b: &[Block],
) {
    if isa.has_many_registers() {
        for (k, b) in b.iter().enumerate() {
            let mut column = [isa.zero(); R];
            for r in 0..R {
                column[r] = isa.load(&a[r][k]);
            }
            for j in 0..LANES {
                for r in 0..R {
                    c[r][j] = column[r].neg_mul_add(isa.splat(b[j]), c[r][j]);
                }
            }
        }
        return;
    }
    // Narrower registers hold half a tile at a time.
    for r in 0..R {
        for half in [0, LANES / 2] {
            for (a, b) in a[r].iter().zip(b) {
                for j in half..half + LANES / 2 {
                    c[r][j] = isa.load(a).neg_mul_add(isa.splat(b[j]), c[r][j]);
                }
            }
        }
    }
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

    #[inline(always)]
    pub(super) fn load_tiles<S: Simd, const K: usize, const R: usize>(
        &self,
        isa: Isa<S, K>,
        (first, j): (usize, usize),
    ) -> [Tile<S, K>; R] {
        let mut tiles = [[isa.zero(); LANES]; R];
        for (r, tile) in tiles.iter_mut().enumerate() {
            *tile = isa.load_tile(self.tile(first + r, j));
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
    pub fn subtract_product(&mut self, a: &Panels<'_>, b: &Panels<'_>, region: &Region) {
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

    fn subtract_in_group<const R: usize>(
        &mut self,
        a: &Panels<'_>,
        b: &Panels<'_>,
        region: &Region,
        first: usize,
        tiles: Range<usize>,
    ) {
        vectorized!(|isa| {
            let columns = region.column_of_a..region.column_of_a + region.depth;
            let a = a.group::<R>(first - region.panels.start + region.first_of_a, columns);
            for j in tiles {
                let mut c = self.load_tiles::<_, _, R>(isa, (first, j));
                subtract_tiles(isa, &mut c, a, &b.panel(j)[..a[0].len()]);
                self.store_tiles((first, j), c);
            }
        });
    }
}
