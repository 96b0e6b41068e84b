//! What a caller sees of a solve while it runs.

use super::call::Call;
use crate::keywords::{Key, ProblemType};
use crate::model::{Observer, Options, Problem, Solution};
use crate::report::{Layout, Monitor, Parameters, Report, Sink};

/// What follows a solve for the caller.
pub(crate) trait Watcher: Observer {
    /// The rank of the objective's matrix, which e04nc reports before it solves.
    fn rank(&mut self, _rank: usize) {}

    fn conclusion(&mut self, problem: &Problem, options: &Options, solution: &Solution);
}

impl Watcher for Report<'_> {
    fn rank(&mut self, rank: usize) {
        Report::rank(self, rank);
    }

    fn conclusion(&mut self, problem: &Problem, options: &Options, solution: &Solution) {
        Report::conclusion(self, problem, options, solution);
    }
}

/// The output that a caller has asked for.
pub(crate) struct Listing<'a> {
    /// The name that the report gives the routine.
    pub routine: &'a str,
    pub has_parameters: bool,
    /// The Print Level of all that follows the parameters.
    pub level: usize,
    pub monitor: Monitor,
    pub sink: Sink<'a>,
    /// The caller's own, which takes the report's place after the parameters.
    pub watcher: Option<&'a mut dyn Watcher>,
}

impl<'a> Listing<'a> {
    /// Starts the report in `slot`, and returns what is to follow the solve.
    #[inline(never)]
    pub(super) fn open<'r>(
        self,
        call: &Call,
        slot: &'r mut Option<Report<'a>>,
    ) -> Option<&'r mut (dyn Watcher + 'a)> {
        let report = Report::new(self.routine, call.goal(), self.level, self.monitor, self.sink);
        let report = slot.insert(report.counting_first(call.routine.is_least_squares()));
        if self.has_parameters {
            let returns_factor = call.settings.is_on(Key::ReturnFactor) == Some(true);
            report.parameters(&Parameters {
                layout: match call.routine.default_type {
                    ProblemType::Lp => Layout::Linear,
                    ProblemType::Ls1 => Layout::LeastSquares { returns_factor },
                    _ => Layout::Quadratic,
                },
                problem_type: call.kind.name(),
                variables: call.n,
                rows: call.rows,
                hessian_rows: call.outline.hessian_rows,
                warm_start: call.is_warm(),
                options: &call.outline.options,
                monitoring_unit: call.settings.count(Key::MonitoringFile),
                workspace: call.workspace(),
            });
        }
        (self.level > 0).then_some(self.watcher.unwrap_or(report))
    }
}
