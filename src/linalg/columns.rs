//! Column-major storage with padded columns.

use faer::{MatMut, MatRef};

/// A matrix whose columns lie `stride` doubles apart. Its owner knows how much of it is in use.
pub struct Columns<'w> {
    pub(super) data: &'w mut [f64],
    pub(super) stride: usize,
}

/// A read-only window on [`Columns`].
#[derive(Clone, Copy)]
pub struct ColumnsRef<'a> {
    pub(super) data: &'a [f64],
    pub(super) stride: usize,
}

impl<'w> Columns<'w> {
    pub fn new(data: &'w mut [f64], stride: usize) -> Self {
        Self { data, stride }
    }

    /// The storage, for use as scratch of any shape.
    pub fn storage(&mut self) -> &mut [f64] {
        self.data
    }

    #[inline(always)]
    pub fn view(&self) -> ColumnsRef<'_> {
        ColumnsRef { data: self.data, stride: self.stride }
    }

    /// The window whose first element is at (`row`, `column`).
    #[inline(always)]
    pub fn window(&self, row: usize, column: usize) -> ColumnsRef<'_> {
        let start = (column * self.stride + row).min(self.data.len());
        ColumnsRef { data: &self.data[start..], stride: self.stride }
    }

    /// The columns before `column`, and those from it on.
    pub fn split(&mut self, column: usize) -> (Columns<'_>, Columns<'_>) {
        let (left, right) = self.data.split_at_mut(column * self.stride);
        (Columns::new(left, self.stride), Columns::new(right, self.stride))
    }

    #[inline(always)]
    pub fn column(&self, j: usize) -> &[f64] {
        &self.data[j * self.stride..][..self.stride]
    }

    #[inline(always)]
    pub fn column_mut(&mut self, j: usize) -> &mut [f64] {
        &mut self.data[j * self.stride..][..self.stride]
    }

    /// Copies `count` columns from `from` on, so that they start at `to`.
    pub fn move_columns(&mut self, from: usize, to: usize, count: usize) {
        self.data.copy_within(from * self.stride..(from + count) * self.stride, to * self.stride);
    }

    pub fn swap_columns(&mut self, i: usize, j: usize) {
        if i != j {
            let (mut left, mut right) = self.split(i.max(j));
            left.column_mut(i.min(j)).swap_with_slice(right.column_mut(0));
        }
    }

    /// The leading `rows` by `columns` part, for blocked operations.
    pub fn part(&self, rows: usize, columns: usize) -> MatRef<'_, f64> {
        MatRef::from_column_major_slice_with_stride(self.data, rows, columns, self.stride)
    }

    pub fn part_mut(&mut self, rows: usize, columns: usize) -> MatMut<'_, f64> {
        let whole = &mut self.data[..self.stride * columns];
        MatMut::from_column_major_slice_mut(whole, self.stride, columns).subrows_mut(0, rows)
    }
}

impl std::ops::Index<(usize, usize)> for Columns<'_> {
    type Output = f64;

    #[inline(always)]
    fn index(&self, (row, column): (usize, usize)) -> &f64 {
        &self.data[column * self.stride + row]
    }
}

impl std::ops::IndexMut<(usize, usize)> for Columns<'_> {
    #[inline(always)]
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut f64 {
        &mut self.data[column * self.stride + row]
    }
}

impl<'a> ColumnsRef<'a> {
    /// The first `height` elements of column `j`.
    #[inline(always)]
    pub fn top(self, j: usize, height: usize) -> &'a [f64] {
        &self.data[j * self.stride..][..height]
    }
}
