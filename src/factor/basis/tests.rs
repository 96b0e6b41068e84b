//! The invariants of a [`Basis`], after each of a random sequence of updates.

use super::*;
use crate::linalg::Arena;
use crate::linalg::testing::{Random, assert_close, on_every_path};

impl Basis<'_> {
    /// Column `k` of `q`, over all variables.
    fn direction(&mut self, k: usize) -> Vec<f64> {
        let mut direction = vec![0.0; padded(self.variables.len())];
        self.expand(&mut direction, 1.0, k, &[1.0]);
        direction
    }

    fn check_invariants(&mut self, a: &Columns, h: &Columns) {
        let (n, count, nullity) = (self.variables.len(), self.rows().len(), self.nullity());
        assert!(self.is_consistent(a, &[1.0; 32], 1e-11));
        let q: Vec<_> =
            (0..nullity).chain((n - count..n).rev()).map(|k| self.direction(k)).collect();
        for (i, p) in q.iter().enumerate() {
            // T⁻¹W maps Z to zero and Y to the identity.
            let mut image = vec![0.0; padded(n)];
            image
                .iter_mut()
                .zip(self.rows())
                .for_each(|(to, &row)| *to = (0..n).map(|j| a[(row, j)] * p[j]).sum());
            self.working.solve(&mut image);
            (0..count).for_each(|k| assert_close(image[k], f64::from(i == nullity + k)));
            if self.curved().contains(&i) {
                let mut product = vec![0.0; padded(n)];
                kernels::add_product(&mut product, 1.0, h.view(), &p[..n]);
                self.project(&product, self.curved(), &mut image);
                self.reduced.solve(&mut image);
                self.reduced.solve_transposed(&mut image);
                self.curved().for_each(|k| assert_close(image[k], f64::from(i == k)));
            }
        }
    }
}

#[test]
fn updates_keep_the_invariants() {
    on_every_path(|| {
        for (n, m) in [(1, 1), (5, 9), (17, 8), (60, 22)] {
            let mut random = Random(n as u64);
            let (mut a, mut h) = (random.columns(m, n), random.columns(n, n));
            let (mut a, mut h) = (Columns::new(&mut a, padded(m)), Columns::new(&mut h, padded(n)));
            for j in 0..n {
                (0..j).for_each(|i| h[(j, i)] = h[(i, j)]);
                h[(j, j)] = n as f64;
                a[(m - 1, j)] = a[(0, j)];
            }
            let len = Basis::space(n, m) + padded(n) * n;
            let mut memory = vec![f64::NAN; len + Arena::ALIGNMENT_SLACK];
            let mut arena = Arena::new(&mut memory, len);
            let (mut basis, mut spare) = (Basis::carve(&mut arena, n, m), arena.matrix(n, n));

            basis.restart(|j| j % 7 == 3);
            let candidates: Vec<_> = (0..m).rev().filter(|&row| n > 10 || row % 4 == 0).collect();
            basis.add_rows(&a, &candidates, |_| 1e-8, &|| false);
            assert_eq!(
                basis.rows(),
                &candidates[..(candidates.len() - 1).max(1)],
                "all but the repeated row"
            );
            for round in 0..60 {
                if round % 10 == 0 {
                    basis.reduce_symmetric(
                        Some(&h),
                        (&h, std::iter::empty()),
                        &mut spare,
                        |count, _| count < n / 2 + round,
                        &|| false,
                    );
                }
                basis.check_invariants(&a, &h);
                let (variable, row) = (random.below(n), random.below(m));
                match (random.below(2), basis.fixed_variables().contains(&variable)) {
                    (0, true) => basis.release_variable(&a, variable),
                    (0, false) => drop(basis.fix(variable, 1e-2)),
                    _ if basis.rows().contains(&row) => basis.release_row(row),
                    _ => drop(basis.add_row(&a, row, 1e-2)),
                }
            }
        }
    });
}
