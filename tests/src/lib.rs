//! Runs the examples in the library's manual.

#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct Manual;
