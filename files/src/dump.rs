//! Reads the dumps that the library writes, and has it write a model as one.

use std::collections::BTreeMap;
use std::{fmt, io};

use denseqp::dump::{Callback, Ending, FORMAT, Order, Previous, Product, Record, VERSION};
use denseqp::{ConstraintState, Options};
use serde::Deserialize;
use serde::de::{self, Deserializer, IgnoredAny, Unexpected};
use serde_json::json;

use crate::model::check_len;
use crate::{Dense, Error, Labels, Model, Quadratic, Reading, shown};

/// What every version has.
#[derive(Deserialize)]
struct Heading {
    format: Option<String>,
    version: Option<u32>,
}

/// A misspelt key would change the problem, and so is refused.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Dump {
    #[serde(rename = "format")]
    _format: IgnoredAny,
    #[serde(rename = "version")]
    _version: IgnoredAny,
    #[serde(rename = "library")]
    _library: Option<IgnoredAny>,
    n: usize,
    m: usize,
    #[serde(rename = "H")]
    h: Option<Rows>,
    #[serde(rename = "R")]
    r: Option<Rows>,
    #[serde(rename = "F")]
    f: Option<Rows>,
    #[serde(rename = "A")]
    a: Option<Rows>,
    callback: Option<Answers>,
    b: Option<Reals>,
    c: Option<Reals>,
    lower: Option<Reals>,
    upper: Option<Reals>,
    row_lower: Option<Reals>,
    row_upper: Option<Reals>,
    row_l1: Option<Reals>,
    row_l2: Option<Reals>,
    x0: Option<Reals>,
    states0: Option<Vec<i32>>,
    previous: Option<Last>,
    options: Option<BTreeMap<String, Option<Real>>>,
    ending: Option<Ended>,
    name: Option<String>,
    variable_names: Option<Vec<String>>,
    row_names: Option<Vec<String>>,
    maximize: Option<bool>,
    constant: Option<f64>,
}

#[derive(Deserialize)]
struct Rows {
    order: String,
    rows: Vec<Reals>,
}

#[derive(Deserialize)]
struct Answers {
    columns: Vec<Option<Reals>>,
    products: Vec<Answer>,
}

#[derive(Deserialize)]
struct Answer {
    x: Reals,
    hx: Reals,
}

#[derive(Deserialize)]
struct Last {
    with_factors: bool,
    x: Reals,
    states: Vec<i32>,
}

#[derive(Deserialize)]
struct Ended {
    status: String,
    iterations: usize,
    objective: Real,
    reused_factors: bool,
    x: Reals,
}

pub fn read(text: &[u8], reading: &Reading) -> Result<Model, Error> {
    let refuse = |cause: String| Err(Error::Content(cause));
    match parse(text)? {
        Heading { format: Some(format), version: Some(version) } if format == FORMAT => {
            if version != VERSION {
                return refuse(format!(
                    "this dump has version {version}, and this denseqp reads version {VERSION}"
                ));
            }
        }
        _ => {
            return refuse(format!(
                "this is JSON, but no dump: it lacks \"format\": \"{FORMAT}\", or the version"
            ));
        }
    }
    let it: Dump = parse(text)?;
    let (n, m) = (it.n, it.m);
    let factor_rows = it.r.as_ref().or(it.f.as_ref()).map(|it| it.rows.len());
    let hessian_rows =
        factor_rows.unwrap_or(if it.h.is_some() || it.callback.is_some() { n } else { 0 });
    reading.check_problem(n, m, hessian_rows as f64 * n as f64)?;
    check_len("A", it.a.as_ref().map_or(0, |a| a.rows.len()), m)?;
    let quadratic = match (it.h, it.r, it.f, it.callback, it.b) {
        (None, None, None, None, None) => Quadratic::Zero,
        (Some(h), None, None, None, None) => {
            Quadratic::Symmetric(h.dense("H", h.rows.len().min(n), true)?)
        }
        (None, Some(r), None, None, None) => Quadratic::Factor(r.dense("R", n, true)?),
        (None, None, Some(f), None, b) => {
            Quadratic::LeastSquares(f.dense("F", n, false)?, b.map(Vec::from))
        }
        (None, None, None, Some(answers), None) => Quadratic::Callback(answers.into()),
        _ => {
            return refuse(
                "only one of H, R, F and callback may be given, and b only with F".into(),
            );
        }
    };
    let bounds =
        |given: Option<Reals>, none: f64, len| given.map_or_else(|| vec![none; len], Vec::from);
    let mut model = Model {
        n,
        quadratic,
        c: it.c.map(Vec::from),
        a: it.a.map(|a| a.dense("A", n, false)).transpose()?,
        lower: bounds(it.lower, f64::NEG_INFINITY, n),
        upper: bounds(it.upper, f64::INFINITY, n),
        row_lower: bounds(it.row_lower, f64::NEG_INFINITY, m),
        row_upper: bounds(it.row_upper, f64::INFINITY, m),
        row_l1: it.row_l1.map(Vec::from),
        row_l2: it.row_l2.map(Vec::from),
        x0: it.x0.map(Vec::from),
        states0: it.states0.map(|codes| states("states0", codes)).transpose()?,
        previous: it.previous.map(Previous::try_from).transpose()?,
        labels: Labels {
            name: it.name.unwrap_or_default(),
            variable_names: it.variable_names.unwrap_or_default(),
            row_names: it.row_names.unwrap_or_default(),
            maximize: it.maximize.unwrap_or_default(),
            constant: it.constant.unwrap_or_default(),
        },
        ending: it.ending.map(Ending::try_from).transpose()?,
        ..Model::default()
    };
    for (name, value) in it.options.unwrap_or_default() {
        let Some(field) = Options::FIELDS.iter().find(|field| field.name == name) else {
            return refuse(format!("this denseqp has no option {}", shown(name)));
        };
        if (field.set)(&mut model.options, value.map(|it| it.0)).is_none() {
            return refuse(format!("option {name} cannot be {}", json!(value.map(|it| it.0))));
        }
    }
    model.check().map(|()| model)
}

