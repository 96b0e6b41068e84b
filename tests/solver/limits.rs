//! A solve that is cut short says so, and still returns a useful point.

use std::cell::Cell;
use std::ops::ControlFlow;
use std::time::Duration;

use denseqp::{
    ConstraintState as State, Detail, Error, Iteration, Method, Observer, Silent, Start, Status,
    WorkingSet,
};

use crate::nonconvex::is_no_worse;
use crate::shortcuts::reducible;
use crate::support::planted::{Planted, nonconvex, with_a_ray};
use crate::support::property::{Case, for_all, for_sizes, for_stored};
use crate::support::qp::{self, Answer, INF, METHODS, Qp, Quadratic, Watch, options};
use crate::support::random::Random;
use crate::support::{Verdict, check, dense, ensure};
use crate::watching::of_any_sort;

/// A problem that starts at a feasible point, on some of its constraints and far from optimal.
fn from_a_feasible_start(case: &mut Case<'_>) -> Qp {
    let random = &mut case.random;
    let (qp, feasible) = nonconvex(random, case.n);
    let (mut qp, rank) = (qp.starting_at(&feasible), random.pick(&[1, case.n, 2 * case.n]));
    match random.below(3) {
        0 => qp.quadratic = Quadratic::Zero,
        1 => qp.quadratic = Quadratic::Symmetric(dense::gram(&random.matrix(rank, case.n), case.n)),
        _ => {}
    }
    qp
}

fn is_cut_short_no_worse(case: &mut Case<'_>, qp: &Qp, limit: usize, is_total: bool) -> Verdict {
    case.options.feasibility_iteration_limit = Some(0);
    match is_total {
        true => case.options.total_iteration_limit = Some(limit),
        false => case.options.optimality_iteration_limit = Some(limit),
    }
    let answer = case.solve(qp)?;
    let (status, iterations) = (answer.status, answer.iterations);
    let cut_short = status == Status::IterationLimit && iterations == limit;
    let in_time = status.is_solved() && iterations <= limit;
    ensure!(cut_short || in_time, "{status:?} after {iterations} of {limit} iterations");
    is_no_worse(qp, &answer)
}

#[test]
fn an_iteration_limit_from_a_feasible_start_gives_a_feasible_point_no_worse() {
    for is_total in [false, true] {
        for_stored(include_str!("data/feasible_starts.txt"), |case, stored| {
            (0..case.n + 2).try_for_each(|it| is_cut_short_no_worse(case, &stored.qp, it, is_total))
        });
    }
    for_all(1200, 40, |case| {
        let (qp, limit) = (from_a_feasible_start(case), case.random.below(case.n + 2));
        let is_total = !case.random.chance(0.5);
        is_cut_short_no_worse(case, &qp, limit, is_total)
    });
}

#[test]
fn a_stop_from_a_feasible_start_gives_a_feasible_point_no_worse() {
    for_all(600, 40, |case| {
        let (qp, last) = (from_a_feasible_start(case), case.random.below(case.n + 1));
        let mut breaks = 0;
        let stop = |event: &Iteration<'_>| {
            breaks += usize::from(event.number >= last);
            if breaks > 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        case.show(&(&qp, last));
        let answer = qp.attempt(&case.options, &mut Watch(Detail::Summary, stop)).unwrap();
        ensure!(breaks <= 1, "the observer was called after it broke");
        ensure!((answer.status == Status::Stopped) == (breaks == 1), "{:?}", answer.status);
        check::answer(&qp, &case.options, &answer)?;
        is_no_worse(&qp, &answer)
    });
}

#[test]
fn each_limit_holds_from_any_start() {
    for_all(800, 40, |case| {
        let qp = Planted::any(&mut case.random, case.n).qp;
        let [first, second, total] = [1, 1, 2].map(|share| case.random.below(share * case.n + 1));
        case.options.feasibility_iteration_limit = Some(first);
        case.options.optimality_iteration_limit = Some(second);
        case.options.total_iteration_limit = Some(total);
        let answer = case.solve(&qp)?;
        let (status, iterations) = (answer.status, answer.iterations);
        ensure!(status.is_solved() || status == Status::IterationLimit, "{status:?}");
        ensure!(iterations <= total.min(first + second), "{iterations} iterations");
        Ok(())
    });
}

/// With or without a solution, and at times with so many simple rows that the presolve takes it.
fn of_any_sort_or_sparse(case: &mut Case<'_>) -> Qp {
    let (random, n) = (&mut case.random, case.n);
    match random.below(8) {
        0 => with_a_ray(random, n).qp,
        1 | 2 => reducible(random, n + 30).qp,
        _ => of_any_sort(case),
    }
}

