//! `denseqp._native`: hands numpy's arrays to the library, without the GIL. `_native.pyi` has the
//! signatures, and the package around it is the interface.

#![deny(unsafe_code)]

mod arrays;
mod batch;
mod compat;
mod data;
mod derivative;
mod files;
mod refusal;
mod relay;
mod solve;
mod symmetry;

/// The library.
#[pyo3::pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use crate::batch::solve_batch;
    #[pymodule_export]
    use crate::compat::{change_options, initialize, solve_compatibly};
    #[pymodule_export]
    use crate::derivative::{jvp, vjp};
    #[pymodule_export]
    use crate::files::{read, write};
    #[pymodule_export]
    use crate::solve::{Workspace, solve, status_text};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
