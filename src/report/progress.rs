//! A line for each iteration: the summary, and the long log with its vectors.

use std::ops::ControlFlow;

use super::numbers::scientific;
use super::solution_table::state_code;
use super::{Channel, Goal, Monitor, Page, Report, level};
use crate::model::{Change, ConstraintState, Detail, Iterate, Iteration, Observer, Phase};

const SUMMARY_HEADING: &str = "  Itn     Step Ninf Sinf/Objective  Norm Gz";
const LONG_HEADING: &str = "  Itn  Jdel  Jadd      Step Ninf Sinf/Objective  Bnd  Lin  Art   Zr  \
                            Norm Gz NOpt    Min Lm   Cond T  Cond Rz       Rzz";

impl Observer for Report<'_> {
    fn detail(&self) -> Detail {
        match self.level {
            ..level::ITERATIONS => Detail::Nothing,
            level::VECTORS.. if self.monitor != Monitor::Off => Detail::Vectors,
            _ => Detail::Summary,
        }
    }

    fn iteration(&mut self, iteration: &Iteration<'_>) -> ControlFlow<()> {
        let ends_phase_one = iteration.phase == Phase::Feasibility && iteration.violated == 0;
        // An LP shows that iteration once, with the objective, when phase 2 begins.
        if self.level < level::ITERATIONS || (ends_phase_one && self.goal == Goal::Linear) {
            return ControlFlow::Continue(());
        }
        let Self { level, monitor, goal, .. } = *self;
        let is_first = !std::mem::replace(&mut self.has_iteration_heading, true);
        let mut write = |channel, is_long| {
            let mut page = self.page(channel);
            let vectors = iteration.iterate.filter(|_| is_long && level >= level::VECTORS);
            if is_first || vectors.is_some() {
                page.heading(if is_long { LONG_HEADING } else { SUMMARY_HEADING });
            }
            page.line(if is_long { long_line(iteration) } else { summary_line(iteration) });
            if let Some(iterate) = vectors {
                write_vectors(&mut page, &iterate, level);
            }
            if ends_phase_one && goal != Goal::Feasible && channel == Channel::Main {
                page.line(format_args!(" Itn{:6} -- Feasible point found.", iteration.number));
            }
        };
        write(Channel::Main, monitor == Monitor::Main);
        if monitor == Monitor::Separate {
            write(Channel::Monitor, true);
        }
        ControlFlow::Continue(())
    }
}

/// The columns `Step`, `Ninf` and `Sinf/Objective`.
fn step_and_merit(iteration: &Iteration) -> String {
    let merit = if iteration.violated > 0 { iteration.infeasibility } else { iteration.objective };
    let step = scientific(iteration.step, 9, 1);
    format!("{step} {:4}{}", iteration.violated, scientific(merit, 15, 6))
}

fn summary_line(iteration: &Iteration) -> String {
    let gradient = scientific(iteration.reduced_gradient, 9, 1);
    format!("{:5}{}{gradient}", iteration.number, step_and_merit(iteration))
}

fn long_line(it: &Iteration) -> String {
    format!(
        "{:5} {:>5} {:>5} {} {:4} {:4} {:4} {:4}{} {:4}{}{}{}{}",
        it.number,
        change(it.dropped),
        change(it.added),
        step_and_merit(it),
        it.active_bounds,
        it.active_rows,
        it.artificial,
        it.degrees_of_freedom,
        scientific(it.reduced_gradient, 9, 1),
        it.wrong_signs,
        scientific(it.worst_multiplier, 10, 2),
        scientific(it.working_set_condition, 9, 1),
        scientific(it.hessian_condition, 9, 1),
        scientific(it.last_pivot, 10, 2),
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

fn write_vectors(page: &mut Page, iterate: &Iterate, level: usize) {
    let n = iterate.x.len();
    page.paragraph(" Constraint State          Value     Multiplier");
    let values = iterate.x.iter().chain(iterate.ax);
    for (j, ((&value, &multiplier), &state)) in
        values.zip(iterate.multipliers).zip(iterate.states).enumerate()
    {
        let (letter, index) = if j < n { ('V', j + 1) } else { ('L', j - n + 1) };
        let [value, multiplier] = [value, multiplier].map(|v| scientific(v, 15, 6));
        page.line(format_args!(" {letter}{index:9}{:>6}{value}{multiplier}", state_code(state)));
    }
    if level < level::DIAGONALS {
        return;
    }
    for (name, diagonal) in [('T', iterate.working_set_diagonal), ('R', iterate.hessian_diagonal)] {
        page.paragraph(format_args!(" Diagonal of {name}"));
        for row in diagonal.chunks(5) {
            page.line(row.iter().map(|&value| scientific(value, 15, 6)).collect::<String>());
        }
    }
}
