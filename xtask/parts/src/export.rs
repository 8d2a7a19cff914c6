//! Writes a problem's linear system for `xtask/peers/hypre.c`.
//!
//! The file is in the machine's byte order. It starts with 32-bit integers: the dimension, three
//! counts of unknowns, the number of stencil points, and three offsets for each point. Then each
//! unknown has 64-bit floats: its weights, its right side and the exact solution. The first axis
//! of the file varies fastest, and is the last axis of the grid.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::{Context, Result};
use cdr_runtime::Problem;
use cdr_runtime::bench::Assembled;
use cdr_runtime::ndarray::{Dimension, Slice};

pub fn write(problem: &Problem, path: &Path) -> Result<()> {
    let solution = problem.solve()?;
    let exact = &solution.values() - &solution.errors()?.context("the problem needs an exact solution")?;
    let system = Assembled::new(problem)?;
    let dimension = problem.grid().dimension();
    let reversed = |mut values: [i32; 3]| {
        values[..dimension].reverse();
        values
    };
    let mut header = vec![dimension as i32];
    header.extend(reversed(system.unknowns().map(|count| count as i32)));
    header.push(system.offsets().len() as i32);
    header.extend(system.offsets().iter().flat_map(|offset| reversed(offset.map(i32::from))));

    let mut file = BufWriter::new(File::create(path).with_context(|| path.display().to_string())?);
    header.iter().try_for_each(|value| file.write_all(&value.to_ne_bytes()))?;
    let mut weights = vec![0.0; system.offsets().len()];
    for (index, &exact) in exact.slice_each_axis(|_| Slice::new(1, Some(-1), 1)).indexed_iter() {
        let mut unknown = [0; 3];
        unknown[..dimension].copy_from_slice(index.slice());
        let rhs = system.row(unknown, &mut weights);
        weights.iter().chain(&[rhs, exact]).try_for_each(|value| file.write_all(&value.to_ne_bytes()))?;
    }
    Ok(file.flush()?)
}
