//! Checks that a problem's `exact` solution is one.

use cdr_formula::{Expr, Var};

use super::warning::{Warning, WarningKind, short};
use crate::discrete::scope::Scope;
use crate::discrete::sides::{Local, Sides};
use crate::error::Result;
use crate::mesh::domain::Domain;
use crate::problem::coefficients::AXES;
use crate::problem::data::Data;
use crate::problem::model::Model;

/// Cells of the grid on which formulas are compared. A prime keeps the nodes off the usual zeros.
const CELLS: [usize; 2] = [13, 7];
/// A relative mismatch above this is no rounding, even of constants typed with seven digits.
const MISMATCH: f64 = 1e-6;

/// A warning if the exact solution does not fit up to `time`. `unexplained` is an error far above the
/// estimated one, which is the only evidence where the data are no formulas.
pub(super) fn mismatch(
    model: &Model,
    time: Option<f64>,
    unexplained: Option<f64>,
) -> Result<Option<Warning>> {
    let Some(exact) = &model.problem.exact else { return Ok(None) };
    let mut fault = None;
    if let Some(exact) =
        exact.formula().filter(|_| model.problem.cluster.is_none() || model.formulas().is_some())
    {
        for time in time.map_or(vec![0.0], |time| vec![0.0, 0.37 * time, time]) {
            fault = fault.or(compare(model, exact, time)?);
        }
    }
    let fault = fault.or(unexplained
        .map(|error| format!("differs by {} from the computed solution, which has converged", short(error))));
    let message =
        |fault| format!("the exact solution {fault}, so max_error does not measure the method's error");
    Ok(fault.map(|fault| Warning::new(WarningKind::ExactMismatch, message(fault))))
}

fn compare(model: &Model, exact: &Expr, time: f64) -> Result<Option<String>> {
    let dimension = model.dimension();
    let grid = model.problem.grid.with_cells(&vec![CELLS[dimension - 2]; dimension])?;
    let domain = Domain::new(grid.clone(), [false; 3], None)?;
    let scope = Scope::new(&domain, time);
    let inner =
        (0..dimension).fold(domain.nodes.clone(), |nodes, axis| nodes.slice(axis, 1..grid.cells()[axis]));
    let [size] = scope.peaks(std::slice::from_ref(exact), &domain.nodes, |values| [values[0].abs()])?;

    if let Some(formulas) = model.formulas().filter(|_| !model.problem.manufactured) {
        let mut terms = formulas.terms(exact, exact.derivative(Var::T));
        terms.push(-formulas.source.substitute(Var::U, exact));
        // Terms that all vanish, as for a linear function, must not leave rounding as the only scale.
        terms.push(
            formulas.diffusion.substitute(Var::U, exact) * (1e-6 * size.value / grid.length(0).powi(2)),
        );
        let [residual, scale] = scope.peaks(&terms, &inner, |terms| {
            [terms[..terms.len() - 1].iter().sum::<f64>().abs(), terms.iter().map(|term| term.abs()).sum()]
        })?;
        if residual.value > MISMATCH * scale.value {
            return Ok(Some(format!(
                "does not satisfy the equation: it leaves {} at {}",
                short(residual.value),
                scope.describe(residual.position)
            )));
        }
    }
    if let Some(initial) = model.initial().and_then(Data::formula).filter(|_| time == 0.0) {
        let [gap] = scope.peaks(&[initial - exact], &domain.nodes, |values| [values[0].abs()])?;
        if gap.value > MISMATCH * size.value {
            return Ok(Some(format!(
                "differs from the initial value by {} at {}",
                short(gap.value),
                scope.describe(gap.position)
            )));
        }
    }

    // Interpolated arrays could differ by more than rounding.
    let is_formula = |data: &Data| data.formula().is_some();
    let pieces = model.conditions.iter().flatten().flat_map(|condition| &condition.pieces);
    let all_formulas = pieces.into_iter().all(|piece| piece.matrix_data().chain([&piece.g]).all(is_formula));
    let Some(sides) = all_formulas.then(|| Sides::new(model, &domain, time).ok()).flatten() else {
        return Ok(None);
    };
    for side in grid.sides() {
        let (axis, length) = (side.axis(), grid.length(side.axis()));
        let slope = exact.derivative(AXES[axis]);
        for node in sides.nodes(side).step_by(dimension - 1) {
            let position = grid.position(node);
            let at = |expression: &Expr, position| expression.evaluate(position, time, 0.0);
            let gap = if model.periodic[axis] {
                let mut opposite = position;
                opposite[axis] = grid.ranges()[axis].0;
                (at(exact, position) - at(exact, opposite)).abs()
                    + length * (at(&slope, position) - at(&slope, opposite)).abs()
            } else {
                match sides.at(side, node.map(|place| place as isize)) {
                    Local::Value(value) => at(exact, position) - value,
                    Local::Flux { flux, loss } => {
                        let outward = -side.inward() as f64 * at(&slope, position);
                        (outward + loss * at(exact, position) - flux) / (1.0 / length + loss.abs())
                    }
                }
            };
            if gap.abs() > MISMATCH * size.value {
                return Ok(Some(format!(
                    "contradicts the boundary condition on {side} at {}",
                    scope.describe(position)
                )));
            }
        }
    }
    Ok(None)
}
