//! Chooses among hypre's solvers: the cheapest that suits a system first, then ever stronger ones.

use cdr_runtime::cluster::{Cluster, LinearSolver, System};
use cdr_runtime::{Error, ErrorKind};

use crate::hypre::{Algebraic, Fault, MAX_OFFSETS, Part, Preconditioner, Rows, Structured};
use crate::world::{Pinned, World};

/// A row is nearly that of an M-matrix if its other weights add up to at most this many diagonals.
const NEARLY_DOMINANT: f64 = 1.1;
/// A mean negative reaction above this, on a unit box, is a fair share of the least eigenvalue.
const NEARLY_INDEFINITE: f64 = 8.0;
/// PFMG only smooths on its coarsest grid, so that must have no more nodes along an axis.
const COARSEST_NODES: usize = 16;

#[derive(Clone, Copy, Debug)]
enum Method {
    Cycle,
    Krylov,
    Algebraic(Preconditioner),
}

const METHODS: [Method; 5] = [
    Method::Cycle,
    Method::Krylov,
    Method::Algebraic(Preconditioner::Multigrid),
    Method::Algebraic(Preconditioner::ShallowMultigrid),
    Method::Algebraic(Preconditioner::Factors),
];

enum Solver {
    Structured(Structured),
    Algebraic(Algebraic),
    BrokenDown,
}

/// The solver of an attempt, if there is one left.
pub fn set_up(
    world: &World,
    system: &System<'_>,
    attempt: usize,
) -> Result<Option<Box<dyn LinearSolver>>, Error> {
    let (unknowns, offsets, totals) = (system.unknowns(), system.offsets(), &world.layout().totals);
    let part = Part {
        dimension: unknowns.len(),
        ranges: std::array::from_fn(|axis| unknowns.get(axis).cloned().unwrap_or(0..1)),
        periods: std::array::from_fn(|axis| system.periods().get(axis).copied().unwrap_or(0)),
    };
    // hypre expects a positive diagonal.
    let weights = |node: [usize; 3], out: &mut [f64]| {
        system.row(node, out);
        out.iter_mut().for_each(|weight| *weight = -*weight);
    };
    let rows = Rows { part: &part, offsets, weights: &weights };
    let coarsest = coarsest_nodes(totals, system.periods());
    let suits = |method: &&Method| match method {
        Method::Cycle => coarsest == 1 && is_benign(world, &rows, totals),
        Method::Krylov => coarsest <= COARSEST_NODES,
        Method::Algebraic(_) => true,
    };
    // An attempt may be inherited from a system that more methods suited.
    let Some(&method) =
        METHODS.iter().filter(suits).take(attempt + 1).last().filter(|_| attempt < METHODS.len())
    else {
        return Ok(None);
    };
    let communicator = world.communicator();
    let solver = match method {
        Method::Cycle => {
            let weights = |node: [usize; 3], out: &mut [f64]| collapse(&rows, node, out);
            let star = Rows { offsets: &STAR[..2 * part.dimension + 1], weights: &weights, ..rows };
            Structured::cycle(communicator, &star).map(Solver::Structured)
        }
        Method::Krylov => Structured::krylov(communicator, &rows).map(Solver::Structured),
        Method::Algebraic(kind) => Algebraic::new(communicator, &rows, kind).map(Solver::Algebraic),
    };
    // A solve is collective, so one rank's breakdown is everyone's.
    let is_broken = world.max(f64::from(solver.is_err())) > 0.0;
    let solver = match solver {
        Err(Fault::Fatal(cause)) => return Err(Error::new(ErrorKind::NoConvergence, cause)),
        Ok(solver) if !is_broken => solver,
        _ => Solver::BrokenDown,
    };
    Ok(Some(Box::new(Pinned::new(solver))))
}

