//! Python's keyword arguments, which type checkers need as source, from the definitions themselves.

use denseqp::Options;

const PREAMBLE: &str = r#""""Generated from src/model/options/definitions.rs by `make headers`."""

from typing import Literal, TypedDict


class Options(TypedDict, total=False):
    """The options of any solve. None stands for the default.

    Attributes:
        iteration_limit: The limit for both phases, unless one has its own.
"#;

const WIDTH: usize = 100;

pub fn options() -> String {
    let (mut help, mut fields) = (String::new(), String::from("    iteration_limit: int | None\n"));
    // Python's solves are always timed.
    for it in Options::FIELDS.iter().filter(|it| it.has_keyword && it.name != "measure_time") {
        let python = match it.kind.trim_start_matches("Option").trim_matches(['<', '>', ' ']) {
            "f64" | "Duration" => "float",
            "usize" => "int",
            "bool" => "bool",
            "Method" => r#"Literal["auto", "primal"]"#,
            other => panic!("{other} has no translation"),
        };
        fields += &format!("    {}: {python} | None\n", it.name);
        let mut line = format!("        {}:", it.name);
        for word in it.help.split_whitespace() {
            if line.len() + word.len() >= WIDTH {
                help += &(std::mem::replace(&mut line, " ".repeat(11)) + "\n");
            }
            line += &format!(" {word}");
        }
        help += &(line + "\n");
    }
    format!("{PREAMBLE}{help}    \"\"\"\n\n{fields}")
}