/// A solve from the working set `given`, if that is not empty.
fn solve_from(case: &Case<'_>, qp: &Qp, given: &[State]) -> Verdict<Answer> {
    let state_of = |j: usize| given[j];
    let working_set =
        if given.is_empty() { WorkingSet::Cold } else { WorkingSet::Given(&state_of) };
    case.solve_in(&mut qp.workspace(), qp, Start::new(working_set).at(&qp.x0))
}

/// Sets limits of `iterations`, on each phase or on both together too.
fn limit_to(case: &mut Case<'_>, iterations: usize) {
    case.options.total_iteration_limit = case.random.chance(0.5).then_some(iterations);
    case.limit_each_phase(Some(iterations));
}

#[test]
fn a_solve_of_k_iterations_ends_the_same_under_limits_of_k() {
    for_all(2000, 60, |case| {
        let (mut qp, mut given) = (of_any_sort_or_sparse(case), Vec::new());
        let first = case.solve(&qp)?;
        if case.random.chance(0.3) {
            qp = qp.starting_at(&first.x);
        }
        if case.random.chance(0.3) {
            let kept = |it: State| {
                if it.is_active() && case.random.chance(0.9) { it } else { State::Inactive }
            };
            given.extend(first.states.into_iter().map(kept));
        }
        let free = solve_from(case, &qp, &given)?;
        limit_to(case, free.iterations);
        let Answer { status, iterations, .. } = solve_from(case, &qp, &given)?;
        let is_same = status == free.status || (status.is_solved() && free.status.is_solved());
        let (hoped, count) = (free.status, free.iterations);
        ensure!(
            is_same && iterations <= count,
            "{status:?} in {iterations}, not {hoped:?} in {count}"
        );
        Ok(())
    });
}

#[test]
fn a_tight_limit_that_suits_the_primal_method_suits_auto() {
    for_all(1500, 30, |case| {
        let qp = of_any_sort_or_sparse(case);
        let primal = qp.solve(&options(Method::Primal, |_| ()));
        if primal.status.is_solved() && primal.iterations < 25 {
            limit_to(case, primal.iterations);
            let status = case.solve(&qp)?.status;
            ensure!(status.is_solved(), "{status:?} within {}", primal.iterations);
        }
        Ok(())
    });
}

#[test]
fn limits_of_zero_leave_x_where_the_primal_method_would_begin() {
    for_all(800, 60, |case| {
        let qp = of_any_sort_or_sparse(case);
        limit_to(case, 0);
        let answer = case.solve(&qp)?;
        case.options.method = Method::Primal;
        let moved = [&qp.x0, &case.solve(&qp)?.x].map(|x| dense::distance(x, &answer.x));
        let most = 1e-6 * (1.0 + dense::largest(&answer.x));
        // The point that goes with a proof of infeasibility is put within its bounds.
        let has_stayed = moved[0].min(moved[1]) <= most || answer.status == Status::Infeasible;
        ensure!(answer.iterations == 0 && has_stayed, "{moved:?}: {answer:?}");
        Ok(())
    });
}

/// The origin violates six rows, and the minimizer is on none of them.
fn far_from_feasible() -> Qp {
    let qp = Qp::free(6).with(Quadratic::Symmetric(dense::identity(6))).linear(&[-100.0; 6]);
    let rows = dense::from_fn(6, 6, |i, j| if i == j { 8.0 } else { -1.0 });
    rows.iter().zip(1..).fold(qp, |qp, (row, k)| qp.row(row, [f64::from(k), INF]))
}

#[test]
fn each_phase_has_its_own_limit() {
    let qp = far_from_feasible();
    let limited = |first, second| {
        let answer = qp.solve(&options(Method::Primal, |options| {
            options.crash_tolerance = 0.0;
            options.feasibility_iteration_limit = first;
            options.optimality_iteration_limit = second;
        }));
        (answer.status, answer.feasible)
    };
    assert_eq!(limited(None, Some(0)), (Status::IterationLimit, true));
    assert_eq!(limited(None, None), (Status::Optimal, true));

    // No working set satisfies these rows, so the crash cannot do the work of phase 1.
    let qp = qp.row(&[1.0; 6], [-INF, 0.0]);
    let none = options(Method::Primal, |options| options.feasibility_iteration_limit = Some(0));
    let answer = qp.solve(&none);
    assert!(matches!(answer.status, Status::IterationLimit | Status::Infeasible), "{answer:?}");
    assert_eq!((answer.feasible, answer.iterations), (false, 0));
}

