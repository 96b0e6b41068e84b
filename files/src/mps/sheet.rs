//! What an MPS file says, before any matrix is made of it.

use std::collections::HashMap;
use std::ops::{Deref, DerefMut};

use super::bounds::Relation;
use super::cards::{Cause, Word, quoted};

#[derive(Default)]
pub struct Sheet<'a> {
    pub name: Word<'a>,
    /// What OBJSENSE says.
    pub maximize: Option<bool>,
    /// The line of a comment that says so, as PuLP writes it.
    pub sense_comment: Option<usize>,
    /// What OBJNAME says, and on which line.
    pub objective_name: Option<(Word<'a>, usize)>,
    pub rows: Named<'a, Row>,
    pub columns: Named<'a, Column>,
    /// Those of the objective's row too.
    pub linear: Vec<Entry>,
    /// Each stands for its mirror image too.
    pub triangle: Vec<Entry>,
    /// From QMATRIX, which has both triangles.
    pub square: Vec<Entry>,
    pub notes: Vec<(usize, String)>,
}

impl Sheet<'_> {
    /// The row that OBJNAME names, or else the first N row.
    pub fn objective(&self) -> Option<usize> {
        match self.objective_name {
            Some((name, _)) => self.rows.find(name),
            None => self.rows.iter().position(|row| row.relation == Relation::None),
        }
    }
}

pub struct Row {
    pub relation: Relation,
    pub side: Option<f64>,
    pub range: Option<f64>,
}

#[derive(Default)]
pub struct Column {
    pub lower: Option<f64>,
    pub upper: Option<f64>,
    /// That of its last bound, or else of its first entry.
    pub line: usize,
    pub is_integer: bool,
    pub is_semicontinuous: bool,
}

#[derive(Clone, Copy)]
pub struct Entry {
    pub at: (usize, usize),
    pub value: f64,
    pub line: usize,
}

/// The rows or the columns, in the order in which they first appear.
pub struct Named<'a, T> {
    pub names: Vec<Word<'a>>,
    items: Vec<T>,
    numbers: HashMap<Word<'a>, usize>,
}

impl<'a, T> Named<'a, T> {
    pub fn find(&self, name: Word<'_>) -> Option<usize> {
        self.numbers.get(name).copied()
    }

    /// The same, for a name that this `section` must have had.
    pub fn require(&self, name: Word<'_>, section: &str) -> Result<usize, Cause> {
        self.find(name).ok_or_else(|| format!("{} is not named in {section}", quoted(name)))
    }

    /// Returns its number. One of that name stays as it is.
    pub fn add(&mut self, name: Word<'a>, item: T) -> usize {
        *self.numbers.entry(name).or_insert_with(|| {
            self.names.push(name);
            self.items.push(item);
            self.items.len() - 1
        })
    }
}

impl<T> Default for Named<'_, T> {
    fn default() -> Self {
        Self { names: Vec::new(), items: Vec::new(), numbers: HashMap::new() }
    }
}

impl<T> Deref for Named<'_, T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T> DerefMut for Named<'_, T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}
