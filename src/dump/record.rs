//! The format of a dump: one JSON object, whose numbers read back to the same bits.
//!
//! It is a stored format. Any change needs a new [`VERSION`], and the reader must go on taking the old ones.

use std::fmt::{self, Display};
use std::io::{self, Write};
use std::ops::ControlFlow;

use super::json::{Member, Nullable, Number, lines, list, object, vector};
use crate::model::{
    ConstraintState, Hessian, HessianOperator, Matrix, Options, Problem, Solution, Weights,
};

pub const FORMAT: &str = "denseqp dump";
pub const VERSION: u32 = 1;

pub struct Record<'a> {
    pub problem: &'a Problem<'a>,
    pub options: &'a Options,
    /// What stands for the problem's callback, if it has one.
    pub callback: Option<&'a Callback>,
    pub x0: Option<&'a [f64]>,
    pub states0: Option<&'a [ConstraintState]>,
    pub previous: Option<&'a Previous>,
    pub ending: Option<&'a Ending>,
    /// Further keys, with their values in JSON: what a model file has beyond its problem.
    pub labels: &'a [(&'a str, String)],
}

/// The answer that a re-solve has started from.
#[derive(Clone, Debug)]
pub struct Previous {
    pub x: Vec<f64>,
    pub states: Vec<ConstraintState>,
    /// Whether it has asked for that solve's factors too.
    pub with_factors: bool,
}

/// How the recorded solve ended, by which a replay is compared with it.
#[derive(Clone, Debug)]
pub struct Ending {
    pub status: String,
    pub iterations: usize,
    pub objective: f64,
    pub x: Vec<f64>,
    /// Whether it could use the factors of an earlier solve, which a dump does not have.
    pub reused_factors: bool,
}

impl Ending {
    /// There is no `solution` if the input was refused.
    pub fn new(solution: Option<&Solution<'_>>, reused_factors: bool) -> Self {
        Self {
            status: solution.map_or("bad_input", |it| it.status.name()).into(),
            iterations: solution.map_or(0, |it| it.iterations),
            objective: solution.map_or(f64::NAN, |it| it.objective),
            x: solution.map(|it| it.x.to_vec()).unwrap_or_default(),
            reused_factors,
        }
    }

    pub fn has_the_bits_of(&self, other: &Self) -> bool {
        (&self.status, self.iterations) == (&other.status, other.iterations)
            && have_same_bits(&[self.objective], &[other.objective])
            && have_same_bits(&self.x, &other.x)
    }
}

/// A dump has only one NaN.
fn have_same_bits(a: &[f64], b: &[f64]) -> bool {
    let bits = |value: &f64| (!value.is_nan()).then(|| value.to_bits());
    a.iter().map(bits).eq(b.iter().map(bits))
}

/// A callback's answers. Its products have their own rounding errors, which its matrix would not repeat.
#[derive(Clone, Debug, Default)]
pub struct Callback {
    /// `None` for one that it has not given, since it had asked to stop.
    pub columns: Vec<Option<Vec<f64>>>,
    pub products: Vec<Product>,
}

#[derive(Clone, Debug)]
pub struct Product {
    pub x: Vec<f64>,
    pub hx: Vec<f64>,
}

/// Answers as the callback did, and otherwise by its columns. It stops where one of them is missing.
impl HessianOperator for Callback {
    fn apply(&self, x: &[f64], column: Option<usize>, product: &mut [f64]) -> ControlFlow<()> {
        let known = match column {
            Some(j) => self.columns[j].as_ref(),
            None => self.products.iter().find(|it| have_same_bits(&it.x, x)).map(|it| &it.hx),
        };
        if let Some(known) = known {
            product.copy_from_slice(known);
            return ControlFlow::Continue(());
        }
        product.fill(0.0);
        for (column, weight) in self.columns.iter().zip(x).filter(|(_, weight)| **weight != 0.0) {
            let Some(column) = column else { return ControlFlow::Break(()) };
            product.iter_mut().zip(column).for_each(|(sum, element)| *sum += weight * element);
        }
        ControlFlow::Continue(())
    }
}

/// Which neighbours in a matrix were neighbours in memory. The order of the final check's sums depends on that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    Columns,
    Rows,
    Neither,
}

