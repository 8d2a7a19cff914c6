//! A problem that has been checked, with its defaults filled in.

use std::sync::Arc;

use cdr_formula::{Expr, Var};

use super::Problem;
use super::coefficients::{AXES, Coefficients};
use super::condition::Condition;
use super::data::{Data, Form};
use super::options::{Iteration, Startup, Stencil, Time, TimeMethod};
use crate::error::{Error, Result};
use crate::kernel::Kernel;
use crate::mesh::difference::Scheme;
use crate::mesh::grid::{AXIS_NAMES, Side};
use crate::solve::memory;

/// A coefficient, with the name that messages give it.
#[derive(Clone)]
pub(crate) struct Named {
    pub name: String,
    pub data: Data,
}

pub(crate) struct Model {
    pub problem: Problem,
    /// Diffusion, the velocity's components, reaction and source; or the fields of the user's kernel.
    pub coefficients: Vec<Named>,
    /// `None` on periodic sides and on those that a 2D grid lacks.
    pub conditions: [Option<Condition>; 6],
    pub periodic: [bool; 3],
    pub stencil: Stencil,
    pub nonlinear: bool,
}

fn refuse<T>(message: impl Into<String>) -> Result<T> {
    Err(Error::invalid(message))
}

fn require_positive(name: &str, value: f64) -> Result<()> {
    if value > 0.0 && value.is_finite() {
        Ok(())
    } else {
        refuse(format!("{name} must be positive and finite, not {value}"))
    }
}

impl Model {
    pub fn new(problem: &Problem) -> Result<Arc<Self>> {
        let mut periodic = [false; 3];
        for &axis in &problem.periodic_axes {
            match periodic[..problem.grid.dimension()].get_mut(axis) {
                Some(flag) => *flag = true,
                None => return refuse(format!("axis {axis} cannot be periodic: the grid has no such axis")),
            }
        }
        let problem = &with_coordinates(problem);
        let coefficients = match &problem.kernel {
            Some(kernel) => kernel_fields(problem, kernel.as_ref())?,
            None => coefficients(problem)?,
        };
        let mut model = Self {
            problem: problem.clone(),
            nonlinear: coefficients.iter().any(|named| named.data.depends_on_solution()),
            coefficients,
            conditions: conditions(problem, periodic)?,
            periodic,
            stencil: problem.stencil.unwrap_or_default(),
        };
        model.check_data()?;
        model.check_stencil()?;
        model.check_solver()?;
        model.check_time()?;
        if problem.manufactured {
            model.manufacture()?;
        }
        Ok(Arc::new(model))
    }

    pub fn dimension(&self) -> usize {
        self.problem.grid.dimension()
    }

    /// The order in space.
    pub fn order(&self) -> u32 {
        match (&self.problem.kernel, self.stencil) {
            (Some(kernel), _) => kernel.signature().order,
            (None, Stencil::Sixth) => 6,
            _ => 4,
        }
    }

    pub fn takes_unequal_spacing(&self) -> bool {
        match &self.problem.kernel {
            Some(kernel) => !kernel.signature().spacings.is_empty(),
            None => self.stencil == Stencil::Mass,
        }
    }

    fn default_scheme(&self) -> Scheme {
        if self.problem.kernel.is_some() || self.stencil == Stencil::Sixth {
            Scheme::SEVEN_POINTS
        } else {
            Scheme::FIVE_POINTS
        }
    }

    /// The operators for derivatives of a kernel's fields.
    pub fn scheme(&self) -> Scheme {
        self.default_scheme().with(&self.problem.differences)
    }

    /// The operators for the gradients of the solution and of the diffusion.
    pub fn gradient_scheme(&self) -> Scheme {
        self.default_scheme().with(self.problem.gradient.as_slice())
    }

    pub fn startup(&self, time: &Time) -> Startup {
        time.startup.unwrap_or(if self.stencil == Stencil::Mass {
            Startup::Graded
        } else {
            Startup::CrankNicolson
        })
    }

    pub fn initial(&self) -> Option<&Data> {
        self.problem.time.as_ref().and_then(|time| time.initial.as_ref().or(self.problem.exact.as_ref()))
    }

