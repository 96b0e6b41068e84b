//! Every vector path against plain loops.

use super::*;
use crate::linalg::testing::{Random, assert_close, on_every_path};
use crate::linalg::{import, padded};

/// Runs `test` on random matrices of awkward shapes.
fn on_matrices(test: impl Fn(&mut Random, &mut Columns, usize, usize)) {
    on_every_path(|| {
        let mut random = Random(1);
        for (rows, columns) in [(1, 1), (7, 3), (8, 9), (13, 70), (41, 41)] {
            let mut data = random.columns(rows, columns);
            test(&mut random, &mut Columns::new(&mut data, padded(rows)), rows, columns);
        }
    });
}

#[test]
fn vector_operations() {
    on_matrices(|random, _, len, _| {
        let (x, mut y) = (random.columns(len, 1), random.columns(len, 1));
        assert_close(dot(&x, &y), x.iter().zip(&y).map(|(x, y)| x * y).sum());
        assert_eq!(largest(&x), x.iter().fold(0.0, |most, x| x.abs().max(most)));
        let before = y.clone();
        axpy(&mut y, 0.3, &x);
        (0..len).for_each(|i| assert_close(y[i], before[i] + 0.3 * x[i]));
        for poison in [f64::NAN, f64::NEG_INFINITY] {
            y[random.below(len)] = poison;
            assert!(largest(&y).is_nan());
        }
    });
}

#[test]
fn products() {
    on_matrices(|random, matrix, rows, columns| {
        let x: Vec<f64> =
            (0..columns).map(|j| if j % 3 == 1 { 0.0 } else { random.number() }).collect();
        let [mut plain, mut magnitudes, mut accurate, mut errors] =
            [(); 4].map(|()| vec![0.0; padded(rows)]);
        add_product(&mut plain, -2.0, matrix.view(), &x);
        add_magnitudes(&mut magnitudes, matrix.view(), &x);
        add_product_accurately(&mut accurate, matrix.view(), &x, &mut errors);
        let mut twice = vec![f64::NAN; padded(rows)];
        product(&mut twice, matrix.view(), &x);
        add_dense_product(&mut twice, matrix.view(), &x);
        for i in 0..rows {
            let terms = (0..columns).map(|j| matrix[(i, j)] * x[j]);
            assert_close(twice[i], -plain[i]);
            assert_close(plain[i], -2.0 * terms.clone().sum::<f64>());
            assert_close(accurate[i], terms.clone().sum());
            assert_close(magnitudes[i], terms.map(f64::abs).sum());
        }
    });
}

#[test]
fn transposed_products() {
    on_matrices(|random, matrix, rows, columns| {
        let (x, backwards): (_, Vec<_>) = (random.columns(rows, 1), (0..columns).rev().collect());
        let [mut plain, mut magnitudes, mut accurate, mut chosen] =
            [(); 4].map(|()| vec![0.0; columns]);
        transposed_product(&mut plain, matrix.view(), &x);
        transposed_magnitudes(&mut magnitudes, matrix.view(), &x);
        subtract_transposed_accurately(&mut accurate, matrix.view(), &x);
        chosen_products(&mut chosen, matrix.view(), &backwards, &x);
        let mut negative = vec![0.0; padded(columns)];
        subtract_transposed(&mut negative, matrix.view(), columns, &x);
        assert!(negative[columns..].iter().all(|&padding| padding == 0.0));
        for j in 0..columns {
            let terms = (0..rows).map(|i| matrix[(i, j)] * x[i]);
            for product in [plain[j], -negative[j], -accurate[j], chosen[columns - 1 - j]] {
                assert_close(product, terms.clone().sum());
            }
            assert_close(magnitudes[j], terms.map(f64::abs).sum());
        }
    });
}

#[test]
fn accurate_products_keep_what_cancellation_loses() {
    on_every_path(|| {
        // (1 + t)(1 - t) - 1 = -t², which plain arithmetic rounds to zero.
        let t = 2.0_f64.powi(-30);
        let (mut data, mut x) = ([0.0; LANES], [0.0; LANES]);
        (data[0], x[0]) = (1.0 + t, 1.0 - t);
        let matrix = Columns::new(&mut data, LANES);
        let (mut sum, mut difference) = ([-1.0; LANES], [1.0]);
        add_product_accurately(&mut sum, matrix.view(), &x[..1], &mut [0.0; LANES]);
        subtract_transposed_accurately(&mut difference, matrix.view(), &x);
        assert_eq!((sum[0], difference[0]), (-t * t, t * t));
    });
}

#[test]
fn updates() {
    on_matrices(|random, matrix, rows, columns| {
        let (mut carry, y) = (random.columns(rows, 1), random.columns(columns, 1));
        let (mut expected, mut expected_carry) = (matrix.data.to_vec(), carry.clone());
        let rotations: Vec<_> = (0..columns)
            .map(|column| Rotation { column, cos: y[column].cos(), sin: y[column].sin() })
            .collect();
        for (k, entry) in expected.iter_mut().enumerate() {
            let (i, Rotation { column, cos, sin }) = (k % carry.len(), rotations[k / carry.len()]);
            let (updated, carried) = (*entry - 0.5 * carry[i] * y[column], expected_carry[i]);
            (*entry, expected_carry[i]) =
                (cos * updated - sin * carried, sin * updated + cos * carried);
        }
        subtract_outer(matrix, 0.5, &carry, &y[..columns]);
        rotate(matrix, &rotations, &mut carry, false);
        matrix
            .data
            .iter()
            .chain(&carry)
            .zip(expected.iter().chain(&expected_carry))
            .for_each(|(a, b)| assert_close(*a, *b));
    });
}

#[test]
fn imports() {
    on_matrices(|_, matrix, rows, columns| {
        let (mut norms, mut sizes) = (vec![0.0; padded(rows)], vec![0.0; columns]);
        import::measure(matrix, &mut norms, &mut sizes);
        (0..rows).for_each(|i| {
            assert_close(norms[i].powi(2), (0..columns).map(|j| matrix[(i, j)].powi(2)).sum())
        });
        (0..columns).for_each(|j| assert_eq!(sizes[j], largest(matrix.column(j))));
        let (mut data, mut again) =
            (vec![f64::NAN; matrix.data.len()], (norms.clone(), sizes.clone()));
        let mut copy = Columns::new(&mut data, padded(rows));
        import::copy_and_measure(&mut copy, matrix.part(rows, columns), &mut again.0, &mut again.1);
        assert_eq!((&*data, again), (&*matrix.data, (norms, sizes)));
        let (copy, source) = (&mut data[..padded(rows)], matrix.column(columns - 1));
        assert_eq!(import::copy_vector(copy, &source[..rows]), largest(source));
        assert_eq!(copy, source);

        let order = rows.min(columns);
        for source in [matrix.part(order, order), matrix.part(order, order).transpose()] {
            let mut data = vec![0.0; padded(order) * order];
            let mut full = Columns::new(&mut data, padded(order));
            import::symmetrize(&mut full, source);
            (0..order * order)
                .map(|k| (k % order, k / order))
                .for_each(|(i, j)| assert_eq!(full[(i, j)], source[(i.min(j), i.max(j))]));
            assert_eq!(crate::linalg::Band::upper(source, 0).largest(), largest(&data));
        }
    });
}
