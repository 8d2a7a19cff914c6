//! GMRES through hypre's IJ interface, for the systems that are beyond PFMG.

use std::ops::Range;
use std::ptr::{null, null_mut};

use mpi::raw::AsRaw;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives};

use super::sys::*;
use super::{BigInt, Fault, Int, MAX_OFFSETS, Owned, Part, REDUCTION, Rows, outcome};

const OVERLAPPING_ILUT: Int = 31;
/// The most unknowns of a direct solve, in 2D and 3D.
#[cfg(hypre_has_superlu)]
const DIRECT_UNKNOWNS: [Int; 2] = [300_000, 40_000];
/// The entries that each of a rank's two factors may take, or else as many as a stencil has.
const FACTOR_ENTRIES: usize = 20_000_000;

/// What GMRES is preconditioned with.
#[derive(Clone, Copy, Debug)]
pub enum Preconditioner {
    /// A cycle of BoomerAMG.
    Multigrid,
    /// The same, ending early in a direct solve if hypre has SuperLU_DIST, as waves need.
    ShallowMultigrid,
    /// Factors of overlapping parts, complete unless the parts are large.
    Factors,
}

/// A matrix with its solver. The fields drop in this order.
pub struct Algebraic {
    krylov: Owned<hypre_Solver_struct>,
    _preconditioner: Owned<hypre_Solver_struct>,
    rhs: Owned<hypre_IJVector_struct>,
    x: Owned<hypre_IJVector_struct>,
    matrix: Owned<hypre_IJMatrix_struct>,
    len: usize,
}

/// Numbers the unknowns of all ranks, part after part.
struct Numbering {
    /// Each part's first number and its ranges, the last used first.
    parts: Vec<(usize, [Range<usize>; 3])>,
}

impl Numbering {
    fn gather(communicator: &SimpleCommunicator, part: &Part) -> Self {
        let own = part.ranges.clone().map(|range| [range.start, range.end]);
        let mut ends = vec![[[0; 2]; 3]; communicator.size() as usize];
        communicator.all_gather_into(own.as_flattened(), ends.as_flattened_mut().as_flattened_mut());
        let mut next = 0;
        let parts = ends.into_iter().map(|ends| {
            let (first, ranges) = (next, ends.map(|[start, end]| start..end));
            next += ranges.iter().map(Range::len).product::<usize>();
            (first, ranges)
        });
        Self { parts: parts.collect() }
    }

    fn of(&mut self, node: [usize; 3]) -> Option<BigInt> {
        let owner = self
            .parts
            .iter()
            .position(|(_, ranges)| (0..3).all(|axis| ranges[axis].contains(&node[axis])))?;
        self.parts[..=owner].rotate_right(1);
        let (first, ranges) = &self.parts[0];
        let place =
            ranges.iter().zip(node).fold(0, |place, (range, at)| place * range.len() + at - range.start);
        Some((first + place) as BigInt)
    }
}

/// One row's columns and weights. Around a short period, two offsets reach the same unknown.
fn entries(
    rows: &Rows<'_>,
    numbering: &mut Numbering,
    node: [usize; 3],
    columns: &mut Vec<BigInt>,
    values: &mut Vec<f64>,
) {
    let (Part { ranges, periods, .. }, mut weights) = (rows.part, [0.0; MAX_OFFSETS]);
    (rows.weights)(node, &mut weights[..rows.offsets.len()]);
    columns.clear();
    values.clear();
    for (offset, weight) in rows.offsets.iter().zip(weights) {
        let neighbour = std::array::from_fn(|axis| {
            let place =
                (ranges[axis].start + node[axis] + periods[axis]).wrapping_add_signed(offset[axis].into());
            place.checked_rem(periods[axis]).unwrap_or(place)
        });
        let Some(column) = numbering.of(neighbour) else { continue };
        match columns.iter().position(|&known| known == column) {
            Some(place) => values[place] += weight,
            None => {
                columns.push(column);
                values.push(weight);
            }
        }
    }
}

