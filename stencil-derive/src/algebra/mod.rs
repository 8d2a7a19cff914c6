//! Exact arithmetic: rationals, symbols, polynomials and linear systems.

mod budget;
mod poly;
mod print;
mod rational;
mod symbol;
mod system;

pub(crate) use budget::{Budget, Exhausted};
pub(crate) use poly::{Monomial, Poly};
pub use rational::Rational;
pub(crate) use symbol::{CENTRE, Derivative, Kind, Names, Offset, Symbol, derivatives, total};
pub(crate) use system::{Form, System};
