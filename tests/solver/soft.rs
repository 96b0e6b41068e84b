//! Soft rows, against the same problems with slack variables.

use denseqp::{Algorithm, Problem, Silent, Solver, Start, Status, WorkingSet, solve_in};

use crate::support::allocations::count;
use crate::support::dense::{distance, gram};
use crate::support::planted::{KINDS, Kind, Planted, nonconvex, with_a_ray};
use crate::support::property::{Case, for_all, for_sizes};
use crate::support::qp::{self, Answer, INF, Qp, Quadratic};
use crate::support::random::Random;
use crate::support::share::Share;
use crate::support::soft::Soft;
use crate::support::{Verdict, ensure};

/// The lifted problem has up to twenty times as many.
const MOST_VARIABLES: usize = 14;

/// A convex problem of this `kind`, whose hard rows may contradict each other.
fn convex(random: &mut Random, n: usize, kind: Kind) -> Soft {
    let planted = Planted::new(random, n, kind);
    let qp = if random.chance(0.2) { planted.contradicted(random) } else { planted.qp };
    Soft::new(random, qp)
}

fn definite(random: &mut Random, n: usize) -> Soft {
    let mut it = convex(random, n, Kind::Qp2);
    let mut h = gram(&random.matrix(n, n), n);
    h.iter_mut().enumerate().for_each(|(j, row)| row[j] += 1.0);
    it.qp.quadratic = Quadratic::Symmetric(h);
    it
}

fn indefinite(random: &mut Random, n: usize) -> Soft {
    let mut qp = nonconvex(random, n).0;
    if random.chance(0.2) {
        qp.bounds[..n].fill([-INF, INF]);
    }
    Soft::new(random, qp)
}

fn of_any_sort(random: &mut Random, n: usize) -> Soft {
    match (random.below(6), random.pick(&KINDS)) {
        (0, _) => indefinite(random, n),
        (1 | 2, _) => definite(random, n),
        (_, kind) => convex(random, n, kind),
    }
}

/// A convex problem's answer has the verdict and the objective that slack variables give.
fn agrees(case: &Case<'_>, soft: &Soft, answer: &Answer) -> Verdict {
    let (qp, constant) = soft.lifted();
    let lifted = qp.attempt(&case.options, &mut Silent).unwrap();
    let statuses = [answer.status, lifted.status];
    ensure!(
        answer.status.code() <= Status::Infeasible.code(),
        "{statuses:?} by {}",
        answer.methods
    );
    if lifted.status.code() > Status::Infeasible.code() {
        return Ok(());
    }
    ensure!(statuses.iter().all(|it| it.is_solved()) || statuses[0] == statuses[1], "{statuses:?}");
    let (error, size) =
        (answer.objective - lifted.objective - constant, qp.evaluate(&lifted.x).value_terms);
    ensure!(
        !answer.status.is_solved() || error.abs() <= 1e-7 * (1.0 + size + constant),
        "off by {error:e}"
    );
    Ok(())
}

#[test]
fn every_convex_type_agrees_with_slack_variables() {
    for kind in KINDS {
        for_all(400, MOST_VARIABLES, |case| {
            let soft = convex(&mut case.random, case.n, kind);
            let answer = soft.solve(case).map_err(|fault| format!("{kind:?}: {fault}"))?;
            agrees(case, &soft, &answer).map_err(|fault| format!("{kind:?}: {fault}"))
        });
    }
}

/// Such problems have a method of their own, which is never the one that a test forces.
#[test]
fn small_definite_problems_agree_with_slack_variables() {
    let alone = Share::default();
    for_all(2000, 30, |case| {
        let soft = definite(&mut case.random, case.n);
        let answer = soft.solve(case)?;
        alone.note_fast(case, &answer);
        if case.n <= MOST_VARIABLES { agrees(case, &soft, &answer) } else { Ok(()) }
    });
    alone.assert_above(0.9);
}