#[test]
fn a_start_that_solves_the_problem_needs_no_iterations() {
    let qp = far_from_feasible().starting_at(&[100.0; 6]);
    for method in METHODS {
        let none = options(method, |options| options.total_iteration_limit = Some(0));
        assert_eq!(qp.solve(&none).status, Status::Optimal);
    }
}

#[test]
fn the_time_limit_ends_a_solve() {
    for method in METHODS {
        for (limit, status) in
            [(Duration::ZERO, Status::TimeLimit), (Duration::MAX, Status::Optimal)]
        {
            let options = options(method, |options| options.time_limit = Some(limit));
            assert_eq!(far_from_feasible().solve(&options).status, status);
        }
    }
}

/// Breaks at one of the polls between iterations.
struct Impatient {
    polls_left: usize,
    has_broken: bool,
}

impl Observer for Impatient {
    fn iteration(&mut self, _: &Iteration<'_>) -> ControlFlow<()> {
        assert!(!self.has_broken, "the observer was told of an iteration after it broke");
        ControlFlow::Continue(())
    }

    fn poll(&mut self) -> ControlFlow<()> {
        assert!(!self.has_broken, "the observer was polled after it broke");
        (self.has_broken, self.polls_left) =
            (self.polls_left == 0, self.polls_left.saturating_sub(1));
        if self.has_broken { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

#[test]
fn a_stop_in_long_work_gives_true_figures_and_spoils_no_later_solve() {
    let stops = Cell::new(0);
    for_sizes(40, 100..=130, |case| {
        let planted = Planted::any(&mut case.random, case.n);
        let (qp, mut workspace) = (&planted.qp, planted.qp.workspace());
        let most = case.random.pick(&[1, 8, 40, 200]);
        let mut observer = Impatient { polls_left: case.random.below(most), has_broken: false };
        let answer = qp.lend(|problem| {
            qp::answer(&mut workspace, problem, &case.options, qp.start(), &mut observer).unwrap()
        });
        stops.set(stops.get() + usize::from(answer.status == Status::Stopped));
        ensure!(answer.status == Status::Stopped || answer.status.is_solved(), "{answer:?}");
        ensure!(answer.status != Status::Stopped || observer.has_broken, "nothing stopped it");
        check::answer(qp, &case.options, &answer)?;
        let again = Start::new(WorkingSet::PreviousWithFactors);
        case.solve_in(&mut workspace, qp, again)?.claims_a_minimum()
    });
    assert!(stops.get() > 0 || std::env::var_os("DENSEQP_CASE").is_some());
}

/// The matrices are large enough for their copies to be interrupted.
#[test]
fn a_solve_that_ends_before_its_copies_are_made_still_checks_its_input() {
    let (mut random, n) = (Random::new(0), 740);
    let upper = dense::from_fn(n, n, |i, j| if i <= j { 1.0 / (1 + j - i) as f64 } else { 0.0 });
    let h = dense::from_fn(n, n, |i, j| upper[i.min(j)][i.max(j)]);
    let boxed = Qp::new(&vec![[-1.0, 1.0]; n]).linear(&random.vector(n)).starting_at(&vec![0.5; n]);
    let tall = upper.iter().fold(boxed.clone(), |qp, row| qp.row(row, [-INF, 1e3]));
    let late = options(Method::Auto, |options| options.time_limit = Some(Duration::ZERO));
    for mut qp in [
        boxed.clone().with(Quadratic::Factor(upper.clone())),
        boxed.with(Quadratic::LeastSquares(upper, random.vector(n))),
        tall.clone().with(Quadratic::Symmetric(h)),
        tall,
    ] {
        let answer = qp.solve(&late);
        assert_eq!((answer.status, &answer.x), (Status::TimeLimit, &qp.x0));
        let matrix = match &mut qp.quadratic {
            Quadratic::Symmetric(it) | Quadratic::Factor(it) | Quadratic::LeastSquares(it, _) => it,
            _ => &mut qp.a,
        };
        matrix[n - 2][n - 1] = INF;
        let refusal = qp.attempt(&late, &mut Silent).unwrap_err();
        assert!(matches!(refusal, Error::MatrixNotFinite { row, .. } if row == n - 2), "{refusal}");
    }
}

#[test]
fn the_reduced_hessian_stays_within_its_limit() {
    for method in METHODS {
        for (limit, status) in [(5, Status::DegreesOfFreedomLimit), (6, Status::Optimal)] {
            let options =
                options(method, |options| options.maximum_degrees_of_freedom = Some(limit));
            assert_eq!(far_from_feasible().solve(&options).status, status);
        }
    }
}
