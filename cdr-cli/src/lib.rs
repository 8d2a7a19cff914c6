//! The cdr program: solves convection-diffusion-reaction problems from a file.
