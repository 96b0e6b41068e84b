//! The definition of every option: its spellings, range and default, and who accepts it.

use crate::model::{Options, UNIT_ROUNDOFF};

/// An option. Callers save settings in this order, so new ones go at the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Key {
    CheckFrequency,
    WarmStart,
    CrashTolerance,
    ExpandFrequency,
    FeasibilityIterationLimit,
    OptimalityIterationLimit,
    FeasibilityTolerance,
    OptimalityTolerance,
    HessianRows,
    InfiniteBound,
    InfiniteStep,
    List,
    MaximumDegreesOfFreedom,
    MinimumSum,
    MonitoringFile,
    PrintLevel,
    ProblemType,
    RankTolerance,
    Method,
    TimeLimit,
}

/// A set of interfaces, which differ in the options that they accept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Scope(u8);

impl Scope {
    /// denseqp's own interfaces, where the call itself describes the problem and the start.
    pub(crate) const NATIVE: Self = Self(1);
    /// The e04nf routines.
    pub(crate) const QP: Self = Self(2);
    const ALL: Self = Self(u8::MAX);

    pub(super) fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

/// The value of [`Key::ProblemType`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ProblemType {
    Fp,
    Lp,
    Qp1,
    Qp2,
    Qp3,
    Qp4,
}

impl ProblemType {
    pub(super) const ALL: [Self; 6] =
        [Self::Fp, Self::Lp, Self::Qp1, Self::Qp2, Self::Qp3, Self::Qp4];

    pub(crate) fn name(self) -> &'static str {
        PROBLEM_TYPES[self as usize].0
    }

    pub(crate) fn has_linear_term(self) -> bool {
        matches!(self, Self::Lp | Self::Qp2 | Self::Qp4)
    }

    pub(crate) fn has_hessian(self) -> bool {
        !matches!(self, Self::Fp | Self::Lp)
    }

    /// Whether the matrix is a trapezoidal factor of the Hessian.
    pub(crate) fn is_factored(self) -> bool {
        matches!(self, Self::Qp3 | Self::Qp4)
    }
}

/// Spellings with the values that they stand for.
pub(super) type Words = &'static [(&'static str, u8)];

/// Each type's own name, in order, and then the synonyms.
pub(super) const PROBLEM_TYPES: Words = &[
    ("FP", ProblemType::Fp as u8),
    ("LP", ProblemType::Lp as u8),
    ("QP1", ProblemType::Qp1 as u8),
    ("QP2", ProblemType::Qp2 as u8),
    ("QP3", ProblemType::Qp3 as u8),
    ("QP4", ProblemType::Qp4 as u8),
    ("QP", ProblemType::Qp2 as u8),
    ("Quadratic", ProblemType::Qp2 as u8),
    ("Linear", ProblemType::Lp as u8),
    ("Feasible", ProblemType::Fp as u8),
];

/// The values that an option takes. None is negative.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Domain {
    Count,
    PositiveCount,
    Tolerance,
    Positive,
    NonNegative,
    Fraction,
    Choice(Words),
    /// No value is written: the option's first spelling means 0, and every other one 1.
    Switch,
}

impl Domain {
    pub(super) fn is_integer(self) -> bool {
        matches!(self, Self::Count | Self::PositiveCount)
    }

    pub(super) fn admits(self, value: f64) -> bool {
        match self {
            Self::Count => value >= 0.0 && value.fract() == 0.0,
            Self::PositiveCount => value >= 1.0 && value.fract() == 0.0,
            Self::Tolerance => (UNIT_ROUNDOFF..f64::INFINITY).contains(&value),
            Self::Positive => value > 0.0,
            Self::NonNegative => value >= 0.0,
            Self::Fraction => (0.0..=1.0).contains(&value),
            Self::Choice(words) => words.iter().any(|&(_, code)| f64::from(code) == value),
            Self::Switch => value == 0.0 || value == 1.0,
        }
    }
}

pub(super) struct Definition {
    pub key: Key,
    pub name: &'static str,
    /// Capitals are what must be written; a word without any may be left out.
    pub spellings: &'static [&'static str],
    pub domain: Domain,
    /// `None` where the default depends on the problem or the interface, or is "no limit".
    pub default: Option<f64>,
    pub scope: Scope,
}

