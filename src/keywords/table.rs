//! Every option by name: those of a solve, and those with which the legacy routines describe a call.

use std::fmt;

use super::problem_type::PROBLEM_TYPES;
use super::scope::Scope;
use crate::model::Options;
use crate::model::options::definitions::with_definitions;
use crate::model::options::domain::{Domain, Domain::*, NO_OR_YES};
use crate::model::options::value::Value;

#[derive(Clone, Copy)]
pub(super) struct Definition {
    pub key: Key,
    name: &'static str,
    pub spellings: &'static [&'static str],
    domain: Domain,
    scope: Scope,
}

macro_rules! keys {
    ($($default:expr, $domain:expr => (
        $key:ident = $slot:literal, $name:literal, $spellings:expr, $($scope:ident)|+
    );)*) => {
        /// An option, numbered by its slot in saved settings.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Key { $($key = $slot,)* }

        /// By slot. The compiler refuses a slot that is taken twice or leaves a gap.
        pub(super) const TABLE: &[Definition] = &{
            let listed = [$(Definition {
                key: Key::$key, name: $name, spellings: &$spellings, domain: $domain,
                scope: Scope($(Scope::$scope.0)|+),
            }),*];
            let (mut table, mut index) = (listed, 0);
            while index < table.len() {
                table[listed[index].key as usize] = listed[index];
                index += 1;
            }
            table
        };

        impl Key {
            /// `None` where the default depends on the problem or the interface.
            #[inline(always)]
            pub(super) fn default(self) -> Option<f64> {
                match self { $(Self::$key => $default,)* }.filter(|_| self != Self::PrintLevel)
            }
        }
    };
}

/// Adds the options that no solve sees, each with its default in place of a field.
macro_rules! all_keys {
    ($($(#[$doc:meta])* $field:ident: $type:ty = $default:expr, $domain:expr $(=> $keyword:tt)?;)*) => {
        keys! {
            $($(Options::DEFAULT.$field.number().map(|number| number as f64), $domain => $keyword;)?)*
            Some(0.0), Switch => (WarmStart = 1, "Cold or Warm Start", ["COld start", "Warm start"], LEGACY);
            None, Count => (HessianRows = 8, "Hessian Rows", ["Hessian rows"], QP);
            None, Switch => (List = 11, "List or Nolist", ["Nolist list", "LISt"], LEGACY);
            None, Count => (MonitoringFile = 14, "Monitoring File", ["MOnitoring file"], LEGACY);
            None, Choice(PROBLEM_TYPES) => (ProblemType = 16, "Problem Type", ["PROblem type"], LEGACY);
            Some(0.0), NO_OR_YES => (ReturnFactor = 20, "Hessian", ["Hessian"], LS);
            Some(0.0), Count => (PrintFile = 22, "Print File", ["PRInt File"], SOL);
            Some(6.0), Count => (SummaryFile = 23, "Summary File", ["Summary file"], SOL);
        }
    };
}
with_definitions!(all_keys);

impl Key {
    pub(crate) const COUNT: usize = TABLE.len();

    /// The values that the option takes.
    #[inline(always)]
    pub(crate) fn domain(self) -> Domain {
        TABLE[self as usize].domain
    }

    /// Whether the interfaces of `scope` have this option.
    #[inline(always)]
    pub(crate) fn is_in(self, scope: Scope) -> bool {
        TABLE[self as usize].scope.meets(scope)
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(TABLE[*self as usize].name)
    }
}
