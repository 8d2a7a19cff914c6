//! Solves convection-diffusion-reaction equations with compact finite differences.

pub mod kernel;
