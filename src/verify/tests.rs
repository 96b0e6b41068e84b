//! The judge alone, on answers that no method has touched.

mod planted;
mod proofs;

use planted::{FORMS, Form, Planted};

use crate::linalg::testing::{Random, on_every_path};
use crate::model::{ConstraintState as State, Options, UNIT_ROUNDOFF};

/// Tolerances that are negligible in all the units below, so that a verdict cannot depend on them.
const EXACTING: Options = Options {
    feasibility_tolerance: UNIT_ROUNDOFF,
    optimality_tolerance: UNIT_ROUNDOFF,
    ..Options::DEFAULT
};
const DECADES: f64 = 8.0;
/// By how much an answer is spoiled, in the units in which it was planted.
const FLAW: f64 = 1e-5;

/// Runs `test` on planted problems of every form, on every instruction set.
fn for_planted(test: impl Fn(&Planted, &mut Random)) {
    on_every_path(|| {
        let mut random = Random(11);
        for form in FORMS {
            for (n, m) in [(1, 0), (2, 5), (7, 3), (8, 8), (9, 17), (21, 10), (40, 0)] {
                for _ in 0..4 {
                    test(&Planted::new(&mut random, form, n, m), &mut random);
                }
            }
        }
    });
}

/// The problem as it was planted and in other units, with options under which a [`FLAW`] shows.
fn statements(planted: &Planted, random: &mut Random) -> [(Planted, Options); 2] {
    [(planted.clone(), Options::DEFAULT), (planted.in_units(random, DECADES), EXACTING)]
}

#[track_caller]
fn assert_refused(spoiled: &Planted, random: &mut Random) {
    for (statement, options) in statements(spoiled, random) {
        assert!(!statement.assess(&options).found.first_order, "{statement:?}");
    }
}

#[test]
fn a_planted_answer_passes_in_any_units() {
    for_planted(|planted, random| {
        let objective = planted.objective();
        for statement in [planted.clone(), planted.in_units(random, DECADES)] {
            for options in [Options::DEFAULT, EXACTING] {
                let judged = statement.assess(&options);
                assert!(judged.found.feasible && judged.found.first_order, "{statement:?}");
                assert!((judged.found.objective - objective).abs() <= 1e-11 * planted.n() as f64);
                assert_eq!(judged.states, statement.states);
            }
        }
    });
}

#[test]
fn the_bounds_multipliers_are_the_judges_own() {
    for_planted(|planted, _| {
        let mut careless = planted.clone();
        careless.multipliers[..planted.n()].fill(1e3);
        for options in [Options::DEFAULT, EXACTING] {
            let judged = careless.assess(&options);
            let mut pairs = judged.multipliers.iter().zip(&planted.multipliers);
            assert!(pairs.all(|(found, planted)| (found - planted).abs() < 1e-12), "{planted:?}");
        }
    });
}

#[test]
fn a_slope_on_any_one_free_variable_fails() {
    for_planted(|planted, random| {
        for j in (0..planted.n()).filter(|&j| !planted.states[j].is_active()) {
            let mut spoiled = planted.clone();
            spoiled.c[j] += FLAW;
            assert_refused(&spoiled, random);
            let reported = spoiled.assess(&Options::DEFAULT).found.dual_residual;
            assert!((reported - FLAW).abs() < 1e-12, "{reported}");
        }
    });
}

#[test]
fn any_one_violation_fails_and_is_marked() {
    for_planted(|planted, random| {
        for j in 0..planted.states.len() {
            let (mut spoiled, value) = (planted.clone(), planted.value(j));
            spoiled.bounds[j] = [value - 1.0, value - FLAW];
            for (statement, options) in statements(&spoiled, random) {
                let judged = statement.assess(&options);
                assert!(!judged.found.feasible && !judged.found.first_order, "{statement:?}");
                assert_eq!(judged.states[j], State::AboveUpper);
                let violation = statement.value(j) - statement.bounds[j][1];
                assert!((judged.found.infeasibility / violation - 1.0).abs() < 1e-8);
            }
        }
    });
}

#[test]
fn a_constraint_that_is_off_its_bound_cannot_hold() {
    for_planted(|planted, random| {
        for j in (0..planted.states.len()).filter(|&j| planted.states[j] == State::AtLower) {
            let mut spoiled = planted.clone();
            spoiled.bounds[j][0] -= FLAW;
            assert_refused(&spoiled, random);
        }
    });
}