#[test]
fn a_ray_pays_for_the_rows_that_it_violates() {
    for_all(1000, MOST_VARIABLES, |case| {
        let mut qp = with_a_ray(&mut case.random, case.n).qp;
        // Such bounds lead so far out that the rounding error of the gradient may cover the ray's slope.
        qp.bounds
            .as_flattened_mut()
            .iter_mut()
            .filter(|it| it.abs() > 1e8)
            .for_each(|it| *it *= INF);
        let soft = Soft::new(&mut case.random, qp);
        agrees(case, &soft, &soft.solve(case)?)
    });
}

#[test]
fn an_indefinite_problem_ends_at_a_local_minimum_below_a_feasible_start() {
    for_all(1500, MOST_VARIABLES, |case| {
        let (qp, x) = nonconvex(&mut case.random, case.n);
        let is_feasible = case.random.chance(0.5);
        let soft = match is_feasible {
            true => Soft::new(&mut case.random, qp.starting_at(&x)),
            false => indefinite(&mut case.random, case.n),
        };
        let answer = soft.solve(case)?;
        ensure!(answer.status.code() <= Status::Unbounded.code(), "{:?}", answer.status);
        let ceiling =
            if is_feasible && answer.status.is_solved() { soft.objective(&x) } else { INF };
        ensure!(answer.objective <= ceiling + 1e-7 * (1.0 + ceiling.abs()), "it has gone uphill");
        Ok(())
    });
}

/// A minimum is weak if, and only if, a small tilt of the objective moves it far.
#[test]
fn a_minimum_that_is_called_strong_stays_where_it_is() {
    for_all(1500, 6, |case| {
        let kind = case.random.pick(&KINDS);
        let mut soft = convex(&mut case.random, case.n, kind);
        let answer = soft.solve(case)?;
        let is_flat = matches!(kind, Kind::Fp | Kind::Lp)
            && case.random.exact
            && soft.l1.iter().any(|&it| it < INF);
        // At a degenerate vertex, with hard rows too, only the working set's own edges are tried.
        let mut places = answer.x.iter().chain(&answer.ax).zip(&soft.qp.bounds).zip(&answer.states);
        let is_degenerate = places.any(|((value, bounds), state)| {
            !state.is_active() && bounds.iter().any(|it| (it - value).abs() < 1e-8)
        });
        if answer.status == Status::Optimal
            && !is_degenerate
            && is_flat
            && soft.l1.iter().zip(&soft.l2).any(|(a, b)| a + b < INF)
        {
            let c = soft.qp.c.get_or_insert(vec![0.0; case.n]);
            c.iter_mut().for_each(|c| *c += 1e-7 * (case.random.unit() - 0.5));
            let tilted = soft.solve(case)?;
            let moved = distance(&tilted.x, &answer.x);
            ensure!(
                tilted.status.is_solved() && moved < 1e-2,
                "{:?} and {moved:e} away, after {}",
                tilted.status,
                answer.methods
            );
        }
        Ok(())
    });
}

#[test]
fn weights_costs_and_bounds_may_change_between_solves() {
    let fast = Share::default();
    for_all(800, MOST_VARIABLES, |case| {
        let mut soft = of_any_sort(&mut case.random, case.n);
        let (mut workspace, n) = (soft.qp.workspace(), case.n);
        let mut last = soft.solve_in(case, &mut workspace, soft.qp.start())?;
        for _ in 0..4 {
            let random = &mut case.random;
            let rows = soft.l1.len();
            match random.below(6) {
                0 => soft.weigh(random, rows),
                1 => soft.l1.iter_mut().for_each(|it| *it *= random.pick(&[0.5, 2.0])),
                2 => soft.l2.iter_mut().for_each(|it| *it *= random.pick(&[0.5, 2.0])),
                3 => soft.qp.c.iter_mut().flatten().for_each(|c| *c += random.value()),
                _ => {
                    for (i, bounds) in soft.qp.bounds[n..].iter_mut().enumerate() {
                        let shift =
                            if soft.l1[i] + soft.l2[i] < INF { random.value() / 4.0 } else { 0.0 };
                        *bounds = bounds.map(|bound| bound + shift);
                        if random.chance(0.03) {
                            *bounds = random.pick(&[[-INF, bounds[1]], [bounds[0], INF]]);
                        }
                    }
                }
            }
            let given = |j: usize| last.states[j];
            let start = match random.below(5) {
                0 => Start::new(WorkingSet::Given(&given)),
                1 => Start::new(WorkingSet::Previous),
                _ => Start::new(WorkingSet::PreviousWithFactors),
            };
            let answer = soft.solve_in(case, &mut workspace, start)?;
            ensure!(answer.status.code() <= Status::Infeasible.code(), "{:?}", answer.status);
            fast.note_fast(case, &answer);
            last = answer;
        }
        Ok(())
    });
    fast.assert_above(0.3);
}