impl LinearSolver for Pinned<Solver> {
    fn solve(&mut self, values: &mut [f64]) -> Result<(), Error> {
        values.iter_mut().for_each(|value| *value = -*value);
        let outcome = match self.get_mut() {
            Solver::Structured(solver) => solver.solve(values),
            Solver::Algebraic(solver) => solver.solve(values),
            Solver::BrokenDown => Err(Fault::TooWeak),
        };
        match outcome {
            Ok(()) => {}
            Err(Fault::TooWeak) => values.fill(f64::INFINITY),
            Err(Fault::Fatal(cause)) => return Err(Error::new(ErrorKind::NoConvergence, cause)),
        }
        Ok(())
    }
}

/// The most nodes along an axis of PFMG's coarsest grid: all coarsening ends at the first odd period above 1.
fn coarsest_nodes(totals: &[usize], periods: &[usize]) -> usize {
    let stopping = periods.iter().filter(|&&period| period > 0 && !period.is_power_of_two());
    match stopping.map(|period| period.trailing_zeros()).min() {
        Some(halvings) => totals.iter().map(|total| total >> halvings).max().unwrap_or(1),
        None => 1,
    }
}

/// Whether a cycle on the collapsed matrix is close to the true inverse, as the runtime's error estimate needs.
fn is_benign(world: &World, rows: &Rows<'_>, totals: &[usize]) -> bool {
    let (mut weights, centre) =
        (vec![0.0; rows.offsets.len()], rows.offsets.iter().position(|&offset| offset == [0; 3]));
    let (mut irregular, mut growth) = (0.0, 0.0);
    for node in (0..rows.part.ranges[0].len()).flat_map(|slab| rows.part.slab(slab)) {
        (rows.weights)(node, &mut weights);
        let diagonal = centre.map_or(0.0, |centre| weights[centre]);
        let (sum, size) =
            weights.iter().fold((0.0, 0.0), |(sum, size), weight| (sum + weight, size + weight.abs()));
        if size - diagonal < NEARLY_DOMINANT * diagonal {
            growth += (-sum / diagonal).max(0.0);
        } else {
            irregular += 1.0;
        }
    }
    let mut sums = [irregular, growth, rows.part.len() as f64];
    world.sum(&mut sums);
    let longest = totals.iter().copied().max().unwrap_or(1) as f64;
    // A diagonal is about 4 for a unit diffusion, in 2D and 3D.
    sums[0] == 0.0 && 4.0 * sums[1] / sums[2] * longest * longest < NEARLY_INDEFINITE
}

const STAR: [[i8; 3]; 7] = [[0, 0, 0], [-1, 0, 0], [1, 0, 0], [0, -1, 0], [0, 1, 0], [0, 0, -1], [0, 0, 1]];

/// The row on a star with the same sum, and the same convection and diffusion along each axis.
fn collapse(rows: &Rows<'_>, node: [usize; 3], star: &mut [f64]) {
    let weights = &mut [0.0; MAX_OFFSETS][..rows.offsets.len()];
    (rows.weights)(node, weights);
    let mut arms = [[0.0; 3]; 3];
    for (offset, weight) in rows.offsets.iter().zip(&*weights) {
        (0..3).for_each(|axis| arms[axis][(offset[axis] + 1) as usize] += weight);
    }
    star[0] = arms[0].iter().sum();
    for point in 1..star.len() {
        // A short time step can turn an arm's sign, which would spoil the sweeps.
        star[point] = f64::min(arms[(point - 1) / 2][2 * ((point - 1) % 2)], 0.0);
        star[0] -= star[point];
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_odd_factors_of_a_period_stop_the_coarsening() {
        assert_eq!(coarsest_nodes(&[64, 101], &[64, 0]), 1);
        assert_eq!(coarsest_nodes(&[96, 96], &[96, 96]), 3);
        assert_eq!(coarsest_nodes(&[12, 257], &[12, 0]), 64);
        assert_eq!(coarsest_nodes(&[97, 64], &[97, 64]), 97);
    }
}
