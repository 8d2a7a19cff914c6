//! Turns a problem's coefficients into the fields of a kernel.
//!
//! The built-in kernels solve `laplace u + (a, b, c) . grad u + (d + e/h) u = f`, which is the
//! equation divided by `-diffusion`, with the time derivative replaced by `shift * u - history`.

use std::borrow::Cow;
use std::sync::Arc;

use cdr_formula::{Expr, Var};

use super::memo::derivative;
use super::sample;
use super::scope::Scope;
use crate::error::{Error, Result};
use crate::generated::{
    Long2d, Long3d, Mass2d, Mass3d, MassBox2d, MassBox3d, Short2d, Short3d, Sixth2d, Sixth3d,
};
use crate::kernel::Kernel;
use crate::mesh::difference::Scheme;
use crate::mesh::domain::Domain;
use crate::mesh::field::Field;
use crate::mesh::grid::Grid;
use crate::mesh::lattice::Lattice;
use crate::problem::coefficients::{AXES, Coefficients};
use crate::problem::data::{BlockEvaluator, Form};
use crate::problem::model::Model;
use crate::problem::options::Stencil;

pub(super) const DRIFT_NAMES: [&str; 3] = ["a", "b", "c"];

/// The time derivative of an implicit step: `shift * u - history`.
#[derive(Clone, Copy)]
pub(crate) struct Implicit<'a> {
    pub time: f64,
    pub shift: f64,
    pub history: &'a Field,
}

/// Where a problem is discretised.
#[derive(Clone, Copy)]
pub(crate) struct State<'a> {
    /// The iterate at which nonlinear coefficients are taken.
    pub u: Option<&'a Field>,
    pub step: Option<Implicit<'a>>,
    /// Whether to add the coefficients' own change with the solution, as Newton's method does.
    pub newton: bool,
}

/// A kernel's field: the sum of a part that is differentiated exactly, and one that is differenced.
pub(crate) struct Binding {
    pub name: String,
    pub exact: Expr,
    pub sampled: Expr,
}

impl Binding {
    fn new(name: &str, value: Expr, differenced: bool) -> Self {
        let zero = Expr::constant(0.0);
        let is_sampled = value.has_inputs() || (differenced && value.as_constant().is_none());
        let (exact, sampled) = if is_sampled { (zero, value) } else { (value, zero) };
        Self { name: name.to_owned(), exact, sampled }
    }
}

/// A problem's coefficients on one grid.
pub(crate) struct Equation {
    pub model: Arc<Model>,
    pub domain: Arc<Domain>,
    /// For each coefficient that is no formula and never changes, its values.
    fixed: Vec<Option<Field>>,
}

/// The equation at one [`State`].
pub(crate) struct Snapshot<'a> {
    pub equation: &'a Equation,
    pub scope: Scope<'a>,
    /// One for each of the model's coefficients, with the solution as [`Var::U`].
    pub coefficients: Vec<Expr>,
    pub u: Expr,
    /// The time derivative's shift and history.
    pub rate: (f64, Expr),
}

impl Equation {
    pub fn new(model: &Arc<Model>, domain: &Arc<Domain>) -> Result<Self> {
        let fixed = model.coefficients.iter().map(|named| {
            let data = &named.data;
            let is_fixed = data.formula().is_none() && !data.depends_on_time() && !data.depends_on_solution();
            is_fixed.then(|| sample::on_grid(&named.name, data, domain, 0.0, None)).transpose()
        });
        let equation =
            Self { model: model.clone(), domain: domain.clone(), fixed: fixed.collect::<Result<_>>()? };
        if model.stencil == Stencil::Sixth {
            super::sixth::check(&equation)?;
        }
        Ok(equation)
    }

    pub fn kernel(&self) -> &dyn Kernel {
        match &self.model.problem.kernel {
            Some(kernel) => kernel.as_ref(),
            None => built_in(self.model.stencil, &self.domain.grid),
        }
    }

