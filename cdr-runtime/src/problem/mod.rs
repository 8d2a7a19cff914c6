//! A problem as the user states it.

pub(crate) mod coefficients;
pub(crate) mod condition;
pub(crate) mod data;
pub(crate) mod model;
pub(crate) mod options;

use std::fmt;
use std::sync::Arc;

use self::condition::Condition;
use self::data::Data;
use self::model::Model;
use self::options::{Iteration, Stencil, Time};
use crate::cluster::Cluster;
use crate::error::Result;
use crate::kernel::Kernel;
use crate::mesh::difference::Difference;
use crate::mesh::grid::{Grid, Side};
use crate::report::solution::Solution;
use crate::solve::converge::Refinement;
use crate::solve::{accuracy, converge, memory};
use crate::time::stepper::Stepper;

/// An equation on a grid, with its boundary conditions and the methods to solve it by.
///
/// The equation is `u_t - div(diffusion grad u) + velocity . grad u + reaction u = source`, with
/// diffusion 1 and all else 0 until set, and steady until given a [`Time`]. Setters never fail:
/// mistakes are reported by [`check`](Self::check) and by every way of solving.
#[derive(Clone)]
pub struct Problem {
    pub(crate) grid: Grid,
    /// The grid on whose nodes arrays are given.
    pub(crate) data_grid: Grid,
    pub(crate) diffusion: Option<Data>,
    pub(crate) velocity: Option<Vec<Data>>,
    pub(crate) reaction: Option<Data>,
    pub(crate) source: Option<Data>,
    pub(crate) kernel: Option<Arc<dyn Kernel>>,
    pub(crate) fields: Vec<(String, Data)>,
    pub(crate) exact: Option<Data>,
    pub(crate) manufactured: bool,
    pub(crate) sides: [Option<Condition>; 6],
    pub(crate) all_sides: Option<Condition>,
    pub(crate) periodic_axes: Vec<usize>,
    pub(crate) time: Option<Time>,
    pub(crate) stencil: Option<Stencil>,
    pub(crate) differences: Vec<Difference>,
    pub(crate) gradient: Option<Difference>,
    pub(crate) tolerance: Option<f64>,
    pub(crate) max_iterations: usize,
    pub(crate) iteration: Iteration,
    pub(crate) memory_limit: Option<u64>,
    pub(crate) cluster: Option<Arc<dyn Cluster>>,
}

impl Problem {
    /// Laplace's equation on a grid, with no boundary conditions yet.
    pub fn new(grid: Grid) -> Self {
        Self {
            data_grid: grid.clone(),
            grid,
            diffusion: None,
            velocity: None,
            reaction: None,
            source: None,
            kernel: None,
            fields: Vec::new(),
            exact: None,
            manufactured: false,
            sides: Default::default(),
            all_sides: None,
            periodic_axes: Vec::new(),
            time: None,
            stencil: None,
            differences: Vec::new(),
            gradient: None,
            tolerance: None,
            max_iterations: 100,
            iteration: Iteration::default(),
            memory_limit: None,
            cluster: None,
        }
    }

    /// The steady equation of a kernel, such as one from `stencil!`, in place of the built-in one.
    ///
    /// Give each of its names, `f` among them, with [`field`](Self::field). Sides prescribe values
    /// or are periodic.
    pub fn with_kernel(grid: Grid, kernel: impl Kernel + 'static) -> Self {
        Self { kernel: Some(Arc::new(kernel)), ..Self::new(grid) }
    }

    /// Gives a field, or a constant, of the kernel's equation.
    pub fn field(mut self, name: &str, data: impl Into<Data>) -> Self {
        self.fields.retain(|(known, _)| known != name);
        self.fields.push((name.to_owned(), data.into()));
        self
    }

    /// Sets the diffusion, which must be positive.
    pub fn diffusion(mut self, diffusion: impl Into<Data>) -> Self {
        self.diffusion = Some(diffusion.into());
        self
    }

    /// Sets the velocity, with one component for each axis.
    pub fn velocity(mut self, components: impl IntoIterator<Item = impl Into<Data>>) -> Self {
        self.velocity = Some(components.into_iter().map(Into::into).collect());
        self
    }

    /// Sets the reaction. It may be negative.
    pub fn reaction(mut self, reaction: impl Into<Data>) -> Self {
        self.reaction = Some(reaction.into());
        self
    }

    /// Sets the source.
    pub fn source(mut self, source: impl Into<Data>) -> Self {
        self.source = Some(source.into());
        self
    }

    /// Sets the exact solution. It gives the error, and the default boundary and initial values.
    pub fn exact(mut self, exact: impl Into<Data>) -> Self {
        self.exact = Some(exact.into());
        self
    }

