//! Makes the dense problem of what a file says.

use denseqp::dump::Order;

use super::bounds::Relation;
use super::cards::{Word, quoted};
use super::sheet::{Column, Entry, Sheet};
use crate::{Dense, Error, Labels, Model, Quadratic, Reading};

/// Of an element of QMATRIX: how far its mirror image may differ, for having been printed with six digits.
const PRINTED_ERROR: f64 = 2e-5;

/// So many of the integer variables are named.
const NAMED_INTEGERS: usize = 5;

pub fn model(mut sheet: Sheet<'_>, reading: &Reading) -> Result<Model, Error> {
    if !reading.relax {
        refuse_integers(&sheet)?;
    }
    let objective = objective(&sheet)?;
    let constraints: Vec<_> =
        (0..sheet.rows.len()).filter(|&i| sheet.rows[i].relation != Relation::None).collect();
    let (n, m) = (sheet.columns.len(), constraints.len());
    let is_quadratic = !(sheet.triangle.is_empty() && sheet.square.is_empty());
    reading.check_problem(n, m, if is_quadratic { n as f64 * n as f64 } else { 0.0 })?;
    refuse_repeats(&mut sheet)?;

    let maximize = sheet.maximize.unwrap_or(reading.maximize);
    if let Some(line) = sheet.sense_comment.filter(|_| !maximize && sheet.maximize.is_none()) {
        let note = "only a comment says to maximize, so this is minimized; add OBJSENSE, or ask to maximize";
        sheet.notes.push((line, note.into()));
    }
    let text = |name: Word| String::from_utf8_lossy(name).into_owned();
    let labels = Labels {
        name: text(sheet.name),
        variable_names: sheet.columns.names.iter().copied().map(text).collect(),
        row_names: constraints.iter().map(|&i| text(sheet.rows.names[i])).collect(),
        maximize,
        constant: 0.0 - objective.and_then(|i| sheet.rows[i].side).unwrap_or_default(),
    };

    let (mut c, mut a) = (vec![0.0; n], Dense::zeros((m, n), Order::Columns)?);
    for &Entry { at: (row, j), value, .. } in &sheet.linear {
        if Some(row) == objective {
            c[j] = labels.sign() * value;
        } else if let Ok(i) = constraints.binary_search(&row) {
            a[(i, j)] = value;
        }
    }
    let rows = constraints.iter().map(|&i| &sheet.rows[i]);
    let (row_lower, row_upper) =
        rows.map(|it| it.relation.bounds(it.side.unwrap_or_default(), it.range)).unzip();
    let (lower, upper) = bounds(&mut sheet);
    let hessian = is_quadratic.then(|| hessian(&mut sheet, labels.sign())).transpose()?;
    sheet.notes.sort();
    let model = Model {
        n,
        quadratic: hessian.map_or(Quadratic::Zero, Quadratic::Symmetric),
        c: c.iter().any(|&it| it != 0.0).then_some(c),
        a: (m > 0).then_some(a),
        lower,
        upper,
        row_lower,
        row_upper,
        labels,
        notes: sheet.notes.iter().map(|(line, note)| format!("line {line}: {note}")).collect(),
        bound_lines: sheet.columns.iter().map(|it| it.line).collect(),
        ..Model::default()
    };
    model.check().map(|()| model)
}

fn refuse_integers(sheet: &Sheet<'_>) -> Result<(), Error> {
    let columns = sheet.columns.iter().zip(&sheet.columns.names);
    let found: Vec<_> = columns.filter(|(it, _)| it.is_integer || it.is_semicontinuous).collect();
    if found.is_empty() {
        return Ok(());
    }
    let kind = if found.iter().any(|it| it.0.is_semicontinuous) {
        "integer or semicontinuous"
    } else {
        "integer"
    };
    let names: Vec<_> = found.iter().take(NAMED_INTEGERS).map(|it| quoted(it.1)).collect();
    let more = found.len() - names.len();
    let more = if more > 0 { format!(" and {more} more") } else { String::new() };
    Err(Error::Integers(format!("there are {kind} variables: {}{more}", names.join(", "))))
}

fn objective(sheet: &Sheet<'_>) -> Result<Option<usize>, Error> {
    let row = sheet.objective().filter(|&i| sheet.rows[i].relation == Relation::None);
    match sheet.objective_name {
        Some((name, line)) if row.is_none() => {
            Err(Error::Line(line, format!("{} is no N row", quoted(name))))
        }
        _ => Ok(row),
    }
}

