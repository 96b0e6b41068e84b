//! The products of a [`Band`], and those of a [`Wide`] vector with one, beside plain loops.

use faer::{Mat, MatRef};

use super::Band;
use crate::linalg::testing::{Random, assert_close, on_every_path};
use crate::linalg::{Arena, Wide, padded};

const SIZES: [usize; 8] = [1, 3, 7, 8, 9, 16, 25, 43];

/// Runs `test` on bands of this shape in every layout, each beside the matrix that it stands for.
/// All else in their storage is NaN.
fn for_bands(rows: usize, columns: usize, mut test: impl FnMut(Band, MatRef<'_, f64>)) {
    let mut random = Random((rows * 100 + columns) as u64);
    for diagonal in [None, Some(0), Some(1)] {
        let is_inside = |i: usize, j: usize| diagonal.is_none_or(|d| j >= i + d);
        let dense =
            Mat::from_fn(rows, columns, |i, j| if is_inside(i, j) { random.number() } else { 0.0 });
        let holed = |i, j| if is_inside(i, j) { dense[(i, j)] } else { f64::NAN };
        let framed = Mat::from_fn(rows + 5, columns, |i, j| match i.checked_sub(3) {
            Some(i) if i < rows => holed(i, j),
            _ => f64::NAN,
        });
        let transposed = Mat::from_fn(columns, rows, |j, i| holed(i, j));
        let reversed = Mat::from_fn(rows, columns, |i, j| holed(rows - 1 - i, j));
        for view in [framed.subrows(3, rows), transposed.transpose(), reversed.reverse_rows()] {
            let band = diagonal.map_or(Band::whole(view), |d| Band::upper(view, d as isize));
            test(band, dense.as_ref());
            test(band.transpose(), dense.transpose());
            test(band.rows(rows / 3..rows), dense.subrows(rows / 3, rows - rows / 3));
        }
    }
}

fn for_every_shape(mut test: impl FnMut(Band, MatRef<'_, f64>)) {
    on_every_path(|| {
        for rows in SIZES {
            SIZES.into_iter().for_each(|columns| for_bands(rows, columns, &mut test));
        }
    });
}

/// `y` is `before + M x`, padding and all.
#[track_caller]
fn assert_added(y: &[f64], before: &[f64], matrix: MatRef<'_, f64>, x: &[f64]) {
    for (i, (&y, before)) in y.iter().zip(before).enumerate() {
        let terms = (0..matrix.ncols()).filter(|_| i < matrix.nrows());
        assert_close(y, before + terms.map(|j| matrix[(i, j)] * x[j]).sum::<f64>());
    }
}

#[test]
fn products_read_the_band_alone() {
    let mut random = Random(1);
    for_every_shape(|band, dense| {
        let (x, z) = (random.columns(dense.ncols(), 1), random.columns(dense.nrows(), 1));
        let mut y = z.clone();
        assert!(band.largest().is_finite());
        assert_eq!(band.add_product(&mut y, &x), dense.norm_max());
        assert_added(&y, &z, dense, &x);

        let (mut y, mut w) = (z.clone(), x.clone());
        assert_eq!(band.add_products((&mut y, &x), (&mut w, &z)), dense.norm_max());
        assert_added(&y, &z, dense, &x);
        assert_added(&w, &x, dense.transpose(), &z);
    });
}

#[test]
fn a_triangle_stands_for_a_symmetric_matrix() {
    let mut random = Random(2);
    on_every_path(|| {
        for n in SIZES {
            let upper = Mat::from_fn(n, n, |i, j| if i <= j { random.number() } else { f64::NAN });
            let whole = Mat::from_fn(n, n, |i, j| upper[(i.min(j), i.max(j))]);
            let lower = upper.transpose().to_owned();
            for view in [upper.as_ref(), lower.transpose()] {
                assert_eq!(Band::whole(view).largest().is_finite(), n == 1);
                let (x, before) = (random.columns(n, 1), random.columns(n, 1));
                let mut y = before.clone();
                assert_eq!(
                    Band::upper(view, 0).add_symmetric_product(&mut y, &x),
                    whole.norm_max()
                );
                assert_added(&y, &before, whole.as_ref(), &x);

                let support: Vec<_> = (0..n).filter(|_| random.below(3) == 0).collect();
                let sparse: Vec<_> =
                    (0..x.len()).map(|j| if support.contains(&j) { x[j] } else { 0.0 }).collect();
                y.copy_from_slice(&before);
                let most = Band::upper(view, 0).add_sparse_symmetric_product(&mut y, &x, &support);
                assert_added(&y, &before, whole.as_ref(), &sparse);
                assert_eq!(
                    most,
                    support.iter().map(|&j| whole.col(j).norm_max()).fold(0.0, f64::max)
                );
            }
        }
    });
}

/// Terms of 10¹² cancel, which would leave four digits of a plain sum.
#[test]
fn a_wide_product_keeps_what_cancellation_would_lose() {
    let mut random = Random(3);
    for_every_shape(|band, dense| {
        let (x, len) = (random.columns(dense.ncols(), 1), padded(dense.nrows()));
        let [large, opposite] = [1e12, -1e12].map(|size| x.iter().map(|x| size * x).collect());
        let mut storage = vec![f64::NAN; 3 * len + Arena::ALIGNMENT_SLACK];
        let mut sum = Wide::zeros(&mut Arena::new(&mut storage, 3 * len), len);
        for vector in [&large, &x, &opposite] as [&Vec<f64>; 3] {
            sum.add_product(band, vector, vector);
        }
        assert_added(sum.high, &vec![0.0; len], dense, &x);
        let magnitudes = Mat::from_fn(dense.nrows(), dense.ncols(), |i, j| dense[(i, j)].abs());
        let sizes: Vec<_> = x.iter().map(|x| (2e12 + 1.0) * x.abs()).collect();
        assert_added(sum.terms, &vec![0.0; len], magnitudes.as_ref(), &sizes);
    });
}
