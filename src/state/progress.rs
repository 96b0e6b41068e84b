//! Counts iterations against their limits, and keeps the observer informed.

use super::{Clock, Instance, Output, Point};
use crate::linalg::kernels;
use crate::model::{Detail, Iterate, Iteration, Method, Options, Phase, Problem, Status};
use crate::tolerance::LEAST_MOVE;

/// A limit that the caller has left unset is this much higher under [`Method::Auto`]. The classical
/// figure is too tight for the primal method on the very problems that the fast ones leave to it.
const AUTO_HEADROOM: usize = 20;

/// What is left of the iteration limits. Invariant: a limit refuses an iteration, and never chooses the
/// method, so a solve that takes `k` iterations gets as far under limits of `k`.
#[derive(Clone, Copy)]
pub struct Allowance {
    /// For phase 1, for the rest, and for both.
    remaining: [usize; 3],
    /// Without an objective, a fast method's rounds do the work of phase 1.
    is_all_phase_one: bool,
}

impl Allowance {
    #[inline]
    pub fn new(problem: &Problem, options: &Options) -> Self {
        let default = Options::default_iteration_limit(problem.variables + problem.rows());
        let default =
            if options.method == Method::Auto { AUTO_HEADROOM * default } else { default };
        Self {
            remaining: [
                options.feasibility_iteration_limit.unwrap_or(default),
                options.optimality_iteration_limit.unwrap_or(default),
                options.total_iteration_limit.unwrap_or(usize::MAX),
            ],
            is_all_phase_one: !problem.has_objective(),
        }
    }

    /// The limits that an iteration of `phase` counts against.
    #[inline]
    fn limits(&self, phase: Phase) -> [usize; 2] {
        [usize::from(phase != Phase::Feasibility && !self.is_all_phase_one), 2]
    }

    #[inline]
    pub fn allows(&self, phase: Phase) -> bool {
        self.limits(phase).iter().all(|&limit| self.remaining[limit] > 0)
    }

    fn spend(&mut self, phase: Phase, iterations: usize) {
        for limit in self.limits(phase) {
            self.remaining[limit] = self.remaining[limit].saturating_sub(iterations);
        }
    }
}

/// Whether the way between two points counts as an iteration.
#[inline]
pub fn is_move(from: &[f64], to: &[f64], options: &Options) -> bool {
    kernels::distance(to, from) - options.feasibility_tolerance > LEAST_MOVE * kernels::largest(to)
}

pub struct Progress<'w, 'o> {
    pub output: Output<'w>,
    pub clock: &'o Clock<'o>,
    pub iterations: usize,
    pub allowance: Allowance,
}

impl Progress<'_, '_> {
    /// Why the solve must end now, whatever it has found.
    pub fn interruption(&self, instance: &Instance) -> Option<Status> {
        instance.quadratic.interruption.map(|_| Status::Stopped).or(self.clock.ending())
    }

    /// Which limit forbids another iteration of `phase`.
    pub fn limit(&self, phase: Phase) -> Option<Status> {
        if !self.allowance.allows(phase) {
            return Some(Status::IterationLimit);
        }
        self.clock.is_late().then_some(Status::TimeLimit)
    }

    pub fn count(&mut self, phase: Phase, iterations: usize) {
        self.iterations += iterations;
        self.allowance.spend(phase, iterations);
    }

    /// Passes on `event`, whose objective is still in our units, with the vectors if they are wanted.
    pub fn report(
        &mut self,
        instance: &Instance,
        point: &Point,
        event: Iteration,
        has_multipliers: bool,
        [working_set_diagonal, hessian_diagonal]: [&[f64]; 2],
    ) {
        if self.interruption(instance).is_some() {
            return;
        }
        let scale =
            if event.phase == Phase::Feasibility { 1.0 } else { instance.objective_scale() };
        let mut event = Iteration {
            number: self.iterations,
            objective: event.objective / scale,
            reduced_gradient: event.reduced_gradient / scale,
            ..event
        };
        if self.clock.detail >= Detail::Vectors {
            self.output.record(instance, point, scale);
            let (x, ax) = self.output.value.split_at(instance.n);
            let (multipliers, states) =
                (&*self.output.multiplier, self.output.states().unwrap_or_default());
            event.iterate = Some(Iterate {
                x,
                ax,
                multipliers,
                has_multipliers,
                states,
                working_set_diagonal,
                hessian_diagonal,
            });
        }
        self.clock.report(&event);
    }
}
