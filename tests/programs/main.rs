//! Real Fortran, C and C++ programs, compiled against an installed copy of the library and run.
#![cfg(all(target_os = "linux", feature = "legacy", not(feature = "ilp64")))]

mod builds;
mod callers;
mod cmake;
mod examples;
mod exports;
mod habits;
mod headers;
mod installation;
mod least_squares;
mod manual;
mod migration;
mod options_files;
mod platforms;
mod published;
mod reports;
mod script;
mod siblings;
mod sol;
mod support;
mod threads;
mod traditional;
mod traditional_files;
mod units;