    /// Sorts one expression for each of [`Self::coefficients`] into the built-in equation's.
    pub fn sort(&self, expressions: &[Expr]) -> Option<Coefficients> {
        match expressions {
            [diffusion, velocity @ .., reaction, source] if self.problem.kernel.is_none() => {
                Some(Coefficients {
                    diffusion: diffusion.clone(),
                    velocity: velocity.to_vec(),
                    reaction: reaction.clone(),
                    source: source.clone(),
                })
            }
            _ => None,
        }
    }

    /// The built-in equation's coefficients, if all are formulas.
    pub fn formulas(&self) -> Option<Coefficients> {
        self.sort(
            &self
                .coefficients
                .iter()
                .map(|named| named.data.formula().cloned())
                .collect::<Option<Vec<_>>>()?,
        )
    }

    /// Every datum with its name, and the side that it belongs to.
    fn all_data(&self) -> Vec<(String, &Data, Option<Side>)> {
        let mut all: Vec<_> =
            self.coefficients.iter().map(|named| (named.name.clone(), &named.data, None)).collect();
        all.extend(self.problem.exact.iter().map(|exact| ("the exact solution".to_owned(), exact, None)));
        all.extend(self.initial().map(|initial| ("the initial value".to_owned(), initial, None)));
        for (side, condition) in Side::ALL.into_iter().zip(&self.conditions) {
            let data = condition
                .iter()
                .flat_map(|condition| &condition.pieces)
                .flat_map(|piece| piece.matrix_data().chain([&piece.g]));
            all.extend(data.map(|data| (format!("the condition on {side}"), data, Some(side))));
        }
        all
    }

    pub fn has_arrays(&self) -> bool {
        self.all_data().iter().any(|(_, data, _)| matches!(data.0, Form::Table(_)))
    }