    /// Whether to build the source from the exact solution. That needs formulas throughout.
    pub fn manufactured(mut self, manufactured: bool) -> Self {
        self.manufactured = manufactured;
        self
    }

    /// Sets the condition on one side.
    pub fn side(mut self, side: Side, condition: Condition) -> Self {
        self.sides[side as usize] = Some(condition);
        self
    }

    /// Sets the condition on every side that has none of its own and is not periodic.
    pub fn all_sides(mut self, condition: Condition) -> Self {
        self.all_sides = Some(condition);
        self
    }

    /// Joins the two sides of an axis: 0, 1 or 2 for x, y or z.
    pub fn periodic(mut self, axis: usize) -> Self {
        self.periodic_axes.push(axis);
        self
    }

    /// Makes the problem unsteady.
    pub fn time(mut self, time: Time) -> Self {
        self.time = Some(time);
        self
    }

    /// Chooses the stencil.
    pub fn stencil(mut self, stencil: Stencil) -> Self {
        self.stencil = Some(stencil);
        self
    }

    /// Chooses the operators for derivatives of grid data, at most one for each derivative.
    /// The defaults are `d1o4`, `d2o43` and `d3o2`.
    pub fn differences(mut self, operators: impl IntoIterator<Item = Difference>) -> Self {
        self.differences = operators.into_iter().collect();
        self
    }

    /// Chooses the operator for the gradient of the diffusion, where that depends on the solution
    /// or is no formula. The default is `d1o4`.
    pub fn gradient(mut self, operator: Difference) -> Self {
        self.gradient = Some(operator);
        self
    }

    /// Iterates until the error is this small relative to the solution, or as far as rounding allows.
    ///
    /// By default, iterations stop at about 1% of the estimated discretisation error.
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.tolerance = Some(tolerance);
        self
    }

    /// Limits the nonlinear iterations of each solve. The default is 100.
    pub fn max_iterations(mut self, iterations: usize) -> Self {
        self.max_iterations = iterations;
        self
    }

    /// Chooses the nonlinear iteration.
    pub fn iteration(mut self, iteration: Iteration) -> Self {
        self.iteration = iteration;
        self
    }

    /// Refuses grids whose [estimated memory](Self::estimated_memory) exceeds this many bytes.
    ///
    /// Without it, only [`solve_to_accuracy`](Self::solve_to_accuracy) has a limit, of 8 GiB.
    pub fn memory_limit(mut self, bytes: u64) -> Self {
        self.memory_limit = Some(bytes);
        self
    }

    /// Shares the problem among processes.
    pub fn cluster(mut self, cluster: Arc<dyn Cluster>) -> Self {
        self.cluster = Some(cluster);
        self
    }

    /// The same problem with other cell counts. Arrays are interpolated to the new nodes.
    pub fn with_cells(&self, cells: &[usize]) -> Result<Self> {
        Ok(Self { grid: self.grid.with_cells(cells)?, ..self.clone() })
    }

    /// The grid.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// Whether the two sides of an axis are joined.
    pub fn is_periodic(&self, axis: usize) -> bool {
        self.periodic_axes.contains(&axis)
    }

    /// Whether the problem has a [`Time`].
    pub fn is_unsteady(&self) -> bool {
        self.time.is_some()
    }

    /// An upper estimate of the bytes that solving takes, unless it falls back on a large direct solve.
    pub fn estimated_memory(&self) -> u64 {
        memory::estimate(self, &self.grid)
    }

    /// Finds the mistakes that show without evaluating anything on the grid.
    pub fn check(&self) -> Result<()> {
        Model::new(self).map(drop)
    }

    /// Solves the problem: to its steady state, or to its end time.
    pub fn solve(&self) -> Result<Solution> {
        crate::solve::solve(&Model::new(self)?)
    }

    /// Chooses the grid and the time step so that the largest nodal error is under `accuracy`.
    ///
    /// The problem's cell counts give only the ratio between the axes, and the time method is chosen too.
    /// If rounding, roughness or memory stands in the way, the error says which, and holds the
    /// [best solution](crate::Error::best_solution).
    pub fn solve_to_accuracy(&self, accuracy: f64) -> Result<Solution> {
        accuracy::solve(self, accuracy)
    }

    /// Solves on each of some ever finer grids, given by their cell counts, and compares the results.
    pub fn converge(&self, cells: &[Vec<usize>]) -> Result<Vec<Refinement>> {
        converge::study(self, cells)
    }

    /// A stepper at time 0.
    pub fn stepper(&self) -> Result<Stepper> {
        Stepper::new(&Model::new(self)?)
    }
}

impl fmt::Debug for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Problem").field("grid", &self.grid).field("time", &self.time).finish_non_exhaustive()
    }
}
