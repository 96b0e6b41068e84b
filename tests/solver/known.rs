//! Problems with known answers on which simplex methods cycle, or solvers have failed.

use denseqp::{Method, Status};

use crate::support::dense::{distance, largest};
use crate::support::property::{Case, for_all, for_stored};
use crate::support::stored::Stored;
use crate::support::{Verdict, ensure};
use crate::watching::of_any_sort;

pub fn has_its_stored_answer(case: &mut Case<'_>, stored: &Stored) -> Verdict {
    let answer = case.solve(&stored.qp)?;
    let (status, says) = (answer.status, |key| stored.line(key).is_some());
    let Some(&[least]) = stored.line("minimum").filter(|_| status.is_solved()) else {
        let is_right = match status {
            Status::Infeasible => says("infeasible"),
            Status::Unbounded => says("unbounded"),
            Status::Inaccurate => {
                says("or-inaccurate") || (says("fragile") && !cfg!(target_arch = "x86_64"))
            }
            _ => false,
        };
        ensure!(is_right, "{status:?}");
        return Ok(());
    };
    let allowed = stored.line("within").map_or(1e-8, |line| line[0]) * (1.0 + least.abs());
    ensure!((answer.objective - least).abs() <= allowed, "{}, not {least}", answer.objective);
    if let Some(x) = stored.line("x") {
        let error = distance(&answer.x, x);
        ensure!(error <= 1e-5 * (1.0 + largest(x)), "x is off by {error:e}");
        ensure!(status == Status::Optimal, "{status:?}, though the minimizer is unique");
    }
    Ok(())
}

fn solves_all_within_the_default_limits(file: &str) {
    for_stored(file, |case, stored| {
        case.limit_each_phase(None);
        has_its_stored_answer(case, stored)
    });
}

#[test]
fn linear_programs_that_cycle() {
    solves_all_within_the_default_limits(include_str!("data/cycling.txt"));
}

#[test]
fn degenerate_and_badly_scaled_cases() {
    solves_all_within_the_default_limits(include_str!("data/cases.txt"));
}

#[test]
fn cases_that_rounding_error_can_spoil() {
    solves_all_within_the_default_limits(include_str!("data/rounding.txt"));
}

#[test]
fn contradictions_and_rays() {
    for_stored(include_str!("data/no_solution.txt"), has_its_stored_answer);
}

#[test]
fn cases_that_scaling_can_spoil() {
    for_stored(include_str!("data/scaling.txt"), |case, stored| {
        if case.options.method == Method::Auto {
            case.limit_each_phase(None);
        }
        has_its_stored_answer(case, stored)
    });
}

#[test]
fn a_printed_problem_reads_back_exactly() {
    for_all(100, 14, |case| {
        let qp = of_any_sort(case);
        let read = Stored::parse(&qp.to_string()).qp;
        ensure!(format!("{read:?}") == format!("{qp:?}"), "{qp}reads back as\n{read}");
        Ok(())
    });
}
