//! Runs `cdr-mpi` on local ranks, and compares it with the solver of `cdr`.

mod agreement;
mod checkpoints;
mod failures;
mod harness;
mod outputs;
