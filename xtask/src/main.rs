//! Project tasks: derive the kernels, rerun the paper, run the benchmarks.

fn main() {}
