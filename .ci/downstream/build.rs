//! The route for long derivations.

use stencil_derive::emit::{Build, BuildError};

fn main() -> Result<(), BuildError> {
    Build::new("stencils/built.toml").runtime("cdr_runtime").run()?;
    for name in ["laplace", "names", "numbers", "tenth-order"] {
        Build::new(format!("stencils/{name}.toml")).runtime("cdr_runtime").run()?;
    }
    Ok(())
}
