//! A line for each iteration: the summary, and the long log with its vectors.

use super::level;
use super::numbers::scientific;
use super::page::Page;
use super::solution_table::state_code;
use crate::model::{Change, ConstraintState, Iterate, Iteration, Phase};

const SUMMARY_HEADING: &str = "  Itn     Step Ninf Sinf/Objective  Norm Gz";
const LONG_HEADING: &str = "  Itn  Jdel  Jadd      Step Ninf Sinf/Objective  Bnd  Lin  Art   Zr  \
                            Norm Gz NOpt    Min Lm   Cond T  Cond Rz       Rzz";

pub(super) fn write(page: &mut Page, it: &Iteration, level: usize, is_long: bool, is_first: bool) {
    let vectors = it.iterate.filter(|_| is_long && level >= level::VECTORS);
    if is_first || vectors.is_some() {
        page.heading(if is_long { LONG_HEADING } else { SUMMARY_HEADING });
    }
    page.line(if is_long { long_line(it) } else { summary_line(it) });
    if let Some(iterate) = vectors {
        write_vectors(page, &iterate);
        if level >= level::DIAGONALS {
            write_diagonals(page, &iterate, it.phase != Phase::Round);
        }
    }
}

/// The columns `Step`, `Ninf` and `Sinf/Objective`.
fn step_and_merit(iteration: &Iteration) -> String {
    let merit = if iteration.violated > 0 { iteration.infeasibility } else { iteration.objective };
    let step = scientific(iteration.step, 9, 1);
    format!("{step} {:4}{}", iteration.violated, scientific(merit, 15, 6))
}

/// A figure that only the primal method has, or as many blanks in a round of another.
fn unless_round(iteration: &Iteration, figure: String) -> String {
    if iteration.phase == Phase::Round { " ".repeat(figure.len()) } else { figure }
}

fn summary_line(it: &Iteration) -> String {
    let gradient = unless_round(it, scientific(it.reduced_gradient, 9, 1));
    format!("{:5}{}{gradient}", it.number, step_and_merit(it))
}

fn long_line(it: &Iteration) -> String {
    let changes = format!("{:>5} {:>5}", change(it.dropped), change(it.added));
    let factors = format!(
        "{} {:4}{}{}{}{}",
        scientific(it.reduced_gradient, 9, 1),
        it.wrong_signs,
        scientific(it.worst_multiplier, 10, 2),
        scientific(it.working_set_condition, 9, 1),
        scientific(it.hessian_condition, 9, 1),
        scientific(it.last_pivot, 10, 2),
    );
    let [changes, artificial, factors] =
        [changes, format!("{:4}", it.artificial), factors].map(|figure| unless_round(it, figure));
    format!(
        "{:5} {changes} {} {:4} {:4} {artificial} {:4}{factors}",
        it.number,
        step_and_merit(it),
        it.active_bounds,
        it.active_rows,
        it.degrees_of_freedom,
    )
}

fn change(change: Option<Change>) -> String {
    match change {
        None => "0 ".into(),
        Some(Change::Artificial) => "0A".into(),
        Some(Change::Constraint(index, state)) => {
            let suffix = match state {
                ConstraintState::AtUpper | ConstraintState::AboveUpper => 'U',
                ConstraintState::Equality => 'E',
                ConstraintState::TemporarilyFixed => 'F',
                _ => 'L',
            };
            format!("{}{suffix}", index + 1)
        }
    }
}

fn write_vectors(page: &mut Page, iterate: &Iterate) {
    let n = iterate.x.len();
    page.paragraph(" Constraint State          Value     Multiplier");
    let values = iterate.x.iter().chain(iterate.ax);
    for (j, ((&value, &multiplier), &state)) in
        values.zip(iterate.multipliers).zip(iterate.states).enumerate()
    {
        let (letter, index) = if j < n { ('V', j + 1) } else { ('L', j - n + 1) };
        let [value, multiplier] = [value, multiplier].map(|v| scientific(v, 15, 6));
        let multiplier = if iterate.has_multipliers { &multiplier } else { "" };
        page.line(format_args!(" {letter}{index:9}{:>6}{value}{multiplier}", state_code(state)));
    }
}

fn write_diagonals(page: &mut Page, iterate: &Iterate, has_factors: bool) {
    for (name, diagonal) in [('T', iterate.working_set_diagonal), ('R', iterate.hessian_diagonal)] {
        page.paragraph(format_args!(" Diagonal of {name}"));
        if diagonal.is_empty() {
            page.line(if has_factors {
                "   (its order is 0)"
            } else {
                "   (a round has no such factor)"
            });
        }
        for row in diagonal.chunks(5) {
            page.line(row.iter().map(|&value| scientific(value, 15, 6)).collect::<String>());
        }
    }
}
