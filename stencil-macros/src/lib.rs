//! The stencil! macro: a proved compact stencil kernel at build time.
