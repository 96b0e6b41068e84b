//! Matrices stored as panels of eight rows, each contiguous (Frison et al., "BLASFEO", ACM TOMS 44,
//! 2018). Products run from this form without packing, so they are fast at every size, and a matrix
//! grows by whole panels without being moved.

mod cholesky;
mod gather;
mod products;
mod vectors;

use std::ops::Range;

use super::lanes::{Block, LANES, blocks, blocks_mut};
pub use cholesky::{Cholesky, Pivots};
pub use products::Region;

/// Block `k` of panel `i` holds rows `8i..8i + 8` of column `k`. In a *triangle*, each panel ends
/// with its tile on the diagonal.
pub struct Panels<'w> {
    blocks: &'w mut [Block],
    /// Panel `i` has `width + growth * (i + 1)` blocks.
    width: usize,
    growth: usize,
}

impl<'w> Panels<'w> {
    /// As many panels of this `width` as `storage` holds.
    #[inline(always)]
    pub fn over(storage: &'w mut [f64], width: usize) -> Self {
        Self { blocks: blocks_mut(storage), width, growth: 0 }
    }

    /// The same for a triangle.
    #[inline(always)]
    pub fn triangle(storage: &'w mut [f64]) -> Self {
        Self { blocks: blocks_mut(storage), width: 0, growth: LANES }
    }

    pub fn storage(&mut self) -> &mut [f64] {
        self.blocks.as_flattened_mut()
    }

    #[inline(always)]
    fn start(&self, i: usize) -> usize {
        i * self.width + self.growth * i * (i + 1) / 2
    }

    #[inline(always)]
    pub fn panel(&self, i: usize) -> &[Block] {
        &self.blocks[self.start(i)..][..self.width + self.growth * (i + 1)]
    }

    #[inline(always)]
    pub fn panel_mut(&mut self, i: usize) -> &mut [Block] {
        let start = self.start(i);
        &mut self.blocks[start..][..self.width + self.growth * (i + 1)]
    }

    /// The eight columns from `8j` on, in panel `i`.
    #[inline(always)]
    fn tile(&self, i: usize, j: usize) -> &[Block; LANES] {
        &self.blocks[self.start(i) + j * LANES..][..LANES].as_chunks().0[0]
    }

    #[inline(always)]
    fn tile_mut(&mut self, i: usize, j: usize) -> &mut [Block; LANES] {
        let start = self.start(i);
        &mut self.blocks[start + j * LANES..][..LANES].as_chunks_mut().0[0]
    }

    pub fn clear(&mut self, panels: Range<usize>) {
        let range = self.start(panels.start)..self.start(panels.end);
        self.blocks[range].fill([0.0; LANES]);
    }

    /// The tiles at the start of panel `i` that are zero.
    pub fn leading_zeros(&self, i: usize) -> usize {
        let tiles = self.panel(i).as_chunks::<LANES>().0;
        tiles.iter().take_while(|tile| is_zero(tile.as_flattened())).count()
    }

    /// Whether the first `depth` columns of panel `i` are zero.
    pub fn is_zero(&self, i: usize, depth: usize) -> bool {
        self.panel(i)[..depth].iter().all(|block| is_zero(block))
    }

    /// Sets `columns` of `row` to zero.
    #[inline(always)]
    pub fn clear_row(&mut self, row: usize, columns: Range<usize>) {
        self.panel_mut(row / LANES)[columns].iter_mut().for_each(|block| block[row % LANES] = 0.0);
    }

    /// Sets `column` to zero in `panels`.
    #[inline(always)]
    pub fn clear_column(&mut self, column: usize, panels: Range<usize>) {
        for i in panels {
            let start = self.start(i);
            self.blocks[start + column] = [0.0; LANES];
        }
    }

    /// Copies `column` to the same places of `values`, from panel `first` on.
    #[inline(always)]
    pub fn read_column(&self, column: usize, first: usize, values: &mut [f64]) {
        for (i, block) in blocks_mut(values).iter_mut().enumerate().skip(first) {
            *block = self.blocks[self.start(i) + column];
        }
    }

    /// The reverse of [`Panels::read_column`].
    #[inline(always)]
    pub fn write_column(&mut self, column: usize, first: usize, values: &[f64]) {
        for (i, block) in blocks(values).iter().enumerate().skip(first) {
            let start = self.start(i);
            self.blocks[start + column] = *block;
        }
    }
}

/// Without a branch, so that the compiler may use vectors.
#[inline(always)]
fn is_zero(values: &[f64]) -> bool {
    values.iter().fold(0, |bits, value| bits | value.to_bits()) << 1 == 0
}

impl std::ops::Index<(usize, usize)> for Panels<'_> {
    type Output = f64;

    #[inline(always)]
    fn index(&self, (row, column): (usize, usize)) -> &f64 {
        &self.blocks[self.start(row / LANES) + column][row % LANES]
    }
}

impl std::ops::IndexMut<(usize, usize)> for Panels<'_> {
    #[inline(always)]
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut f64 {
        let start = self.start(row / LANES);
        &mut self.blocks[start + column][row % LANES]
    }
}

#[cfg(test)]
mod tests;
