//! `stencil!` as its users meet it.

mod expansions;
mod mistakes;
