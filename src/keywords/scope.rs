//! The interfaces, which differ in the options that they accept.

/// A set of interfaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Scope(pub(super) u8);

impl Scope {
    /// denseqp's own interfaces, where the call itself describes the problem and the start.
    pub(crate) const NATIVE: Self = Self(1);
    /// The e04nf routines.
    pub(crate) const QP: Self = Self(2);
    /// The e04mf routines.
    pub(crate) const LP: Self = Self(4);
    /// The e04nc routines.
    pub(crate) const LS: Self = Self(8);
    /// What LSSOL and QPOPT have beyond e04nc and e04nf.
    pub(crate) const SOL: Self = Self(16);
    pub(super) const LEGACY: Self = Self(!Self::NATIVE.0);
    pub(super) const ALL: Self = Self(u8::MAX);

    pub(crate) const fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(crate) fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}
