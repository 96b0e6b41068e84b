//! Runs a property on seeded or stored cases, under each method.
//!
//! | variable | effect |
//! | --- | --- |
//! | `DENSEQP_SCALE=100` | 100 times as many cases, for a long run; 0.1 for a tenth, under an emulator |
//! | `DENSEQP_SEED=7` | other cases |
//! | `DENSEQP_SCALAR=1` | every solve on the portable kernels, in a debug build |
//! | `DENSEQP_CASE=5:123` | only the case with n = 5 and seed 123, with every solve printed |

use std::cell::RefCell;
use std::io::Write;
use std::ops::RangeInclusive;
use std::sync::{Mutex, mpsc};
use std::time::Duration;
use std::{env, process, thread};

use denseqp::{Detail, Method, Observer, Options, Silent, Start};
use proptest::prelude::{BoxedStrategy, Just, Strategy, any};
use proptest::test_runner::{Config, RngSeed, TestCaseError, TestError, TestRunner};

use super::paths::{Paths, Trail};
use super::qp::{self, Answer, METHODS, Qp};
use super::random::Random;
use super::stored::{self, Stored};
use super::{Verdict, check};

/// The largest `n` of a property that has no reason to stay small.
pub const LARGE: usize = 80;
const HUNG: Duration = Duration::from_secs(60);
const FAILURES_LISTED: usize = 12;

/// One case of a property, under one method.
pub struct Case<'a> {
    pub n: usize,
    pub random: Random,
    /// The defaults, with iteration limits that only stalling reaches.
    pub options: Options,
    paths: Option<&'a RefCell<Paths>>,
    verbose: bool,
}

impl Case<'_> {
    fn new(n: usize, seed: u64, method: Method) -> Self {
        let (random, options) = (Random::new(seed), qp::options(method, |_| ()));
        let mut case = Self { n, random, options, paths: None, verbose: false };
        case.limit_each_phase(Some(1000 + 100 * n));
        case
    }

    /// `None` is the default limit.
    pub fn limit_each_phase(&mut self, iterations: Option<usize>) {
        self.options.feasibility_iteration_limit = iterations;
        self.options.optimality_iteration_limit = iterations;
    }

    /// A cold solve that has passed the independent check.
    pub fn solve(&self, qp: &Qp) -> Verdict<Answer> {
        self.solve_in(&mut qp.workspace(), qp, qp.start())
    }

    /// Any solve that has passed the independent check.
    pub fn solve_in(&self, workspace: &mut [f64], qp: &Qp, start: Start<'_>) -> Verdict<Answer> {
        let mut trail = Trail::default();
        trail.prints = self.verbose;
        let observer: &mut dyn Observer =
            if self.paths.is_some() || self.verbose { &mut trail } else { &mut Silent };
        self.show(&format_args!("{:?}\n{qp}", self.options));
        let result =
            qp.lend(|problem| qp::answer(workspace, problem, &self.options, start, observer));
        self.show(&result);
        if let Some(paths) = self.paths {
            paths.borrow_mut().count(&trail);
        }
        let answer = result.map_err(|error| error.to_string())?;
        let verdict = check::answer(qp, &self.options, &answer);
        verdict.map_err(|fault| format!("{:?}: {fault}", answer.status)).map(|()| answer)
    }

    /// What there is to show of each iteration.
    pub fn detail(&self) -> Detail {
        if self.verbose { Detail::Vectors } else { Detail::Nothing }
    }

    /// Prints `data` when the case is being replayed.
    pub fn show(&self, data: &dyn std::fmt::Debug) {
        if self.verbose {
            println!("{data:?}\n");
        }
    }
}

fn setting<T: std::str::FromStr>(name: &str) -> Option<T> {
    env::var(name).ok().map(|text| text.parse().unwrap_or_else(|_| panic!("{name} is {text}")))
}

fn scale() -> f64 {
    setting("DENSEQP_SCALE").unwrap_or(1.0)
}

/// Whether there are too few cases to count how often something happens.
pub fn is_shortened() -> bool {
    scale() < 1.0
}

/// Mostly small sizes, where odd coincidences are common and failures are readable.
fn sizes(largest: usize) -> impl Strategy<Value = usize> {
    let up_to = |n: usize| 1..=n.min(largest);
    proptest::prop_oneof![70 => up_to(6), 24 => up_to(14), 5 => up_to(35), 1 => up_to(largest)]
}

