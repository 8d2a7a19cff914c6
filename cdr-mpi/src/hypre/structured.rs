//! PFMG through hypre's Struct interface, alone or inside BiCGSTAB.

use mpi::raw::AsRaw;
use mpi::topology::SimpleCommunicator;

use super::sys::*;
use super::{Fault, Int, Owned, Part, REDUCTION, Rows, outcome};

const MAX_ITERATIONS: Int = 40;
const WEIGHTED_JACOBI: Int = 1;
const RED_BLACK: Int = 3;
const GALERKIN: Int = 0;
const STAR_SHAPED: Int = 1;

/// A matrix with its solver. The fields drop in this order.
pub struct Structured {
    krylov: Option<Owned<hypre_StructSolver_struct>>,
    multigrid: Owned<hypre_StructSolver_struct>,
    rhs: Owned<hypre_StructVector_struct>,
    x: Owned<hypre_StructVector_struct>,
    matrix: Owned<hypre_StructMatrix_struct>,
    _grid: Owned<hypre_StructGrid_struct>,
    part: Part,
}

/// hypre's first axis runs fastest, and ours slowest.
fn reversed(dimension: usize, entry: impl Fn(usize) -> Int) -> [Int; 3] {
    std::array::from_fn(|axis| if axis < dimension { entry(dimension - 1 - axis) } else { 0 })
}

/// The first and the last unknown.
fn corners(part: &Part) -> [[Int; 3]; 2] {
    let Part { dimension, ranges, .. } = part;
    [
        reversed(*dimension, |axis| ranges[axis].start as Int),
        reversed(*dimension, |axis| ranges[axis].end as Int - 1),
    ]
}

impl Structured {
    /// One cycle with red-black sweeps, which hypre has only for stars of five or seven nodes.
    pub fn cycle(communicator: &SimpleCommunicator, rows: &Rows<'_>) -> Result<Self, Fault> {
        assert_eq!(rows.offsets.len(), 2 * rows.part.dimension + 1);
        let solver = Self::new(communicator, rows);
        let multigrid = solver.multigrid.raw;
        // SAFETY: the objects are alive and assembled.
        unsafe {
            HYPRE_StructPFMGSetRelaxType(multigrid, RED_BLACK);
            HYPRE_StructPFMGSetRAPType(multigrid, STAR_SHAPED);
            HYPRE_StructPFMGSetup(multigrid, solver.matrix.raw, solver.rhs.raw, solver.x.raw);
        }
        outcome().map(|()| solver)
    }

    /// BiCGSTAB around cycles with Galerkin coarsening, for any compact stencil.
    pub fn krylov(communicator: &SimpleCommunicator, rows: &Rows<'_>) -> Result<Self, Fault> {
        let mut solver = Self::new(communicator, rows);
        let multigrid = solver.multigrid.raw;
        // SAFETY: the objects are alive and assembled, and the two callbacks are those of PFMG.
        unsafe {
            HYPRE_StructPFMGSetRelaxType(multigrid, WEIGHTED_JACOBI);
            HYPRE_StructPFMGSetRAPType(multigrid, GALERKIN);
            let create = |out| HYPRE_StructBiCGSTABCreate(communicator.as_raw(), out);
            let krylov = solver.krylov.insert(Owned::new(create, HYPRE_StructBiCGSTABDestroy)).raw;
            HYPRE_StructBiCGSTABSetTol(krylov, REDUCTION);
            HYPRE_StructBiCGSTABSetMaxIter(krylov, MAX_ITERATIONS);
            HYPRE_StructBiCGSTABSetPrecond(
                krylov,
                Some(HYPRE_StructPFMGSolve),
                Some(HYPRE_StructPFMGSetup),
                multigrid,
            );
            HYPRE_StructBiCGSTABSetup(krylov, solver.matrix.raw, solver.rhs.raw, solver.x.raw);
        }
        outcome().map(|()| solver)
    }

