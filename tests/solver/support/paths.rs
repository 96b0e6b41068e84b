//! Which way a solve went between the methods, as its observer sees it.

use std::ops::ControlFlow;

use denseqp::{Detail, Iteration, Observer, Phase};

use super::dense::distance;

/// Counts of solves.
#[derive(Clone, Copy, Debug, Default)]
pub struct Paths {
    pub primal_only: usize,
    pub ended_in_rounds: usize,
    /// The primal method went on from a fast method's point.
    pub handed_over: usize,
    /// It went back to the start.
    pub restarted: usize,
}

/// The `x` of the first and the last round, and the first of the primal method.
#[derive(Default)]
pub struct Trail {
    pub prints: bool,
    start: Option<Vec<f64>>,
    round: Vec<f64>,
    primal: Option<Vec<f64>>,
}

impl Observer for Trail {
    fn detail(&self) -> Detail {
        Detail::Vectors
    }

    fn iteration(&mut self, event: &Iteration<'_>) -> ControlFlow<()> {
        if self.prints {
            println!("{event:?}");
        }
        let x = || event.iterate.unwrap().x.to_vec();
        if event.phase == Phase::Round {
            self.start.get_or_insert_with(x);
            self.round = x();
        } else {
            self.primal.get_or_insert_with(x);
        }
        ControlFlow::Continue(())
    }
}

impl Paths {
    pub fn count(&mut self, trail: &Trail) {
        *match (&trail.start, &trail.primal) {
            (None, _) => &mut self.primal_only,
            (_, None) => &mut self.ended_in_rounds,
            (Some(start), Some(x)) if distance(x, start) < distance(x, &trail.round) / 1e3 => {
                &mut self.restarted
            }
            _ => &mut self.handed_over,
        } += 1;
    }
}
