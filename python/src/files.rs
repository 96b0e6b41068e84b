//! Problems to and from files.

use std::path::{Path, PathBuf};

use denseqp::dump::{Callback, Order};
use denseqp::{Matrix, Options};
use denseqp_files::{Dense, Error, Labels, Model, Quadratic, Reading};
use numpy::npyffi::NPY_ORDER::{NPY_CORDER, NPY_FORTRANORDER};
use numpy::{PyArray1, PyArrayMethods};
use pyo3::exceptions::{PyMemoryError, PyOSError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

use crate::arrays::{Array, View, copy_answer, filled};
use crate::data::{self, Arguments, codes, states};
use crate::refusal::refuse;

/// The fields of [`Labels`].
type Described = (String, Vec<String>, Vec<String>, bool, f64);

/// The arrays by name; the options that are not at their defaults, as numbers; the labels; and the warnings.
type Contents<'py> = (Bound<'py, PyDict>, Vec<(&'static str, Option<f64>)>, Described, Vec<String>);

fn exception(path: &Path) -> impl Fn(Error) -> PyErr {
    move |error| {
        let message = format!("{}: {error}", path.display());
        match error {
            Error::Io(error) => match error.raw_os_error().filter(|_| cfg!(unix)) {
                // Python chooses the subclass by the number.
                Some(code) => PyOSError::new_err((
                    code,
                    error.kind().to_string(),
                    path.as_os_str().to_owned(),
                )),
                None => std::io::Error::new(error.kind(), message).into(),
            },
            Error::TooLarge(_) => PyMemoryError::new_err(message + "; see memory_limit"),
            Error::Integers(_) => {
                PyValueError::new_err(message + "; relax=True treats them as continuous")
            }
            _ => PyValueError::new_err(message),
        }
    }
}

#[pyfunction]
pub fn read(
    py: Python<'_>,
    path: PathBuf,
    relax: bool,
    maximize: bool,
    memory_limit: Option<f64>,
) -> PyResult<Contents<'_>> {
    let reading =
        Reading { relax, maximize, memory_limit: memory_limit.unwrap_or(Reading::MEMORY_LIMIT) };
    let model = py.detach(|| denseqp_files::read(&path, &reading)).map_err(exception(&path))?;
    let (h, arrays) = (model.hessian().map_err(exception(&path))?, PyDict::new(py));
    let (f, b) = model.factor().unzip();
    for (name, matrix) in [("H", h.as_ref()), ("F", f), ("A", model.a.as_ref())] {
        matrix.map_or(Ok(()), |it| arrays.set_item(name, array(py, it)?))?;
    }
    let (last_x, last_states) = model.previous.as_ref().map(|it| (&it.x[..], &it.states)).unzip();
    let of_rows = |it| model.a.as_ref().and(it);
    for (name, vector) in [
        ("b", b.flatten()),
        ("c", model.c.as_deref()),
        ("lower", Some(&model.lower)),
        ("upper", Some(&model.upper)),
        ("row_lower", of_rows(Some(&model.row_lower[..]))),
        ("row_upper", of_rows(Some(&model.row_upper))),
        ("row_l1", of_rows(model.row_l1.as_deref())),
        ("row_l2", of_rows(model.row_l2.as_deref())),
        ("x0", model.x0.as_deref().or(last_x)),
    ] {
        vector.map_or(Ok(()), |it| arrays.set_item(name, PyArray1::from_slice(py, it)))?;
    }
    let states0 = last_states.or(model.states0.as_ref());
    states0.map_or(Ok(()), |it| arrays.set_item("states0", PyArray1::from_vec(py, codes(it))))?;
    let changed =
        Options::FIELDS.iter().filter(|it| (it.get)(&model.options) != (it.get)(&Options::DEFAULT));
    let options = changed.map(|it| (it.name, (it.get)(&model.options))).collect();
    let Labels { name, variable_names, row_names, maximize, constant } = model.labels;
    Ok((arrays, options, (name, variable_names, row_names, maximize, constant), model.notes))
}

/// In the matrix's own order, so that a solve repeats the bits of a dump.
fn array<'py>(py: Python<'py>, matrix: &Dense) -> PyResult<Bound<'py, PyAny>> {
    let ((rows, columns), by_rows) = (matrix.shape(), matrix.order() == Order::Rows);
    let mut values = filled(rows * columns, 0.0)?;
    for (k, value) in values.iter_mut().enumerate() {
        *value = matrix[if by_rows { (k / columns, k % columns) } else { (k % rows, k / rows) }];
    }
    let order = if by_rows { NPY_CORDER } else { NPY_FORTRANORDER };
    Ok(PyArray1::from_vec(py, values).reshape_with_order([rows, columns], order)?.into_any())
}

/// The arguments are those of a solve.
#[pyfunction]
pub fn write<'py>(
    path: PathBuf,
    arrays: Bound<'py, PyTuple>,
    x0: Option<Bound<'py, PyAny>>,
    states0: Option<Vec<i32>>,
    options: &str,
    described: Described,
) -> PyResult<()> {
    let (name, variable_names, row_names, maximize, constant) = described;
    let arguments = Arguments::new(&arrays, x0, Array::new)?;
    let mut data = arguments.data()?;
    let mean = data.mean_hessian(0).or_else(refuse)?;
    data.use_mean(&mean);
    let (n, m, [h, c, f, b, a, .., l1, l2, x0]) = (data.n, data.m, data.views);
    let dense = |view: Option<View<'_>>| {
        let copy = |it: Matrix| {
            Dense::from_fn((it.rows(), it.columns()), Order::of(it), |i, j| it.get(i, j))
        };
        view.map(|it| copy(it.matrix(0))).transpose().map_err(exception(&path))
    };
    let vector = |view: Option<View<'_>>| {
        view.map(|it| it.width.map_or_else(|| vec![it.at(0)[0]; m], |_| it.at(0).into()))
    };
    let quadratic = match (dense(h)?, dense(f)?, &arguments.product) {
        (Some(h), ..) => Quadratic::Symmetric(h),
        (_, Some(f), _) => Quadratic::LeastSquares(f, vector(b)),
        (.., Some(product)) => Quadratic::Callback(columns(product.bind(arrays.py()), n)?),
        _ => Quadratic::Zero,
    };
    let [lower, upper, row_lower, row_upper] = data.bounds.map(Vec::from);
    let model = Model {
        n,
        quadratic,
        c: vector(c),
        a: dense(a)?,
        lower,
        upper,
        row_lower,
        row_upper,
        row_l1: vector(l1),
        row_l2: vector(l2),
        x0: vector(x0),
        states0: states0.map(|codes| states(&codes, n + m).or_else(refuse)).transpose()?,
        options: data::options(options)?,
        labels: Labels { name, variable_names, row_names, maximize, constant },
        ..Model::default()
    };
    arrays.py().detach(|| denseqp_files::write(&path, &model)).map_err(exception(&path))
}

fn columns(product: &Bound<'_, PyAny>, n: usize) -> PyResult<Callback> {
    let column = |j| {
        let (unit, mut hx) =
            (PyArray1::from_iter(product.py(), (0..n).map(|i| f64::from(i == j))), filled(n, 0.0)?);
        copy_answer(&product.call1((unit,))?, "H(x)", &mut hx).map(|()| Some(hx))
    };
    Ok(Callback { columns: (0..n).map(column).collect::<PyResult<_>>()?, products: Vec::new() })
}
