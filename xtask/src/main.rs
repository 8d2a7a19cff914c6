//! Project tasks: derive the kernels, rerun the paper, run the benchmarks.

mod bench;
mod derive;
mod paper;
mod problem;
mod process;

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
    /// Rerun the paper's eight tables, and fail if an entry is missed.
    Paper {
        /// Only up to 64 cells in 2D and 16 in 3D.
        #[arg(long)]
        quick: bool,
    },
    /// Run the benchmarks beside their peers and targets.
    ///
    /// CDR_BENCH_PYTHON names the Python that has ngsolve and py-pde; the default is python3.
    Bench {
        /// Run this group of rows, and any others so named, alone.
        #[arg(long, value_name = "NAME")]
        only: Vec<bench::Benchmark>,
    },
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Derive { check } => derive::run(check),
        Task::Paper { quick } => paper::run(quick),
        Task::Bench { only } => bench::run(&only),
    }
}
