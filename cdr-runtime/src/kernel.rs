//! The one trait through which built-in and user-made stencils reach the solver.
//!
//! A kernel evaluates the stencil `sum(weight * u(x + offset*h)) / h^2 = rhs` on a piece of a grid
//! row. `stencil!` and `cargo xtask derive` write the implementations.

/// The most nodes that a kernel gets in one call. A release may change the value.
pub const BLOCK: usize = 136;

/// One output of a kernel, for each node of a call.
///
/// The fixed length lets the compiler see that outputs do not overlap, and so vectorise.
pub type Block = [f64; BLOCK];

/// One row of numbers that a kernel reads: a derivative of a field, taken at an offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Input {
    /// The field's name in the equation. The right side is `f`.
    pub field: &'static str,
    /// How often it is differentiated along x, y and z.
    pub derivative: [u8; 3],
    /// The node, relative to the stencil's centre.
    pub offset: [i8; 3],
}

impl Input {
    /// Describes an input.
    pub const fn new(field: &'static str, derivative: [u8; 3], offset: [i8; 3]) -> Self {
        Self { field, derivative, offset }
    }
}

/// What a kernel reads and writes.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Signature {
    /// The stencil's name, for messages.
    pub name: &'static str,
    /// The number of space dimensions.
    pub dimension: usize,
    /// The proved order.
    pub order: u32,
    /// The stencil's nodes, centre included, in lexicographic order. Unused axes are 0.
    pub offsets: &'static [[i8; 3]],
    /// The names of the constants, in the order in which the kernel takes them.
    pub constants: &'static [&'static str],
    /// For each axis, the constant that stands for its spacing divided by `h`.
    /// Empty if the stencil needs equal spacings.
    pub spacings: &'static [&'static str],
    /// The rows that [`Kernel::weights`] reads.
    pub weight_inputs: &'static [Input],
    /// The rows that [`Kernel::rhs`] reads.
    pub rhs_inputs: &'static [Input],
}

impl Signature {
    /// A signature with no constants and no inputs.
    pub const fn new(name: &'static str, dimension: usize, order: u32, offsets: &'static [[i8; 3]]) -> Self {
        Self {
            name,
            dimension,
            order,
            offsets,
            constants: &[],
            spacings: &[],
            weight_inputs: &[],
            rhs_inputs: &[],
        }
    }

    /// Sets the constants' names.
    pub const fn constants(mut self, names: &'static [&'static str]) -> Self {
        self.constants = names;
        self
    }

    /// Says which of the constants are the spacing ratios.
    pub const fn spacings(mut self, names: &'static [&'static str]) -> Self {
        self.spacings = names;
        self
    }

    /// Sets the rows that the weights need.
    pub const fn weight_inputs(mut self, inputs: &'static [Input]) -> Self {
        self.weight_inputs = inputs;
        self
    }

    /// Sets the rows that the right side needs.
    pub const fn rhs_inputs(mut self, inputs: &'static [Input]) -> Self {
        self.rhs_inputs = inputs;
        self
    }
}

/// A stencil, evaluated on `len` consecutive nodes, at most [`BLOCK`].
///
/// `constants` and `inputs` come in the order of the [`Signature`], and each input holds at least
/// `len` values. Derivatives are with respect to the true coordinates, whatever the spacings.
pub trait Kernel: Send + Sync {
    /// What the kernel reads and writes.
    fn signature(&self) -> &'static Signature;

    /// Writes one block for each offset.
    ///
    /// The centre's block receives the **row sum**, simplified symbolically, in place of the centre
    /// weight. `sum(weight * (u - u_centre)) + row_sum * u_centre` rounds far less than the plain sum.
    fn weights(&self, h: f64, constants: &[f64], inputs: &[&[f64]], len: usize, out: &mut [Block]);

    /// Writes the right side.
    fn rhs(&self, h: f64, constants: &[f64], inputs: &[&[f64]], len: usize, out: &mut Block);
}

/// Runs `body` with the widest vector instructions that this processor has.
///
/// Only inlined code gains, so mark the closure and what it calls `#[inline(always)]`.
#[multiversion::multiversion(targets("x86_64+avx2+fma"))]
pub fn vectorised<R>(body: impl FnOnce() -> R) -> R {
    body()
}
