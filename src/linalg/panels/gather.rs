//! Fills panels from matrices that are stored by columns.

use std::ops::Range;

use super::Panels;
use crate::linalg::lanes::{LANES, blocks, vectorized};
use crate::linalg::{Columns, padded};

impl Panels<'_> {
    /// Copies what the first `panels` have room for of the first `columns` of `source`, and fills
    /// the rest of them with zeros.
    pub fn copy_from(&mut self, source: &Columns, panels: usize, columns: usize) {
        let (stride, source) = (source.stride / LANES, blocks(source.data));
        vectorized!(|isa| {
            for i in 0..panels {
                for (j, block) in self.panel_mut(i).iter_mut().enumerate() {
                    let entry =
                        if j < columns { isa.load(&source[j * stride + i]) } else { isa.zero() };
                    *block = entry.block();
                }
            }
        });
    }

    /// Fills the panels from `first` on with the rows `members`, which ascend, of the identity of
    /// order `n` stacked on `a`. Those of `a` are numbered from `padded(n)`.
    pub fn gather_rows(&mut self, first: usize, a: &Columns, n: usize, members: &[usize]) {
        // A few columns at a time, so that the rows share their cache lines and pages.
        const BAND: usize = 64;
        let units = members.partition_point(|&j| j < n);
        vectorized!(|isa| {
            for left in (0..self.width).step_by(BAND) {
                let (right, end) = (n.min(left + BAND), self.width.min(left + BAND));
                for (i, group) in members.chunks(LANES).enumerate() {
                    let (mut rows, mut is_row) = ([0; LANES], [0.0; LANES]);
                    for (k, &j) in group.iter().enumerate() {
                        (rows[k], is_row[k]) = (j.saturating_sub(padded(n)), f64::from(j >= n));
                    }
                    let (last, panel) =
                        (group.len() - 1, &mut self.panel_mut(first + i)[left..end]);
                    let (panel, padding) =
                        panel.split_at_mut(if group[last] < n { 0 } else { right - left });
                    padding.iter_mut().for_each(|block| *block = isa.zero().block());
                    let columns = a.data[left * a.stride..].chunks(a.stride.max(1));
                    if group[0] >= n && rows[last] == rows[0] + last {
                        for (block, column) in panel.iter_mut().zip(columns) {
                            *block = isa.load_some(&column[rows[0]..=rows[last]]).block();
                        }
                        continue;
                    }
                    for (block, column) in panel.iter_mut().zip(columns) {
                        let mut entries = [0.0; LANES];
                        for k in 0..LANES {
                            entries[k] = column[rows[k]];
                        }
                        *block = (isa.load(&entries) * isa.load(&is_row)).block();
                    }
                }
            }
        });
        for (slot, &j) in (first * LANES..).zip(&members[..units]) {
            self[(slot, j)] = 1.0;
        }
    }

    /// Sets the first columns of `panels` to the `chosen` ones, which ascend, of the symmetric
    /// matrix that `triangle` holds.
    pub fn gather_symmetric(&mut self, triangle: &Panels, chosen: &[usize], panels: Range<usize>) {
        vectorized!(|isa| {
            for i in panels {
                let (target, source) = (&mut self.panel_mut(i)[..chosen.len()], triangle.panel(i));
                // Above the diagonal, a whole tile is transposed for the columns that lie in it.
                let (mut transposed, mut transposed_from) = ([[0.0; LANES]; LANES], 0);
                for (block, &j) in target.iter_mut().zip(chosen) {
                    if j >= source.len() && j / LANES != transposed_from {
                        transposed_from = j / LANES;
                        let tile = isa.transpose(isa.load_tile(triangle.tile(transposed_from, i)));
                        for k in 0..LANES {
                            transposed[k] = tile[k].block();
                        }
                    }
                    *block = isa.load(source.get(j).unwrap_or(&transposed[j % LANES])).block();
                }
            }
        });
    }

    /// Moves the rows in the ascending list `kept` to the top, and pads them with zeros.
    pub fn retain_rows(&mut self, kept: &[usize]) {
        for (row, &old) in kept.iter().enumerate().filter(|(row, old)| row != *old) {
            (0..self.width).for_each(|k| self[(row, k)] = self[(old, k)]);
        }
        (kept.len()..padded(kept.len())).for_each(|row| self.clear_row(row, 0..self.width));
    }
}
