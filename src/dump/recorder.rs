//! Notes what a Hessian's callback answers during a solve.

use std::cell::{Cell, RefCell};
use std::ops::ControlFlow;
use std::panic::{self, AssertUnwindSafe};

use super::record::{Callback, Product};
use crate::model::HessianOperator;

/// The latest products are kept: so many, or one for each variable. A solve needs few, but an observer one a round.
const KEPT_PRODUCTS: usize = 64;

thread_local!(static IS_PROBING: Cell<bool> = const { Cell::new(false) });

/// Whether this thread is asking a callback for a column that only a dump wants. A failure must then leave no trace.
pub fn is_probing() -> bool {
    IS_PROBING.get()
}

/// `None` where memory is short, since `to_vec` would abort.
pub fn copy<T: Copy>(values: &[T]) -> Option<Vec<T>> {
    let mut copy = Vec::new();
    copy.try_reserve_exact(values.len()).ok()?;
    copy.extend_from_slice(values);
    Some(copy)
}

pub struct Recorder<'a> {
    operator: &'a dyn HessianOperator,
    answers: RefCell<Callback>,
    /// Whether it has asked to stop, after which it is never called again.
    has_stopped: Cell<bool>,
}

impl<'a> Recorder<'a> {
    pub fn new(operator: &'a dyn HessianOperator, n: usize) -> Self {
        let answers = Callback { columns: vec![None; n], products: Vec::new() }.into();
        Self { operator, answers, has_stopped: Cell::new(false) }
    }

    /// Asks for the columns that the solve has not needed.
    pub fn complete(&self) -> Callback {
        let (n, was_probing) = (self.answers.borrow().columns.len(), IS_PROBING.replace(true));
        // A panic only leaves the other columns unknown.
        let _ = panic::catch_unwind(AssertUnwindSafe(|| {
            for j in (0..n).filter(|&j| self.answers.borrow().columns[j].is_none()) {
                let unit: Vec<_> = (0..n).map(|i| f64::from(i == j)).collect();
                if self.has_stopped.get()
                    || self.apply(&unit, Some(j), &mut vec![0.0; n]).is_break()
                {
                    break;
                }
            }
        }));
        IS_PROBING.set(was_probing);
        self.answers.take()
    }
}

impl HessianOperator for Recorder<'_> {
    fn apply(&self, x: &[f64], column: Option<usize>, product: &mut [f64]) -> ControlFlow<()> {
        // A Fortran routine may write to `x`.
        let given = column.is_none().then(|| copy(x)).flatten();
        let flow = self.operator.apply(x, column, product);
        self.has_stopped.set(self.has_stopped.get() | flow.is_break());
        flow?;
        let Callback { columns, products } = &mut *self.answers.borrow_mut();
        if let Some(j) = column {
            columns[j] = copy(product);
        } else if let Some((x, hx)) = given.zip(copy(product)) {
            if products.len() >= KEPT_PRODUCTS.max(x.len()) {
                products.remove(0);
            }
            products.push(Product { x, hx });
        }
        flow
    }
}
