//! All that a file of either format can hold.

use std::borrow::Cow;

use denseqp::dump::{Callback, Ending, Order, Previous};
use denseqp::{
    Callbacks, ConstraintState, Hessian, Options, Problem, Solution, Solver, Start, WorkingSet,
};

use crate::{Dense, Error, shown};

/// The forms of [`Hessian`].
#[derive(Clone, Debug, Default)]
#[allow(missing_docs, reason = "they are described there")]
pub enum Quadratic {
    #[default]
    Zero,
    Symmetric(Dense),
    Factor(Dense),
    LeastSquares(Dense, Option<Vec<f64>>),
    Callback(Callback),
}

/// What a modeller has written beyond the problem that is minimized.
#[derive(Clone, Debug, Default)]
pub struct Labels {
    /// The model's, or empty.
    pub name: String,
    /// One for each variable, or none.
    pub variable_names: Vec<String>,
    /// One for each row, or none.
    pub row_names: Vec<String>,
    /// Whether the problem minimizes the negative of the modeller's objective.
    pub maximize: bool,
    /// A term of the modeller's objective, which the problem leaves out.
    pub constant: f64,
}

impl Labels {
    /// The factor from a change in the problem's objective to one in the modeller's.
    pub fn sign(&self) -> f64 {
        if self.maximize { -1.0 } else { 1.0 }
    }

    /// The modeller's objective, where the problem's is `minimized`.
    pub fn objective(&self, minimized: f64) -> f64 {
        self.constant + self.sign() * minimized
    }

    /// The name of a row or a variable, or else its number from one.
    pub fn name_of(&self, is_row: bool, index: usize) -> Cow<'_, str> {
        let (names, letter) =
            if is_row { (&self.row_names, 'r') } else { (&self.variable_names, 'x') };
        names.get(index).map_or_else(|| format!("{letter}{}", index + 1).into(), Cow::from)
    }
}

/// A problem that owns its data, with how to solve it.
#[derive(Clone, Debug, Default)]
#[allow(missing_docs, reason = "the names are those of the library")]
pub struct Model {
    pub n: usize,
    pub quadratic: Quadratic,
    pub c: Option<Vec<f64>>,
    pub a: Option<Dense>,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    pub row_lower: Vec<f64>,
    pub row_upper: Vec<f64>,
    pub row_l1: Option<Vec<f64>>,
    pub row_l2: Option<Vec<f64>>,
    pub x0: Option<Vec<f64>>,
    pub states0: Option<Vec<ConstraintState>>,
    pub previous: Option<Previous>,
    pub options: Options,
    pub labels: Labels,
    /// How the solve ended that left this dump.
    pub ending: Option<Ending>,
    /// Where programs read the file in different ways, the way that was taken.
    pub notes: Vec<String>,
    /// In an MPS file, the line of each variable's last bound.
    pub bound_lines: Vec<usize>,
}

impl Model {
    /// The number of rows.
    pub fn m(&self) -> usize {
        self.a.as_ref().map_or(0, |a| a.shape().0)
    }

