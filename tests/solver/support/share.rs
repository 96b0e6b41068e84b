//! Properties that hold for most cases, not for each.

use std::cell::Cell;

use denseqp::{Algorithm, Method};

use super::property::Case;
use super::qp::Answer;

/// Counts the solves under [`Method::Auto`], and those of them that went as hoped.
#[derive(Default)]
pub struct Share(Cell<(usize, usize)>);

impl Share {
    pub fn note(&self, case: &Case<'_>, is_hit: bool) {
        let (hits, all) = self.0.get();
        if case.options.method == Method::Auto {
            self.0.set((hits + usize::from(is_hit), all + 1));
        }
    }

    pub fn note_fast(&self, case: &Case<'_>, answer: &Answer) {
        self.note(case, answer.methods.iter().all(|it| it != Algorithm::Primal));
    }

    /// The `least` share is far below what is usual, so that it holds for every seed.
    #[track_caller]
    pub fn assert_above(&self, least: f64) {
        let (hits, all) = self.0.get();
        assert!(all < 20 || hits as f64 > least * all as f64, "only {hits} of {all}");
    }
}
