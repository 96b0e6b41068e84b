//! A matrix that owns its elements, in the memory order that a dump names.

use std::ops::{Index, IndexMut};

use denseqp::Matrix;
use denseqp::dump::Order;
use denseqp::faer::MatRef;

use crate::Error;
use crate::reading::size;

/// A matrix, indexed by row and column.
#[derive(Clone, Debug)]
pub struct Dense {
    shape: (usize, usize),
    order: Order,
    /// From one column to the next, or from one row if the order is by rows.
    stride: usize,
    values: Vec<f64>,
}

impl Dense {
    /// All zeros.
    ///
    /// # Errors
    /// Memory is short.
    pub fn zeros(shape @ (rows, columns): (usize, usize), order: Order) -> Result<Self, Error> {
        // A stride of one would make it another order.
        let (stride, count) = match order {
            Order::Columns => (rows, columns),
            Order::Rows => (columns.max(2), rows),
            Order::Neither => (rows.max(2), columns),
        };
        let (len, mut values) = (stride.saturating_mul(count), Vec::new());
        values.try_reserve_exact(len).map_err(|_| {
            let needed = size(len as f64 * size_of::<f64>() as f64);
            Error::TooLarge(format!(
                "could not allocate {needed} of memory for a {rows} by {columns} matrix"
            ))
        })?;
        values.resize(len, 0.0);
        Ok(Self { shape, order, stride, values })
    }

    /// The matrix with these elements.
    ///
    /// # Errors
    /// Memory is short.
    pub fn from_fn(
        shape: (usize, usize),
        order: Order,
        element: impl Fn(usize, usize) -> f64,
    ) -> Result<Self, Error> {
        let mut it = Self::zeros(shape, order)?;
        (0..shape.1).for_each(|j| (0..shape.0).for_each(|i| it[(i, j)] = element(i, j)));
        Ok(it)
    }

    /// The rows and the columns.
    pub fn shape(&self) -> (usize, usize) {
        self.shape
    }

    /// Its memory order.
    pub fn order(&self) -> Order {
        self.order
    }

    pub(crate) fn view(&self) -> MatRef<'_, f64> {
        let Self { shape: (rows, columns), order, stride, ref values } = *self;
        let by_columns = MatRef::from_column_major_slice_with_stride;
        match order {
            Order::Columns => by_columns(values, rows, columns, stride),
            Order::Rows => by_columns(values, columns, rows, stride).transpose(),
            Order::Neither => by_columns(values, rows, columns, stride).reverse_rows(),
        }
    }

    fn place(&self, (row, column): (usize, usize)) -> usize {
        match self.order {
            Order::Columns => row + column * self.stride,
            Order::Rows => column + row * self.stride,
            Order::Neither => self.shape.0 - 1 - row + column * self.stride,
        }
    }
}

impl Index<(usize, usize)> for Dense {
    type Output = f64;

    fn index(&self, at: (usize, usize)) -> &f64 {
        &self.values[self.place(at)]
    }
}

impl IndexMut<(usize, usize)> for Dense {
    fn index_mut(&mut self, at: (usize, usize)) -> &mut f64 {
        let place = self.place(at);
        &mut self.values[place]
    }
}

impl<'a> From<&'a Dense> for Matrix<'a> {
    fn from(matrix: &'a Dense) -> Self {
        matrix.view().into()
    }
}
