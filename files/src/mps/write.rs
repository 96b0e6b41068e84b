//! Writes free MPS, with every digit of each number, and aligned as far as those fit the fixed columns.

use std::collections::HashSet;
use std::io::Write;

use denseqp::Weights;
use denseqp::dump::Order;
use denseqp::faer::{ColRef, Mat};

use super::bounds::Relation;
use super::cards::{INFINITY, is_blank};
use crate::{Dense, Error, Model, shown};

pub fn write(out: &mut dyn Write, model: &Model) -> Result<(), Error> {
    refuse_soft_rows(model)?;
    let (objective, sign) = (Objective::of(model)?, model.labels.sign());
    let (columns, rows) = (names(model, false, model.n), names(model, true, model.m()));
    let cost = unique("obj".into(), &mut rows.iter().cloned().collect());
    let bounds =
        |is_row, names: &[String], lower: &[f64], upper: &[f64]| -> Result<Vec<_>, Error> {
            (0..names.len())
                .map(|k| effective_bounds(model, is_row, &names[k], (lower[k], upper[k])))
                .collect()
        };
    let relations: Vec<_> = bounds(true, &rows, &model.row_lower, &model.row_upper)?
        .into_iter()
        .map(|(lower, upper)| Relation::between(lower, upper))
        .collect();

    let mut out = Cards { out, heading: "" };
    writeln!(out.out, "NAME          {}", shown(&model.labels.name))?;
    if model.labels.maximize {
        writeln!(out.out, "OBJSENSE\n    MAX")?;
    }
    writeln!(out.out, "ROWS\n N  {cost}")?;
    rows.iter()
        .zip(&relations)
        .try_for_each(|(name, it)| writeln!(out.out, " {}  {name}", it.0.letter()))?;
    out.heading = "COLUMNS";
    for (j, column) in columns.iter().enumerate() {
        // Even a zero, which declares the column.
        out.put("", [column, &cost], sign * objective.c[j])?;
        for (i, row) in rows.iter().enumerate() {
            out.put_nonzero([column, row], model.a.as_ref().map_or(0.0, |a| a[(i, j)]))?;
        }
    }
    // Some readers insist on this section.
    writeln!(out.out, "RHS")?;
    out.put_nonzero(["RHS", &cost], -model.labels.objective(objective.constant))?;
    rows.iter()
        .zip(&relations)
        .try_for_each(|(row, it)| out.put_nonzero(["RHS", row], it.1.min(INFINITY)))?;
    out.heading = "RANGES";
    for (row, (.., range)) in rows.iter().zip(relations) {
        out.put_nonzero(["RNG", row], range.unwrap_or_default())?;
    }
    out.heading = "BOUNDS";
    for (column, bounds) in columns.iter().zip(bounds(false, &columns, &model.lower, &model.upper)?)
    {
        out.put_bounds(column, bounds)?;
    }
    out.heading = "QUADOBJ";
    if let Some(h) = objective.h {
        for (i, j) in (0..model.n).flat_map(|j| (j..model.n).map(move |i| (i, j))) {
            out.put_nonzero([&columns[j], &columns[i]], sign * h[(i, j)])?;
        }
    }
    Ok(writeln!(out.out, "ENDATA")?)
}

fn refuse_soft_rows(model: &Model) -> Result<(), Error> {
    let weights = || [&model.row_l1, &model.row_l2].into_iter().flatten();
    let is_soft =
        |i: usize| weights().map(|it| it[i]).reduce(f64::max).is_some_and(|it| it < Weights::HARD);
    match (0..model.m()).any(is_soft) {
        true => Err(Error::Content(
            "MPS has no soft rows; write a dump, whose name ends in .json".into(),
        )),
        false => Ok(()),
    }
}

