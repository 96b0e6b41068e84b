//! The products with the derivative of a `Solver`'s last answer.

use denseqp::faer::MatMut;
use denseqp::{Gradients, Perturbation, Regularity};
use numpy::{PyArray1, PyArrayMethods};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

use crate::arrays::{Array, filled};
use crate::data::{Arguments, H, NAMES, X0};
use crate::solve::Workspace;

/// What there is to warn of.
fn caveat(regularity: Regularity) -> Option<String> {
    (regularity != Regularity::Regular).then(|| regularity.to_string())
}

/// `changes` are in the order of the `arrays`, and none is a scalar.
#[pyfunction]
pub fn jvp<'py>(
    py: Python<'py>,
    arrays: Bound<'py, PyTuple>,
    changes: Bound<'py, PyTuple>,
    mut workspace: PyRefMut<'py, Workspace>,
) -> PyResult<(Bound<'py, PyArray1<f64>>, Option<String>)> {
    let (arguments, changes) =
        (Arguments::new(&arrays, None, Array::new)?, Arguments::new(&changes, None, Array::new)?);
    let (mut data, mut change) = (arguments.data()?, Perturbation::default());
    let Workspace { solver, mean, .. } = &mut *workspace;
    data.use_mean(mean);
    let [h, c, f, b, a, lower, upper, row_lower, row_upper, l1, l2, _] =
        changes.arrays.each_ref().map(Option::as_ref);
    [change.hessian, change.constraints] = [h.or(f), a].map(|it| it.map(Array::matrix));
    change.set_vectors(
        [b, c, lower, upper, row_lower, row_upper, l1, l2].map(|it| it.map(Array::values)),
    );
    let mut dx = filled(data.n, 0.0)?;
    let regularity = py.detach(|| data.lend(|problem, _| solver.jvp(problem, &change, &mut dx)))?;
    Ok((PyArray1::from_slice(py, &dx), caveat(regularity)))
}

/// The gradients for the arrays that are `wanted`, by name. The default is `c`, and those that are given.
#[pyfunction]
pub fn vjp<'py>(
    py: Python<'py>,
    arrays: Bound<'py, PyTuple>,
    w: Bound<'py, PyAny>,
    wanted: Option<[bool; X0]>,
    mut workspace: PyRefMut<'py, Workspace>,
) -> PyResult<(Bound<'py, PyDict>, Option<String>)> {
    let (arguments, w) = (Arguments::new(&arrays, None, Array::new)?, Array::new("w", &w, 1)?);
    let (mut data, w, Workspace { solver, mean, .. }) =
        (arguments.data()?, w.values(), &mut *workspace);
    data.use_mean(mean);
    let (m, (rows, n)) = (data.m, data.hessian_shape());
    let mut outputs = [const { None }; X0];
    for (k, len) in [rows * n, n, rows * n, rows, m * n, n, n, m, m, m, m].into_iter().enumerate() {
        let is_given = data.views[k].is_some() || (k == H && arguments.product.is_some());
        outputs[k] = wanted
            .map_or(is_given || NAMES[k].0 == "c", |it| it[k])
            .then(|| filled(len, 0.0))
            .transpose()?;
    }
    let mut out = Gradients::default();
    let [h, c, f, b, a, lower, upper, row_lower, row_upper, l1, l2] =
        outputs.each_mut().map(Option::as_deref_mut);
    [out.hessian, out.constraints] = [(h.or(f), rows), (a, m)]
        .map(|(it, rows)| it.map(|it| MatMut::from_row_major_slice_mut(it, rows, n)));
    out.set_vectors([b, c, lower, upper, row_lower, row_upper, l1, l2]);
    let regularity = py.detach(|| data.lend(|problem, _| solver.vjp(problem, w, &mut out)))?;
    let gradients = PyDict::new(py);
    for (((name, dimensions), given), values) in NAMES.into_iter().zip(data.views).zip(outputs) {
        let Some(values) = values else { continue };
        let (rows, is_scalar) = (values.len() / n, given.is_some_and(|it| it.width.is_none()));
        match dimensions {
            _ if is_scalar => gradients.set_item(
                name,
                PyArray1::from_slice(py, &[values.iter().sum::<f64>()]).reshape([0; 0])?,
            ),
            2 => gradients.set_item(name, PyArray1::from_vec(py, values).reshape([rows, n])?),
            _ => gradients.set_item(name, PyArray1::from_slice(py, &values)),
        }?;
    }
    Ok((gradients, caveat(regularity)))
}
