//! The command line.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use clap::{Arg, ArgMatches, CommandFactory, FromArgMatches, Parser};
use denseqp::Options;
use denseqp_files::{Reading, shown};

const SOLVER_OPTIONS: &str = "Options of the solver";

/// The most bytes in an options file.
const LONGEST_OPTIONS: u64 = 1 << 20;

/// Solves a quadratic or linear program from an MPS or QPS file, or replays a dump.
#[derive(Parser)]
#[command(name = "denseqp", version, arg_required_else_help = true, args_override_self = true)]
#[command(
    after_help = "Exit status: 0 for a solution, 1 for none, 2 for bad input, 130 after Ctrl-C."
)]
pub struct Arguments {
    /// MPS or QPS, fixed or free, or a dump; gzipped or not; - for standard input
    pub file: PathBuf,

    /// Print every variable and row, with its value, state and multiplier
    #[arg(short, long)]
    pub solution: bool,

    /// For an infeasible problem, print the bounds and rows that contradict each other
    #[arg(short, long)]
    pub conflict: bool,

    /// Print one JSON object
    #[arg(long)]
    pub json: bool,

    /// Treat integer variables as continuous
    #[arg(long)]
    relax: bool,

    /// Maximize, if the MPS file has no OBJSENSE
    #[arg(long)]
    maximize: bool,

    /// Do not solve, but write the problem to OUTPUT: as MPS if that ends in .mps or .qps, as a dump if in .json, and
    /// gzipped if .gz follows
    #[arg(long, value_name = "OUTPUT", conflicts_with_all = ["solution", "conflict", "json"])]
    pub convert: Option<PathBuf>,

    /// Refuse a problem that would need more memory than this
    #[arg(long, value_name = "GIB", default_value_t = Reading::MEMORY_LIMIT, value_parser = positive)]
    memory_limit: f64,

    /// An options file, as for the library. The options below take precedence
    #[arg(long, value_name = "FILE", help_heading = SOLVER_OPTIONS)]
    options_file: Option<PathBuf>,

    /// An option as a keyword string, such as "Feasibility Tolerance = 1e-9"
    #[arg(short, long, value_name = "STRING", help_heading = SOLVER_OPTIONS)]
    option: Vec<String>,

    /// The limit on the iterations of each phase
    #[arg(long, value_name = "COUNT", help_heading = SOLVER_OPTIONS)]
    iteration_limit: Option<usize>,

    /// The keyword strings for the flags that are made from the library's own list.
    #[arg(skip)]
    flags: Vec<String>,
}

fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&value| value > 0.0).ok_or("it must be a positive number")
}

impl Arguments {
    /// Ends the program after `--help` or a mistake.
    pub fn from_command_line() -> Self {
        // The command always measures the time.
        let fields =
            Options::FIELDS.iter().filter(|it| it.has_keyword && it.name != "measure_time");
        let flags = fields.clone().map(|it| {
            let flag = Arg::new(it.name)
                .long(it.name.replace('_', "-"))
                .help(it.help.trim().replace('`', ""));
            let flag = flag.help_heading(SOLVER_OPTIONS).allow_negative_numbers(true);
            match it.kind {
                "bool" => flag
                    .value_name("yes|no")
                    .num_args(0..=1)
                    .require_equals(true)
                    .default_missing_value("yes"),
                _ => flag.value_name("VALUE"),
            }
        });
        let matches: ArgMatches = Self::command().args(flags).get_matches();
        let string = |name: &str| {
            Some(format!("{} = {}", name.replace('_', " "), matches.get_one::<String>(name)?))
        };
        let flags = fields.filter_map(|it| string(it.name)).collect();
        Self { flags, ..Self::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()) }
    }

    pub fn reading(&self) -> Reading {
        Reading { relax: self.relax, maximize: self.maximize, memory_limit: self.memory_limit }
    }

    /// Changes those `options` that were given.
    pub fn apply(&self, options: &mut Options) -> Result<(), String> {
        if let Some(path) = &self.options_file {
            read_options(path, options).map_err(|cause| format!("{}: {cause}", name(path)))?;
        }
        if let limit @ Some(_) = self.iteration_limit {
            (options.feasibility_iteration_limit, options.optimality_iteration_limit) =
                (limit, limit);
            options.total_iteration_limit = None;
        }
        let strings =
            self.option.iter().map(|it| it.replace('_', " ")).chain(self.flags.iter().cloned());
        strings.into_iter().try_for_each(|it| options.set(&it)).map_err(|error| error.to_string())
    }
}

pub fn name(path: &Path) -> String {
    shown(path.as_os_str().as_encoded_bytes())
}

fn read_options(path: &Path, options: &mut Options) -> Result<(), Box<dyn std::error::Error>> {
    let mut text = Vec::new();
    File::open(path)?.take(LONGEST_OPTIONS + 1).read_to_end(&mut text)?;
    if text.len() as u64 > LONGEST_OPTIONS {
        return Err("an options file may have 1 MiB at most".into());
    }
    Ok(options.read(&text)?)
}
