//! Reading a caller's matrix, which is neither padded nor aligned, and only in part defined.

use faer::{ColRef, MatRef};

use super::Columns;
use super::lanes::{LANES, blocks, blocks_mut, inlined, vectorized};

fn contiguous(column: ColRef<'_, f64>) -> Option<&[f64]> {
    column.try_as_col_major().map(|column| column.as_slice())
}

/// Copies `source` to the start of `target`.
#[inline]
pub fn copy_column(target: &mut [f64], source: ColRef<'_, f64>) {
    match contiguous(source) {
        Some(source) => target[..source.len()].copy_from_slice(source),
        None => target.iter_mut().zip(source.iter()).for_each(|(to, from)| *to = *from),
    }
}

/// Copies `source`, and pads each column with zeros up to `height`, at most one block further.
pub fn copy(target: &mut Columns<'_>, source: MatRef<'_, f64>, height: usize) {
    let (rows, columns) = source.shape();
    if rows == 0 {
        return;
    }
    for j in 0..columns {
        target.column_mut(j)[height - LANES..height].fill(0.0);
        if source.row_stride() == 1 {
            copy_column(target.column_mut(j), source.col(j));
        }
    }
    if source.row_stride() != 1 {
        // A block of rows at a time, so that both sides use whole cache lines.
        for top in (0..rows).step_by(LANES) {
            let band = source.subrows(top, LANES.min(rows - top));
            for j in 0..columns {
                copy_column(&mut target.column_mut(j)[top..], band.col(j));
            }
        }
    }
}

/// Finds each row's Euclidean norm, which may overflow, and each column's largest magnitude.
pub fn measure(matrix: &Columns<'_>, row_norms: &mut [f64], column_sizes: &mut [f64]) {
    let norms = blocks_mut(row_norms);
    vectorized!(|isa| {
        norms.fill([0.0; LANES]);
        for (j, size) in column_sizes.iter_mut().enumerate() {
            let mut most = isa.zero();
            for (sum, entry) in norms.iter_mut().zip(blocks(matrix.column(j))) {
                let entry = isa.load(entry);
                most = most.max(entry.abs());
                *sum = entry.mul_add(entry, isa.load(sum)).block();
            }
            *size = most.largest();
        }
        for norm in norms {
            *norm = isa.load(norm).sqrt().block();
        }
    });
}

/// The largest magnitude in the upper triangle; NaN unless all of that is finite.
pub fn largest_in_upper(source: MatRef<'_, f64>) -> f64 {
    let order = source.nrows();
    vectorized!(|isa| {
        let (mut most, mut poison) = (isa.zero(), isa.zero());
        let mut offer = inlined(
            #[inline(always)]
            |block: &[f64; LANES]| {
                most = most.max(isa.load(block).abs());
                poison = poison + (isa.load(block) - isa.load(block));
            },
        );
        for j in 0..order {
            let line = if source.col_stride() == 1 {
                source.row(j).subcols(j, order - j).transpose()
            } else {
                source.col(j).subrows(0, j + 1)
            };
            match contiguous(line).and_then(|line| Some((line, line.last_chunk()?))) {
                Some((line, last)) => {
                    for block in line.as_chunks().0 {
                        offer(block);
                    }
                    offer(last);
                }
                None => {
                    for &entry in line.iter() {
                        offer(&[entry; LANES]);
                    }
                }
            }
        }
        most.largest() + poison.sum()
    })
}

/// Fills the leading square of `target` with the symmetric matrix whose upper triangle is that of
/// `source`.
pub fn symmetrize(target: &mut Columns<'_>, source: MatRef<'_, f64>) {
    let order = source.nrows();
    for left in (0..order).step_by(LANES) {
        let right = order.min(left + LANES);
        for j in left..right {
            copy_column(target.column_mut(j), source.col(j).subrows(0, j + 1));
        }
        let (mut before, mut panel) = target.split(left);
        if right - left == LANES {
            let columns: [&[f64]; LANES] = std::array::from_fn(|k| &panel.column(k)[..left]);
            for i in 0..left {
                before.column_mut(i)[left..right].copy_from_slice(&columns.map(|column| column[i]));
            }
        } else {
            for k in 0..right - left {
                (0..left).for_each(|i| before[(left + k, i)] = panel[(i, k)]);
            }
        }
        for k in 1..right - left {
            (0..k).for_each(|i| panel[(left + k, i)] = panel[(left + i, k)]);
        }
    }
}