#[test]
fn infinite_weights_give_the_bits_of_the_hard_problem() {
    for_all(400, 40, |case| {
        let qp = Planted::any(&mut case.random, case.n).qp;
        let hard = qp.attempt(&case.options, &mut Silent).unwrap();
        let weighted = qp.lend(|problem| {
            let problem = problem.row_l1(case.random.pick(&[INF, 1e20])).row_l2(1.0);
            qp::answer(&mut qp.workspace(), problem, &case.options, qp.start(), &mut Silent)
        });
        ensure!(
            hard.has_the_bits_of(&Answer { violations: None, ..weighted.unwrap() }),
            "they differ"
        );
        Ok(())
    });
}

/// Controllers use such weights, and they make the penalties far stiffer than `H`.
#[test]
fn heavy_weights_come_near_the_hard_problem() {
    for_all(1000, 30, |case| {
        let Planted { qp, x, .. } =
            Planted::regular(&mut case.random, case.n).in_any_form(&mut case.random);
        let (weight, rows) = (case.random.pick(&[1e6, 1e8, 1e10, 1e12]), qp.a.len());
        let [l1, l2] =
            case.random.pick(&[[weight, 0.0], [0.0, weight], [weight; 2], [1.0, weight]]);
        let soft = Soft { qp, l1: vec![l1; rows], l2: vec![l2; rows] };
        let answer = soft
            .lend(|it| {
                qp::answer(
                    &mut soft.qp.workspace(),
                    it,
                    &case.options,
                    soft.qp.start(),
                    &mut Silent,
                )
            })
            .unwrap();
        let error = distance(&answer.x, &x);
        ensure!(
            answer.status == Status::Optimal,
            "{:?} by {} for {l1:e} and {l2:e}",
            answer.status,
            answer.methods
        );
        ensure!(error <= 1e-6 + 1e4 / weight, "off by {error:e} for {l1:e} and {l2:e}");
        Ok(())
    });
}

/// The weights are heavy where rows do contradict each other.
#[test]
fn heavy_weights_settle_a_conflict() {
    for_all(1000, 20, |case| {
        let planted = Planted::regular(&mut case.random, case.n).in_any_form(&mut case.random);
        let (qp, weight) = (
            planted.contradicted_by(&mut case.random, &[1.0, 1e-2]),
            case.random.pick(&[1e5, 1e7, 1e9]),
        );
        let [l1, l2] =
            case.random.pick(&[[weight, 0.0], [0.0, weight], [weight; 2], [1.0, weight]]);
        let soft = Soft { l1: vec![l1; qp.a.len()], l2: vec![l2; qp.a.len()], qp };
        let answer = soft.solve(case)?;
        ensure!(
            answer.status == Status::Optimal,
            "{:?} by {} for {l1:e} and {l2:e}",
            answer.status,
            answer.methods
        );
        Ok(())
    });
}

/// The rounding error of so large an `x` would hide the last multipliers, were it not exactly on its bounds.
#[test]
fn a_knapsack_with_a_heavy_weight_is_filled_to_its_last_item() {
    for_sizes(100, 40..=60, |case| {
        case.random.exact = false;
        let (c, row) = (case.random.vector(case.n), case.random.vector(case.n));
        let qp = Qp::new(&vec![[-100.0, 100.0]; case.n]).linear(&c).row(&row, [1.0; 2]);
        let answer = Soft { qp, l1: vec![0.0], l2: vec![1e7] }.solve(case)?;
        answer.claims_a_minimum()
    });
}

