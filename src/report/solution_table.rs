//! The final table: a line for each variable and each row.

use super::goal::Goal;
use super::numbers::general;
use super::page::Page;
use crate::model::{ConstraintState, Options, Problem, Solution};

const COLUMNS: &str = "State     Value       Lower Bound   Upper Bound    Lagr Mult   Slack";

pub(super) fn state_code(state: ConstraintState) -> &'static str {
    match state {
        ConstraintState::Inactive => "FR",
        ConstraintState::AtLower => "LL",
        ConstraintState::AtUpper => "UL",
        ConstraintState::Equality => "EQ",
        ConstraintState::TemporarilyFixed => "TF",
        ConstraintState::BelowLower => "--",
        ConstraintState::AboveUpper => "++",
    }
}

pub(super) fn write(
    page: &mut Page,
    goal: Goal,
    problem: &Problem,
    options: &Options,
    solution: &Solution,
) {
    let parts = [
        ("Varbl", 0, solution.x, problem.lower, problem.upper),
        ("L Con", solution.x.len(), solution.ax, problem.row_lower, problem.row_upper),
    ];
    let is_minimizer = goal != Goal::Feasible && solution.status.is_solved();
    for (title, offset, values, lower, upper) in parts {
        if values.is_empty() {
            continue;
        }
        page.heading(format_args!(" {title} {COLUMNS}"));
        page.line("");
        for (i, &value) in values.iter().enumerate() {
            let finite = |bounds: Option<&[f64]>| {
                bounds.map(|b| b[i]).filter(|bound| bound.abs() < options.infinite_bound)
            };
            let (lower, upper) = (finite(lower), finite(upper));
            let distances = [lower.map(|l| value - l), upper.map(|u| u - value)];
            let slack = distances.into_iter().flatten().reduce(f64::min);
            let (state, multiplier) =
                (solution.states[offset + i], solution.multipliers[offset + i]);
            let key = match state {
                ConstraintState::BelowLower | ConstraintState::AboveUpper
                    if offset == 0 || problem.weights(i).is_none() =>
                {
                    'I'
                }
                ConstraintState::Inactive
                    if slack.is_some_and(|s| s.abs() <= options.feasibility_tolerance) =>
                {
                    'D'
                }
                ConstraintState::AtLower | ConstraintState::AtUpper
                    if is_minimizer && multiplier.abs() <= options.optimality_tolerance =>
                {
                    'A'
                }
                _ => ' ',
            };
            let bound = |bound: Option<f64>| {
                bound.map_or("      None    ".into(), |it| field(it, 6, "       .      "))
            };
            page.line(format_args!(
                " {}{:<6}{key} {} {}{}{}{}{}",
                &title[..1],
                format!("{:4}", i + 1),
                state_code(state),
                general(value, 14, 6, true),
                bound(lower),
                bound(upper),
                field(multiplier, 4, "       .    "),
                slack.map_or(String::new(), |slack| field(slack, 4, "     .      ")),
            ));
        }
    }
}

/// `value` in a field as wide as `zero`, which stands for that value.
fn field(value: f64, significant: usize, zero: &str) -> String {
    if value == 0.0 { zero.into() } else { general(value, zero.len(), significant, true) }
}
