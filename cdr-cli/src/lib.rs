//! The `cdr` program: problem files, reports, output files and checkpoints.
//!
//! [`ProblemFile`] turns a file into a [`cdr_runtime::Problem`]. [`solve`] is the whole of `cdr solve`, and
//! runs on any [`Host`].
//!
//! ```
//! use cdr_cli::ProblemFile;
//!
//! let text = "domain = { x = [0, 1], y = [0, 1], cells = 8 }\nsolution.exact = 'x*y'";
//! let solution = ProblemFile::parse("laplace.toml", text)?.problem().solve()?;
//! assert!(solution.max_error().unwrap() < 1e-9);
//! # Ok::<(), cdr_cli::Failure>(())
//! ```

mod args;
pub mod atomic;
pub mod checkpoint;
mod command;
mod converge;
mod failure;
mod host;
mod machine;
mod march;
pub mod npy;
pub mod output;
mod picture;
mod problem_file;
mod report;
mod solve;
mod terminal;

pub use args::{ProblemArgs, SolveArgs};
pub use command::run;
pub use failure::Failure;
pub use host::{Host, OneProcess};
pub use problem_file::ProblemFile;
pub use solve::solve;

const AXES: [&str; 3] = ["x", "y", "z"];
