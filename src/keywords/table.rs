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
    ReturnFactor,
}

/// A set of interfaces, which differ in the options that they accept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Scope(u8);

impl Scope {
    /// denseqp's own interfaces, where the call itself describes the problem and the start.
    pub(crate) const NATIVE: Self = Self(1);
    /// The e04nf routines.
    pub(crate) const QP: Self = Self(2);
    /// The e04mf routines.
    pub(crate) const LP: Self = Self(4);
    /// The e04nc routines.
    pub(crate) const LS: Self = Self(8);
    const LEGACY: Self = Self::ALL.without(Self::NATIVE);
    const ALL: Self = Self(u8::MAX);

    const fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    fn meets(self, other: Self) -> bool {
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
    Ls1,
    Ls2,
    Ls3,
    Ls4,
}

impl ProblemType {
    pub(crate) const ALL: [Self; 10] = {
        use ProblemType::*;
        [Fp, Lp, Qp1, Qp2, Qp3, Qp4, Ls1, Ls2, Ls3, Ls4]
    };

    /// Whether the routines of `scope` solve this type.
    pub(crate) fn is_in(self, scope: Scope) -> bool {
        scope.meets(match self {
            _ if self.has_target() => Scope::LS,
            _ if self.has_hessian() => Scope::LEGACY.without(Scope::LP),
            _ => Scope::LEGACY,
        })
    }

    pub(crate) fn name(self) -> &'static str {
        PROBLEM_TYPES[self as usize].0
    }

    pub(crate) fn has_linear_term(self) -> bool {
        matches!(self, Self::Lp | Self::Qp2 | Self::Qp4 | Self::Ls2 | Self::Ls4)
    }

    pub(crate) fn has_hessian(self) -> bool {
        !matches!(self, Self::Fp | Self::Lp)
    }

    /// Whether the matrix is a trapezoidal factor of the Hessian.
    pub(crate) fn is_factored(self) -> bool {
        matches!(self, Self::Qp3 | Self::Qp4 | Self::Ls3 | Self::Ls4)
    }

    /// Whether the objective is a least-squares one, with a right-hand side.
    pub(crate) fn has_target(self) -> bool {
        matches!(self, Self::Ls1 | Self::Ls2 | Self::Ls3 | Self::Ls4)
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
    ("LS1", ProblemType::Ls1 as u8),
    ("LS2", ProblemType::Ls2 as u8),
    ("LS3", ProblemType::Ls3 as u8),
    ("LS4", ProblemType::Ls4 as u8),
    ("QP", ProblemType::Qp2 as u8),
    ("Quadratic programming", ProblemType::Qp2 as u8),
    ("Linear programming", ProblemType::Lp as u8),
    ("Feasible point", ProblemType::Fp as u8),
    ("LSq", ProblemType::Ls1 as u8),
    ("LEast squares", ProblemType::Ls1 as u8),
];

const NO_OR_YES: Domain = Domain::Choice(&[("No", 0), ("Yes", 1)]);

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
    scope: Scope,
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

    const fn not(self, scope: Scope) -> Self {
        Self { scope: self.scope.without(scope), ..self }
    }
}

/// In the order of [`Key`]. The first spelling that fits a string wins.
#[rustfmt::skip]
pub(super) const TABLE: &[Definition] = {
    use Domain::*;
    const D: Options = Options::DEFAULT;
    &[
        define(Key::CheckFrequency, "Check Frequency", &["CHeck frequency"], PositiveCount)
            .or(D.check_frequency as f64).not(Scope::LS),
        define(Key::WarmStart, "Cold or Warm Start", &["COld start", "Warm start"], Switch)
            .or(0.0).only(Scope::LEGACY),
        define(Key::CrashTolerance, "Crash Tolerance", &["CRash tolerance"], Fraction)
            .or(D.crash_tolerance),
        define(Key::ExpandFrequency, "Expand Frequency", &["EXpand frequency"], PositiveCount)
            .or(D.expand_frequency as f64).not(Scope::LS),
        define(Key::FeasibilityIterationLimit, "Feasibility Phase Iteration Limit",
            &["Feasibility Phase iterations iters itns limit", "Feasibility Iterations limit"], Count),
        define(Key::OptimalityIterationLimit, "Optimality Phase Iteration Limit",
            &["Optimality Phase iterations iters itns limit", "Optimality Iterations limit",
              "ITerations limit", "ITers limit", "ITns limit"], Count),
        define(Key::FeasibilityTolerance, "Feasibility Tolerance", &["Feasibility tolerance"], Tolerance)
            .or(D.feasibility_tolerance),
        define(Key::OptimalityTolerance, "Optimality Tolerance", &["Optimality tolerance"], Tolerance)
            .or(D.optimality_tolerance).not(Scope::LS),
        define(Key::HessianRows, "Hessian Rows", &["Hessian rows"], Count)
            .only(Scope::QP),
        define(Key::InfiniteBound, "Infinite Bound Size", &["INfinite Bound size"], Positive)
            .or(D.infinite_bound),
        define(Key::InfiniteStep, "Infinite Step Size", &["INfinite Step size"], Positive),
        define(Key::List, "List or Nolist", &["Nolist list", "LISt"], Switch)
            .only(Scope::LEGACY),
        define(Key::MaximumDegreesOfFreedom, "Maximum Degrees of Freedom",
            &["MAximum degrees of freedom"], PositiveCount)
            .not(Scope::LP).not(Scope::LS),
        define(Key::MinimumSum, "Minimum Sum of Infeasibilities",
            &["MInimum sum of infeasibilities"], NO_OR_YES)
            .or(0.0).not(Scope::LS),
        define(Key::MonitoringFile, "Monitoring File", &["MOnitoring file"], Count)
            .only(Scope::LEGACY),
        define(Key::PrintLevel, "Print Level", &["PRInt level"], Count),
        define(Key::ProblemType, "Problem Type", &["PROblem type"], Choice(PROBLEM_TYPES))
            .only(Scope::LEGACY),
        define(Key::RankTolerance, "Rank Tolerance", &["Rank tolerance"], Positive)
            .or(D.rank_tolerance).not(Scope::LP),
        define(Key::Method, "Method", &["MEthod"], Choice(&[("Auto", 0), ("Primal", 1)]))
            .or(0.0),
        define(Key::TimeLimit, "Time Limit", &["Time limit"], NonNegative)
            .only(Scope::NATIVE),
        define(Key::ReturnFactor, "Hessian", &["Hessian"], NO_OR_YES)
            .or(0.0).only(Scope::LS),
    ]
};

impl Key {
    pub(crate) const COUNT: usize = TABLE.len();

    #[inline(always)]
    pub(super) const fn definition(self) -> &'static Definition {
        &TABLE[self as usize]
    }

    /// The values that the option takes.
    pub(crate) fn domain(self) -> Domain {
        self.definition().domain
    }

    /// Whether the interfaces of `scope` have this option.
    #[inline(always)]
    pub(crate) fn is_in(self, scope: Scope) -> bool {
        self.definition().scope.meets(scope)
    }
}

const _: () = {
    let mut index = 0;
    while index < Key::COUNT {
        assert!(TABLE[index].key as usize == index, "TABLE must follow the order of Key");
        index += 1;
    }
};