/// Ends the process, naming the case, if `current` stays the same for too long.
fn watch_for_a_hang(name: &str, current: &Mutex<(usize, u64)>, finished: &mpsc::Receiver<()>) {
    let mut last = None;
    while finished.recv_timeout(HUNG) == Err(mpsc::RecvTimeoutError::Timeout) {
        let (n, seed) = *current.lock().unwrap();
        if last.replace((n, seed)) == Some((n, seed)) {
            // The harness would keep what `eprintln!` writes.
            let _ = writeln!(std::io::stderr(), "{name} hangs: DENSEQP_CASE={n}:{seed}");
            process::abort();
        }
    }
}

/// Tests `property` on `cases` cases with up to `largest` variables, and reports every failure.
/// Returns how the solves under [`Method::Auto`] went, of the cases with an odd seed.
#[track_caller]
pub fn for_all(cases: u64, largest: usize, property: impl Fn(&mut Case<'_>) -> Verdict) -> Paths {
    run(cases, sizes(largest).boxed(), &property)
}

/// As [`for_all`], with each of the `sizes` equally likely.
#[track_caller]
pub fn for_sizes(
    cases: u64,
    sizes: RangeInclusive<usize>,
    property: impl Fn(&mut Case<'_>) -> Verdict,
) {
    run(cases, sizes.boxed(), &property);
}

/// Tests `property` on each problem of a data file, and reports every failure.
#[track_caller]
pub fn for_stored(file: &str, property: impl Fn(&mut Case<'_>, &Stored) -> Verdict) {
    if env::var_os("DENSEQP_CASE").is_some() {
        return;
    }
    let mut failures = Vec::new();
    for stored in stored::blocks(file) {
        for method in METHODS {
            let verdict = property(&mut Case::new(stored.qp.n(), 0, method), &stored);
            failures.extend(verdict.err().map(|it| format!("{}, {method:?}: {it}", stored.name)));
        }
    }
    assert!(failures.is_empty(), "stored problems fail:\n{}", failures.join("\n"));
}

/// Not generic, so that it is compiled once and not for each property.
#[track_caller]
fn run(
    cases: u64,
    sizes: BoxedStrategy<usize>,
    property: &dyn Fn(&mut Case<'_>) -> Verdict,
) -> Paths {
    let name = thread::current().name().unwrap_or_default().to_owned();
    let replay = env::var("DENSEQP_CASE").ok().map(|text| {
        let case = text.split_once(':').and_then(|(n, seed)| n.parse().ok().zip(seed.parse().ok()));
        case.expect("DENSEQP_CASE is N:SEED")
    });
    let (cases, strategy) = match replay {
        Some(case) => (1, Just(case).boxed()),
        None => {
            let seeds = any::<u32>().prop_map(u64::from).no_shrink();
            ((cases as f64 * scale()).ceil() as u64, (sizes, seeds).boxed())
        }
    };
    let stream = name.bytes().fold(setting("DENSEQP_SEED").unwrap_or(0_u64), |seed, byte| {
        seed.wrapping_mul(31).wrapping_add(byte.into())
    });
    let config = Config { rng_seed: RngSeed::Fixed(stream), ..Config::default() };
    let mut runner =
        TestRunner::new(Config { failure_persistence: None, max_shrink_iters: 16, ..config });

    let (paths, current) = (RefCell::default(), Mutex::new((0, 0)));
    let test = |(n, seed): (usize, u64)| {
        *current.lock().unwrap() = (n, seed);
        METHODS.into_iter().try_for_each(|method| {
            let paths = (method == Method::Auto && seed % 2 == 1).then_some(&paths);
            property(&mut Case { paths, verbose: replay.is_some(), ..Case::new(n, seed, method) })
                .map_err(|fault| TestCaseError::fail(format!("{method:?}: {fault}")))
        })
    };
    let mut failures = Vec::new();
    thread::scope(|scope| {
        let ((_running, finished), name, current) = (mpsc::channel(), &name, &current);
        scope.spawn(move || watch_for_a_hang(name, current, &finished));
        for _ in 0..cases {
            let case = strategy.new_tree(&mut runner).unwrap();
            if let Err(TestError::Fail(fault, case)) = runner.run_one(case, test) {
                failures.push((case, fault));
            }
        }
    });
    println!("{name}: {cases} cases, {:?}", paths.borrow());

    failures.sort_by_key(|&(case, _)| case);
    let listed = if scale() > 1.0 { usize::MAX } else { FAILURES_LISTED };
    for ((n, seed), fault) in failures.iter().take(listed) {
        println!("DENSEQP_CASE={n}:{seed}  {fault}");
    }
    let hint = format!("DENSEQP_CASE=N:SEED cargo test --test solver {name}");
    assert!(
        failures.is_empty(),
        "{} of {cases} cases fail; replay one with {hint}",
        failures.len()
    );
    paths.into_inner()
}