    fn new(communicator: &SimpleCommunicator, rows: &Rows<'_>) -> Self {
        let (communicator, part, points) = (communicator.as_raw(), rows.part, rows.offsets.len());
        let (dimension, [mut lower, mut upper]) = (part.dimension, corners(part));
        // SAFETY: each object is paired with its own destructor. Index arrays have three entries, and
        // `weights` has one for each offset at each node of the slab that it is passed with.
        unsafe {
            let grid = Owned::new(
                |out| HYPRE_StructGridCreate(communicator, dimension as Int, out),
                HYPRE_StructGridDestroy,
            );
            HYPRE_StructGridSetExtents(grid.raw, lower.as_mut_ptr(), upper.as_mut_ptr());
            HYPRE_StructGridSetPeriodic(
                grid.raw,
                reversed(dimension, |axis| part.periods[axis] as Int).as_mut_ptr(),
            );
            HYPRE_StructGridAssemble(grid.raw);

            // The matrix takes its own reference to the stencil.
            let stencil = Owned::new(
                |out| HYPRE_StructStencilCreate(dimension as Int, points as Int, out),
                HYPRE_StructStencilDestroy,
            );
            let mut entries: Vec<Int> = (0..points as Int).collect();
            for (&entry, offset) in entries.iter().zip(rows.offsets) {
                let mut offset = reversed(dimension, |axis| offset[axis].into());
                HYPRE_StructStencilSetElement(stencil.raw, entry, offset.as_mut_ptr());
            }

            let matrix = Owned::new(
                |out| HYPRE_StructMatrixCreate(communicator, grid.raw, stencil.raw, out),
                HYPRE_StructMatrixDestroy,
            );
            HYPRE_StructMatrixInitialize(matrix.raw);
            let mut weights = vec![0.0; points * part.slab(0).count()];
            for (slab, place) in part.ranges[0].clone().enumerate() {
                part.slab(slab)
                    .zip(weights.chunks_exact_mut(points))
                    .for_each(|(node, out)| (rows.weights)(node, out));
                (lower[dimension - 1], upper[dimension - 1]) = (place as Int, place as Int);
                let (lower, upper) = (lower.as_mut_ptr(), upper.as_mut_ptr());
                HYPRE_StructMatrixSetBoxValues(
                    matrix.raw,
                    lower,
                    upper,
                    points as Int,
                    entries.as_mut_ptr(),
                    weights.as_mut_ptr(),
                );
            }
            HYPRE_StructMatrixAssemble(matrix.raw);

            let [rhs, x] = [(); 2].map(|()| {
                let vector = Owned::new(
                    |out| HYPRE_StructVectorCreate(communicator, grid.raw, out),
                    HYPRE_StructVectorDestroy,
                );
                HYPRE_StructVectorInitialize(vector.raw);
                HYPRE_StructVectorAssemble(vector.raw);
                vector
            });
            let multigrid =
                Owned::new(|out| HYPRE_StructPFMGCreate(communicator, out), HYPRE_StructPFMGDestroy);
            HYPRE_StructPFMGSetMaxIter(multigrid.raw, 1);
            HYPRE_StructPFMGSetTol(multigrid.raw, 0.0);
            HYPRE_StructPFMGSetZeroGuess(multigrid.raw);
            Self { krylov: None, multigrid, rhs, x, matrix, _grid: grid, part: part.clone() }
        }
    }

    /// Replaces a right side by the solution.
    pub fn solve(&mut self, values: &mut [f64]) -> Result<(), Fault> {
        assert_eq!(values.len(), self.part.len());
        let [mut lower, mut upper] = corners(&self.part);
        let (matrix, rhs, x, mut residual) = (self.matrix.raw, self.rhs.raw, self.x.raw, 0.0);
        // SAFETY: the objects are set up, and `values` has one entry for each node between the corners.
        unsafe {
            HYPRE_StructVectorSetBoxValues(rhs, lower.as_mut_ptr(), upper.as_mut_ptr(), values.as_mut_ptr());
            HYPRE_StructVectorSetConstantValues(x, 0.0);
            if let Some(krylov) = &self.krylov {
                HYPRE_StructBiCGSTABSolve(krylov.raw, matrix, rhs, x);
                HYPRE_StructBiCGSTABGetFinalRelativeResidualNorm(krylov.raw, &mut residual);
            } else {
                HYPRE_StructPFMGSolve(self.multigrid.raw, matrix, rhs, x);
            }
            HYPRE_StructVectorGetBoxValues(x, lower.as_mut_ptr(), upper.as_mut_ptr(), values.as_mut_ptr());
        }
        outcome().and(if residual <= REDUCTION { Ok(()) } else { Err(Fault::TooWeak) })
    }
}
