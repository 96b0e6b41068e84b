//! A problem's arguments: as Python's arrays, and as views that need no GIL.

use std::borrow::Cow;
use std::ops::Range;

use denseqp::{ConstraintState, Hessian, Options, Problem, Weights};
use numpy::PyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::arrays::{Array, View, copy_answer, filled};
use crate::refusal::{exception, refuse};
use crate::relay::Relay;
use crate::symmetry::symmetric_part;

/// The arrays, in the order in which Python passes them, with their dimensions.
#[rustfmt::skip]
pub const NAMES: [(&str, usize); 12] = [
    ("H", 2), ("c", 1), ("F", 2), ("b", 1), ("A", 2), ("lower", 1), ("upper", 1), ("row_lower", 1), ("row_upper", 1),
    ("row_l1", 1), ("row_l2", 1), ("x0", 1),
];

// Places there. All before `x0` are the problem's data.
pub const H: usize = 0;
pub const F: usize = 2;
pub const A: usize = 4;
pub const ROW_L1: usize = 9;
pub const ROW_L2: usize = 10;
pub const X0: usize = 11;
/// The bounds and the weights.
const MAY_BE_SCALARS: Range<usize> = A + 1..X0;

/// Those that are given, and `H` if it is a function.
pub struct Arguments<'py> {
    pub arrays: [Option<Array<'py>>; NAMES.len()],
    pub product: Option<Py<PyAny>>,
}

impl<'py> Arguments<'py> {
    /// `convert` is given each one's name, value and dimensions.
    #[inline]
    pub fn new(
        values: &Bound<'py, PyTuple>,
        x0: Option<Bound<'py, PyAny>>,
        convert: impl Fn(&str, &Bound<'py, PyAny>, usize) -> PyResult<Array<'py>>,
    ) -> PyResult<Self> {
        let mut it = Self { arrays: [const { None }; NAMES.len()], product: None };
        for (k, value) in values.iter().enumerate().chain(x0.map(|x0| (X0, x0))) {
            if k == H && value.is_callable() {
                it.product = Some(value.unbind());
            } else if !value.is_none() {
                let scalar = MAY_BE_SCALARS.contains(&k).then(|| Array::scalar(&value)).flatten();
                it.arrays[k] =
                    Some(scalar.map_or_else(|| convert(NAMES[k].0, &value, NAMES[k].1), Ok)?);
            }
        }
        Ok(it)
    }

    /// Checks that they go together.
    #[inline]
    pub fn data(&self) -> PyResult<Data<'_>> {
        let views = std::array::from_fn(|k| self.arrays[k].as_ref().map(|it| it.view(NAMES[k].1)));
        let [h, c, f, b, a, lower, upper, row_lower, row_upper, l1, l2, x0] = &views;
        if (h.is_some() || self.product.is_some()) && f.is_some() {
            return refuse("H and F are both given; the quadratic term is one or the other");
        } else if b.is_some() && f.is_none() {
            return refuse("b is given without F; the bounds on A @ x are row_lower and row_upper");
        }
        let Some(n) = [h, f, c, a, lower, upper, x0].into_iter().flatten().find_map(|it| it.width)
        else {
            return refuse("no argument tells the number of variables; give c or x0");
        };
        if a.is_none() && (row_lower.is_some() || row_upper.is_some()) {
            return refuse("row_lower or row_upper is given without A");
        } else if a.is_none() && (l1.is_some() || l2.is_some()) {
            return refuse("row_l1 or row_l2 is given without A; only the rows of A can be soft");
        }
        let m = a.map_or(0, |a| a.rows);
        let workspace_len = denseqp::workspace_len(n, m).map_err(|error| exception(error, "H"))?;
        if let Some(rows) = h.map(|h| h.rows).filter(|&rows| rows != n) {
            // The solver would take a small one for a leading block.
            return refuse(format!("H is {rows} by {n}, but must be square"));
        }
        let bounds = [
            spread(*lower, n, f64::NEG_INFINITY)?,
            spread(*upper, n, f64::INFINITY)?,
            spread(*row_lower, m, f64::NEG_INFINITY)?,
            spread(*row_upper, m, f64::INFINITY)?,
        ];
        Ok(Data { n, m, workspace_len, views, bounds, product: self.product.as_ref() })
    }
}

