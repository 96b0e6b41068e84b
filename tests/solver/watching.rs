//! What an observer is told, and that telling it changes nothing.

use std::ops::ControlFlow;

use denseqp::{ConstraintState as State, Detail, Iterate, Iteration, Method, Phase, Silent};

use crate::support::planted::{Planted, nonconvex};
use crate::support::property::{Case, LARGE, for_all};
use crate::support::qp::{Evaluation, Qp, Watch};
use crate::support::share::Share;
use crate::support::{dense, ensure};

/// A convex, an infeasible or a nonconvex problem.
pub fn of_any_sort(case: &mut Case<'_>) -> Qp {
    let random = &mut case.random;
    let qp = match random.below(5) {
        0 => nonconvex(random, case.n).0,
        1 => Planted::any(random, case.n).contradicted(random),
        2 => Planted::regular(random, case.n).qp,
        _ => Planted::any(random, case.n).qp,
    };
    case.show(&qp);
    qp
}

#[test]
fn watching_changes_no_bit() {
    for_all(500, LARGE, |case| {
        let qp = of_any_sort(case);
        let silent = qp.attempt(&case.options, &mut Silent).unwrap();
        for detail in [Detail::Nothing, Detail::Summary, Detail::Vectors] {
            let mut as_asked = true;
            let look = |event: &Iteration<'_>| {
                as_asked &= detail != Detail::Nothing;
                as_asked &= event.iterate.is_some() == (detail == Detail::Vectors);
                ControlFlow::Continue(())
            };
            let watched = qp.attempt(&case.options, &mut Watch(detail, look)).unwrap();
            ensure!(watched.has_the_bits_of(&silent), "{detail:?} changes the answer");
            ensure!(as_asked, "{detail:?} got other events than it asked for");
        }
        Ok(())
    });
}

#[test]
fn every_iteration_is_reported_in_order() {
    for_all(500, LARGE, |case| {
        let (qp, mut events) = (of_any_sort(case), Vec::new());
        let keep = |event: &Iteration<'_>| {
            events.push((event.number, event.phase));
            ControlFlow::Continue(())
        };
        let answer = qp.attempt(&case.options, &mut Watch(Detail::Summary, keep)).unwrap();
        let rounds = events.iter().any(|event| event.1 == Phase::Round);
        ensure!(!(rounds && case.options.method == Method::Primal), "a round in the primal method");
        let mut numbers: Vec<_> = events.iter().map(|event| event.0).collect();
        numbers.dedup();
        let complete = numbers.into_iter().eq(0..=answer.iterations);
        ensure!(complete, "{} iterations, reported as {events:?}", answer.iterations);
        Ok(())
    });
}

#[test]
fn the_multipliers_of_each_iteration_belong_to_its_point() {
    let shown = Share::default();
    for_all(1000, 30, |case| {
        let qp = match case.random.below(4) {
            0 => nonconvex(&mut case.random, case.n).0,
            1 => Planted::constraints(&mut case.random, case.n)
                .qp
                .linear(&case.random.vector(case.n)),
            _ => Planted::regular(&mut case.random, case.n).qp,
        };
        case.show(&qp);
        let (normals, mut worst, mut last_has_them) = (qp.normals(), 0.0_f64, false);
        let look = |event: &Iteration<'_>| {
            case.show(event);
            let Iterate { x, multipliers, has_multipliers, states, .. } = event.iterate.unwrap();
            last_has_them = has_multipliers;
            let Evaluation { mut gradient, mut gradient_terms, .. } = qp.evaluate(x);
            if event.phase == Phase::Feasibility {
                let sign = |state: &State| {
                    f64::from(*state == State::AboveUpper) - f64::from(*state == State::BelowLower)
                };
                let signs: Vec<_> = states.iter().map(sign).collect();
                gradient = dense::combine(&normals, &signs, x.len());
                gradient_terms = dense::abs_combine(&normals, &signs, x.len());
            }
            dense::add(&mut gradient, -1.0, &dense::combine(&normals, multipliers, x.len()));
            dense::add(
                &mut gradient_terms,
                1.0,
                &dense::abs_combine(&normals, multipliers, x.len()),
            );
            // They balance the fixed variables' elements, and all where the face has no slope.
            let is_level = event.artificial == 0 && event.reduced_gradient < 1e-9;
            let terms = 1.0 + dense::largest(&gradient_terms);
            for (left, state) in gradient.iter().zip(states).filter(|_| has_multipliers) {
                if is_level || state.is_active() {
                    worst = worst.max(left.abs() / terms);
                }
            }
            ControlFlow::Continue(())
        };
        let answer = qp.attempt(&case.options, &mut Watch(Detail::Vectors, look)).unwrap();
        shown.note(case, last_has_them || answer.iterations == 0);
        ensure!(worst < 1e-6, "multipliers are out by {worst:e}");
        Ok(())
    });
    shown.assert_above(0.9);
}
