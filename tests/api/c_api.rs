//! Runs each case of the C programs in `c/`, linked both ways. The checks are in those programs.

use std::sync::LazyLock;

use crate::program;
use crate::support::{Compiler, Executable, Link};

macro_rules! cases {
    ($file:ident: $($case:ident)*) => {
        mod $file {
            use super::*;

            pub static PROGRAMS: LazyLock<[Executable; 2]> = LazyLock::new(|| {
                let source = concat!("tests/api/c/", stringify!($file), ".c");
                Link::INSTALLED.map(|link| program(Compiler::C, source).link(link).build())
            });

            $(#[test]
            fn $case() {
                for program in &*PROGRAMS {
                    assert_eq!(program.run(&[stringify!($case)]).stdout, "");
                }
            })*
        }
    };
}

cases!(answers: forms least_squares absent_parts leading_block weak_minimum_and_dead_point
    certificate ray start_from_the_outputs method_and_time);
cases!(bad_input: arguments sizes_that_overflow data options workspaces larger_structs
    smaller_structs);
cases!(extensions: soft_rows derivatives refused_derivatives slight_curvature);
cases!(options: keywords large_counts_survive_parsing refused_strings progress polls limits
    callers_environment);
cases!(workspace: no_allocation no_threads same_bits resolving resolving_after_a_setback
    guard_pages capped_memory);

#[test]
fn a_report_is_printed_only_when_asked_for_and_in_order() {
    for program in &*options::PROGRAMS {
        let text = program.run(&["reports"]).stdout;
        assert!(text.starts_with("before\n") && text.ends_with("after\n"), "{text}");
        assert_eq!(text.matches("Optimal QP solution").count(), 1, "{text}");
    }
}

#[test]
fn a_program_for_the_first_release_works_as_strict_c_and_as_cpp() {
    for compiler in [Compiler::C, Compiler::Cpp] {
        for link in Link::ALL {
            let strict = ["-Wconversion", "-Wshadow", "-Wundef"];
            program(compiler, "tests/api/frozen/first.c")
                .flags(&strict)
                .link(link)
                .build()
                .run(&[]);
        }
    }
}
