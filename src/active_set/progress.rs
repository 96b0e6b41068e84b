//! Counts iterations against their limits, and keeps the observer informed.

use std::time::Instant;

use super::{Instance, Output, Point};
use crate::model::{Detail, Iterate, Iteration, Observer, Options, Phase, Status};

pub struct Progress<'w, 'o> {
    pub output: Output<'w>,
    pub detail: Detail,
    observer: &'o mut dyn Observer,
    pub iterations: usize,
    /// What is left of the limits on phase 1, on the rest, and on both.
    remaining: [usize; 3],
    deadline: Option<Instant>,
    stop_requested: bool,
}

impl<'w, 'o> Progress<'w, 'o> {
    #[inline]
    pub fn new(output: Output<'w>, options: &Options, observer: &'o mut dyn Observer) -> Self {
        let default = Options::default_iteration_limit(output.value.len());
        Self {
            output,
            detail: observer.detail(),
            observer,
            iterations: 0,
            remaining: [
                options.feasibility_iteration_limit.unwrap_or(default),
                options.optimality_iteration_limit.unwrap_or(default),
                options.total_iteration_limit.unwrap_or(usize::MAX),
            ],
            deadline: options.time_limit.and_then(|limit| Instant::now().checked_add(limit)),
            stop_requested: false,
        }
    }

    /// The iterations that `phase` may still take.
    pub fn remaining(&self, phase: Phase) -> usize {
        self.remaining[usize::from(phase != Phase::Feasibility)].min(self.remaining[2])
    }

    /// Why the solve must end now, whatever it has found.
    pub fn interruption(&self, instance: &Instance<'_, '_>) -> Option<Status> {
        (self.stop_requested || instance.quadratic.interruption.is_some())
            .then_some(Status::Stopped)
    }

    /// Which limit forbids another iteration of `phase`.
    pub fn limit(&self, phase: Phase) -> Option<Status> {
        if self.remaining(phase) == 0 {
            return Some(Status::IterationLimit);
        }
        self.deadline
            .is_some_and(|deadline| Instant::now() >= deadline)
            .then_some(Status::TimeLimit)
    }

    pub fn count(&mut self, phase: Phase) {
        self.iterations += 1;
        for limit in [usize::from(phase != Phase::Feasibility), 2] {
            self.remaining[limit] = self.remaining[limit].saturating_sub(1);
        }
    }

    /// Passes on `event`, whose objective is still in our units, with the vectors if they are wanted.
    pub fn report(
        &mut self,
        instance: &Instance<'_, '_>,
        point: &Point<'_>,
        event: Iteration<'_>,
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
        if self.detail >= Detail::Vectors {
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
        self.stop_requested = self.observer.iteration(&event).is_break();
    }
}
