//! The committed header, Fortran module and Python options are what the Rust source generates.

mod fortran;
mod python;

use crate::support::{assert_current, header, source};

const FOLDER: &str = "src/ffi/c_api";

/// Each type's name in Rust, and in C and Fortran.
const NAMES: [(&str, &str); 10] = [
    ("Problem", "denseqp_problem"),
    ("Options", "denseqp_options"),
    ("Outcome", "denseqp_result"),
    ("Perturbation", "denseqp_perturbation"),
    ("Gradients", "denseqp_gradients"),
    ("Progress", "denseqp_progress"),
    ("HessianCallback", "denseqp_hessian_callback"),
    ("ProgressCallback", "denseqp_progress_callback"),
    ("PollCallback", "denseqp_poll_callback"),
    ("ReportCallback", "denseqp_report_callback"),
];

const PREAMBLE: &str = "\
/* denseqp solves dense quadratic programs, convex or not:
 *
 *     minimize  c'x + x'Hx/2   subject to   lower <= x <= upper,  row_lower <= Ax <= row_upper
 *
 *     denseqp_problem problem = {.size = sizeof problem, .n = 2, .h = h, .c = c, .lower = lower};
 *     denseqp_result result = {.size = sizeof result, .x = x};
 *     if (!denseqp_is_solved(denseqp_solve(&problem, NULL, &result, NULL, 0))) puts(result.message);
 *
 * The library keeps no state between calls, starts no thread, and prints only when asked. Callbacks
 * run on the calling thread and may call the library. They must return: no longjmp, no exception.
 *
 * Names and numbers here never change. Later versions may add statuses, errors (which are always
 * negative), and fields at the end of a struct; its size tells the library which the caller has.
 *
 * Generated from src/ffi/c_api by `make headers`.
 */";

const VERSION_COMMENT: &str =
    "What denseqp_version returns in the library that came with this file.";

pub fn version() -> u32 {
    env!("CARGO_PKG_VERSION")
        .split('.')
        .fold(0, |sum, part| 1000 * sum + part.parse::<u32>().unwrap())
}

#[test]
fn header_is_current() {
    let version =
        format!("\n/* {VERSION_COMMENT} */\n#define DENSEQP_HEADER_VERSION {}", version());
    let text = header(&format!("{FOLDER}/mod.rs"), "DENSEQP_H", PREAMBLE, |config| {
        config.after_includes = Some(version);
        config.export.rename = NAMES.into_iter().map(|(rust, c)| (rust.into(), c.into())).collect();
    });
    assert_current("include/denseqp.h", &compact(&text));
}

/// Puts each comment of one line on one line.
fn compact(header: &str) -> String {
    let lines: Vec<_> = header.lines().collect();
    let (mut text, mut rest) = (String::new(), &lines[..]);
    loop {
        rest = match rest {
            [open, only, close, rest @ ..] if open.trim() == "/**" && close.trim() == "*/" => {
                text += &format!("{open}{} */\n", &only.trim_start()[1..]);
                rest
            }
            [line, rest @ ..] => {
                text += &format!("{line}\n");
                rest
            }
            [] => return text,
        };
    }
}

#[test]
fn fortran_module_is_current() {
    let template = std::fs::read_to_string(source(FOLDER).join("denseqp.f90.in")).unwrap();
    let module = template.replace("@DECLARATIONS@", &fortran::declarations());
    assert_current("include/denseqp.f90", &module);
}

#[test]
fn python_option_list_is_current() {
    assert_current("python/denseqp/_options.py", &python::options());
}