    pub(crate) fn problem(&self) -> Problem<'_> {
        let mut it = Problem::new(self.n).bounds(&self.lower, &self.upper);
        it = it.hessian(match &self.quadratic {
            Quadratic::Zero => Hessian::Zero,
            Quadratic::Symmetric(h) => Hessian::Symmetric(h.into()),
            Quadratic::Factor(r) => Hessian::Factor(r.into()),
            Quadratic::LeastSquares(f, b) => {
                Hessian::LeastSquares { matrix: f.into(), target: b.as_deref() }
            }
            Quadratic::Callback(callback) => Hessian::Operator(callback),
        });
        it = self.c.as_ref().map_or(it, |c| it.linear(c));
        it = self.a.as_ref().map_or(it, |a| it.constraints(a, &self.row_lower, &self.row_upper));
        it = self.row_l1.as_ref().map_or(it, |l1| it.row_l1(l1));
        self.row_l2.as_ref().map_or(it, |l2| it.row_l2(l2))
    }

    /// Solves it from its own start, with its own options.
    ///
    /// # Errors
    /// Bad numbers, or too little memory.
    pub fn solve<'s>(
        &self,
        solver: &'s mut Solver,
        callbacks: Callbacks<'_>,
    ) -> Result<Solution<'s>, Error> {
        let state_of = self.states0.as_ref().map(|states| |j: usize| states[j]);
        let start =
            Start::new(state_of.as_ref().map_or(WorkingSet::Cold, |it| WorkingSet::Given(it)));
        let recalled = self.previous.as_ref().map(|it| solver.recall(&self.problem(), it));
        let start = recalled.transpose().map_err(|error| self.explain(error))?.unwrap_or(start);
        let start = self.x0.as_ref().map_or(start, |x| start.at(x));
        solver.options = self.options;
        solver.solve_with(&self.problem(), start, callbacks).map_err(|error| self.explain(error))
    }

    /// Bad bounds are the only fault that an MPS file leaves to the solver.
    fn explain(&self, error: denseqp::Error) -> Error {
        use denseqp::Error::{CrossedBounds, InfiniteBounds};
        let (CrossedBounds { is_row, index, lower, upper }
        | InfiniteBounds { is_row, index, lower, upper }) = error
        else {
            return Error::Content(error.to_string());
        };
        let name = shown(&*self.labels.name_of(is_row, index));
        let cause = format!(
            "no value of {name} lies between its lower bound {lower:?} and its upper bound {upper:?}"
        );
        match self.bound_lines.get(index).filter(|_| !is_row) {
            Some(&line) => Error::Line(line, cause),
            None => Error::Content(cause),
        }
    }

    /// Checks that its parts have sizes that fit. Bad numbers are for the solver to find, if it sees them.
    pub(crate) fn check(&self) -> Result<(), Error> {
        if !self.labels.constant.is_finite() {
            return Err(Error::Content(format!(
                "the objective's constant is {}",
                self.labels.constant
            )));
        }
        let (n, m, len) = (self.n, self.m(), |it: &Option<Vec<f64>>| it.as_ref().map(Vec::len));
        let names = |names: &[String]| Some(names.len()).filter(|&len| len > 0);
        let mut sizes = vec![
            ("a row of A", self.a.as_ref().map(|a| a.shape().1), n),
            ("c", len(&self.c), n),
            ("lower", Some(self.lower.len()), n),
            ("upper", Some(self.upper.len()), n),
            ("row_lower", Some(self.row_lower.len()), m),
            ("row_upper", Some(self.row_upper.len()), m),
            ("row_l1", len(&self.row_l1), m),
            ("row_l2", len(&self.row_l2), m),
            ("x0", len(&self.x0), n),
            ("states0", self.states0.as_ref().map(Vec::len), n + m),
            ("the previous x", self.previous.as_ref().map(|it| it.x.len()), n),
            ("the previous states", self.previous.as_ref().map(|it| it.states.len()), n + m),
            ("variable_names", names(&self.labels.variable_names), n),
            ("row_names", names(&self.labels.row_names), m),
        ];
        match &self.quadratic {
            Quadratic::Zero | Quadratic::Factor(_) => {}
            Quadratic::Symmetric(h) => {
                sizes.push(("a row of H", Some(h.shape().1).filter(|&it| it > n), n))
            }
            Quadratic::LeastSquares(f, b) => {
                sizes.extend([("a row of F", Some(f.shape().1), n), ("b", len(b), f.shape().0)]);
            }
            Quadratic::Callback(Callback { columns, products }) => {
                let vectors =
                    columns.iter().flatten().chain(products.iter().flat_map(|it| [&it.x, &it.hx]));
                let lens = vectors.map(Vec::len).chain([columns.len()]);
                sizes.extend(lens.map(|len| ("a list in callback", Some(len), n)));
            }
        }
        sizes.into_iter().try_for_each(|(name, len, expected)| {
            check_len(name, len.unwrap_or(expected), expected)
        })
    }

    /// `F` and `b`, if the quadratic term is `|Fx - b|²/2`.
    pub fn factor(&self) -> Option<(&Dense, Option<&[f64]>)> {
        match &self.quadratic {
            Quadratic::Factor(r) => Some((r, None)),
            Quadratic::LeastSquares(f, b) => Some((f, b.as_deref())),
            _ => None,
        }
    }

    /// All of `H`, if the quadratic term is given as that.
    ///
    /// # Errors
    /// A callback's columns are not all known, or memory is short.
    pub fn hessian(&self) -> Result<Option<Dense>, Error> {
        let shape = (self.n, self.n);
        match &self.quadratic {
            Quadratic::Symmetric(h) => Dense::from_fn(shape, h.order(), |i, j| {
                if i.max(j) < h.shape().0 { h[(i.min(j), i.max(j))] } else { 0.0 }
            }),
            Quadratic::Callback(Callback { columns, .. }) => {
                let columns: Option<Vec<_>> = columns.iter().map(Option::as_ref).collect();
                let cause = "H is not all known, since its callback had asked to stop";
                let h = columns.ok_or_else(|| Error::Content(cause.into()))?;
                Dense::from_fn(shape, Order::Columns, |i, j| h[j][i].midpoint(h[i][j]))
            }
            _ => return Ok(None),
        }
        .map(Some)
    }
}

pub(crate) fn check_len(name: &str, len: usize, expected: usize) -> Result<(), Error> {
    match len == expected {
        true => Ok(()),
        false => {
            Err(Error::Content(format!("{name} has {len} elements, but must have {expected}")))
        }
    }
}
