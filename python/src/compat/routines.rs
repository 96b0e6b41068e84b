//! The functions behind `naginterfaces`. Each takes its solver's long name, and copies of the arrays
//! in `comm`.

use denseqp::compat::{self, Fault, Host, OptionSource, Routine, Sizes, Store, Units as _};
use denseqp::{allocate, guarded};
use numpy::{PyArray1, PyReadwriteArray1, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyString;

use super::arguments::Arguments;
use super::units::Units;
use crate::arrays::copy_answer;
use crate::relay::Relay;

/// LWSAV, IWSAV and RWSAV.
#[derive(FromPyObject)]
pub struct Saved<'py>(
    PyReadwriteArray1<'py, i32>,
    PyReadwriteArray1<'py, i32>,
    PyReadwriteArray1<'py, f64>,
);

impl Saved<'_> {
    fn load(&self, solver: &str) -> PyResult<Result<Store, Fault>> {
        let routine = Routine::named(solver.as_bytes()).expect("the package names its own solvers");
        if [self.0.len(), self.1.len(), self.2.len()] != Store::LENGTHS {
            return Err(PyValueError::new_err("comm is damaged; make a new one with nlp1_init"));
        }
        Ok(Store::from_arrays(routine, self.1.as_slice()?, self.2.as_slice()?))
    }

    fn save(&mut self, store: &Store) -> PyResult<()> {
        let (integers, reals) = store.to_arrays();
        self.1.as_slice_mut()?[..integers.len()].copy_from_slice(&integers);
        self.2.as_slice_mut()?[..reals.len()].copy_from_slice(&reals);
        Ok(())
    }
}

/// Returns whether there is a solver of this name.
#[pyfunction]
pub fn initialize(name: &str, mut saved: Saved) -> PyResult<bool> {
    let routine = Routine::named(name.as_bytes());
    routine.map_or(Ok(false), |routine| saved.save(&Store::new(routine)).map(|()| true))
}

/// Applies an option string, or the file on a unit, and returns INFORM.
#[pyfunction]
pub fn change_options(
    solver: &str,
    source: Bound<PyAny>,
    mut saved: Saved,
    units: Py<PyAny>,
) -> PyResult<i32> {
    let source = match source.cast::<PyString>() {
        // As in Fortran, a NUL ends the text.
        Ok(text) => {
            OptionSource::String(text.to_str()?.split('\0').next().unwrap_or("").as_bytes())
        }
        Err(_) => OptionSource::File(source.extract::<i32>()?.into()),
    };
    let (mut store, relay) = (saved.load(solver)?, Relay::default());
    let units = Units(&units, &relay);
    let inform = guarded(|_| Ok(compat::change_options(&mut store, source, &units)));
    let inform = inform.inspect_err(|bug| units.refuse(bug)).unwrap_or_else(|bug| bug.ifail);
    store.iter().try_for_each(|store| saved.save(store))?;
    relay.finish().map(|()| inform)
}

/// ITER and OBJ; then any fault, as IFAIL, its message, and the argument that did not fit.
type Outcome = ((i32, f64), Option<(i32, String, Option<&'static str>)>);

/// Solves without the GIL, and raises any exception from `units`, `qphess` or Ctrl-C.
#[pyfunction]
pub fn solve_compatibly(
    solver: &str,
    mut arguments: Arguments,
    qphess: Option<Py<PyAny>>,
    saved: Saved,
    units: Bound<PyAny>,
) -> PyResult<Outcome> {
    let described = |fault: Fault| (fault.ifail, fault.message.into_owned(), fault.absent);
    // A missing matrix is refused by name, and not for having no rows.
    let [m, n, rows] = [arguments.h_shape.0.max(1), arguments.x.len(), arguments.ax.len()];
    let size = |size: usize| size.try_into().ok();
    // There are no strides or work arrays, but the report has a line for the latter.
    let work_lengths = Some([i32::MAX.into(); 2]);
    let sizes = Sizes { m: size(m), n: size(n), nclin: size(rows), strides: [0; 2], work_lengths };
    let store = saved.load(solver)?;
    let store = store.as_ref().map_err(Fault::clone);
    let (store, call) = match store.and_then(|store| Ok((store, store.call(&sizes)?))) {
        Ok(checked) => checked,
        Err(fault) => return Ok(((0, 0.0), Some(described(fault)))),
    };
    let (mut arrays, py, units) = (arguments.lend(&call)?, units.py(), units.as_unbound());
    py.detach(|| {
        let relay = &Relay::default();
        let outcome = guarded(|caller| {
            let operator = qphess.as_ref().map(|qphess| {
                |x: &[f64], column: Option<usize>, hx: &mut [f64]| {
                    let product = |py: Python| {
                        let given = (column.map_or(0, |j| j + 1), PyArray1::from_slice(py, x));
                        copy_answer(&qphess.bind(py).call1(given)?, "qphess's hx", hx)
                    };
                    caller.run(|| relay.call(product))
                }
            });
            let (operator, poll) = (operator.as_ref().map(|it| it as _), || relay.poll());
            let stop_check = Relay::is_long(n, rows + m.max(n)).then_some(&poll as _);
            let host = Host { operator, stop_check, allocate };
            compat::solve_on_units(store, &call, &mut arrays, &host, &Units(units, relay))
        });
        relay.finish().map(|()| (arrays.scalars, outcome.err().map(described)))
    })
}
