//! From a checked problem to a linear system: samples the data, and runs the kernel over the grid.

pub(crate) mod assemble;
pub(crate) mod equation;
pub(crate) mod flux;
mod memo;
mod outflow;
mod pack;
pub(crate) mod sample;
pub(crate) mod scope;
pub(crate) mod sides;
mod sixth;