#[test]
fn a_repeated_solve_allocates_nothing() {
    for_all(300, MOST_VARIABLES, |case| {
        let soft = of_any_sort(&mut case.random, case.n);
        let mut workspace = soft.qp.workspace();
        let mut solve = |it: Problem<'_>| {
            _ = solve_in(&mut workspace, &it, &case.options, Start::default(), &mut Silent)
        };
        let [_, allocations] = soft.lend(|problem| [(); 2].map(|()| count(|| solve(problem))));
        ensure!(allocations == 0, "{allocations} allocations");
        Ok(())
    });
}

#[test]
fn a_bad_weight_is_named() {
    let problem = Problem::new(1).constraints(&[[1.0]; 2], &[0.0; 2], &[1.0; 2]);
    let refusal = |problem| Solver::new().solve(&problem).unwrap_err().to_string();
    assert!(
        refusal(problem.row_l1(&[1.0, -2.0]))
            .starts_with("row_l1[1] is -2.0, but must be 0 or more")
    );
    assert!(refusal(problem.row_l1(INF).row_l2(f64::NAN)).starts_with("row_l2 is NaN"));
    assert_eq!(refusal(problem.row_l2(&[1.0])), "row_l2 has 1 elements, but must have 2");
}

#[cfg(debug_assertions)]
mod forced {
    use denseqp::forcing::{FORCED_ARCH, FORCED_METHOD, every_arch};

    use super::*;

    /// Solves by `method` first, which must finish most of the problems alone.
    fn through(method: Algorithm, problem: impl Fn(&mut Random, usize) -> Soft) {
        for arch in every_arch() {
            FORCED_ARCH.set(Some(arch));
            let alone = Share::default();
            for_all(400, MOST_VARIABLES, |case| {
                let soft = problem(&mut case.random, case.n);
                FORCED_METHOD.set(Some(method));
                let answer = soft.solve(case);
                FORCED_METHOD.set(None);
                let answer = answer?;
                alone.note(case, answer.methods.iter().eq([method]));
                let is_convex =
                    crate::support::dense::curving_below(&soft.qp.hessian(), &[], -1e-9).is_none();
                if is_convex { agrees(case, &soft, &answer) } else { Ok(()) }
            });
            alone.assert_above(0.7);
        }
    }

    /// Rows without bounds make a problem too large for the compact storage, and give the simplex method a pool.
    fn padded(mut soft: Soft) -> Soft {
        let row = vec![1.0; soft.qp.n()];
        soft.qp = (0..200).fold(soft.qp, |qp: Qp, _| qp.row(&row, [-INF, INF]));
        soft.l1.resize(soft.qp.a.len(), INF);
        soft.l2.resize(soft.qp.a.len(), 0.0);
        soft
    }

    fn linear(random: &mut Random, n: usize) -> Soft {
        let kind = random.pick(&[Kind::Fp, Kind::Lp, Kind::Lp]);
        let mut it = convex(random, n, kind);
        it.l2.iter_mut().filter(|it| it.is_finite()).for_each(|it| *it = 0.0);
        it
    }

    #[test]
    fn the_dual_method_on_its_compact_storage() {
        through(Algorithm::Dual, definite);
    }

    #[test]
    fn the_dual_method_on_its_pool() {
        through(Algorithm::Dual, |random, n| padded(definite(random, n)));
    }

    #[test]
    fn the_dual_method_with_flat_variables() {
        through(Algorithm::Dual, |random, n| padded(convex(random, n, Kind::Qp2)));
    }

    #[test]
    fn the_simplex_method() {
        through(Algorithm::Simplex, linear);
    }

    #[test]
    fn the_simplex_method_with_a_pool() {
        through(Algorithm::Simplex, |random, n| padded(linear(random, n)));
    }

    #[test]
    fn the_descent_method() {
        through(Algorithm::Descent, |random, n| {
            loop {
                let it =
                    if random.chance(0.5) { indefinite(random, n) } else { definite(random, n) };
                if 2 * it.qp.a.len() <= 3 * n {
                    break it;
                }
            }
        });
    }
}