    fn check_data(&self) -> Result<()> {
        let shape = self.problem.data_grid.shape();
        for (place, (name, data, side)) in self.all_data().into_iter().enumerate() {
            if place >= self.coefficients.len() && data.depends_on_solution() {
                return refuse(format!("{name} cannot depend on u"));
            }
            match &data.0 {
                Form::Formula(formula) if formula.has_inputs() || formula.has_scalars() => {
                    return refuse(format!("{name} may depend only on position, t and u"));
                }
                Form::Formula(formula) if self.dimension() == 2 && formula.depends_on(Var::Z) => {
                    return refuse(format!("{name} depends on z, but the domain has no z range"));
                }
                Form::Formula(formula) if self.problem.time.is_none() && formula.depends_on(Var::T) => {
                    return refuse(format!("{name} depends on t, but the problem is steady"));
                }
                Form::Table(table) if table.shape != shape => {
                    let mut side_shape = shape.clone();
                    if side.map(|side| side_shape.remove(side.axis())).is_none() || table.shape != side_shape
                    {
                        let or_side = if side.is_some() {
                            format!(", or {side_shape:?} for the side alone")
                        } else {
                            String::new()
                        };
                        return refuse(format!(
                            "{name} is an array of shape {:?}, but one value for each node makes {shape:?}{or_side}",
                            table.shape
                        ));
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn check_stencil(&self) -> Result<()> {
        let name = match &self.problem.kernel {
            Some(kernel) => kernel.signature().name.to_owned(),
            None if self.stencil == Stencil::Mass => return Ok(()),
            None => self.stencil.to_string(),
        };
        let cannot = |what: &str| {
            refuse(format!("the `{name}` stencil cannot handle {what}; the default stencil can"))
        };
        if !self.takes_unequal_spacing() && !self.problem.grid.has_equal_spacing() {
            return cannot("unequal spacing");
        }
        let has_flux =
            |side: &Side| self.conditions[*side as usize].as_ref().is_some_and(|c| !c.prescribes_value());
        if let Some(side) = Side::ALL.into_iter().find(has_flux) {
            return cannot(&format!("the normal derivative in the condition on {side}"));
        }
        if self.problem.time.is_some() && (self.problem.kernel.is_some() || self.stencil == Stencil::Sixth) {
            return cannot("an unsteady problem");
        }
        if self.problem.time.as_ref().is_some_and(|time| time.tolerance.is_some()) {
            return cannot("adaptive time steps");
        }
        if self.problem.time.as_ref().is_some_and(|time| time.startup == Some(Startup::Graded)) {
            return cannot("the graded start");
        }
        if self.stencil == Stencil::Sixth && self.nonlinear {
            return cannot("a nonlinear problem");
        }
        Ok(())
    }

    fn check_solver(&self) -> Result<()> {
        let problem = &self.problem;
        if let Some(tolerance) = problem.tolerance.filter(|tolerance| !(0.0..1.0).contains(tolerance)) {
            return refuse(format!(
                "the solver's tolerance is relative, and must lie between 0 and 1, not {tolerance}"
            ));
        }
        if problem.max_iterations == 0 || problem.iteration == Iteration::FixedCount(0) {
            return refuse("the number of nonlinear iterations must be at least 1");
        }
        if let Some(operator) = problem.gradient.filter(|operator| operator.derivative() != 1) {
            return refuse(format!(
                "the gradient needs an operator for the first derivative, not `{operator}`"
            ));
        }
        for (place, later) in problem.differences.iter().enumerate() {
            if let Some(earlier) =
                problem.differences[..place].iter().find(|other| other.derivative() == later.derivative())
            {
                return refuse(format!(
                    "the differences `{earlier}` and `{later}` are for the same derivative"
                ));
            }
        }
        match problem.memory_limit {
            Some(limit) if problem.cluster.is_none() => memory::require(problem, &problem.grid, limit),
            _ => Ok(()),
        }
    }

    fn check_time(&self) -> Result<()> {
        let Some(time) = &self.problem.time else { return Ok(()) };
        require_positive("the end time", time.end)?;
        if let Some(step) = &time.step {
            require_positive("the time step", step(self.problem.grid.h()))?;
        }
        if let Some(tolerance) = time.tolerance {
            require_positive("the tolerance of the time steps", tolerance)?;
            if time.method == TimeMethod::CrankNicolson || time.startup == Some(Startup::CrankNicolson) {
                return refuse("adaptive time steps need bdf3 or bdf4 and their own start, not `cn`");
            }
        }
        if self.initial().is_none() {
            return refuse("an unsteady problem needs an initial value or an exact solution");
        }
        crate::time::schedule::Schedule::new(self, time, self.problem.grid.h()).map(drop)
    }

    fn manufacture(&mut self) -> Result<()> {
        if self.problem.source.is_some() {
            return refuse(
                "a source is given, but `manufactured` builds it from the exact solution: drop one of them",
            );
        }
        let Some(exact) = &self.problem.exact else {
            return refuse("`manufactured` needs an exact solution to build the source from");
        };
        let (Some(exact), Some(formulas)) = (exact.formula(), self.formulas()) else {
            return refuse(
                "`manufactured` needs the built-in equation, with the exact solution and every coefficient as formulas",
            );
        };
        let source =
            Named { name: "the manufactured source".to_owned(), data: formulas.manufacture(exact).into() };
        self.coefficients.pop();
        self.coefficients.push(source);
        Ok(())
    }
}

fn coefficients(problem: &Problem) -> Result<Vec<Named>> {
    let dimension = problem.grid.dimension();
    if let Some((name, _)) = problem.fields.first() {
        return refuse(format!("the field `{name}` is given, but the problem has no kernel of its own"));
    }
    let velocity = problem.velocity.clone().unwrap_or_else(|| vec![0.0.into(); dimension]);
    if velocity.len() != dimension {
        return refuse(format!("the velocity needs {dimension} components, not {}", velocity.len()));
    }
    let named = |name: &str, data: &Option<Data>, default: f64| Named {
        name: name.to_owned(),
        data: data.clone().unwrap_or_else(|| default.into()),
    };
    let mut all = vec![named("the diffusion", &problem.diffusion, 1.0)];
    all.extend(
        velocity
            .into_iter()
            .zip(AXIS_NAMES)
            .map(|(data, axis)| Named { name: format!("the velocity along {axis}"), data }),
    );
    all.extend([named("the reaction", &problem.reaction, 0.0), named("the source", &problem.source, 0.0)]);
    Ok(all)
}

/// Gives a user's kernel the coordinates that its equation names, unless the user has.
fn with_coordinates(problem: &Problem) -> Problem {
    let mut problem = problem.clone();
    let Some(signature) = problem.kernel.as_ref().map(|kernel| kernel.signature()) else { return problem };
    for (name, axis) in AXIS_NAMES.into_iter().zip(AXES).take(signature.dimension) {
        let is_read =
            signature.weight_inputs.iter().chain(signature.rhs_inputs).any(|input| input.field == name);
        if is_read && !problem.fields.iter().any(|(given, _)| given == name) {
            problem = problem.field(name, Expr::var(axis));
        }
    }
    problem
}

/// The user's fields, in the order of `problem.fields`, once they are known to fit the kernel.
fn kernel_fields(problem: &Problem, kernel: &dyn Kernel) -> Result<Vec<Named>> {
    let signature = kernel.signature();
    let name = signature.name;
    if signature.dimension != problem.grid.dimension() {
        return refuse(format!(
            "the `{name}` stencil is {}D, but the grid is {}D",
            signature.dimension,
            problem.grid.dimension()
        ));
    }
    if problem.diffusion.is_some()
        || problem.velocity.is_some()
        || problem.reaction.is_some()
        || problem.source.is_some()
        || problem.stencil.is_some()
    {
        return refuse(format!(
            "the `{name}` stencil has its own equation: give its fields, not coefficients or another stencil"
        ));
    }
    let inputs = || signature.weight_inputs.iter().chain(signature.rhs_inputs);
    let is_compact = |offset: [i8; 3]| {
        (0..3).all(|axis| offset[axis].unsigned_abs() <= u8::from(axis < signature.dimension))
    };
    let along_row =
        |step: i8| std::array::from_fn(|axis| if axis + 1 == signature.dimension { step } else { 0 });
    if !(signature.offsets.iter().copied().chain(inputs().map(|input| input.offset)).all(is_compact)
        && signature.offsets.is_sorted_by(|a, b| a < b)
        && signature.offsets.iter().all(|offset| signature.offsets.contains(&offset.map(|step| -step)))
        && [-1, 0, 1].into_iter().all(|step| signature.offsets.contains(&along_row(step))))
    {
        return refuse(format!(
            "the `{name}` stencil's offsets must be compact, sorted, symmetric, and surround the centre"
        ));
    }
    let constants = || signature.constants.iter().copied().filter(|name| !signature.spacings.contains(name));
    let wanted: Vec<&str> = constants().chain(inputs().map(|input| input.field)).collect();
    let given = |field: &str| problem.fields.iter().find(|(name, _)| name == field).map(|(_, data)| data);
    if let Some(missing) = wanted.iter().find(|field| given(field).is_none()) {
        return refuse(format!("the `{name}` stencil needs the field `{missing}`"));
    }
    if let Some((extra, _)) = problem.fields.iter().find(|(name, _)| !wanted.contains(&name.as_str())) {
        return refuse(format!("the `{name}` stencil has no field `{extra}`"));
    }
    if let Some(varying) =
        constants().find(|name| given(name).and_then(Data::formula).and_then(Expr::as_constant).is_none())
    {
        return refuse(format!("`{varying}` is a constant of the `{name}` stencil, and must be a number"));
    }
    Ok(problem
        .fields
        .iter()
        .map(|(name, data)| Named { name: format!("the field `{name}`"), data: data.clone() })
        .collect())
}

fn conditions(problem: &Problem, periodic: [bool; 3]) -> Result<[Option<Condition>; 6]> {
    let mut conditions = problem.sides.clone();
    for (side, condition) in Side::ALL.into_iter().zip(&mut conditions) {
        let is_open = side.axis() < problem.grid.dimension() && !periodic[side.axis()];
        match (is_open, &condition) {
            (false, Some(_)) if periodic[side.axis()] => {
                return refuse(format!("{side} has a condition, but its axis is periodic"));
            }
            (false, Some(_)) => {
                return refuse(format!("{side} has a condition, but the domain has no z range"));
            }
            (true, None) => {
                *condition =
                    problem.all_sides.clone().or_else(|| problem.exact.clone().map(Condition::value));
                if condition.is_none() {
                    return refuse(format!(
                        "{side} has no boundary condition, and there is no exact solution to take values from"
                    ));
                }
            }
            _ => {}
        }
    }
    Ok(conditions)
}
