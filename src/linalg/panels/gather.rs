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

    /// Fills the panels from `first` on with the rows `members` of the identity of order `n` stacked
    /// on `a`, whose own are numbered from `padded(n)`. Column `k` is column `chosen(k)` of that, or
    /// zero if there is none.
    pub fn gather_rows(
        &mut self,
        first: usize,
        (a, n): (&Columns, usize),
        members: &[usize],
        chosen: impl Fn(usize) -> usize,
    ) {
        // A few columns at a time, so that the rows share their cache lines and pages.
        const BAND: usize = 64;
        vectorized!(|isa| {
            for left in (0..self.width).step_by(BAND) {
                let end = self.width.min(left + BAND);
                for (i, group) in members.chunks(LANES).enumerate() {
                    let (mut rows, mut is_row, mut units) =
                        ([0; LANES], [0.0; LANES], [-1.0; LANES]);
                    let (mut has_rows, mut is_run) = (false, true);
                    for (k, &j) in group.iter().enumerate() {
                        (rows[k], is_row[k]) = (j.saturating_sub(padded(n)), f64::from(j >= n));
                        units[k] = f64::from(j as u32);
                        (has_rows, is_run) =
                            (has_rows || j >= n, is_run && j >= n && j == group[0] + k);
                    }
                    for (k, block) in (left..).zip(&mut self.panel_mut(first + i)[left..end]) {
                        let (j, mut entries) = (chosen(k), [0.0; LANES]);
                        if j >= n {
                            *block = entries;
                            continue;
                        }
                        if is_run {
                            *block = isa.load_some(&a.column(j)[rows[0]..][..group.len()]).block();
                            continue;
                        }
                        if has_rows {
                            let column = a.column(j);
                            for k in 0..LANES {
                                entries[k] = column[rows[k]];
                            }
                        }
                        let (entries, j) =
                            (isa.load(&entries) * isa.load(&is_row), f64::from(j as u32));
                        *block = isa
                            .load(&units)
                            .if_equal(isa.splat(j), isa.splat(1.0), entries)
                            .block();
                    }
                }
            }
        });
    }

    /// Fills as many panels as there are `rows` with the elements of `source` in those and in
    /// `columns`. An index from `n` on stands for zeros.
    pub fn gather(&mut self, (source, n): (&Columns, usize), rows: &[usize], columns: &[usize]) {
        for (i, group) in rows.chunks(LANES).enumerate() {
            let rows: [usize; LANES] = std::array::from_fn(|k| group.get(k).copied().unwrap_or(n));
            for (k, block) in self.panel_mut(i).iter_mut().enumerate() {
                let column =
                    columns.get(k).filter(|&&j| j < n).map_or(&[][..], |&j| &source.column(j)[..n]);
                *block = rows.map(|row| column.get(row).copied().unwrap_or(0.0));
            }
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
