//! Which parts of the report are written, when, and to which channel.

use std::ops::ControlFlow;

use super::goal::Goal;
use super::numbers::general;
use super::page::{Channel, Page, Sink};
use super::parameters::Parameters;
use super::{level, progress, solution_table};
use crate::model::{Detail, Iteration, Observer, Options, Phase, Problem, Solution};

/// Whether the long log is wanted, and where.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Monitor {
    Off,
    Separate,
    /// On the main channel, in place of the iteration summary.
    Main,
}

/// The report of one solve at a positive Print Level: call [`Report::parameters`], solve with this
/// as the observer, then call [`Report::conclusion`].
pub(crate) struct Report<'a> {
    routine: &'a str,
    goal: Goal,
    level: usize,
    monitor: Monitor,
    sink: Sink<'a>,
    /// The number of the last iteration that was shown.
    shown: Option<usize>,
    counts_first: bool,
}

impl<'a> Report<'a> {
    pub(crate) fn new(
        routine: &'a str,
        goal: Goal,
        level: usize,
        monitor: Monitor,
        sink: Sink<'a>,
    ) -> Self {
        Self { routine, goal, level, monitor, sink, shown: None, counts_first: false }
    }

    /// Gives the number of iterations before the final table instead of last, if `counts_first`.
    #[must_use]
    pub(crate) fn counting_first(self, counts_first: bool) -> Self {
        Self { counts_first, ..self }
    }

    /// Prints the block of sizes and options.
    pub(crate) fn parameters(&mut self, parameters: &Parameters) {
        parameters.write(&mut Page::new(self.sink, Channel::Main), self.routine, self.level);
    }

    /// Prints the rank of the objective's matrix, which follows the parameters.
    pub(crate) fn rank(&mut self, rank: usize) {
        self.page(Channel::Main)
            .paragraph(format_args!(" Rank of the objective function data matrix ={rank:6}"));
    }

    /// Prints the final table and the exit lines.
    pub(crate) fn conclusion(&mut self, problem: &Problem, options: &Options, solution: &Solution) {
        let Self { routine, goal, level, counts_first, .. } = *self;
        let mut page = self.page(Channel::Main);
        let (name, count) = (goal.name(), solution.iterations);
        let count = format!(" Exit from {name} problem after{count:6} iterations.");
        if counts_first {
            page.paragraph(&count);
        }
        if level::has_table(level) {
            solution_table::write(&mut page, goal, problem, options, solution);
        }
        page.paragraph(format_args!(" Exit {routine:<6} - {}", goal.verdict(solution.status)));
        if !solution.feasible {
            let sum = general(solution.infeasibility, 16, 7, false);
            page.paragraph(format_args!(" Final infeasibility sum ={sum}"));
        } else if goal != Goal::Feasible {
            let objective = general(solution.objective, 16, 7, false);
            page.paragraph(format_args!(" Final {name} objective value ={objective}"));
        }
        if !counts_first {
            page.paragraph(&count);
        }
    }

    fn page(&mut self, channel: Channel) -> Page<'_> {
        Page::new(self.sink, channel)
    }
}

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
        let shown = self.shown.replace(iteration.number);
        let is_repeated = shown.is_some_and(|shown| iteration.number < shown);
        let mut write = |channel, is_long| {
            let mut page = self.page(channel);
            if is_repeated {
                page.paragraph(" Iteration limit reached. The primal method begins again.");
            }
            progress::write(&mut page, iteration, level, is_long, shown.is_none() || is_repeated);
            if ends_phase_one && goal != Goal::Feasible && channel == Channel::Iterations {
                page.line(format_args!(" Itn{:6} -- Feasible point found.", iteration.number));
            }
        };
        write(Channel::Iterations, monitor == Monitor::Main);
        if monitor == Monitor::Separate {
            write(Channel::Monitor, true);
        }
        ControlFlow::Continue(())
    }
}
