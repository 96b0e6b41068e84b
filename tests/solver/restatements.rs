//! A problem keeps its answer however it is written. The answer is judged in the original problem,
//! where no choice of units can hide a fault.

use denseqp::Status;

use crate::support::check::ROUNDING;
use crate::support::dense::{self, abs_dot, distance, dot};
use crate::support::matrices::banded;
use crate::support::planted::{Planted, Unbounded, with_a_ray};
use crate::support::property::{Case, LARGE, for_all, for_sizes};
use crate::support::qp::Qp;
use crate::support::random::Random;
use crate::support::restated::{Restated, Source, WAYS, Way};
use crate::support::{Verdict, ensure};

/// Units from `2^-20` to `2^20` span twelve decades.
const WIDE: usize = 20;
/// For degenerate problems with rounded data. In larger units, the rounding of constraints that
/// should agree would exceed the absolute tolerance.
const NARROW: usize = 12;
/// How far apart two minimizers of a planted problem usually are.
const REACH: f64 = 10.0;

type Choice<'a> = &'a dyn Fn(&mut Random) -> Vec<Way>;

fn any_ways(random: &mut Random) -> Vec<Way> {
    WAYS.into_iter().filter(|_| random.chance(0.6)).collect()
}

fn restate(case: &mut Case<'_>, qp: &Qp, path: [&[f64]; 2], ways: Choice, most: usize) -> Restated {
    let (ways, bits) = (ways(&mut case.random), case.random.pick(&[most / 4, most / 2, most]));
    case.show(&(&ways, bits));
    Restated::new(qp, path, &ways, bits, &mut case.random)
}

/// The tolerances are absolute, so in the original's units a restated constraint may be violated
/// by `tolerance / factor`, and its multiplier may be off by `tolerance * factor`.
fn is_a_minimizer(case: &Case<'_>, planted: &Planted, sources: &[Source], x: &[f64]) -> Verdict {
    let (normals, mut slack) = (planted.qp.normals(), 0.0);
    let mut violations_allowed = vec![0.0_f64; normals.len()];
    for &Source { constraint: j, factor } in sources {
        let violation = case.options.feasibility_tolerance / factor.abs();
        let travel = (dot(&normals[j], x) - dot(&normals[j], &planted.x)).abs().min(REACH);
        slack += planted.y[j].abs() * violation;
        slack += case.options.optimality_tolerance * factor.abs() * travel;
        violations_allowed[j] = violations_allowed[j].max(violation);
    }
    // A shifted origin adds terms of its own size.
    let terms: Vec<_> = x.iter().map(|x| x.abs() + 2f64.powi(WIDE as i32 / 2 + 2)).collect();
    for (j, (normal, [lower, upper])) in normals.iter().zip(&planted.qp.bounds).enumerate() {
        let excess = (lower - dot(normal, x)).max(dot(normal, x) - upper);
        let allowed = violations_allowed[j] + ROUNDING * abs_dot(normal, &terms);
        ensure!(excess <= allowed, "the original's constraint {j} is violated by {excess:e}");
    }
    planted.has_its_objective_at(x, slack)
}

fn finds_the_minimum(
    case: &mut Case<'_>,
    planted: &Planted,
    is_unique: bool,
    ways: Choice,
) -> Verdict {
    let bits = if is_unique || case.random.exact { WIDE } else { NARROW };
    let restated = restate(case, &planted.qp, [&planted.x, &vec![0.0; case.n]], ways, bits);
    let answer = case.solve(&restated.qp)?;
    answer.claims_a_minimum()?;
    let x = restated.original(&answer.x);
    is_a_minimizer(case, planted, &restated.sources, &x)?;
    if is_unique {
        ensure!(answer.status == Status::Optimal, "a weak minimum, though it is unique");
        let stretch = |source: &Source| source.factor.abs().max(source.factor.abs().recip());
        let stretch = dense::largest(&restated.sources.iter().map(stretch).collect::<Vec<_>>());
        let (error, allowed) =
            (distance(&x, &planted.x), 1e-6 + case.options.feasibility_tolerance * stretch);
        ensure!(error <= allowed, "x is off by {error:e}, in the original units");
    }
    Ok(())
}

fn keeps_its_minimum(cases: u64, ways: Choice) {
    for_all(cases, LARGE, |case| {
        let (is_unique, n, random) = (case.random.chance(0.4), case.n, &mut case.random);
        let planted = match is_unique {
            true => Planted::regular(random, n).in_any_form(random),
            false => Planted::any(random, n),
        };
        finds_the_minimum(case, &planted, is_unique, ways)
    });
}

#[test]
fn a_shifted_origin() {
    keeps_its_minimum(600, &|_| vec![Way::ShiftedOrigin]);
}

#[test]
fn bounds_as_rows() {
    keeps_its_minimum(600, &|_| vec![Way::BoundsAsRows]);
}

#[test]
fn repeated_rows() {
    keeps_its_minimum(600, &|_| vec![Way::RepeatedRows]);
}

#[test]
fn other_units_for_the_variables() {
    keeps_its_minimum(800, &|_| vec![Way::VariableUnits]);
}

#[test]
fn other_units_for_the_rows() {
    keeps_its_minimum(800, &|_| vec![Way::RowUnits]);
}

#[test]
fn idle_rows_on_few_variables() {
    keeps_its_minimum(800, &|_| vec![Way::IdleRows]);
}

/// With few other elements to hold them together, the scales of the variables drift furthest.
#[test]
fn idle_rows_beside_a_sparse_hessian_and_bounds_alone() {
    for_sizes(80, 10..=130, |case| {
        let (n, random) = (case.n, &mut case.random);
        let root = if random.chance(0.7) { dense::identity(n) } else { banded(random, n) };
        let share = random.pick(&[0.0, 0.0, 0.3]);
        let planted = Planted { root, ..Planted::on_rows(random, n, Vec::new(), share) };
        let planted = planted.in_any_form(random);
        finds_the_minimum(case, &planted, true, &|_| vec![Way::IdleRows])
    });
}

#[test]
fn combinations() {
    keeps_its_minimum(1500, &any_ways);
}

#[test]
fn an_infeasible_problem_stays_so() {
    for_all(1000, LARGE, |case| {
        let planted = Planted::any(&mut case.random, case.n);
        // No unit brings this margin within the tolerance.
        let qp = planted.contradicted_by(&mut case.random, &[1.0]);
        let bits = if case.random.exact { WIDE } else { NARROW };
        let restated = restate(case, &qp, [&planted.x, &vec![0.0; case.n]], &any_ways, bits);
        let status = case.solve(&restated.qp)?.status;
        ensure!(status == Status::Infeasible, "{status:?}");
        Ok(())
    });
}

#[test]
fn an_unbounded_problem_stays_so() {
    for_all(1000, LARGE, |case| {
        let Unbounded { qp, x, ray } = with_a_ray(&mut case.random, case.n);
        // In the widest units, errors that the tolerance allows could add up to the ray's slope.
        let restated = restate(case, &qp, [&x, &ray], &any_ways, WIDE - 4);
        let status = case.solve(&restated.qp)?.status;
        // A shifted origin adds `H` times the shift to `c`, beside which the slope may be too slight.
        let ray: Vec<_> = ray.iter().zip(&restated.sources).map(|(d, it)| d * it.factor).collect();
        let c = restated.qp.c.as_ref().unwrap();
        let is_plain = -dot(c, &ray) > 1e-4 * abs_dot(c, &ray);
        ensure!(
            status == Status::Unbounded || (status == Status::Inaccurate && !is_plain),
            "{status:?}"
        );
        Ok(())
    });
}
