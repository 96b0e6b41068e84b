//! Problems that share their matrices, in a batch or one after another.

use std::ops::ControlFlow;

use denseqp::faer::Mat;
use denseqp::{Batch, Callbacks, Error, Hessian, Problem, Silent, Start, WorkingSet};

use crate::support::dense::{self, distance, largest};
use crate::support::matrices::conditioned;
use crate::support::planted::Planted;
use crate::support::property::{LARGE, for_all};
use crate::support::qp::{self, Answer, INF, Qp, Quadratic};
use crate::support::{check, ensure};

/// The matrices and bounds that some problems share, each in one place.
struct Common {
    matrices: [Mat<f64>; 2],
    bounds: [Vec<f64>; 2],
}

impl Common {
    fn of(qp: &Qp) -> Self {
        let h = match &qp.quadratic {
            Quadratic::Factor(f) | Quadratic::LeastSquares(f, _) => f.clone(),
            _ => qp.hessian(),
        };
        Self {
            matrices: [&h, &qp.a].map(|it| Mat::from_fn(it.len(), qp.n(), |i, j| it[i][j])),
            bounds: [0, 1].map(|side| qp.bounds.iter().map(|it| it[side]).collect()),
        }
    }

    /// With the `c` and `b` of `qp`.
    fn problem<'a>(&'a self, qp: &'a Qp) -> Problem<'a> {
        let (n, [h, a], [lower, upper]) = (qp.n(), &self.matrices, &self.bounds);
        let it = Problem::new(n).bounds(&lower[..n], &upper[..n]).constraints(
            a,
            &lower[n..],
            &upper[n..],
        );
        let it = qp.c.as_ref().map_or(it, |c| it.linear(c));
        match &qp.quadratic {
            Quadratic::Zero => it,
            Quadratic::Factor(_) => it.hessian(Hessian::Factor(h.into())),
            Quadratic::LeastSquares(_, b) => it.least_squares(h, b),
            _ => it.quadratic(h),
        }
    }
}

#[test]
fn each_answer_holds_whatever_the_threads_and_a_bad_problem_costs_only_its_own() {
    for_all(300, LARGE, |case| {
        let (qp, n) = (Planted::any(&mut case.random, case.n).qp, case.n);
        let count = if n < 8 && case.random.chance(0.2) { 70 } else { 5 };
        let mut problems = vec![qp.clone(); count];
        for it in &mut problems {
            it.c.iter_mut().flatten().for_each(|c| *c += case.random.value());
            if let Quadratic::LeastSquares(_, b) = &mut it.quadratic {
                *b = case.random.vector(b.len());
            }
        }
        let bad = case.random.below(2 * count);
        if let Some(it) = problems.get_mut(bad) {
            it.c = Some(vec![f64::NAN; n]);
        }
        let common = Common::of(&qp);
        let mut batch = Batch::sharing(&common.problem(&qp)).unwrap();
        batch.options = case.options;
        let [alone, together] = [1, 3].map(|threads| {
            let mut answers = vec![Err(Error::Stopped); count];
            batch.threads = threads;
            batch.for_each(problems.iter().zip(&mut answers), |solver, (qp, answer)| {
                qp::choose_kernels();
                *answer = solver
                    .solve(&common.problem(qp), qp.start(), Callbacks::new())
                    .map(Answer::from);
                ControlFlow::Continue(())
            });
            answers
        });
        ensure!(format!("{alone:?}") == format!("{together:?}"), "the threads change the answers");
        for (k, (qp, answer)) in problems.iter().zip(alone).enumerate() {
            ensure!(answer.is_err() == (k == bad), "problem {k}: {answer:?}");
            if let Ok(answer) = answer {
                check::answer(qp, &case.options, &answer)
                    .map_err(|fault| format!("problem {k}: {fault}"))?;
                let status = qp.attempt(&case.options, &mut Silent).unwrap().status;
                ensure!(
                    answer.status.is_solved() == status.is_solved(),
                    "{:?}, not {status:?}",
                    answer.status
                );
            }
        }
        Ok(())
    });
}

#[test]
fn bad_shared_matrices_are_refused_once() {
    let error = Batch::sharing(&Problem::new(1).least_squares(&[[1.0], [f64::NAN]], &[0.0; 2]))
        .unwrap_err();
    assert_eq!(error.to_string(), "H[1, 0] is NaN");
}

/// The normal equations would lose twice the digits.
#[test]
fn a_new_target_is_fitted_as_accurately_as_by_a_cold_solve() {
    for_all(400, 40, |case| {
        let (random, n) = (&mut case.random, case.n);
        random.exact = false;
        let (rows, condition) = (n + random.below(6 * n), random.pick(&[1e1, 1e3, 1e5, 1e7]));
        let f = conditioned(random, rows, n, condition);
        let (mut qp, mut workspace) = (Qp::new(&vec![[-4.0, INF]; n]), Qp::free(n).workspace());
        for round in 0..4 {
            let x = random.vector(n);
            qp.quadratic = Quadratic::LeastSquares(f.clone(), dense::times(&f, &x));
            let start = Start::new(if round == 0 {
                WorkingSet::Cold
            } else {
                WorkingSet::PreviousWithFactors
            });
            let answer = qp
                .lend(|problem| {
                    qp::answer(&mut workspace, problem, &case.options, start, &mut Silent)
                })
                .unwrap();
            check::answer(&qp, &case.options, &answer)?;
            let [error, cold] = [answer, qp.solve(&case.options)].map(|it| distance(&it.x, &x));
            let allowed = 10.0 * cold + 200.0 * f64::EPSILON * condition * largest(&x);
            ensure!(
                error <= allowed,
                "off by {error:e}, and cold by {cold:e}, at condition {condition:e}"
            );
        }
        Ok(())
    });
}
