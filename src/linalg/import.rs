//! Reading a caller's matrix, which is neither padded nor aligned, and only in part defined.

use faer::{ColRef, MatRef};

use super::Columns;
use super::lanes::{Block, LANES, blocks, blocks_mut, inlined, vectorized};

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
    target: &mut Columns,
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
        norms.iter_mut().for_each(|sum| *sum = isa.zero().block());
        let copies = blocks_mut(target.data).chunks_exact_mut(norms.len());
        for ((size, column), copy) in column_sizes.iter_mut().zip(source.col_iter()).zip(copies) {
            let ((whole, tail), mut most) =
                (contiguous(column).unwrap_or_default().as_chunks(), isa.zero());
            let mut put = inlined(
                #[inline(always)]
                |i: usize, entries: &[f64]| {
                    let entry = isa.load_some(entries);
                    (copy[i], norms[i]) =
                        (entry.block(), entry.mul_add(entry, isa.load(&norms[i])).block());
                    most = most.max(entry.abs());
                },
            );
            for (i, block) in whole.iter().enumerate() {
                put(i, block as &Block);
            }
            if !tail.is_empty() {
                put(whole.len(), tail);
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
pub fn measure(matrix: &Columns, row_norms: &mut [f64], column_sizes: &mut [f64]) {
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

/// Fills `target` with the symmetric matrix whose upper triangle is that of
/// `source`, and zeros around it. Returns the largest magnitude; NaN unless all of it is finite.
pub fn symmetrize(target: &mut Columns, source: MatRef<'_, f64>) -> f64 {
    let (order, stride) = (source.nrows(), target.stride / LANES);
    if source.row_stride() != 1 {
        (0..order).for_each(|j| copy_column(target.column_mut(j), source.col(j).subrows(0, j + 1)));
    }
    if order * target.stride < target.data.len() {
        (0..order).for_each(|j| target.column_mut(j)[order..].fill(0.0));
        target.data[order * target.stride..].fill(0.0);
    }
    let target = blocks_mut(target.data);
    match source.row_stride() {
        1 => mirror::<false>(target, stride, source),
        _ => mirror::<true>(target, stride, source),
    }
}

/// Writes both triangles from the upper one of `source`, or from its copy if that is `IN_PLACE`.
fn mirror<const IN_PLACE: bool>(
    target: &mut [Block],
    stride: usize,
    source: MatRef<'_, f64>,
) -> f64 {
    let order = source.nrows();
    vectorized!(|isa| {
        let (mut most, mut poison) = (isa.zero(), isa.zero());
        for left in (0..order).step_by(LANES) {
            let (width, mut given) = (LANES.min(order - left), [&[][..]; LANES]);
            for (k, column) in given.iter_mut().enumerate() {
                if !IN_PLACE && k < width {
                    *column = contiguous(source.col(left + k).subrows(0, left + k + 1))
                        .unwrap_or_default();
                }
            }
            let (before, ours) = target.split_at_mut(left * stride);
            macro_rules! tile {
                ($top:expr, |$k:ident| $len:expr) => {{
                    let mut tile = [isa.zero(); LANES];
                    for $k in 0..LANES {
                        if $k < width {
                            tile[$k] = isa.load_some(match IN_PLACE {
                                true => &ours[$k * stride + $top / LANES][..$len],
                                false => &given[$k][$top..][..$len],
                            });
                            most = most.max(tile[$k].abs());
                            poison = tile[$k].mul_add(isa.zero(), poison);
                        }
                    }
                    (tile, isa.transpose(tile))
                }};
            }
            for top in (0..left).step_by(LANES) {
                let (tile, mirrored) = tile!(top, |k| LANES);
                for k in 0..LANES {
                    before[(top + k) * stride + left / LANES] = mirrored[k].block();
                    if k < width {
                        ours[k * stride + top / LANES] = tile[k].block();
                    }
                }
            }
            let (tile, mirrored) = tile!(left, |k| k + 1);
            for k in 0..LANES {
                if k < width {
                    let column = isa.positions().if_less(isa.splat(k as f64), tile[k], mirrored[k]);
                    ours[k * stride + left / LANES] = column.block();
                }
            }
        }
        most.largest() + poison.sum()
    })
}
