//! Evaluates many formulas together along rows of nodes.
//!
//! `graph` merges equal subexpressions, `canonical` collects like terms, `lower` groups them by what they
//! vary with and fuses them, `plan` orders the operations and gives them registers, and `machine` runs them.

mod canonical;
mod elementary;
mod graph;
mod ir;
mod lower;
mod machine;
mod plan;

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::expr::{Expr, Input};
use graph::Graph;
use machine::{LANES, Registers, Tables};
use plan::{Place, Plan};

/// The most nodes that one call of [`Bound::evaluate`] takes. A release may change the value.
pub const BLOCK: usize = 136;

/// Formulas compiled together, so that they share their common parts.
#[derive(Debug)]
pub struct Program {
    graph: Graph,
    /// What can be hoisted depends on the direction of the rows. Most programs only ever see one.
    plans: [OnceLock<Plan>; 3],
}

impl Program {
    /// Compiles the formulas. Substitute `u` first: here it counts as NaN.
    pub fn compile(outputs: &[Expr]) -> Program {
        Program { graph: Graph::new(outputs), plans: Default::default() }
    }

    /// The rows that [`Bound::evaluate`] needs, in its order.
    pub fn inputs(&self) -> &[Input] {
        &self.graph.inputs
    }

    /// The operations for each node, on rows along this axis: multiplications, additions and function calls,
    /// without those that are done once for a row or tabulated.
    #[doc(hidden)]
    pub fn operations_per_node(&self, row_axis: usize) -> usize {
        self.plan(row_axis).nodes.operations()
    }

    fn plan(&self, row_axis: usize) -> &Plan {
        self.plans[row_axis].get_or_init(|| {
            let (ir, outputs) = lower::lower(&canonical::Forms::new(&self.graph, row_axis));
            Plan::new(&ir, &outputs, row_axis)
        })
    }

    /// Fixes the time, the scalars and the coordinates along a row, and tabulates all that depends on nothing
    /// else. A scalar that is not given counts as NaN.
    ///
    /// # Panics
    /// If `row_axis` is not 0, 1 or 2.
    pub fn bind(&self, row_axis: usize, coordinates: &[f64], t: f64, scalars: &[f64]) -> Bound<'_> {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        let plan = self.plan(row_axis);
        let numbers = plan.uniform_numbers(t, scalars);
        let stride = coordinates.len().next_multiple_of(LANES) + LANES;
        let mut tables = vec![1.0; plan.tables.results.len() * stride];
        if !tables.is_empty() {
            let mut registers = Registers::new(plan.tables.registers);
            for (block, coordinates) in coordinates.chunks(BLOCK).enumerate() {
                let count = coordinates.len();
                machine::run(&plan.tables, &mut registers, &numbers, Tables::NONE, &[coordinates], count);
                for (table, &register) in tables.chunks_exact_mut(stride).zip(&plan.tables.results) {
                    table[block * BLOCK..][..count].copy_from_slice(&registers.get(register)[..count]);
                }
            }
        }
        let id = NEXT_ID.fetch_add(1, Ordering::Relaxed);
        Bound { plan, id, numbers, tables, stride, row_length: coordinates.len() }
    }
}

/// A [`Program`] at one time, on rows with the same coordinates. Threads may share it.
#[derive(Debug)]
pub struct Bound<'a> {
    plan: &'a Plan,
    id: u64,
    numbers: Vec<f64>,
    tables: Vec<f64>,
    stride: usize,
    row_length: usize,
}

/// One thread's memory for evaluating a [`Bound`]. It holds the last results.
#[derive(Debug)]
pub struct Workspace {
    bound_id: u64,
    numbers: Vec<f64>,
    registers: Registers,
    /// The bits of the two coordinates across the row that `numbers` belongs to.
    row: Option<[u64; 2]>,
    nodes: Range<usize>,
}

impl Bound<'_> {
    /// Allocates a workspace.
    pub fn workspace(&self) -> Workspace {
        Workspace {
            bound_id: self.id,
            numbers: self.numbers.clone(),
            registers: Registers::new(self.plan.nodes.registers),
            row: None,
            nodes: 0..0,
        }
    }

    /// Evaluates every output at `nodes` of the row through `position`, whose entry along the row is ignored.
    /// `inputs` holds the values at those nodes of each of [`Program::inputs`].
    ///
    /// # Panics
    /// If there are more than [`BLOCK`] nodes, if they lie outside the row, or if an input is missing or short.
    pub fn evaluate(
        &self,
        workspace: &mut Workspace,
        position: [f64; 3],
        nodes: Range<usize>,
        inputs: &[&[f64]],
    ) {
        assert!(
            nodes.len() <= BLOCK && nodes.end <= self.row_length,
            "nodes {nodes:?} are not a block of the row"
        );
        if workspace.bound_id != self.id {
            *workspace = self.workspace();
        }
        let row = self.plan.across.map(|axis| position[axis].to_bits());
        if workspace.row != Some(row) {
            let moved = [0, 1].map(|i| workspace.row.is_none_or(|last| last[i] != row[i]));
            self.plan.move_to_row(&mut workspace.numbers, position, moved);
            for fill in &self.plan.fills {
                if workspace.row.is_none() || fill.varies {
                    workspace.registers.fill(fill.register, workspace.numbers[fill.number]);
                }
            }
            workspace.row = Some(row);
        }
        let tables = Tables { values: &self.tables, stride: self.stride, start: nodes.start };
        machine::run(
            &self.plan.nodes,
            &mut workspace.registers,
            &workspace.numbers,
            tables,
            inputs,
            nodes.len(),
        );
        workspace.nodes = nodes;
    }

    /// The values of output `index` at the nodes of the last [`Self::evaluate`].
    #[inline]
    pub fn output<'a>(&'a self, workspace: &'a Workspace, index: usize) -> &'a [f64] {
        match self.plan.outputs[index] {
            Place::Register(register) => &workspace.registers.get(register)[..workspace.nodes.len()],
            Place::Table(table) => &self.tables[table * self.stride..][workspace.nodes.clone()],
        }
    }
}
