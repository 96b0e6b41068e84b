//! Counts iterations against their limits, and keeps the observer informed.

use super::{Clock, Instance, Output, Point};
use crate::model::{Detail, Iterate, Iteration, Method, Options, Phase, Status};

/// A limit that the caller has left unset is this much higher under [`Method::Auto`]. The classical
/// figure is too tight for the primal method on the very problems that the fast ones leave to it.
const AUTO_HEADROOM: usize = 20;

pub struct Progress<'w, 'o> {
    pub output: Output<'w>,
    pub clock: &'o Clock<'o>,
    pub iterations: usize,
    /// What is left of the limits on phase 1, on the rest, and on both.
    remaining: [usize; 3],
}

impl<'w, 'o> Progress<'w, 'o> {
    #[inline]
    pub fn new(output: Output<'w>, options: &Options, clock: &'o Clock<'o>) -> Self {
        let default = Options::default_iteration_limit(output.value.len());
        let default =
            if options.method == Method::Auto { AUTO_HEADROOM * default } else { default };
        Self {
            output,
            clock,
            iterations: 0,
            remaining: [
                options.feasibility_iteration_limit.unwrap_or(default),
                options.optimality_iteration_limit.unwrap_or(default),
                options.total_iteration_limit.unwrap_or(usize::MAX),
            ],
        }
    }

    /// The iterations that `phase` may still take.
    pub fn remaining(&self, phase: Phase) -> usize {
        self.remaining[usize::from(phase != Phase::Feasibility)].min(self.remaining[2])
    }

    /// Why the solve must end now, whatever it has found.
    pub fn interruption(&self, instance: &Instance) -> Option<Status> {
        instance.quadratic.interruption.map(|_| Status::Stopped).or(self.clock.ending())
    }

    /// Which limit forbids another iteration of `phase`.
    pub fn limit(&self, phase: Phase) -> Option<Status> {
        if self.remaining(phase) == 0 {
            return Some(Status::IterationLimit);
        }
        self.clock.is_late().then_some(Status::TimeLimit)
    }

    pub fn count(&mut self, phase: Phase) {
        self.iterations += 1;
        for limit in [usize::from(phase != Phase::Feasibility), 2] {
            self.remaining[limit] = self.remaining[limit].saturating_sub(1);
        }
    }

    /// Counts so many iterations that were taken on a reduced problem.
    pub fn carry(&mut self, iterations: usize) {
        self.iterations += iterations;
        self.remaining[2] = self.remaining[2].saturating_sub(iterations);
    }

    /// Passes on `event`, whose objective is still in our units, with the vectors if they are wanted.
    pub fn report(
        &mut self,
        instance: &Instance,
        point: &Point,
        event: Iteration,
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
                states,
                working_set_diagonal,
                hessian_diagonal,
            });
        }
        self.clock.report(&event);
    }
}
