//! Stencil files through `stencil!` and through `build.rs`. Prints the order that each route shows.

use cdr_runtime::{Expr, Grid, Problem, kernel::Kernel};
use stencil_macros::stencil;

stencil! { mod expanded { file: "stencils/expanded.toml", runtime: cdr_runtime } }

mod built {
    include!(concat!(env!("OUT_DIR"), "/built.rs"));
}

/// Awkward stencils, for the linter: by each route, and with and without the runtime.
macro_rules! linted {
    ($($name:ident $file:literal $built:literal,)*) => {$(
        mod $name {
            stencil_macros::stencil! { mod alone { file: $file } }
            stencil_macros::stencil! { mod with_runtime { file: $file, runtime: cdr_runtime } }
            mod built {
                include!(concat!(env!("OUT_DIR"), $built));
            }
        }
    )*};
}

linted! {
    laplace "stencils/laplace.toml" "/laplace.rs",
    names "stencils/names.toml" "/names.rs",
    numbers "stencils/numbers.toml" "/numbers.rs",
    tenth_order "stencils/tenth-order.toml" "/tenth-order.rs",
}

/// The order that the solver shows for `u = exp(x + y + z)` and `k = x`, to the nearest whole number.
fn observed(kernel: impl Kernel + Copy + 'static) -> Result<f64, Box<dyn std::error::Error>> {
    let error = |cells| -> Result<f64, Box<dyn std::error::Error>> {
        let solution = Problem::with_kernel(Grid::unit_cube(cells)?, kernel)
            .field("k", "x".parse::<Expr>()?)
            .field("f", "(3 + x^2)*exp(x + y + z)".parse::<Expr>()?)
            .exact("exp(x + y + z)".parse::<Expr>()?)
            .tolerance(1e-14)
            .solve()?;
        Ok(solution.max_error().ok_or("no exact solution")?)
    };
    Ok((error(6)? / error(12)?).log2().round())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("{} {}", observed(expanded::Kernel)?, observed(built::Kernel)?);
    Ok(())
}