impl Order {
    pub const ALL: [Self; 3] = [Self::Columns, Self::Rows, Self::Neither];

    pub fn of(matrix: Matrix<'_>) -> Self {
        match (matrix.0.row_stride(), matrix.0.col_stride()) {
            (1, _) => Self::Columns,
            (_, 1) => Self::Rows,
            _ => Self::Neither,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Columns => "columns",
            Self::Rows => "rows",
            Self::Neither => "neither",
        }
    }
}

impl Record<'_> {
    /// Reads no element that the solver may not.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let Self { problem, options, .. } = *self;
        write!(out, "{{\n\"format\": \"{FORMAT}\",\n\"version\": {VERSION}")?;
        let mut put = |key: &str, value: &dyn Display| write!(out, ",\n\"{key}\": {value}");
        put("library", &concat!('"', env!("CARGO_PKG_VERSION"), '"'))?;
        put("n", &problem.variables)?;
        put("m", &problem.rows())?;
        self.labels.iter().try_for_each(|(key, value)| put(key, value))?;
        let values = Options::FIELDS
            .iter()
            .map(|it| Member(it.name, Nullable((it.get)(options).map(Number))));
        put("options", &object(values))?;
        self.ending.map_or(Ok(()), |it| put("ending", it))?;

        let mut target = None;
        match problem.hessian {
            Hessian::Symmetric(h) => put("H", &Elements(h, true))?,
            Hessian::Factor(r) => put("R", &Elements(r, true))?,
            Hessian::LeastSquares { matrix, target: b } => {
                put("F", &Elements(matrix, false))?;
                target = b;
            }
            Hessian::Operator(_) => self.callback.map_or(Ok(()), |it| put("callback", it))?,
            Hessian::Zero => {}
        }
        problem.matrix.map_or(Ok(()), |a| put("A", &Elements(a, false)))?;
        for (key, values) in [
            ("b", target),
            ("c", problem.linear),
            ("lower", problem.lower),
            ("upper", problem.upper),
            ("row_lower", problem.row_lower),
            ("row_upper", problem.row_upper),
            ("x0", self.x0),
        ] {
            values.map_or(Ok(()), |values| put(key, &vector(values)))?;
        }
        for (key, weights) in [("row_l1", problem.row_l1), ("row_l2", problem.row_l2)] {
            let each = |it: Weights| put(key, &list((0..problem.rows()).map(|i| Number(it.of(i)))));
            weights.map_or(Ok(()), each)?;
        }
        self.states0.map_or(Ok(()), |it| put("states0", &codes(it)))?;
        self.previous.map_or(Ok(()), |it| put("previous", it))?;
        writeln!(out, "\n}}")
    }
}

fn codes(states: &[ConstraintState]) -> impl Display {
    list(states.iter().map(|it| it.code()))
}

impl Display for Previous {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (x, states, with_factors) = (vector(&self.x), codes(&self.states), self.with_factors);
        write!(f, r#"{{"with_factors": {with_factors}, "x": {x}, "states": {states}}}"#)
    }
}

impl Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { status, iterations, reused_factors, .. } = self;
        let (objective, x) = (Number(self.objective), vector(&self.x));
        write!(
            f,
            r#"{{"status": "{status}", "iterations": {iterations}, "objective": {objective}, "#
        )?;
        write!(f, r#""reused_factors": {reused_factors}, "x": {x}}}"#)
    }
}

impl Display for Callback {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let columns = lines(self.columns.iter().map(|it| Nullable(it.as_deref().map(vector))));
        write!(f, r#"{{"columns": {columns}, "products": {}}}"#, lines(self.products.iter()))
    }
}

impl Display for Product {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, r#"{{"x": {}, "hx": {}}}"#, vector(&self.x), vector(&self.hx))
    }
}

/// A matrix by rows: whole, or each from the diagonal on.
struct Elements<'a>(Matrix<'a>, bool);

impl Display for Elements<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(matrix, is_upper) = *self;
        let columns = move |i| if is_upper { i } else { 0 }..matrix.columns();
        let row = move |i| list(columns(i).map(move |j| Number(matrix.get(i, j))));
        let rows = lines((0..matrix.rows()).map(row));
        write!(f, r#"{{"order": "{}", "rows": {rows}}}"#, Order::of(matrix).name())
    }
}
