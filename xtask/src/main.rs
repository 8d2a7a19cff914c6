//! Project tasks: derive the kernels, rerun the paper, run the benchmarks.

mod derive;

use clap::Parser;

/// Project tasks.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Derive, prove and write the built-in kernels.
    Derive {
        /// Write nothing, and fail if the files are stale.
        #[arg(long)]
        check: bool,
    },
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Derive { check } => derive::run(check),
    }
}
