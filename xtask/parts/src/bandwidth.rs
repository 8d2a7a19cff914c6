//! The memory traffic of the sweeps, beside the best that the machine gives.
//!
//! As in McCalpin's STREAM, each value that is read or written counts once.

use std::hint::black_box;
use std::time::Instant;

use anyhow::Result;
use cdr_runtime::Problem;
use cdr_runtime::bench::Assembled;
use rayon::prelude::*;
use serde_json::{Value, json};

/// Each of the triad's arrays takes 256 MiB, far more than a cache.
const LENGTH: usize = 1 << 25;
const BLOCK: usize = 1 << 16;
const REPEATS: usize = 12;

/// The best rates, in bytes a second. The three take turns, so that they meet the same conditions.
pub fn measure(problem: &Problem) -> Result<Value> {
    let mut system = Assembled::new(problem)?;
    let [mut a, b, c] = [1.0, 2.0, 3.0].map(|value| vec![value; LENGTH]);
    let (mut triad, mut residual, mut smoother) = (0.0, 0.0, 0.0);
    for _ in 0..REPEATS {
        keep_best(&mut triad, || run_triad(black_box(&mut a), &b, &c));
        keep_best(&mut residual, || system.residual());
        keep_best(&mut smoother, || system.smooth());
    }
    Ok(json!({ "triad": triad, "residual": residual, "smoother": smoother }))
}

fn keep_best(best: &mut f64, sweep: impl FnOnce() -> usize) {
    let start = Instant::now();
    let bytes = sweep();
    *best = best.max(bytes as f64 / start.elapsed().as_secs_f64());
}

fn run_triad(a: &mut [f64], b: &[f64], c: &[f64]) -> usize {
    a.par_chunks_mut(BLOCK).zip(b.par_chunks(BLOCK)).zip(c.par_chunks(BLOCK)).for_each(|((a, b), c)| {
        a.iter_mut().zip(b).zip(c).for_each(|((a, b), c)| *a = b + 0.5 * c);
    });
    3 * size_of_val(a)
}
