//! A stencil as the text of its file.

use std::fmt;

use crate::stencil::Stencil;

impl fmt::Display for Stencil {
    // Names and equations have passed the parser, so they hold nothing that TOML would need escaped.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (names, spacings) = (&self.equation.names, self.spacings());
        writeln!(f, "equation = \"{}\"", self.equation())?;
        let constants = &names.constants[..names.constants.len() - spacings.len()];
        if !constants.is_empty() {
            writeln!(f, "constants = {constants:?}")?;
        }
        if !spacings.is_empty() {
            writeln!(f, "spacings = {spacings:?}")?;
        }
        writeln!(
            f,
            "order = {}\npoints = {}\nrhs = \"{}\"\n\n[weights]",
            self.order,
            self.weights.len(),
            self.rhs()
        )?;
        self.weights.iter().try_for_each(|(&node, weight)| {
            writeln!(f, "\"{}\" = \"{}\"", names.node(node), names.poly(weight))
        })
    }
}
