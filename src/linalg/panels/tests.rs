//! Every vector path against plain loops.

use super::*;
use crate::linalg::Columns;
use crate::linalg::layout::{Lower, Rectangle};
use crate::linalg::testing::{Random, assert_close, on_every_path};
use crate::linalg::{Arena, padded};

/// Runs `test` with orders that fill no group of panels evenly, and an arena that is full of NaN.
fn on_orders(test: impl Fn(&mut Random, &mut Arena, usize)) {
    on_every_path(|| {
        for order in [1, 7, 8, 19, 45] {
            let mut memory = vec![f64::NAN; 20_000 + Arena::ALIGNMENT_SLACK];
            test(&mut Random(order as u64), &mut Arena::new(&mut memory, 20_000), order);
        }
    });
}

fn pairs(rows: usize, columns: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..rows * columns).map(move |k| (k % rows, k / rows))
}

#[test]
fn a_cholesky_factor_solves_and_refuses_an_indefinite_matrix() {
    on_orders(|random, arena, n| {
        let (mut data, panels) = (random.columns(n, n), padded(n) / LANES);
        let mut h = Columns::new(&mut data, padded(n));
        pairs(n, n).for_each(|(i, j)| h[(i, j)] = if i == j { n as f64 } else { h[(j, i)] });
        let mut factor = Cholesky::carve(arena, n);
        factor.lower.copy_from(&h, panels, n);
        assert!(
            factor
                .factor(Pivots::default(), &mut |_| (), &|| false)
                .is_some_and(|growth| growth > 0.99)
        );
        let b = random.columns(n, 1);
        let mut x = b.clone();
        factor.solve(&mut x);
        let half_solved = x.clone();
        factor.solve_transposed(&mut x);
        (0..n).for_each(|i| assert_close((0..n).map(|j| h[(i, j)] * x[j]).sum(), b[i]));

        let mut rows = Rectangle::carve(arena, n, padded(n));
        rows.clear(0..panels);
        pairs(n, n).for_each(|(i, j)| rows[(i, j)] = b[j] * i as f64);
        factor.solve_rows(&mut rows, 0..panels, &|| false);
        pairs(n, n).for_each(|(i, j)| assert_close(rows[(i, j)], half_solved[j] * i as f64));

        h[(n - 1, n - 1)] = -1.0;
        factor.lower.copy_from(&h, panels, n);
        assert_eq!(factor.factor(Pivots::default(), &mut |_| (), &|| false), None);
    });
}

#[test]
fn a_ragged_envelope_solves_with_its_small_pivots_shifted() {
    on_orders(|random, arena, n| {
        let (mut data, is_flat) = (random.columns(n, n), |j: usize| j % 5 == 3);
        let mut h = Columns::new(&mut data, padded(n));
        for (i, j) in pairs(n, n).filter(|(i, j)| i >= j) {
            let is_zero = is_flat(i) || is_flat(j) || i - j > if i % 17 == 0 { 30 } else { 2 };
            h[(i, j)] = if is_zero {
                0.0
            } else if i == j {
                n as f64
            } else {
                h[(i, j)]
            };
            h[(j, i)] = h[(i, j)];
        }
        let (mut factor, mut shifted) = (Cholesky::carve(arena, n), vec![]);
        factor.lower.copy_from(&h, padded(n) / LANES, n);
        let rule = Pivots { share: 1e-4, least: 1e-9, shift: 2.0 };
        assert!(factor.factor(rule, &mut |j| shifted.push(j), &|| false).is_some());
        assert_eq!(shifted, Vec::from_iter((0..n).filter(|&j| is_flat(j))));
        shifted.iter().for_each(|&j| h[(j, j)] = 2.0);
        let b = random.columns(n, 1);
        let mut x = b.clone();
        factor.solve(&mut x);
        factor.solve_transposed(&mut x);
        (0..n).for_each(|i| assert_close((0..n).map(|j| h[(i, j)] * x[j]).sum(), b[i]));
    });
}

#[test]
fn an_adopted_factor_solves() {
    on_orders(|random, arena, n| {
        let mut data = random.columns(n, n);
        let mut upper = Columns::new(&mut data, padded(n));
        (0..n).for_each(|j| upper[(j, j)] += 4.0);
        let mut factor = Cholesky::carve(arena, n);
        factor.adopt(&upper);
        let b = random.columns(n, 1);
        let mut x = b.clone();
        factor.solve_transposed(&mut x);
        (0..n).for_each(|i| assert_close((i..n).map(|j| upper[(i, j)] * x[j]).sum(), b[i]));
    });
}

#[test]
fn products() {
    on_orders(|random, arena, n| {
        let (depth, panels) = (11, padded(n) / LANES);
        let mut data = random.columns(n, depth);
        let source = Columns::new(&mut data, padded(n));
        let mut a = Rectangle::carve(arena, n, padded(depth));
        a.copy_from(&source, panels, depth);
        let gram = |i, j| (0..depth).map(|k| source[(i, k)] * source[(j, k)]).sum::<f64>();
        for mut c in [Lower::carve(arena, n), Rectangle::carve(arena, n, padded(n))] {
            c.clear(0..panels);
            c.subtract_product(&a, &a, &Region::new(0..panels, panels, depth));
            let stored = pairs(n, n).filter(|&(i, j)| j < c.panel(i / LANES).len());
            stored.for_each(|(i, j)| assert_close(c[(i, j)], -gram(i, j)));
        }

        let (x, mut image) = (random.columns(n, 1), vec![0.0; padded(depth)]);
        let [mut back, mut squares] = [(); 2].map(|()| vec![0.0; padded(n)]);
        a.add_transposed_product(&mut image, &x);
        a.add_product(&mut back, &image);
        (0..n).for_each(|i| assert_close(back[i], (0..n).map(|j| gram(i, j) * x[j]).sum()));
        a.subtract_outer((&x, &image), &mut squares, true);
        let expected = |i: usize, k: usize| source[(i, k)] - x[i] * image[k];
        pairs(n, depth).for_each(|(i, k)| assert_close(a[(i, k)], expected(i, k)));
        (0..n).for_each(|i| assert_close(squares[i], (0..depth).map(|k| a[(i, k)].powi(2)).sum()));
        a.subtract_sparse_outer(&Vec::from_iter(x.iter().map(|x| -x)), &image);
        pairs(n, depth).for_each(|(i, k)| assert_close(a[(i, k)], source[(i, k)]));
    });
}

#[test]
fn normals_are_gathered_from_the_identity_and_the_rows() {
    on_orders(|random, arena, n| {
        let mut data = random.columns(30, n);
        let a = Columns::new(&mut data, padded(30));
        let rows = (0..30).filter(|row| *row < 18 || row % 3 == 0).map(|row| padded(n) + row);
        let members: Vec<_> = (0..n).step_by(4).chain(rows).collect();
        let mut normals = Rectangle::carve(arena, members.len(), padded(n));
        normals.gather_rows(0, (&a, n), &members, |j| j);
        for (slot, k) in pairs(padded(members.len()), padded(n)) {
            let expected = match members.get(slot).filter(|_| k < n) {
                Some(&j) if j < n => f64::from(j == k),
                Some(&j) => a[(j - padded(n), k)],
                None => 0.0,
            };
            assert_eq!(normals[(slot, k)], expected);
        }
    });
}
