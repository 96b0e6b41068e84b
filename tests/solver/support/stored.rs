//! Problems as text, in the format that `data/README.md` describes.

use std::collections::HashMap;
use std::fmt;

use super::dense::{self, Rows};
use super::planted::Planted;
use super::qp::{Qp, Quadratic};

/// One block of a data file.
pub struct Stored<'a> {
    pub name: &'a str,
    pub qp: Qp,
    lines: Lines<'a>,
}

/// The numbers on the lines that begin with each key.
type Lines<'a> = HashMap<&'a str, Rows>;

/// The blocks that follow the file's heading.
pub fn blocks(file: &str) -> Vec<Stored<'_>> {
    let blocks: Vec<_> = file.split("\n\n").skip(1).map(Stored::parse).collect();
    assert!(!blocks.is_empty(), "a file without problems");
    blocks
}

impl<'a> Stored<'a> {
    pub fn parse(block: &'a str) -> Self {
        #[rustfmt::skip]
        const KEYS: [&str; 20] = [
            "bounds", "row", "h", "callback", "r", "f", "b", "c", "start", "by-rows", "minimum",
            "within", "or-inaccurate", "fragile", "infeasible", "unbounded", "x", "y", "root", "units",
        ];
        let mut lines = Lines::new();
        for line in block.lines().filter(|line| !line.starts_with('#')) {
            let (key, rest) = line.split_once(' ').unwrap_or((line, ""));
            assert!(KEYS.contains(&key), "unknown line: {line}");
            lines.entry(key).or_default().push(rest.split_whitespace().flat_map(numbers).collect());
        }
        let name = block.trim_start_matches("# ").split([':', '\n']).next().unwrap();
        Self { name, qp: problem(&lines), lines }
    }

    /// The numbers after `key`, if the block has such a line.
    pub fn line(&self, key: &str) -> Option<&[f64]> {
        self.lines.get(key).map(|rows| &rows[0][..])
    }

    pub fn planted(&self) -> Planted {
        let [x, y] = ["x", "y"].map(|key| self.lines[key][0].clone());
        let root = self.lines.get("root").cloned().unwrap_or_default();
        Planted { qp: self.qp.clone(), x, y, root }
    }
}

fn numbers(word: &str) -> Vec<f64> {
    let (value, count) = word.split_once('*').unwrap_or((word, "1"));
    vec![value.parse().unwrap(); count.parse().unwrap()]
}

fn problem(lines: &Lines) -> Qp {
    let first = |key| lines.get(key).map(|rows| rows[0].clone());
    let mut qp = Qp::new(lines["bounds"][0].as_chunks().0);
    for row in lines.get("row").into_iter().flatten() {
        qp = qp.row(&row[2..], [row[0], row[1]]);
    }
    // Counting from the end of a line serves whole rows and those of a triangle alike.
    let symmetric = |h: &Rows| {
        dense::from_fn(h.len(), h.len(), |i, j| {
            let row = &h[i.min(j)];
            row[row.len() + i.max(j) - h.len()]
        })
    };
    let quadratic = match ["h", "r", "f"].map(|key| lines.get(key)) {
        [Some(h), ..] if lines.contains_key("callback") => Quadratic::Operator(symmetric(h)),
        [Some(h), ..] => Quadratic::Symmetric(symmetric(h)),
        [_, Some(r), _] => Quadratic::Factor(r.clone()),
        [.., Some(f)] => Quadratic::LeastSquares(f.clone(), lines["b"][0].clone()),
        _ => Quadratic::Zero,
    };
    let x0 = first("start").unwrap_or(qp.x0);
    Qp { quadratic, c: first("c"), x0, by_rows: lines.contains_key("by-rows"), ..qp }
}

/// A line whose numbers read back exactly.
fn line(key: &str, values: &[f64]) -> String {
    let word = |run: &[f64]| {
        let number = format!("{:?}", run[0]);
        let count = if run.len() > 1 { format!("*{}", run.len()) } else { String::new() };
        format!(" {}{count}", number.strip_suffix(".0").unwrap_or(&number))
    };
    let runs = values.chunk_by(|a, b| a.to_bits() == b.to_bits());
    format!("{key}{}\n", runs.map(word).collect::<String>())
}

/// The lines of a block, so that a failing case can be kept.
impl fmt::Display for Qp {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut put = |key, values: &[f64]| out.write_str(&line(key, values));
        let (on_variables, on_rows) = self.bounds.split_at(self.n());
        put("bounds", on_variables.as_flattened())?;
        for (row, bounds) in self.a.iter().zip(on_rows) {
            put("row", &[&bounds[..], row].concat())?;
        }
        match &self.quadratic {
            Quadratic::Zero => {}
            Quadratic::Symmetric(h) | Quadratic::Operator(h) => {
                h.iter().enumerate().try_for_each(|(i, row)| put("h", &row[i..]))?;
            }
            Quadratic::Factor(r) => r.iter().try_for_each(|row| put("r", row))?,
            Quadratic::LeastSquares(f, b) => {
                f.iter().try_for_each(|row| put("f", row))?;
                put("b", b)?;
            }
        }
        self.c.iter().try_for_each(|c| put("c", c))?;
        put("start", &self.x0)?;
        let is_callback = matches!(self.quadratic, Quadratic::Operator(_));
        let flags = [("callback", is_callback), ("by-rows", self.by_rows)];
        flags.into_iter().filter(|flag| flag.1).try_for_each(|(key, _)| put(key, &[]))
    }
}
