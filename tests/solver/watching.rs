//! What an observer is told, and that telling it changes nothing.

use std::ops::ControlFlow;

use denseqp::{Detail, Iteration, Method, Phase, Silent};

use crate::support::ensure;
use crate::support::planted::{Planted, nonconvex};
use crate::support::property::{Case, LARGE, for_all};
use crate::support::qp::{Qp, Watch};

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
