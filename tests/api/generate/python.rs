//! Python's keyword arguments, which type checkers need as source, from the definitions themselves.

const PREAMBLE: &str = r#""""Generated from src/model/options/definitions.rs by `make headers`."""

from typing import Literal, TypedDict


class Options(TypedDict, total=False):
    """The options of any solve. None stands for the default."""

    iteration_limit: int | None
"#;

#[path = "../../../src/model/options/definitions.rs"]
mod definitions;

macro_rules! fields {
    ($($(#[$doc:meta])* $field:ident: $type:ty = $default:expr, $domain:expr $(=> $keyword:tt)?;)*) => {
        [$($((stringify!($field), stringify!($type), stringify!($keyword)),)?)*]
    };
}

pub fn options() -> String {
    let mut text = String::from(PREAMBLE);
    for (name, rust, _keyword) in definitions::with_definitions!(fields) {
        let python = match rust.trim_start_matches("Option").trim_matches(['<', '>', ' ']) {
            // Python's solves are always timed.
            _ if name == "measure_time" => continue,
            "f64" | "Duration" => "float",
            "usize" => "int",
            "bool" => "bool",
            "Method" => r#"Literal["auto", "primal"]"#,
            other => panic!("{other} has no translation"),
        };
        text += &format!("    {name}: {python} | None\n");
    }
    text
}
