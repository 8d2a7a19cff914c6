//! A Fortran 2008 module, in free form.

use super::routine::{Lowered, Routine};
use super::text::{Spelling, statement};

const SPELLING: Spelling = Spelling { argument: "inputs%", local: "", number: "_real64" };

/// A statement may have only so many lines, so a long list of variables takes several.
const LOCALS_A_LINE: usize = 10;

pub(super) fn source(kernel: &Lowered) -> String {
    let (name, header, order, dimension) =
        (kernel.name, kernel.comment("!"), kernel.order(), kernel.dimension());
    let offsets = kernel.offsets();
    let (points, offsets) = (offsets.len(), offsets.join(", &\n    "));
    let weights =
        Function::new(&kernel.weights, &format!("{name}_weight_inputs"), |k| format!("weights({})", k + 1));
    let rhs = Function::new(&kernel.rhs, &format!("{name}_rhs_inputs"), |_| "rhs".to_owned());
    format!(
        "{header}
module {name}_stencil
  use, intrinsic :: iso_fortran_env, only: real64
  implicit none
  private
  public :: {name}_weights, {name}_rhs

  integer, parameter, public :: {name}_dimension = {dimension}
  integer, parameter, public :: {name}_order = {order}
  integer, parameter, public :: {name}_points = {points}
  integer, parameter, public :: {name}_offsets({dimension}, {points}) = reshape([ &
    {offsets}], [{dimension}, {points}])

{}{}contains

  ! The weights at one node, in the order of {name}_offsets.
  pure function {name}_weights({}) result(weights)
    real(real64) :: weights({points})
{}  end function {name}_weights

  ! The right side at one node.
  elemental function {name}_rhs({}) result(rhs)
    real(real64) :: rhs
{}  end function {name}_rhs

end module {name}_stencil
",
        weights.structure, rhs.structure, weights.parameters, weights.body, rhs.parameters, rhs.body
    )
}

struct Function {
    structure: String,
    parameters: &'static str,
    body: String,
}

impl Function {
    fn new(routine: &Routine, inputs: &str, output: impl Fn(usize) -> String) -> Self {
        let (mut structure, mut parameters) = (String::new(), "h");
        let mut lines = vec!["real(real64), intent(in) :: h".to_owned()];
        if !routine.arguments.is_empty() {
            let components: String = (routine.arguments.iter())
                .map(|argument| format!("    real(real64) :: {}\n", argument.identifier))
                .collect();
            structure = format!("  type, public :: {inputs}\n{components}  end type {inputs}\n\n");
            parameters = "h, inputs";
            lines.push(format!("type({inputs}), intent(in) :: inputs"));
        }
        let infix = |expr: &_| SPELLING.infix(routine, expr);
        let locals: Vec<_> = routine.assignments().map(|(name, _)| infix(&name)).collect();
        lines.extend(
            locals.chunks(LOCALS_A_LINE).map(|names| format!("real(real64) :: {}", names.join(", "))),
        );
        if !routine.uses_h() {
            lines.push("associate (unused => h); end associate".to_owned());
        }
        lines.extend(
            routine.assignments().map(|(name, value)| format!("{} = {}", infix(&name), infix(value))),
        );
        let outputs = routine.program.outputs.iter().enumerate();
        lines.extend(outputs.map(|(k, value)| format!("{} = {}", output(k), infix(value))));
        Self { structure, parameters, body: lines.iter().map(|text| statement("    ", text, " &")).collect() }
    }
}
