//! Each numerical option does what it says. The limits have a module of their own.

use std::ops::ControlFlow;

use denseqp::{Detail, Error, Iteration, Method, Options, Silent, Status};

use crate::support::qp::{INF, METHODS, Qp, Watch, options};

/// What `read` sees in the first event of a solve by the primal method.
fn at_first(
    qp: &Qp,
    change: impl FnOnce(&mut Options),
    read: fn(&Iteration<'_>) -> usize,
) -> usize {
    let mut seen = None;
    let look = |event: &Iteration<'_>| {
        seen.get_or_insert(read(event));
        ControlFlow::Continue(())
    };
    qp.attempt(&options(Method::Primal, change), &mut Watch(Detail::Summary, look)).unwrap();
    seen.unwrap()
}

#[test]
fn the_feasibility_tolerance_is_absolute() {
    for method in METHODS {
        for scale in [1e-3, 1.0, 1e3] {
            for tolerance in [1e-11, 1e-8, 1e-3] {
                let options = options(method, |options| options.feasibility_tolerance = tolerance);
                for (gap, status) in [(0.1, Status::Optimal), (10.0, Status::Infeasible)] {
                    let qp = Qp::free(2).symmetric([[1.0, 0.0], [0.0, 1.0]]);
                    let qp = qp.row(&[scale; 2], [1.0 + gap * tolerance, INF]);
                    let answer = qp.row(&[scale; 2], [-INF, 1.0]).solve(&options);
                    assert_eq!(answer.status, status, "{method:?}, {scale}, {tolerance}, {gap}");
                }
            }
        }
    }
}

#[test]
fn the_optimality_tolerance_decides_which_multipliers_are_wrong() {
    let end = |method, slope: f64, tolerance| {
        let qp = Qp::new(&[[0.0, 1.0]; 2]).linear(&[slope, 1.0]);
        qp.solve(&options(method, |options| options.optimality_tolerance = tolerance)).x[0]
    };
    for method in METHODS {
        assert_eq!(end(method, -1e-5, 1e-8), 1.0);
        assert_eq!(end(method, -1e-11, 1e-14), 1.0);
    }
    assert_eq!(end(Method::Primal, -1e-5, 1e-2), 0.0);
}

#[test]
fn the_rank_tolerance_ends_the_definite_part() {
    let qp = Qp::free(2).symmetric([[1.0, 1.0], [1.0, 1.0 + 1e-6]]);
    let order = |tolerance| {
        at_first(
            &qp,
            |options| options.rank_tolerance = tolerance,
            |event| event.degrees_of_freedom,
        )
    };
    assert_eq!((order(1e-9), order(1e-3)), (2, 1));
}

#[test]
fn the_crash_tolerance_decides_which_bounds_are_held_at_first() {
    let qp = Qp::new(&[[1.0, 9.0]; 3]).linear(&[1.0; 3]).starting_at(&[1.0, 1.015, 1.5]);
    let active = |tolerance| {
        at_first(&qp, |options| options.crash_tolerance = tolerance, |event| event.active_bounds)
    };
    assert_eq!([0.005, 0.01, 0.3].map(active), [1, 2, 3]);
}

#[test]
fn a_bound_of_the_infinite_size_is_none() {
    let on_a_variable = Qp::new(&[[0.0, 1e6]]).linear(&[-1.0]);
    let on_a_row = Qp::free(1).linear(&[1.0]).row(&[2.0], [-1e6, 0.0]);
    for method in METHODS {
        for (size, status) in [(1e6, Status::Unbounded), (1.1e6, Status::Optimal)] {
            let options = options(method, |options| options.infinite_bound = size);
            assert_eq!(on_a_variable.solve(&options).status, status);
            assert_eq!(on_a_row.solve(&options).status, status);
        }
        let beyond_the_default = Qp::new(&[[0.0, 1e22]]).linear(&[-1.0]);
        let options = options(method, |options| options.infinite_bound = 1e25);
        assert_eq!(beyond_the_default.solve(&options).x, [1e22]);
    }
}

#[test]
fn a_step_of_the_infinite_size_is_unbounded_unless_the_hessian_is_definite() {
    let linear = Qp::new(&[[0.0, 1e6]]).linear(&[-1.0]);
    let definite = Qp::free(1).linear(&[-1e6]).symmetric([[1.0]]);
    for method in METHODS {
        let status = |qp: &Qp, step| {
            let options = options(method, |options| options.infinite_step = Some(step));
            qp.attempt(&options, &mut Silent).unwrap().status
        };
        assert_eq!(status(&linear, 1e7), Status::Optimal);
        assert_eq!(status(&linear, 1e3), Status::Unbounded, "{method:?}");
        assert_eq!(status(&definite, 1e3), Status::Optimal, "{method:?}");
    }
}

#[test]
fn only_the_least_sum_gives_up_a_satisfied_constraint() {
    let qp = Qp::free(1).row(&[1.0], [-INF, 0.0]).row(&[5.0], [5.0, INF]);
    for method in METHODS {
        let least = options(method, |options| options.minimum_sum_of_infeasibilities = true);
        let answer = qp.solve(&least);
        assert_eq!(answer.status, Status::Infeasible);
        assert!((answer.infeasibility - 1.0).abs() < 1e-7, "{answer:?}");
    }
    let qp = Qp::new(&[[-INF, 0.0]]).row(&[5.0], [5.0, INF]);
    let answer = qp.solve(&options(Method::Primal, |_| ()));
    assert!((answer.infeasibility - 5.0).abs() < 1e-7, "{answer:?}");
}

#[test]
fn a_value_out_of_range_is_refused_by_name() {
    type Change = fn(&mut Options);
    let cases: [(&str, Change); 9] = [
        ("feasibility_tolerance", |options| options.feasibility_tolerance = 0.0),
        ("optimality_tolerance", |options| options.optimality_tolerance = f64::NAN),
        ("rank_tolerance", |options| options.rank_tolerance = -1.0),
        ("crash_tolerance", |options| options.crash_tolerance = 1.5),
        ("infinite_bound", |options| options.infinite_bound = 0.0),
        ("infinite_step", |options| options.infinite_step = Some(f64::NAN)),
        ("check_frequency", |options| options.check_frequency = 0),
        ("expand_frequency", |options| options.expand_frequency = 0),
        ("maximum_degrees_of_freedom", |options| options.maximum_degrees_of_freedom = Some(0)),
    ];
    for (expected, change) in cases {
        let error = Qp::free(1).attempt(&options(Method::Auto, change), &mut Silent).unwrap_err();
        assert!(matches!(error, Error::Option { name, .. } if name == expected), "{error}");
    }
}
