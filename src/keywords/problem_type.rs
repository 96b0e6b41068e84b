//! The kinds of objective that the legacy routines tell apart.

use super::scope::Scope;
use crate::model::options::domain::Words;

macro_rules! problem_types {
    ($($type:ident: $name:literal),*; $($synonym:literal => $meaning:ident),*) => {
        /// The value of the option Problem Type.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum ProblemType { $($type),* }

        impl ProblemType {
            pub(crate) const ALL: [Self; [$($name),*].len()] = [$(Self::$type),*];
        }

        /// Each type's own name, in order, and then the synonyms.
        pub(super) const PROBLEM_TYPES: Words =
            &[$(($name, ProblemType::$type as u8),)* $(($synonym, ProblemType::$meaning as u8)),*];
    };
}

// Callers save a type as its place in this list, so new ones go at the end.
problem_types! {
    Fp: "FP", Lp: "LP", Qp1: "QP1", Qp2: "QP2", Qp3: "QP3", Qp4: "QP4",
    Ls1: "LS1", Ls2: "LS2", Ls3: "LS3", Ls4: "LS4";
    "QP" => Qp2, "Quadratic programming" => Qp2, "Linear programming" => Lp,
    "Feasible point" => Fp, "LSq" => Ls1, "LEast squares" => Ls1
}

impl ProblemType {
    /// Whether the routines of `scope` solve this type.
    pub(crate) fn is_in(self, scope: Scope) -> bool {
        scope.meets(match self {
            _ if self.has_target() => Scope::LS,
            _ if self.has_hessian() => Scope::QP.and(Scope::LS),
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
