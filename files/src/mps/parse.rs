//! The sections of an MPS file, line by line.

use bstr::ByteSlice;

use super::bounds::{Bound, Relation};
use super::cards::{self, Cause, Layout, Word, coefficient, is, limit, quoted};
use super::sheet::{Column, Entry, Row, Sheet};
use crate::{Error, Reading};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Section {
    #[default]
    None,
    Name,
    Sense,
    ObjectiveName,
    Rows,
    Columns,
    Sides,
    Ranges,
    Bounds,
    Triangle,
    Square,
    End,
    /// What it holds.
    Unsupported(&'static str),
}

const SECTIONS: &[(&str, Section)] = &[
    ("NAME", Section::Name),
    ("OBJSENSE", Section::Sense),
    ("OBJNAME", Section::ObjectiveName),
    ("ROWS", Section::Rows),
    ("COLUMNS", Section::Columns),
    ("RHS", Section::Sides),
    ("RANGES", Section::Ranges),
    ("BOUNDS", Section::Bounds),
    ("QUADOBJ", Section::Triangle),
    ("QSECTION", Section::Triangle),
    ("HESSIAN", Section::Triangle),
    ("QMATRIX", Section::Square),
    ("ENDATA", Section::End),
    ("QCMATRIX", Section::Unsupported("quadratic constraints")),
    ("CSECTION", Section::Unsupported("cones")),
    ("SOS", Section::Unsupported("special ordered sets")),
    ("INDICATORS", Section::Unsupported("indicator constraints")),
];

/// After every so many lines, a problem that is already too large is refused without reading on.
const LINES_BETWEEN_CHECKS: usize = 1 << 20;

pub fn parse<'a>(text: &'a [u8], layout: Layout, reading: &Reading) -> Result<Sheet<'a>, Error> {
    let (mut parser, mut fields) = (Parser::default(), Vec::new());
    for (number, line) in cards::lines(text) {
        parser.line = number;
        parser
            .card(layout.card(line), layout, &mut fields)
            .map_err(|cause| Error::Line(number, cause))?;
        if number % LINES_BETWEEN_CHECKS == 0 {
            let (n, m) = (parser.sheet.columns.len().max(1), parser.sheet.rows.len());
            let so_far = |error| Error::TooLarge(format!("by line {number} already, {error}"));
            reading.check_problem(n, m, 0.0).map_err(so_far)?;
        }
        if parser.has_ended && parser.section == Section::Rows {
            parser.sheet.notes.push((number, "another problem begins here, and is ignored".into()));
            return Ok(parser.sheet);
        }
    }
    let cause = match parser.section {
        Section::End => return Ok(parser.sheet),
        Section::None => "the file is empty, or has only comments",
        _ => "the file ends without ENDATA, so it may be cut short",
    };
    Err(Error::Line(parser.line.max(1), cause.into()))
}