/// The bounds, infinite where the options make them so. A range cannot be negative.
fn effective_bounds(
    model: &Model,
    is_row: bool,
    name: &str,
    (lower, upper): (f64, f64),
) -> Result<(f64, f64), Error> {
    let infinity = model.options.infinite_bound;
    let is_lost = |bound: f64| (INFINITY..infinity).contains(&bound.abs());
    let is_crossed = is_row && lower > upper;
    if !(lower < infinity && upper > -infinity) || is_lost(lower) || is_lost(upper) || is_crossed {
        return Err(Error::Content(format!(
            "MPS cannot hold the bounds {lower:?} and {upper:?} of {name}"
        )));
    }
    Ok((
        if lower > -infinity { lower } else { f64::NEG_INFINITY },
        if upper < infinity { upper } else { f64::INFINITY },
    ))
}

/// `constant + c'x + x'Hx/2`, whichever form the model has.
struct Objective {
    constant: f64,
    c: Vec<f64>,
    h: Option<Dense>,
}

impl Objective {
    fn of(model: &Model) -> Result<Self, Error> {
        let mut c = model.c.clone().unwrap_or_else(|| vec![0.0; model.n]);
        let Some((f, b)) = model.factor() else {
            return Ok(Self { constant: 0.0, c, h: model.hessian()? });
        };
        let (f, b) = (f.view(), b.unwrap_or_default());
        for (j, c) in c.iter_mut().enumerate() {
            *c -= f.col(j).iter().zip(b).map(|(f, b)| f * b).sum::<f64>();
        }
        let gram: Mat<f64> = f.transpose() * f;
        let h = Dense::from_fn(gram.shape(), Order::Columns, |i, j| gram[(i, j)])?;
        Ok(Self { constant: ColRef::from_slice(b).squared_norm_l2() / 2.0, c, h: Some(h) })
    }
}

/// The model's own, but distinct, and without what would end a field or begin a comment.
fn names(model: &Model, is_row: bool, count: usize) -> Vec<String> {
    let mut taken = HashSet::new();
    let plain = |name: &str| {
        let name = name.replace(|c: char| c.is_control() || is_blank(c), "_");
        let is_special = name.is_empty() || name.starts_with(['$', '*', '#']);
        if is_special { format!("_{name}") } else { name }
    };
    (0..count).map(|k| unique(plain(&model.labels.name_of(is_row, k)), &mut taken)).collect()
}

fn unique(mut name: String, taken: &mut HashSet<String>) -> String {
    while !taken.insert(name.clone()) {
        name += &format!("_{}", taken.len());
    }
    name
}

/// The lines of data, after a `heading` that only a section with any gets.
struct Cards<'a> {
    out: &'a mut dyn Write,
    heading: &'static str,
}

impl Cards<'_> {
    fn line(&mut self, text: std::fmt::Arguments<'_>) -> Result<(), Error> {
        if !self.heading.is_empty() {
            writeln!(self.out, "{}", std::mem::take(&mut self.heading))?;
        }
        Ok(writeln!(self.out, " {text}")?)
    }

    fn put(&mut self, kind: &str, [first, second]: [&str; 2], value: f64) -> Result<(), Error> {
        if !value.is_finite() {
            return Err(Error::Content(format!("MPS cannot hold {value} for {first}, {second}")));
        }
        self.line(format_args!("{kind:2} {first:8}  {second:8}  {:?}", value + 0.0))
    }

    fn put_nonzero(&mut self, names: [&str; 2], value: f64) -> Result<(), Error> {
        if value == 0.0 { Ok(()) } else { self.put("", names, value) }
    }

    fn put_bounds(&mut self, column: &str, (lower, upper): (f64, f64)) -> Result<(), Error> {
        if lower == upper {
            return self.put("FX", ["BND", column], lower);
        } else if lower.is_infinite() {
            self.line(format_args!(
                "{} BND       {column}",
                if upper.is_infinite() { "FR" } else { "MI" }
            ))?;
        } else if lower != 0.0 || upper < 0.0 {
            self.put("LO", ["BND", column], lower)?;
        }
        if upper.is_finite() { self.put("UP", ["BND", column], upper) } else { Ok(()) }
    }
}
