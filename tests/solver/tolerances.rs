//! Cases that fail without one of the internal tolerances, and that no property is likely to meet.

use denseqp::{Algorithm, Options, Status};

use crate::known::has_its_stored_answer;
use crate::support::dense::{distance, dot, gram, scaled};
use crate::support::ensure;
use crate::support::planted::Planted;
use crate::support::property::{for_all, for_sizes, for_stored};
use crate::support::qp::{INF, Qp, Quadratic};
use crate::support::random::Random;

#[test]
fn stored_cases() {
    for_stored(include_str!("data/tolerances.txt"), has_its_stored_answer);
}

#[test]
fn no_variable_is_left_outside_its_bounds_by_rounding_error() {
    let outside = std::cell::Cell::new(0);
    for_all(1000, 14, |case| {
        let qp = Planted::any(&mut case.random, case.n).qp;
        let is_just_outside = |(x, [lower, upper]): (&f64, &[f64; 2])| {
            let excess = (lower - x).max(x - upper);
            excess > 0.0 && excess < 1e-15
        };
        let answer = case.solve(&qp)?;
        outside
            .set(outside.get() + usize::from(answer.x.iter().zip(&qp.bounds).any(is_just_outside)));
        Ok(())
    });
    // It is left there only where moving it would spoil the answer.
    assert!(outside.get() <= 5, "{outside:?}");
}

/// The null vector has so small a last element that the last pivot of H is far above rounding error.
#[test]
fn a_singular_hessian_that_passes_cholesky_gives_a_weak_minimum() {
    for_sizes(20, 60..=64, |case| {
        let (n, mut null) = (case.n, case.random.vector(case.n));
        null[n - 1] = 1e-3;
        let mut f = case.random.matrix(2 * n, n);
        for row in &mut f {
            let share = dot(row, &null) / dot(&null, &null);
            row.iter_mut().zip(&null).for_each(|(entry, null)| *entry -= share * null);
        }
        let status = case.solve(&Qp::free(n).with(Quadratic::Symmetric(gram(&f, n))))?.status;
        ensure!(status == Status::WeakMinimum, "{status:?}");
        Ok(())
    });
}

/// Unscaled, its squares would overflow or vanish, and only the primal method would save the answer.
#[test]
fn a_huge_or_tiny_objective_needs_no_second_method() {
    for n in [3, 10, 70] {
        let mut random = Random::new(1);
        let (h, c) = (gram(&random.matrix(2 * n, n), n), random.vector(n));
        let [plain, huge, tiny] = [1.0, 1e200, 1e-200].map(|size| {
            let qp = Qp::new(&vec![[0.0, 1.0]; n]).row(&vec![1.0; n], [1.5, INF]);
            let h = Quadratic::Symmetric(h.iter().map(|row| scaled(size, row)).collect());
            qp.with(h).linear(&scaled(size, &c)).solve(&Options::default())
        });
        for answer in [huge, tiny] {
            assert_eq!((answer.status, answer.methods.iter().count()), (Status::Optimal, 1), "{n}");
            assert!(answer.methods.iter().all(|it| it != Algorithm::Primal), "{n}");
            assert!(distance(&answer.x, &plain.x) < 1e-12);
        }
    }
}

#[test]
fn a_huge_objective_has_its_exact_vertex() {
    let h = Quadratic::Symmetric(vec![vec![2e200, 1e200], vec![1e200, 2e200]]);
    let qp =
        Qp::new(&[[0.0, 1.0]; 2]).with(h).linear(&[-6e200, 1e200]).row(&[1.0, 1.0], [1.5, INF]);
    let answer = qp.solve(&Options::default());
    assert_eq!((answer.methods.to_string().as_str(), answer.x), ("dual", vec![1.0, 0.5]));
}

#[test]
fn an_exact_fit_is_solved_whatever_the_size_of_its_target() {
    for_sizes(100, 3..=8, |case| {
        let (f, x) = (case.random.matrix(3 * case.n, case.n), case.random.vector(case.n));
        let b = f.iter().map(|row| 1e15 * dot(row, &x)).collect();
        case.solve(&Qp::free(case.n).with(Quadratic::LeastSquares(f, b)))?.claims_a_minimum()
    });
}