/// Some programs add a repeated coefficient, and some keep the first or the last.
fn refuse_repeats(sheet: &mut Sheet<'_>) -> Result<(), Error> {
    sheet.linear.sort_by_key(|it| (it.at.1, it.at.0));
    let repeats = sheet.linear.windows(2).filter(|pair| pair[0].at == pair[1].at);
    let Some(&[first, Entry { at: (i, j), line, .. }]) = repeats.min_by_key(|pair| pair[1].line)
    else {
        return Ok(());
    };
    let (row, column) = (quoted(sheet.rows.names[i]), quoted(sheet.columns.names[j]));
    Err(Error::Line(
        line,
        format!("{column} already has a coefficient in {row}, on line {}", first.line),
    ))
}

fn bounds(sheet: &mut Sheet<'_>) -> (Vec<f64>, Vec<f64>) {
    let is_negative = |it: &Column| it.lower.is_none() && it.upper.is_some_and(|upper| upper < 0.0);
    let is_binary = |it: &Column| it.is_integer && it.lower.or(it.upper).is_none();
    for (found, note) in [
        (
            sheet.columns.iter().position(is_negative),
            "has a negative upper bound and no lower one, so any such is unbounded below",
        ),
        (
            sheet.columns.iter().position(is_binary),
            "is an integer without bounds, so any such lies from 0 to 1",
        ),
    ] {
        sheet.notes.extend(found.map(|j| {
            (sheet.columns[j].line, format!("{} {note}", quoted(sheet.columns.names[j])))
        }));
    }
    let bounds = |it: &Column| {
        let lower = it.lower.unwrap_or(if is_negative(it) { f64::NEG_INFINITY } else { 0.0 });
        let upper = it.upper.unwrap_or(if is_binary(it) { 1.0 } else { f64::INFINITY });
        if it.is_semicontinuous { (lower.min(0.0), upper.max(0.0)) } else { (lower, upper) }
    };
    sheet.columns.iter().map(bounds).unzip()
}

/// Its upper triangle, times `sign`. Repeated entries are added.
fn hessian(sheet: &mut Sheet<'_>, sign: f64) -> Result<Dense, Error> {
    let n = sheet.columns.len();
    let mut h = Dense::zeros((n, n), Order::Columns)?;
    let is_square = !sheet.square.is_empty();
    if let (Some(one), Some(both)) = (sheet.triangle.first(), sheet.square.first()) {
        let cause = "the quadratic term is given twice: as QMATRIX, and as one triangle";
        return Err(Error::Line(one.line.max(both.line), cause.into()));
    }
    let entries = if is_square { &sheet.square } else { &sheet.triangle };
    entries.iter().for_each(|it| h[it.at] += sign * it.value);

    let mut off_diagonal = entries.iter().filter(|it| it.at.0 != it.at.1 && it.value != 0.0);
    let first = off_diagonal.clone().next();
    let differs =
        |(i, j): (usize, usize)| (h[(i, j)] - h[(j, i)]).abs() > PRINTED_ERROR * h[(i, j)].abs();
    match (off_diagonal.find(|it| differs(it.at)), first) {
        (Some(&Entry { at: (i, j), line, .. }), _) if is_square => {
            let ([one, other], [row, column]) = (
                [h[(i, j)], h[(j, i)]].map(|it| sign * it + 0.0),
                [i, j].map(|k| quoted(sheet.columns.names[k])),
            );
            let cause = format!(
                "QMATRIX has {one:?} for {row}, {column}, but {other:?} for {column}, {row}"
            );
            return Err(Error::Line(
                line,
                cause + "; for one triangle alone, name the section QUADOBJ",
            ));
        }
        (None, Some(first)) if !is_square => {
            let note = "this section has both triangles, and they are added; for the whole matrix, name it QMATRIX";
            sheet.notes.push((first.line, note.into()));
        }
        _ => {}
    }
    for (i, j) in (0..n).flat_map(|j| (0..j).map(move |i| (i, j))) {
        h[(i, j)] = if is_square { h[(i, j)].midpoint(h[(j, i)]) } else { h[(i, j)] + h[(j, i)] };
    }
    Ok(h)
}