pub fn write(out: &mut dyn io::Write, model: &Model) -> io::Result<()> {
    let Labels { name, variable_names, row_names, maximize, constant } = &model.labels;
    let labels = [
        ("name", json!(name)),
        ("variable_names", json!(variable_names)),
        ("row_names", json!(row_names)),
        ("maximize", json!(maximize)),
        ("constant", json!(constant)),
    ];
    Record {
        problem: &model.problem(),
        options: &model.options,
        callback: if let Quadratic::Callback(callback) = &model.quadratic {
            Some(callback)
        } else {
            None
        },
        x0: model.x0.as_deref(),
        states0: model.states0.as_deref(),
        previous: model.previous.as_ref(),
        ending: model.ending.as_ref(),
        labels: &labels.map(|(key, value)| (key, value.to_string())),
    }
    .write(out)
}

fn parse<'a, T: Deserialize<'a>>(text: &'a [u8]) -> Result<T, Error> {
    serde_json::from_slice(text).map_err(|error| {
        let (message, column) = (error.to_string(), error.column());
        let cause = message.rsplit_once(" at line ").map_or(&*message, |it| it.0);
        Error::Line(error.line(), format!("{}, at column {column}", shown(cause)))
    })
}

fn states(name: &str, codes: Vec<i32>) -> Result<Vec<ConstraintState>, Error> {
    let state = |(j, code)| {
        ConstraintState::from_code(code)
            .ok_or_else(|| Error::Content(format!("{name}[{j}] is {code}, which is no state")))
    };
    codes.into_iter().enumerate().map(state).collect()
}

impl Rows {
    /// If it `is_upper`, each row is listed from the diagonal on.
    fn dense(&self, name: &str, columns: usize, is_upper: bool) -> Result<Dense, Error> {
        let order = Order::ALL.into_iter().find(|it| it.name() == self.order);
        let order = order.ok_or_else(|| {
            Error::Content(format!("{name} has the unknown order {}", shown(&self.order)))
        })?;
        let first = |i: usize| if is_upper { i.min(columns) } else { 0 };
        for (i, row) in self.rows.iter().enumerate() {
            check_len(&format!("{name}[{i}]"), row.0.len(), columns - first(i))?;
        }
        Dense::from_fn((self.rows.len(), columns), order, |i, j| {
            j.checked_sub(first(i)).map_or(0.0, |k| self.rows[i].0[k].0)
        })
    }
}

impl From<Answers> for Callback {
    fn from(Answers { columns, products }: Answers) -> Self {
        Self {
            columns: columns.into_iter().map(|it| it.map(Vec::from)).collect(),
            products: products
                .into_iter()
                .map(|it| Product { x: it.x.into(), hx: it.hx.into() })
                .collect(),
        }
    }
}

impl TryFrom<Last> for Previous {
    type Error = Error;

    fn try_from(it: Last) -> Result<Self, Error> {
        Ok(Self {
            x: it.x.into(),
            states: states("states", it.states)?,
            with_factors: it.with_factors,
        })
    }
}

impl TryFrom<Ended> for Ending {
    type Error = Error;

    fn try_from(
        Ended { status, iterations, objective, reused_factors, x }: Ended,
    ) -> Result<Self, Error> {
        // It is written back without escapes.
        if !status.bytes().all(|it| it.is_ascii_lowercase() || it == b'_') {
            return Err(Error::Content(format!("{} is no status", shown(status))));
        }
        Ok(Self { status, iterations, objective: objective.0, x: x.into(), reused_factors })
    }
}

#[derive(Deserialize)]
struct Reals(Vec<Real>);

impl From<Reals> for Vec<f64> {
    fn from(reals: Reals) -> Self {
        reals.0.into_iter().map(|it| it.0).collect()
    }
}

/// A number, or the string for one that JSON lacks.
#[derive(Clone, Copy)]
struct Real(f64);

impl<'de> Deserialize<'de> for Real {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        source.deserialize_any(RealVisitor).map(Self)
    }
}

struct RealVisitor;

impl de::Visitor<'_> for RealVisitor {
    type Value = f64;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(r#"a number, "inf", "-inf" or "NaN""#)
    }

    fn visit_f64<E>(self, value: f64) -> Result<f64, E> {
        Ok(value)
    }

    fn visit_i64<E>(self, value: i64) -> Result<f64, E> {
        Ok(value as f64)
    }

    fn visit_u64<E>(self, value: u64) -> Result<f64, E> {
        Ok(value as f64)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<f64, E> {
        text.parse().map_err(|_| E::invalid_value(Unexpected::Str(text), &self))
    }
}
