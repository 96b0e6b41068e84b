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

/// Copies `source` and pads its columns, and measures it as [`measure`] does.
pub fn copy_and_measure(
    target: &mut Columns<'_>,
    source: MatRef<'_, f64>,
    row_norms: &mut [f64],
    column_sizes: &mut [f64],
) {
    let (rows, columns) = source.shape();
    if source.row_stride() != 1 {
        (0..columns).for_each(|j| target.column_mut(j)[rows..].fill(0.0));
        // A block of rows at a time, so that both sides use whole cache lines.
        for top in (0..rows).step_by(LANES) {
            let band = source.subrows(top, LANES.min(rows - top));
            for j in 0..columns {
                copy_column(&mut target.column_mut(j)[top..], band.col(j));
            }
        }
        return measure(target, row_norms, column_sizes);
    }
    let norms = blocks_mut(row_norms);
    vectorized!(|isa| {
        for (j, size) in column_sizes.iter_mut().enumerate() {
            let (whole, tail) = contiguous(source.col(j)).unwrap_or_default().as_chunks();
            let (column, mut most) =
                (&mut blocks_mut(target.column_mut(j))[..norms.len()], isa.zero());
            for (i, (copy, sum)) in column.iter_mut().zip(&mut *norms).enumerate() {
                let entry = match whole.get(i) {
                    Some(block) => isa.load(block),
                    None => isa.load_some(tail),
                };
                let before = if j == 0 { isa.zero() } else { isa.load(sum) };
                (*copy, *sum) = (entry.block(), entry.mul_add(entry, before).block());
                most = most.max(entry.abs());
            }
            *size = most.largest();
        }
        for norm in norms {
            *norm = isa.load(norm).sqrt().block();
        }
    });
}

/// Copies `source` and pads it. Returns the largest magnitude; NaN unless all of it is finite.
pub fn copy_vector(target: &mut [f64], source: &[f64]) -> f64 {
    vectorized!(|isa| {
        let (mut most, mut poison) = (isa.zero(), isa.zero());
        for (i, copy) in blocks_mut(target).iter_mut().enumerate() {
            let entry = isa.load_some(source.get(i * LANES..).unwrap_or_default());
            (*copy, most, poison) = (entry.block(), most.max(entry.abs()), poison + entry.poison());
        }
        most.largest() + poison.sum()
    })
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
                poison = poison + isa.load(block).poison();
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

/// Fills `target` with the symmetric matrix whose upper triangle is that of
/// `source`, and zeros around it. Returns the largest magnitude; NaN unless all of it is finite.
pub fn symmetrize(target: &mut Columns<'_>, source: MatRef<'_, f64>) -> f64 {
    let (order, stride) = (source.nrows(), target.stride / LANES);
    if source.row_stride() != 1 {
        (0..order).for_each(|j| copy_column(target.column_mut(j), source.col(j).subrows(0, j + 1)));
    }
    if order * target.stride < target.data.len() {
        (0..order).for_each(|j| target.column_mut(j)[order..].fill(0.0));
        target.data[order * target.stride..].fill(0.0);
    }
    let target = blocks_mut(target.data);
    vectorized!(|isa| {
        let (mut most, mut poison) = (isa.zero(), isa.zero());
        for left in (0..order).step_by(LANES) {
            let (width, mut given) = (LANES.min(order - left), [None; LANES]);
            for (k, column) in given[..width].iter_mut().enumerate() {
                *column = contiguous(source.col(left + k).subrows(0, left + k + 1));
            }
            for top in (0..=left).step_by(LANES) {
                let (mut tile, place) = ([isa.zero(); LANES], left * stride + top / LANES);
                for k in 0..LANES {
                    tile[k] = match given[k] {
                        _ if k >= width => isa.zero(),
                        Some(column) if source.row_stride() == 1 => isa.load_some(&column[top..]),
                        _ => isa.load_some(
                            &target[place + k * stride][..LANES.min(left + k + 1 - top)],
                        ),
                    };
                    (most, poison) = (most.max(tile[k].abs()), poison + tile[k].poison());
                }
                let mirrored = isa.transpose(tile);
                for k in 0..LANES {
                    if top < left {
                        target[(top + k) * stride + left / LANES] = mirrored[k].block();
                    } else {
                        tile[k] =
                            isa.positions().if_less(isa.splat(k as f64), tile[k], mirrored[k]);
                    }
                    if k < width {
                        target[place + k * stride] = tile[k].block();
                    }
                }
            }
        }
        most.largest() + poison.sum()
    })
}
