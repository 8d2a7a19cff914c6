//! Derives compact finite-difference stencils, proves their order and emits kernels.
