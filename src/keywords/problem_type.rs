//! The kinds of objective that the legacy routines tell apart.

use super::scope::Scope;
use crate::model::options::domain::Words;

/// The value of the option Problem Type.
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
            _ if self.has_hessian() => Scope(Scope::QP.0 | Scope::LS.0),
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
