//! Solves `u_t - div(diffusion grad u) + velocity . grad u + reaction u = source` on a rectangle or
//! a box, with compact finite differences of order four or six.
//!
//! Describe a [`Problem`], then [`solve`](Problem::solve) it, solve it
//! [to an accuracy](Problem::solve_to_accuracy), or drive its [`Stepper`].
//!
//! ```
//! use cdr_runtime::{Condition, Data, Grid, Problem};
//!
//! let solution = Problem::new(Grid::unit_square(64)?)
//!     .diffusion(Data::of_position(|[x, y, _]| 1.0 + x * y))
//!     .velocity([1.0, 0.5])
//!     .source(1.0)
//!     .all_sides(Condition::value(0.0))
//!     .solve()?;
//! assert!(solution.probe(&[0.5, 0.5])? > 0.05);
//! # Ok::<(), cdr_runtime::Error>(())
//! ```

pub mod cluster;
mod discrete;
mod error;
#[rustfmt::skip]
mod generated;
pub mod kernel;
mod linear;
mod mesh;
mod problem;
mod report;
mod solve;
mod time;

pub use cdr_formula::{Expr, ParseError, Parser, Var};
pub use error::{Error, ErrorKind};
#[doc(hidden)]
pub use linear::bench;
pub use mesh::difference::Difference;
pub use mesh::grid::{Grid, Side};
pub use ndarray;
pub use problem::Problem;
pub use problem::condition::Condition;
pub use problem::data::{BlockEvaluator, Data, Row};
pub use problem::options::{Iteration, Startup, Stencil, Time, TimeMethod};
pub use report::solution::Solution;
pub use report::warning::{Warning, WarningKind};
pub use report::work::Work;
pub use solve::converge::Refinement;
pub use time::state::StepperState;
pub use time::stepper::Stepper;