#[test]
fn a_multiplier_of_the_wrong_sign_fails() {
    for_planted(|planted, random| {
        let n = planted.n();
        let has_free_variable = planted.states[..n].contains(&State::Inactive);
        // Without a free variable, the bounds' multipliers may stand in for that of a row.
        let end = if has_free_variable { planted.states.len() } else { n };
        for j in (0..end).filter(|&j| planted.states[j] == State::AtLower) {
            let mut spoiled = planted.clone();
            spoiled.bounds[j] = [f64::NEG_INFINITY, planted.bounds[j][0]];
            spoiled.states[j] = State::AtUpper;
            assert_refused(&spoiled, random);
        }
    });
}

#[test]
fn a_number_that_is_not_finite_fails() {
    for_planted(|planted, random| {
        for poison in [f64::NAN, f64::INFINITY] {
            let mut spoiled = planted.clone();
            spoiled.x[random.below(planted.n())] = poison;
            assert_refused(&spoiled, random);
        }
    });
}

#[test]
fn a_large_term_excuses_nothing_in_another_component() {
    for form in [Form::Symmetric, Form::Operator, Form::Factor] {
        let mut pair = Planted::free(form, &[&[1e10, 0.0], &[0.0, 1.0]], &[-1e20, -1.0]);
        pair.x = vec![1.0, 1.0];
        assert!(pair.assess(&Options::DEFAULT).found.first_order);
        pair.x[1] += FLAW;
        assert!(!pair.assess(&Options::DEFAULT).found.first_order);
    }
}

/// `H` is singular, and at this `x` the rounding error of `Hx` is far above the slope.
#[test]
fn rounding_error_far_out_excuses_no_higher_objective() {
    for form in [Form::Symmetric, Form::Operator, Form::Factor] {
        let mut valley = Planted::free(form, &[&[1.0, -1.0]], &[1.0, -1.0]);
        valley.x = vec![1e15, 1e15];
        assert!(!valley.assess(&Options::DEFAULT).found.first_order);
        valley.x[1] += 1.0;
        assert!(valley.assess(&Options::DEFAULT).found.first_order);
    }
}

/// The least `z` with `z >= x - y` and `x - y >= 1` is one.
#[test]
fn rounding_error_far_out_buys_no_lower_objective() {
    let mut problem = Planted::free(Form::Zero, &[], &[0.0, 0.0, 1.0]);
    problem.add_row(&[-1.0, 1.0, 1.0], [0.0, f64::INFINITY]);
    problem.add_row(&[1.0, -1.0, 0.0], [1.0, f64::INFINITY]);
    problem.states[3..].fill(State::AtLower);
    problem.multipliers[3..].fill(1.0);
    for (gap, is_minimum) in [(1.0, true), (0.0, false)] {
        problem.x = vec![1e15 + gap, 1e15, gap];
        assert_eq!(problem.assess(&Options::DEFAULT).found.first_order, is_minimum);
    }
}

#[test]
fn huge_multipliers_on_dependent_rows_excuse_no_slope() {
    let mut problem = Planted::free(Form::Zero, &[], &[1.0, 2.0]);
    problem.add_row(&[1.0, 1.0], [0.0, 0.0]);
    problem.add_row(&[2.0, 2.0], [0.0, 0.0]);
    problem.states[2..].fill(State::Equality);
    problem.multipliers[2..].copy_from_slice(&[2e16, -1e16]);
    assert!(!problem.assess(&Options::DEFAULT).found.first_order);
}

#[test]
fn the_figures_are_right_where_their_terms_cancel() {
    for form in [Form::Symmetric, Form::Operator, Form::Factor] {
        let mut valley = Planted::free(form, &[&[3.0, -3.0]], &[0.0, 0.0]);
        valley.x = vec![1e8 + 0.1, 1e8];
        let gap = valley.x[0] - valley.x[1];
        let found = valley.assess(&Options::DEFAULT).found;
        assert!((found.objective - 4.5 * gap * gap).abs() < 1e-14, "{found:?}");
        assert!((found.dual_residual - 9.0 * gap).abs() < 1e-14, "{found:?}");
    }
}

#[test]
fn a_callbacks_product_overrules_its_old_columns() {
    for_planted(|planted, random| {
        let free = (0..planted.n()).find(|&j| !planted.states[j].is_active());
        if let (Form::Operator, Some(j)) = (planted.form, free) {
            let mut changed = planted.clone();
            changed.unannounced = Some((j, 1.0));
            assert_refused(&changed, random);
        }
    });
}

#[test]
fn only_a_feasible_point_is_a_rival() {
    let mut bowl = Planted::free(Form::Symmetric, &[&[1.0]], &[-3.0]);
    bowl.bounds[0] = [0.0, 2.0];
    assert_eq!(bowl.rival(&[3.0]), None);
    assert!((bowl.rival(&[2.0]).unwrap() + 4.0).abs() < 1e-13);
}