impl Algebraic {
    pub fn new(
        communicator: &SimpleCommunicator,
        rows: &Rows<'_>,
        kind: Preconditioner,
    ) -> Result<Self, Fault> {
        let (part, mut numbering) = (rows.part, Numbering::gather(communicator, rows.part));
        let first = numbering.parts[communicator.rank() as usize].0 as BigInt;
        let largest = numbering
            .parts
            .iter()
            .map(|(_, ranges)| ranges.iter().map(Range::len).product())
            .fold(1, usize::max);
        let (communicator, len) = (communicator.as_raw(), part.len());
        let last = first + len as BigInt - 1;
        // SAFETY: each object is paired with its own destructor, and each preconditioner with its own
        // callbacks. There is one size for each row, and each row is passed with its length.
        let solver = unsafe {
            let matrix = Owned::new(
                |out| HYPRE_IJMatrixCreate(communicator, first, last, first, last, out),
                HYPRE_IJMatrixDestroy,
            );
            HYPRE_IJMatrixSetObjectType(matrix.raw, HYPRE_PARCSR as Int);
            let nodes = || (0..part.ranges[0].len()).flat_map(|slab| part.slab(slab));
            let (mut columns, mut values) = (Vec::new(), Vec::new());
            // With exact sizes, hypre fills its final arrays directly.
            let (inside, outside): (Vec<Int>, Vec<Int>) = nodes()
                .map(|node| {
                    entries(rows, &mut numbering, node, &mut columns, &mut values);
                    let inside = columns.iter().filter(|column| (first..=last).contains(column)).count();
                    (inside as Int, (columns.len() - inside) as Int)
                })
                .unzip();
            HYPRE_IJMatrixSetDiagOffdSizes(matrix.raw, inside.as_ptr(), outside.as_ptr());
            HYPRE_IJMatrixInitialize(matrix.raw);
            for (node, row) in nodes().zip(first..) {
                entries(rows, &mut numbering, node, &mut columns, &mut values);
                HYPRE_IJMatrixSetValues(
                    matrix.raw,
                    1,
                    &mut (columns.len() as Int),
                    &row,
                    columns.as_ptr(),
                    values.as_ptr(),
                );
            }
            HYPRE_IJMatrixAssemble(matrix.raw);

            let [rhs, x] = [(); 2].map(|()| {
                let vector = Owned::new(
                    |out| HYPRE_IJVectorCreate(communicator, first, last, out),
                    HYPRE_IJVectorDestroy,
                );
                HYPRE_IJVectorSetObjectType(vector.raw, HYPRE_PARCSR as Int);
                HYPRE_IJVectorInitialize(vector.raw);
                HYPRE_IJVectorAssemble(vector.raw);
                vector
            });

            let krylov =
                Owned::new(|out| HYPRE_ParCSRGMRESCreate(communicator, out), HYPRE_ParCSRGMRESDestroy);
            HYPRE_ParCSRGMRESSetTol(krylov.raw, REDUCTION);
            let (preconditioner, basis, iterations) = match kind {
                Preconditioner::Multigrid | Preconditioner::ShallowMultigrid => {
                    let cycle = Owned::new(|out| HYPRE_BoomerAMGCreate(out), HYPRE_BoomerAMGDestroy);
                    HYPRE_BoomerAMGSetMaxIter(cycle.raw, 1);
                    HYPRE_BoomerAMGSetTol(cycle.raw, 0.0);
                    #[cfg(hypre_has_superlu)]
                    if matches!(kind, Preconditioner::ShallowMultigrid) {
                        HYPRE_BoomerAMGSetDSLUThreshold(cycle.raw, DIRECT_UNKNOWNS[part.dimension - 2]);
                    }
                    HYPRE_ParCSRGMRESSetPrecond(
                        krylov.raw,
                        Some(HYPRE_BoomerAMGSolve),
                        Some(HYPRE_BoomerAMGSetup),
                        cycle.raw,
                    );
                    (cycle, 20, 80)
                }
                Preconditioner::Factors => {
                    let factors = Owned::new(|out| HYPRE_ILUCreate(out), HYPRE_ILUDestroy);
                    HYPRE_ILUSetType(factors.raw, OVERLAPPING_ILUT);
                    HYPRE_ILUSetDropThreshold(factors.raw, 1e-7);
                    HYPRE_ILUSetMaxNnzPerRow(
                        factors.raw,
                        (FACTOR_ENTRIES / len).clamp(MAX_OFFSETS, 1000) as Int,
                    );
                    HYPRE_ILUSetMaxIter(factors.raw, 1);
                    HYPRE_ILUSetTol(factors.raw, 0.0);
                    HYPRE_ParCSRGMRESSetPrecond(
                        krylov.raw,
                        Some(HYPRE_ILUSolve),
                        Some(HYPRE_ILUSetup),
                        factors.raw,
                    );
                    (factors, (FACTOR_ENTRIES / largest).clamp(30, 300) as Int, 900)
                }
            };
            HYPRE_ParCSRGMRESSetKDim(krylov.raw, basis);
            HYPRE_ParCSRGMRESSetMaxIter(krylov.raw, iterations);
            let solver = Self { krylov, _preconditioner: preconditioner, rhs, x, matrix, len };
            let (matrix, rhs, x) = solver.operands();
            HYPRE_ParCSRGMRESSetup(solver.krylov.raw, matrix, rhs, x);
            solver
        };
        outcome().map(|()| solver)
    }

    /// The objects that the solvers take. They belong to the IJ objects.
    fn operands(&self) -> (HYPRE_ParCSRMatrix, HYPRE_ParVector, HYPRE_ParVector) {
        let [mut matrix, mut rhs, mut x] = [null_mut(); 3];
        // SAFETY: the objects are alive and assembled, and each call writes one pointer.
        unsafe {
            HYPRE_IJMatrixGetObject(self.matrix.raw, &mut matrix);
            HYPRE_IJVectorGetObject(self.rhs.raw, &mut rhs);
            HYPRE_IJVectorGetObject(self.x.raw, &mut x);
        }
        (matrix.cast(), rhs.cast(), x.cast())
    }

    /// Replaces a right side by the solution.
    pub fn solve(&mut self, values: &mut [f64]) -> Result<(), Fault> {
        assert_eq!(values.len(), self.len);
        let ((matrix, rhs, x), mut residual) = (self.operands(), 0.0);
        // SAFETY: the objects are set up. Without indices, hypre takes this rank's rows in order.
        unsafe {
            HYPRE_IJVectorSetValues(self.rhs.raw, self.len as Int, null(), values.as_ptr());
            HYPRE_ParVectorSetConstantValues(x, 0.0);
            HYPRE_ParCSRGMRESSolve(self.krylov.raw, matrix, rhs, x);
            HYPRE_ParCSRGMRESGetFinalRelativeResidualNorm(self.krylov.raw, &mut residual);
            HYPRE_IJVectorGetValues(self.x.raw, self.len as Int, null(), values.as_mut_ptr());
        }
        outcome().and(if residual <= REDUCTION { Ok(()) } else { Err(Fault::TooWeak) })
    }
}
