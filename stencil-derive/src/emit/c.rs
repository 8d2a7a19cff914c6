//! A C99 header, which is also valid C++.

use super::routine::{Lowered, Routine};
use super::text::{Spelling, statement};

const SPELLING: Spelling = Spelling { argument: "in->", local: "", number: "" };

pub(super) fn source(kernel: &Lowered) -> String {
    let (name, upper) = (kernel.name, kernel.name.to_ascii_uppercase());
    let (header, order, dimension) = (kernel.comment("//"), kernel.order(), kernel.dimension());
    let offsets = kernel.offsets();
    let points = offsets.len();
    let offsets: String = offsets.iter().map(|node| format!("    {{{node}}},\n")).collect();
    let weights =
        Function::new(&kernel.weights, &format!("{name}_weight_inputs"), |k| format!("weights[{k}] ="));
    let rhs = Function::new(&kernel.rhs, &format!("{name}_rhs_inputs"), |_| "return".to_owned());
    format!(
        "{header}
#ifndef {upper}_STENCIL_H
#define {upper}_STENCIL_H

enum {{ {upper}_DIMENSION = {dimension}, {upper}_ORDER = {order}, {upper}_POINTS = {points} }};

static const int {name}_offsets[{points}][{dimension}] = {{
{offsets}}};

{}// Writes the weights at one node, in the order of {name}_offsets.
static inline void {name}_weights({}, double weights[{points}])
{{
{}}}

{}// The right side at one node.
static inline double {name}_rhs({})
{{
{}}}

#endif
",
        weights.structure, weights.parameters, weights.body, rhs.structure, rhs.parameters, rhs.body
    )
}

struct Function {
    structure: String,
    parameters: String,
    body: String,
}

impl Function {
    /// C has no empty structures, so a routine without arguments takes none.
    fn new(routine: &Routine, inputs: &str, output: impl Fn(usize) -> String) -> Self {
        let (mut structure, mut parameters) = (String::new(), "double h".to_owned());
        if !routine.arguments.is_empty() {
            let members: String = routine
                .arguments
                .iter()
                .map(|argument| format!("    double {};\n", argument.identifier))
                .collect();
            structure = format!("typedef struct {inputs} {{\n{members}}} {inputs};\n\n");
            parameters += &format!(", const {inputs} *in");
        }
        let infix = |expr: &_| SPELLING.infix(routine, expr);
        let unused = (!routine.uses_h()).then(|| "(void)h;".to_owned());
        let locals = routine
            .assignments()
            .map(|(name, value)| format!("const double {} = {};", infix(&name), infix(value)));
        let outputs = routine
            .program
            .outputs
            .iter()
            .enumerate()
            .map(|(k, value)| format!("{} {};", output(k), infix(value)));
        let body = unused
            .into_iter()
            .chain(locals)
            .chain(outputs)
            .map(|text| statement("    ", &text, ""))
            .collect();
        Self { structure, parameters, body }
    }
}