    pub fn snapshot<'a>(&'a self, state: State<'a>) -> Result<Snapshot<'a>> {
        let mut scope = Scope::new(&self.domain, state.step.map_or(0.0, |step| step.time));
        let gradient = self.model.gradient_scheme();
        let mut input = |field: Option<&'a Field>| {
            field.map_or(0.0.into(), |field| scope.input(Cow::Borrowed(field), gradient))
        };
        let u = input(state.u);
        let rate = (state.step.map_or(0.0, |step| step.shift), input(state.step.map(|step| step.history)));
        let mut coefficients = Vec::new();
        for (named, fixed) in self.model.coefficients.iter().zip(&self.fixed) {
            coefficients.push(match (&named.data.0, fixed) {
                (Form::Formula(formula), _) => formula.clone(),
                (_, Some(field)) => scope.input(Cow::Borrowed(field), gradient),
                (form, None) => {
                    let values =
                        sample::on_grid(&named.name, &named.data, &self.domain, scope.time, state.u)?;
                    let value = scope.input(Cow::Owned(values), gradient);
                    match (form, state.u) {
                        (Form::Blocks(evaluator), Some(field))
                            if evaluator.depends_on_solution() && self.linearises() =>
                        {
                            let slope = slope(evaluator.as_ref(), scope.time, field);
                            value + scope.input(Cow::Owned(slope), gradient) * (Expr::var(Var::U) - &u)
                        }
                        _ => value,
                    }
                }
            });
        }
        Ok(Snapshot { equation: self, scope, coefficients, u, rate })
    }

    /// Whether nonlinear terms are linearised as in Newton's method. The paper's stencils freeze
    /// them instead, as its published errors depend on that.
    pub fn linearises(&self) -> bool {
        let problem = &self.model.problem;
        self.model.stencil == Stencil::Mass
            && problem.kernel.is_none()
            && problem.iteration == crate::Iteration::Accelerated
    }
}

fn built_in(stencil: Stencil, grid: &Grid) -> &'static dyn Kernel {
    let [plane, space]: [&dyn Kernel; 2] = match stencil {
        Stencil::Mass if grid.has_equal_spacing() => [&Mass2d, &Mass3d],
        Stencil::Mass => [&MassBox2d, &MassBox3d],
        Stencil::Short => [&Short2d, &Short3d],
        Stencil::Long => [&Long2d, &Long3d],
        Stencil::Sixth => [&Sixth2d, &Sixth3d],
    };
    if grid.dimension() == 2 { plane } else { space }
}

/// An evaluator's derivative in the solution, or 0 where a central difference leaves its domain.
fn slope(evaluator: &dyn BlockEvaluator, time: f64, u: &Field) -> Field {
    // A wide step: the slope need only be smooth, since it drops out at convergence.
    let step = 1e-4 * Some(u.max_abs()).filter(|&size| size > 0.0).unwrap_or(1.0);
    let [above, below] = [step, -step].map(|step| {
        let mut moved = u.clone();
        moved.add_constant(step);
        sample::evaluate(evaluator, &u.domain, time, Some(&moved))
    });
    let mut slope = Field::sum(&[(0.5 / step, &above), (-0.5 / step, &below)]);
    slope.update_rows(|_, _, row| {
        row.iter_mut().filter(|value| !value.is_finite()).for_each(|value| *value = 0.0)
    });
    slope
}

