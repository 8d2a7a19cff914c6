//! The parts of `cargo xtask bench` that link the runtime. The problem file comes on standard
//! input, and the result is one line of JSON.

mod bandwidth;
mod export;

use std::io;
use std::path::PathBuf;

use cdr_cli::ProblemFile;
use clap::Parser;
use serde_json::json;

/// Takes apart the solve of the problem file on standard input.
#[derive(Parser)]
enum Part {
    /// Write the linear system, for the hypre driver.
    Export { path: PathBuf },
    /// Measure the bytes a second of the triad, the residual and the smoother.
    Bandwidth,
}

fn main() -> anyhow::Result<()> {
    let part = Part::parse();
    let file = ProblemFile::parse("standard input", io::read_to_string(io::stdin())?)?;
    let result = match part {
        Part::Export { path } => export::write(file.problem(), &path).map(|()| json!({}))?,
        // On one of the pool's threads, as in a solve.
        Part::Bandwidth => rayon::scope(|_| bandwidth::measure(file.problem()))?,
    };
    println!("{result}");
    Ok(())
}