const fn define(
    key: Key,
    name: &'static str,
    spellings: &'static [&'static str],
    domain: Domain,
) -> Definition {
    Definition { key, name, spellings, domain, default: None, scope: Scope::ALL }
}

impl Definition {
    const fn or(self, default: f64) -> Self {
        Self { default: Some(default), ..self }
    }

    const fn only(self, scope: Scope) -> Self {
        Self { scope, ..self }
    }
}

/// In the order of [`Key`]. The first spelling that fits a string wins.
#[rustfmt::skip]
pub(super) const TABLE: &[Definition] = {
    use Domain::*;
    const D: Options = Options::DEFAULT;
    &[
        define(Key::CheckFrequency, "Check Frequency", &["CHeck frequency"], PositiveCount)
            .or(D.check_frequency as f64),
        define(Key::WarmStart, "Cold or Warm Start", &["COld start", "Warm start"], Switch)
            .or(0.0).only(Scope::QP),
        define(Key::CrashTolerance, "Crash Tolerance", &["CRash tolerance"], Fraction)
            .or(D.crash_tolerance),
        define(Key::ExpandFrequency, "Expand Frequency", &["EXpand frequency"], PositiveCount)
            .or(D.expand_frequency as f64),
        define(Key::FeasibilityIterationLimit, "Feasibility Phase Iteration Limit",
            &["Feasibility Phase iterations limit", "Feasibility Iterations limit"], Count),
        define(Key::OptimalityIterationLimit, "Optimality Phase Iteration Limit",
            &["Optimality Phase iterations limit", "Optimality Iterations limit",
              "ITerations limit", "ITers limit", "ITns limit"], Count),
        define(Key::FeasibilityTolerance, "Feasibility Tolerance", &["Feasibility tolerance"], Tolerance)
            .or(D.feasibility_tolerance),
        define(Key::OptimalityTolerance, "Optimality Tolerance", &["Optimality tolerance"], Tolerance)
            .or(D.optimality_tolerance),
        define(Key::HessianRows, "Hessian Rows", &["Hessian rows"], Count)
            .only(Scope::QP),
        define(Key::InfiniteBound, "Infinite Bound Size", &["INfinite Bound size"], Positive)
            .or(D.infinite_bound),
        define(Key::InfiniteStep, "Infinite Step Size", &["INfinite Step size"], Positive),
        define(Key::List, "List or Nolist", &["Nolist list", "LISt"], Switch)
            .only(Scope::QP),
        define(Key::MaximumDegreesOfFreedom, "Maximum Degrees of Freedom",
            &["MAximum degrees of freedom"], PositiveCount),
        define(Key::MinimumSum, "Minimum Sum of Infeasibilities",
            &["MInimum sum of infeasibilities"], Choice(&[("No", 0), ("Yes", 1)]))
            .or(0.0),
        define(Key::MonitoringFile, "Monitoring File", &["MOnitoring file"], Count)
            .only(Scope::QP),
        define(Key::PrintLevel, "Print Level", &["PRInt level"], Count),
        define(Key::ProblemType, "Problem Type", &["PROblem type"], Choice(PROBLEM_TYPES))
            .only(Scope::QP),
        define(Key::RankTolerance, "Rank Tolerance", &["Rank tolerance"], Positive)
            .or(D.rank_tolerance),
        define(Key::Method, "Method", &["MEthod"], Choice(&[("Auto", 0), ("Primal", 1)]))
            .or(0.0),
        define(Key::TimeLimit, "Time Limit", &["Time limit"], NonNegative)
            .only(Scope::NATIVE),
    ]
};

impl Key {
    pub(crate) const COUNT: usize = TABLE.len();

    #[inline(always)]
    pub(super) const fn definition(self) -> &'static Definition {
        &TABLE[self as usize]
    }
}

const _: () = {
    let mut index = 0;
    while index < Key::COUNT {
        assert!(TABLE[index].key as usize == index, "TABLE must follow the order of Key");
        index += 1;
    }
};
