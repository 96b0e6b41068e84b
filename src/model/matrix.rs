//! A borrowed view of a caller's matrix.

use faer::{Mat, MatRef};

use super::Error;

/// A borrowed matrix in any memory order. An array of rows, a [`faer::MatRef`] or a reference to a
/// [`faer::Mat`] converts with `into()`.
#[derive(Clone, Copy, Debug)]
pub struct Matrix<'a>(pub(crate) MatRef<'a, f64>);

impl<'a> Matrix<'a> {
    /// A matrix stored column after column, with no gaps.
    ///
    /// # Errors
    /// [`Error::MatrixStorage`] unless `values` has exactly `rows * columns` elements.
    pub fn column_major(values: &'a [f64], rows: usize, columns: usize) -> Result<Self, Error> {
        check_storage(values, rows, columns)?;
        Ok(Self(MatRef::from_column_major_slice(values, rows, columns)))
    }

    /// A matrix stored row after row, with no gaps.
    ///
    /// # Errors
    /// [`Error::MatrixStorage`] unless `values` has exactly `rows * columns` elements.
    pub fn row_major(values: &'a [f64], rows: usize, columns: usize) -> Result<Self, Error> {
        check_storage(values, rows, columns)?;
        Ok(Self(MatRef::from_row_major_slice(values, rows, columns)))
    }

    /// The same elements with rows and columns exchanged, which turns a lower triangle into an
    /// upper one.
    #[must_use]
    pub fn transpose(self) -> Self {
        Self(self.0.transpose())
    }

    /// One element.
    ///
    /// # Panics
    /// If the matrix has no such element.
    pub fn get(&self, row: usize, column: usize) -> f64 {
        self.0[(row, column)]
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.0.nrows()
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.0.ncols()
    }
}

impl<'a> From<MatRef<'a, f64>> for Matrix<'a> {
    fn from(view: MatRef<'a, f64>) -> Self {
        Self(view)
    }
}

impl<'a> From<&'a Mat<f64>> for Matrix<'a> {
    fn from(matrix: &'a Mat<f64>) -> Self {
        Self(matrix.as_ref())
    }
}

impl<'a, const ROWS: usize, const COLUMNS: usize> From<&'a [[f64; COLUMNS]; ROWS]> for Matrix<'a> {
    fn from(rows: &'a [[f64; COLUMNS]; ROWS]) -> Self {
        Self(MatRef::from_row_major_slice(rows.as_flattened(), ROWS, COLUMNS))
    }
}

fn check_storage(values: &[f64], rows: usize, columns: usize) -> Result<(), Error> {
    if rows.checked_mul(columns) == Some(values.len()) {
        return Ok(());
    }
    Err(Error::MatrixStorage { rows, columns, len: values.len() })
}
