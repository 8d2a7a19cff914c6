//! The [`stencil!`] macro: a proved compact stencil kernel at build time.

mod expand;
mod parse;
mod request;

use proc_macro::TokenStream;

/// Derives a compact stencil, proves its order and expands to a module that evaluates it.
///
/// ```
/// stencil_macros::stencil! {
///     /// Convection and diffusion on a line.
///     pub mod drift {
///         equation: u_xx + a*u_x = f,
///         constants: [a],
///         order: 4,
///         points: 3,
///     }
/// }
///
/// let weights = drift::weights(0.1, &drift::WeightInputs { a: 0.0 });
/// assert_eq!((drift::OFFSETS, weights), ([[-1], [0], [1]], [1.0, -2.0, 1.0]));
/// ```
///
/// | key | value |
/// | --- | --- |
/// | `equation` | `left side = f`, bare or in a string |
/// | `order`, `points` | the order to reach, and the nodes: 3 in 1D; 5 or 9 in 2D; 7, 19 or 27 in 3D |
/// | `constants`, `spacings` | lists of names, such as `[k, c]` |
/// | `source` | `derivatives` (the default), `values` or `mass` |
/// | `symmetric` | `true` (the default) or `false` |
/// | `pins` | `{ "1,1: h^4": 0, ... }` |
/// | `file` | in place of all the above, a stencil file or a request, relative to the package's folder |
/// | `runtime` | the path of the crate `cdr_runtime`, to get a unit struct `Kernel` for its solver too |
///
/// The module has `DIMENSION`, `ORDER`, `OFFSETS`, the functions `weights` and `rhs`, and their arguments
/// `WeightInputs` and `RhsInputs`. The scheme is `sum(weight * u(x + offset*h)) / h^2 = rhs`.
#[proc_macro]
pub fn stencil(input: TokenStream) -> TokenStream {
    syn::parse(input).and_then(expand::module).unwrap_or_else(syn::Error::into_compile_error).into()
}

#[cfg(doctest)]
#[doc = include_str!("../../docs/macro.md")]
struct Manual;