#[derive(Default)]
struct Parser<'a> {
    sheet: Sheet<'a>,
    line: usize,
    section: Section,
    has_ended: bool,
    /// Whether the last marker has begun a run of integers.
    is_integer: bool,
    last_column: Word<'a>,
    /// For RHS, RANGES and BOUNDS: the set that is read, and whether another has been seen.
    sets: [Option<(Word<'a>, bool)>; 3],
}

impl<'a> Parser<'a> {
    fn card(
        &mut self,
        card: &'a [u8],
        layout: Layout,
        fields: &mut Vec<Word<'a>>,
    ) -> Result<(), Cause> {
        if card.starts_with(b"*") {
            if card.get(..10).is_some_and(|start| is(start, "*SENSE:MAX")) {
                self.sheet.sense_comment = Some(self.line);
            }
            return Ok(());
        }
        fields.clear();
        fields.extend(cards::free_fields(card));
        self.drop_comment(fields);
        if fields.is_empty() {
            return Ok(());
        } else if let Some(section) = self.heading(card, fields) {
            return self.begin(section, card, fields);
        } else if self.section == Section::End {
            return Ok(());
        } else if matches!(self.section, Section::None | Section::Name) {
            let kind = if card.contains(&0) {
                "; this is no text, or is UTF-16 without its mark"
            } else {
                ""
            };
            return Err(format!(
                "expected a section such as NAME or ROWS, but found {}{kind}",
                quoted(fields[0])
            ));
        }
        let takes_one = matches!(self.section, Section::Sense | Section::ObjectiveName);
        if fields.len() == 1 && !takes_one && !cards::is_indented(card) {
            return Err(format!("{} is no section that denseqp knows", quoted(fields[0])));
        }
        if layout == Layout::Fixed && self.section != Section::Sense {
            let mut all = cards::fixed_fields(card)?;
            if all[1].is_empty() && self.section == Section::Columns {
                all[1] = self.last_column;
            }
            fields.clear();
            fields.extend(all.into_iter().filter(|field| !field.is_empty()));
        }
        self.data(fields)
    }

    /// A lone `*` or `#` begins one, and so does a later field that starts with `$` or `*`, unless that is a name.
    fn drop_comment(&self, fields: &mut Vec<Word<'a>>) {
        let is_comment = |(k, field): (usize, &Word)| {
            (matches!(*field, b"*" | b"#") || (k >= 2 && matches!(field, [b'$' | b'*', ..])))
                && self.sheet.rows.find(field).or(self.sheet.columns.find(field)).is_none()
        };
        fields.truncate(fields.iter().enumerate().position(is_comment).unwrap_or(fields.len()));
    }

    /// Data may begin in the first column too, and be named like a section, but have more fields.
    fn heading(&self, card: &[u8], fields: &[Word<'_>]) -> Option<Section> {
        let &(_, section) = SECTIONS.iter().find(|it| is(fields[0], it.0))?;
        let is_heading = match section {
            Section::Name => matches!(self.section, Section::None | Section::Sense | Section::End),
            Section::Sides | Section::Ranges | Section::Bounds if cards::is_indented(card) => {
                fields.len() == 1
            }
            _ => fields.len() <= 2 || (!cards::is_indented(card) && is(fields[0], "QSECTION")),
        };
        is_heading.then_some(section)
    }

    fn begin(
        &mut self,
        section: Section,
        card: &'a [u8],
        fields: &[Word<'a>],
    ) -> Result<(), Cause> {
        let (keyword, rest) = (fields[0], cards::trimmed(&cards::trimmed(card)[fields[0].len()..]));
        match section {
            // Some programs put the quadratic term in a part of its own, after ENDATA.
            Section::Name if self.has_ended => return Ok(()),
            Section::Name => self.sheet.name = rest,
            Section::End => self.has_ended = true,
            Section::Unsupported(_) => {}
            Section::Triangle | Section::Square => {
                let row = self
                    .sheet
                    .rows
                    .find(rest)
                    .or(fields.get(1).and_then(|it| self.sheet.rows.find(it)));
                if row.is_some() && row != self.sheet.objective() {
                    return Err(format!(
                        "{} is not the objective, and only that may be quadratic",
                        quoted(rest)
                    ));
                }
            }
            Section::Columns if self.section == Section::None => {
                return Err(format!("{} comes before ROWS", quoted(keyword)));
            }
            _ => {}
        }
        self.section = section;
        match section {
            Section::Sense | Section::ObjectiveName if fields.len() > 1 => self.data(&fields[1..]),
            _ => Ok(()),
        }
    }

    fn data(&mut self, fields: &[Word<'a>]) -> Result<(), Cause> {
        let expected = match (self.section, fields) {
            (Section::Sense, &[word]) => return self.sense(word),
            (Section::ObjectiveName, &[name]) => {
                self.sheet.objective_name = Some((name, self.line));
                return Ok(());
            }
            (Section::Rows, &[kind, name]) => return self.row(kind, name),
            (Section::Columns, &[.., marker, kind])
                if is(unquoted(marker), "MARKER") && self.sheet.rows.find(marker).is_none() =>
            {
                return self.marker(unquoted(kind));
            }
            (Section::Columns, &[name, ref pairs @ ..]) if matches!(pairs.len(), 2 | 4) => {
                return self.column(name, pairs);
            }
            (Section::Sides | Section::Ranges, _) if matches!(fields.len(), 2..=5) => {
                return self.sides(fields);
            }
            (Section::Bounds, &[kind, ref rest @ ..]) if matches!(rest.len(), 1..=3) => {
                return self.bound(kind, rest);
            }
            (Section::Triangle | Section::Square, &[name, ref pairs @ ..])
                if matches!(pairs.len(), 2 | 4) =>
            {
                return self.quadratic(name, pairs);
            }
            (Section::Unsupported(what), _) => {
                return Err(format!("denseqp does not solve problems with {what}"));
            }
            (Section::Rows, _) => "a kind and a name",
            (Section::Columns, _) => "a column, and one or two rows, each with a value",
            (Section::Sides | Section::Ranges, _) => {
                "a set's name, and one or two rows, each with a value"
            }
            (Section::Bounds, _) => "a kind, a set's name, a column and a value",
            (Section::Triangle | Section::Square, _) => "two columns and a value",
            _ => "one word",
        };
        Err(format!("expected {expected}, but found {}", quoted(&fields.join(&b' '))))
    }

    fn sense(&mut self, word: Word<'_>) -> Result<(), Cause> {
        let is_any = |spellings: [&str; 3]| spellings.iter().any(|it| is(word, it));
        let maximize = is_any(["MAX", "MAXIMIZE", "MAXIMISE"]);
        if !(maximize || is_any(["MIN", "MINIMIZE", "MINIMISE"])) {
            return Err(format!("the sense is {}, but must be MIN or MAX", quoted(word)));
        }
        self.sheet.maximize = Some(maximize);
        Ok(())
    }

    fn row(&mut self, kind: Word<'_>, name: Word<'a>) -> Result<(), Cause> {
        let row = Row { relation: Relation::named(kind)?, side: None, range: None };
        if self.sheet.rows.find(name).is_some() {
            return Err(format!("there is already a row {}", quoted(name)));
        }
        self.sheet.rows.add(name, row);
        Ok(())
    }

    fn marker(&mut self, kind: Word<'_>) -> Result<(), Cause> {
        self.is_integer = is(kind, "INTORG");
        if !(self.is_integer || is(kind, "INTEND")) {
            return Err(format!("the marker is {}, but must be INTORG or INTEND", quoted(kind)));
        }
        Ok(())
    }

    fn column(&mut self, name: Word<'a>, pairs: &[Word<'_>]) -> Result<(), Cause> {
        let (line, is_integer) = (self.line, self.is_integer);
        let column = self.sheet.columns.add(name, Column { line, is_integer, ..Column::default() });
        self.last_column = name;
        for &[row, value] in pairs.as_chunks().0 {
            let at = (self.sheet.rows.require(row, "ROWS")?, column);
            self.sheet.linear.push(Entry { at, value: coefficient(value)?, line });
        }
        Ok(())
    }

    /// Whether this is the first set of its section, which is the one that counts. It may go without its name.
    fn is_first_set(&mut self, name: Option<Word<'a>>) -> bool {
        let Some(name) = name else { return true };
        let place = usize::from(self.section == Section::Ranges)
            + 2 * usize::from(self.section == Section::Bounds);
        let (first, has_other) = self.sets[place].get_or_insert((name, false));
        if name != *first && !std::mem::replace(has_other, true) {
            let note = format!(
                "only the first set, {}, is read, and {} is ignored",
                quoted(first),
                quoted(name)
            );
            self.sheet.notes.push((self.line, note));
        }
        name == *first
    }

    fn sides(&mut self, fields: &[Word<'a>]) -> Result<(), Cause> {
        let (set, pairs) = fields.split_at(fields.len() % 2);
        let is_row = |word| self.sheet.rows.find(word).is_some();
        if set.is_empty() && !is_row(pairs[0]) && is_row(pairs[pairs.len() - 1]) {
            return Err(format!("there is no value for {}", quoted(pairs[pairs.len() - 1])));
        }
        let counts = self.is_first_set(set.first().copied());
        for &[name, value] in pairs.as_chunks().0 {
            let (row, value) = (self.sheet.rows.require(name, "ROWS")?, limit(value)?);
            let Row { relation, side, range } = &mut self.sheet.rows[row];
            let is_side = self.section == Section::Sides;
            if counts && *if is_side { side } else { range }.get_or_insert(value) != value {
                return Err(format!("{} already has another value in this section", quoted(name)));
            } else if counts
                && is_side
                && relation.bounds(value, None) != (f64::NEG_INFINITY, f64::INFINITY)
                && value.is_infinite()
            {
                return Err(format!(
                    "no point can meet an infinite right-hand side of {}",
                    quoted(name)
                ));
            }
        }
        Ok(())
    }

    fn bound(&mut self, kind: Word<'_>, rest: &[Word<'a>]) -> Result<(), Cause> {
        let (kind, is_column) =
            (Bound::named(kind)?, |word| self.sheet.columns.find(word).is_some());
        let (set, name, value) = match *rest {
            [set, name, value] => (Some(set), name, Some(value)),
            [name, value] if is_column(name) && (kind.needs_value() || !is_column(value)) => {
                (None, name, Some(value))
            }
            [name, value] if !is_column(value) && limit(value).is_ok() => (None, name, Some(value)),
            [set, name] => (Some(set), name, None),
            _ => (None, rest[0], None),
        };
        let (j, value) =
            (self.sheet.columns.require(name, "COLUMNS")?, value.map(limit).transpose()?);
        if value.is_none() && kind.needs_value() {
            return Err(format!("there is no value for the bound on {}", quoted(name)));
        }
        if self.is_first_set(set) {
            let (it, [lower, upper]) =
                (&mut self.sheet.columns[j], kind.sets(value.unwrap_or_default()));
            (it.lower, it.upper, it.line) = (lower.or(it.lower), upper.or(it.upper), self.line);
            it.is_integer |=
                matches!(kind, Bound::Binary | Bound::IntegerLower | Bound::IntegerUpper);
            it.is_semicontinuous |= kind == Bound::Semicontinuous;
        }
        Ok(())
    }

    fn quadratic(&mut self, name: Word<'_>, pairs: &[Word<'_>]) -> Result<(), Cause> {
        let Sheet { columns, triangle, square, .. } = &mut self.sheet;
        let entries = if self.section == Section::Square { square } else { triangle };
        for &[other, value] in pairs.as_chunks().0 {
            let at = (columns.require(name, "COLUMNS")?, columns.require(other, "COLUMNS")?);
            entries.push(Entry { at, value: coefficient(value)?, line: self.line });
        }
        Ok(())
    }
}

fn unquoted(word: Word<'_>) -> Word<'_> {
    word.trim_with(|c| matches!(c, '\'' | '"' | '\u{2018}' | '\u{2019}'))
}
