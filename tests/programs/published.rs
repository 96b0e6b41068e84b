//! The published solutions of the examples of e04mf and e04nc, to the digits that were printed.

use crate::support::{Output, assert_close};

pub struct Published {
    pub name: &'static str,
    objective: f64,
    x: &'static [f64],
    states: &'static [i8],
    multipliers: &'static [f64],
}

#[rustfmt::skip]
pub const LP: Published = Published {
    name: "lp",
    objective: 0.02359648,
    x: &[-0.01, -0.1, 0.03, 0.02, -0.06748534, -0.00228013, -0.0002345277],
    states: &[1, 1, 2, 2, 0, 0, 0, 3, 0, 0, 0, 0, 1, 1],
    multipliers: &[0.3301, 0.014384, -0.090997, -0.076612, 0., 0., 0., -1.431, 0., 0., 0., 0., 1.501, 1.517],
};

#[rustfmt::skip]
pub const LS: Published = Published {
    name: "ls",
    objective: 0.08134082,
    x: &[0., 0.04152607, 0.587176, 0., 0.09964323, 0., 0.04905781, 0., 0.305649],
    states: &[1, 0, 0, 1, 0, 1, 0, 1, 0, 1, 2, 1],
    multipliers: &[0.1572, 0., 0., 0.8782, 0., 0.1473, 0., 0.8603, 0., 0.3777, -0.057914, 0.1075],
};

#[rustfmt::skip]
pub const QP: Published = Published {
    name: "qp",
    objective: -8.067778,
    x: &[2., -0.233333, -0.266667, -0.3, -0.1, 2., 2., -1.77778, -0.455556],
    states: &[2, 0, 0, 0, 0, 2, 2, 0, 0, 2, 2, 0],
    multipliers: &[-0.8, 0., 0., 0., 0., -0.9, -0.9, 0., 0., -0.066667, -0.033333, 0.],
};

impl Published {
    /// Checks lines that begin with IFAIL, OBJ, X, ISTATE and CLAMDA.
    #[track_caller]
    pub fn assert_in(&self, output: &Output) {
        assert_eq!(output.numbers("IFAIL"), [0.0], "{}", output.stdout);
        assert_close(&output.numbers("OBJ"), &[self.objective], 1e-7 * self.objective.abs());
        assert_close(&output.numbers("X"), self.x, 5e-6);
        assert_eq!(
            output.numbers("ISTATE"),
            Vec::from_iter(self.states.iter().map(|&s| f64::from(s)))
        );
        assert_close(&output.numbers("CLAMDA"), self.multipliers, 5e-4);
    }
}