/// A bound for each of `len` constraints, unless the `bound` has them itself.
fn spread(bound: Option<View<'_>>, len: usize, none: f64) -> PyResult<Cow<'_, [f64]>> {
    match bound {
        Some(stack) if stack.is_stacked => Ok(Cow::default()),
        Some(vector) if vector.width.is_some() => Ok(vector.at(0).into()),
        _ => filled(len, bound.map_or(none, |scalar| scalar.at(0)[0])).map(Cow::from),
    }
}

/// One problem, or a stack of them.
pub struct Data<'a> {
    pub n: usize,
    pub m: usize,
    pub workspace_len: usize,
    pub views: [Option<View<'a>>; NAMES.len()],
    /// Those that all the problems share, in full.
    pub bounds: [Cow<'a, [f64]>; 4],
    product: Option<&'a Py<PyAny>>,
}

impl<'a> Data<'a> {
    /// The name of the quadratic term's matrix.
    pub fn hessian(&self) -> &'static str {
        if self.views[F].is_some() { "F" } else { "H" }
    }

    /// The rows and the columns of that matrix.
    pub fn hessian_shape(&self) -> (usize, usize) {
        (self.views[F].map_or(self.n, |f| f.rows), self.n)
    }

    /// Whether a solve may last long enough for Ctrl-C.
    pub fn is_long(&self) -> bool {
        Relay::is_long(self.n, self.m + self.views[F].map_or(0, |f| f.rows))
    }

    /// The symmetric part of the `H` with this `index`, if that must take its place.
    pub fn mean_hessian(&self, index: usize) -> Result<Option<Vec<f64>>, String> {
        self.views[H].map_or(Ok(None), |h| symmetric_part(h.matrix(index), h.at(index)))
    }

    /// Puts it there.
    pub fn use_mean(&mut self, mean: &'a Option<Vec<f64>>) {
        if let Some(mean) = mean.as_ref().filter(|it| it.len() == self.n * self.n) {
            self.views[H] = Some(View::square(mean, self.n));
        }
    }

    pub fn start(&self, index: usize) -> Option<&'a [f64]> {
        self.views[X0].map(|x0| x0.at(index))
    }

    /// The problem with this `index`, but for an `H` that is a function.
    #[inline]
    pub fn problem(&self, index: usize) -> Problem<'_> {
        let [h, c, f, b, a, given @ .., l1, l2, _] = &self.views;
        let [lower, upper, row_lower, row_upper] = std::array::from_fn(|k| match given[k] {
            Some(bound) if bound.is_stacked => bound.at(index),
            _ => &*self.bounds[k],
        });
        let weights = |it: View<'a>| match it.width {
            Some(_) => Weights::Each(it.at(index)),
            None => Weights::Uniform(it.at(index)[0]),
        };
        let mut problem = Problem::new(self.n).bounds(lower, upper).hessian(match (h, f) {
            (Some(h), _) => Hessian::Symmetric(h.matrix(index)),
            (_, Some(f)) => {
                Hessian::LeastSquares { matrix: f.matrix(index), target: b.map(|b| b.at(index)) }
            }
            _ => Hessian::Zero,
        });
        problem = c.map_or(problem, |c| problem.linear(c.at(index)));
        problem = a.map_or(problem, |a| problem.constraints(a.matrix(index), row_lower, row_upper));
        problem = l1.map_or(problem, |l1| problem.row_l1(weights(l1)));
        l2.map_or(problem, |l2| problem.row_l2(weights(l2)))
    }

    /// Lends the only problem to `work`, whose calls into Python go through the relay.
    #[inline]
    pub fn lend<T>(
        &self,
        work: impl FnOnce(&Problem<'_>, &Relay) -> Result<T, denseqp::Error>,
    ) -> PyResult<T> {
        let relay = Relay::default();
        let operator = self.product.map(|product| {
            |x: &[f64], _: Option<usize>, hx: &mut [f64]| {
                relay.call(|py| {
                    copy_answer(
                        &product.bind(py).call1((PyArray1::from_slice(py, x),))?,
                        "H(x)",
                        hx,
                    )
                })
            }
        });
        let problem = self.problem(0);
        let outcome = work(
            &operator.as_ref().map_or(problem, |it| problem.hessian(Hessian::Operator(it))),
            &relay,
        );
        relay.finish()?;
        outcome.map_err(|error| exception(error, self.hessian()))
    }
}

/// The options that these keyword strings set.
pub fn options(strings: &str) -> PyResult<Options> {
    let mut options = Options::DEFAULT;
    options.set(strings).map_err(|error| PyValueError::new_err(error.to_string()))?;
    options.measure_time = true;
    Ok(options)
}

pub fn codes(states: &[ConstraintState]) -> Vec<i32> {
    states.iter().map(|state| state.code()).collect()
}

pub fn states(codes: &[i32], len: usize) -> Result<Vec<ConstraintState>, String> {
    let state = |(j, &code)| {
        ConstraintState::from_code(code)
            .ok_or_else(|| format!("states0[{j}] is {code}, which is no State"))
    };
    match codes.len() {
        given if given == len => codes.iter().enumerate().map(state).collect(),
        given => Err(format!("states0 has {given} elements, but must have {len}")),
    }
}