impl Snapshot<'_> {
    /// The built-in equation's coefficients; `None` for a user's kernel.
    pub fn physical(&self) -> Option<Coefficients> {
        self.equation.model.sort(&self.coefficients)
    }

    /// An expression in [`Var::U`], at the iterate.
    pub fn at_iterate(&self, expression: &Expr) -> Expr {
        expression.substitute(Var::U, &self.u)
    }

    pub fn bindings(&self, newton: bool) -> Vec<Binding> {
        let model = &self.equation.model;
        let Some(Coefficients { diffusion, velocity, reaction, source }) = self.physical() else {
            let fields = model.problem.fields.iter().zip(&self.coefficients);
            return fields
                .map(|((name, _), value)| Binding::new(name, self.at_iterate(value), false))
                .collect();
        };
        let (u, (shift, history)) = (Expr::var(Var::U), &self.rate);
        let gradient: Vec<Expr> =
            AXES[..velocity.len()].iter().map(|&axis| self.u.derivative(axis)).collect();
        let stiffening = derivative(&diffusion, Var::U) / &diffusion;
        let mut drift: Vec<Expr> = (velocity.iter().zip(AXES).zip(&gradient))
            .map(|((velocity, axis), slope)| {
                (derivative(&diffusion, axis) - velocity) / &diffusion + &stiffening * slope
            })
            .collect();
        let stepped = if model.stencil == Stencil::Long { 0.0 } else { *shift };
        let mut d = -(reaction + stepped) / &diffusion;
        let e = (stepped - shift) * self.scope.domain.grid.h() / &diffusion;
        let (mut f, past) = (-source / &diffusion, -(history / &diffusion));
        if model.nonlinear && self.equation.linearises() {
            // This term cancels exactly at convergence, so leaving it out changes no solution.
            if newton {
                let convection =
                    drift.iter().zip(&gradient).map(|(drift, slope)| derivative(drift, Var::U) * slope);
                let change = convection
                    .fold(derivative(&d, Var::U) * &u - derivative(&(&f + &past), Var::U), |sum, term| {
                        sum + term
                    });
                (d, f) = (d + &change, f + change * &u);
            }
            for (drift, slope) in drift.iter_mut().zip(&gradient) {
                *drift = &*drift + &stiffening * slope;
                f = f + &stiffening * slope * slope;
            }
        }
        // The paper differences a nonlinear problem's fields as wholes.
        let whole = model.nonlinear && model.stencil != Stencil::Mass;
        let fields = DRIFT_NAMES.into_iter().zip(&drift).chain([("d", &d), ("e", &e), ("f", &f)]);
        let mut bindings: Vec<Binding> =
            fields.map(|(name, value)| Binding::new(name, self.at_iterate(value), whole)).collect();
        if let Some(f) = bindings.last_mut() {
            f.sampled = &f.sampled + self.at_iterate(&past);
        }
        bindings
    }

    /// Finds the datum that made a kernel's input invalid.
    pub fn blame(&self, unknowns: &Lattice) -> Error {
        let (model, scope) = (&self.equation.model, &self.scope);
        let all = || model.coefficients.iter().zip(&self.coefficients).enumerate();
        let search = || -> Result<()> {
            for (place, (named, value)) in all() {
                let is_diffusion = place == 0 && model.problem.kernel.is_none();
                scope.require_valid(
                    &named.name,
                    &self.at_iterate(value),
                    &scope.domain.nodes,
                    is_diffusion,
                )?;
            }
            for (_, (named, value)) in all().filter(|(_, (named, _))| named.data.formula().is_some()) {
                for var in AXES.into_iter().chain([Var::U]) {
                    let mut derivative = value.clone();
                    for _ in 0..model.order() - 1 {
                        derivative = derivative.derivative(var);
                        let nodes = if var == Var::U { &scope.domain.nodes } else { unknowns };
                        scope.require_valid(
                            &format!("a derivative of {}", named.name),
                            &self.at_iterate(&derivative),
                            nodes,
                            false,
                        )?;
                    }
                }
            }
            Ok(())
        };
        search().err().unwrap_or_else(|| {
            Error::value("the stencil's weights overflow: the velocity, reaction or source is too large beside the diffusion")
        })
    }

    /// The solution as an input whose derivatives have order four, whatever the problem's operators.
    pub fn differenced(&mut self, u: &Field) -> Expr {
        self.scope.input(Cow::Owned(u.clone()), Scheme::FIVE_POINTS)
    }
}
