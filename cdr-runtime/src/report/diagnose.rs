//! Looks for features that the grid does not resolve.

use std::sync::Arc;

use cdr_formula::{Expr, Var};

use super::warning::{Warning, WarningKind, short};
use crate::discrete::equation::{Equation, Implicit, Snapshot, State};
use crate::discrete::scope::{Peak, Scope};
use crate::discrete::sides::{Local, Sides};
use crate::error::Result;
use crate::kernel::vectorised;
use crate::linear::operator::Operator;
use crate::linear::stencils::MAX_OFFSETS;
use crate::mesh::combine::{combine, max_abs};
use crate::mesh::difference;
use crate::mesh::field::Field;
use crate::mesh::grid::Side;
use crate::mesh::lattice::Lattice;
use crate::mesh::parallel;
use crate::problem::model::Model;
use crate::solve::stage::Stage;

/// A fourth difference above this multiple of the first means a jump, a kink, or under six nodes to a wave.
pub(crate) const ROUGH: f64 = 1.2;
/// Convection dominates a cell above this Péclet number.
const PECLET: f64 = 2.0;
/// A resolved solution balances the equation's terms, by explicit differences, to within this share.
const IMBALANCE: f64 = 0.1;
/// Oscillations below this share of the solution's range do not matter.
const WIGGLE: f64 = 1e-4;

/// The warnings about the grid for the solution `u` of the stage's last solve.
pub(crate) fn resolution(stage: &Stage, u: &Field, step: Option<Implicit<'_>>) -> Result<Vec<Warning>> {
    let domain = stage.domain();
    let mut snapshot = stage.equation.snapshot(State { u: Some(u), step, newton: false })?;
    let rough = roughest(&snapshot)?.filter(|(_, peak)| peak.value > ROUGH).map(|(name, peak)| {
        let place = snapshot.scope.describe(peak.position);
        format!(
            "the grid does not resolve {name}, which changes too fast near {place}: the result may be far off"
        )
    });
    let findings = [
        (WarningKind::UnresolvedCoefficient, rough),
        (
            WarningKind::UnresolvedFlow,
            step.map(|_| open_inflow(&snapshot, &stage.sides)).transpose()?.flatten(),
        ),
        (WarningKind::UnresolvedFlow, flow(&mut snapshot, u, &stage.sides.unknowns)?),
        (
            WarningKind::LostSigns,
            stage.solver().and_then(|solver| oscillation(&solver.operator, u, &snapshot.scope)),
        ),
    ];
    let agreed = findings
        .into_iter()
        .filter_map(|(kind, message)| Some(Warning::new(kind, domain.first_message(message)?)));
    Ok(agreed.collect())
}

/// Whether the grid of the final solution `u` resolves the diffusion.
///
/// The stencil reads only its derivatives at the nodes. A jump between them is lost on every grid
/// alike, so solutions can converge, and to the wrong limit.
pub(crate) fn resolves_diffusion(model: &Arc<Model>, u: &Field) -> Result<bool> {
    let equation = Equation::new(model, &u.domain)?;
    let step = model.problem.time.as_ref().map(|time| Implicit { time: time.end, shift: 0.0, history: u });
    let snapshot = equation.snapshot(State { u: Some(u), step, newton: false })?;
    let diffusion = snapshot.physical().map(|physical| snapshot.at_iterate(&physical.diffusion));
    let Some(diffusion) = diffusion.filter(|diffusion| snapshot.scope.uniform(diffusion).is_none()) else {
        return Ok(true);
    };
    let fields = snapshot.scope.sample(&[diffusion], None)?.unwrap_or_default();
    Ok(fields.iter().all(|field| roughness(field).value <= ROUGH))
}

/// The coefficient that varies fastest for the grid.
pub(crate) fn roughest(snapshot: &Snapshot<'_>) -> Result<Option<(String, Peak)>> {
    let model = &snapshot.equation.model;
    let values = model
        .coefficients
        .iter()
        .zip(&snapshot.coefficients)
        .map(|(named, value)| (&named.name, snapshot.at_iterate(value)));
    let (names, values): (Vec<&String>, Vec<Expr>) =
        values.filter(|(_, value)| snapshot.scope.uniform(value).is_none()).unzip();
    if values.is_empty() {
        return Ok(None);
    }
    let mut worst: Option<(String, Peak)> = None;
    // Values that are not finite can only lie where the stencil does not read them.
    for (name, field) in names.into_iter().zip(snapshot.scope.sample(&values, None)?.unwrap_or_default()) {
        let peak = roughness(&field);
        // The first rough one is the cause: a manufactured source only inherits its roughness.
        if worst.as_ref().is_none_or(|(_, worst)| peak.value > worst.value && worst.value <= ROUGH) {
            worst = Some((name.clone(), peak));
        }
    }
    Ok(worst)
}

/// The largest fourth difference of a field, relative to its largest first difference.
pub(crate) fn roughness(field: &Field) -> Peak {
    let domain = &field.domain;
    let (mut first, mut fourth) = (0.0_f64, Peak { value: 0.0, position: [0.0; 3] });
    let weights = [1, 4].map(|derivative| difference::weights(derivative, 5, 2));
    for axis in 0..domain.dimension() {
        // Centred on the nodes that have two neighbours each way, which takes in all nodes.
        let [skipped, spared] =
            [false, true].map(|upper| 2 * usize::from(domain.touches(Side::of(axis, upper))));
        if domain.nodes.count[axis] <= skipped + spared {
            continue;
        }
        let centres = domain.nodes.slice(axis, skipped..domain.nodes.count[axis] - spared);
        let scratch = || vec![0.0; centres.row_len()];
        let slabs = parallel::map_with(0..centres.count[0], centres.node_count(), scratch, |row, slab| {
            let (mut first, mut fourth) = (0.0_f64, (0.0, [0; 3]));
            for across in 0..centres.rows_per_slab() {
                let start = centres.row(slab, across).start - 2 * centres.stride[axis];
                let largest = |weights: &[f64], row: &mut [f64]| {
                    let terms: [_; 5] =
                        std::array::from_fn(|step| (weights[step], start + step * centres.stride[axis]));
                    combine(&field.values, &terms, row);
                    vectorised(
                        #[inline(always)]
                        || max_abs(row),
                    )
                };
                first = first.max(largest(weights[0], row));
                let value = largest(weights[1], row);
                if value > fourth.0 {
                    let along = row.iter().position(|entry| entry.abs() == value).unwrap_or(0);
                    fourth = (value, centres.node(slab, across, along));
                }
            }
            (first, fourth)
        });
        for (in_slab, (value, node)) in slabs {
            first = first.max(in_slab);
            if value > fourth.value {
                fourth = Peak { value, position: domain.grid.position(centres.grid_node(node)) };
            }
        }
    }
    Peak { value: fourth.value / (domain.max(first) + 1e-6 * field.max_abs() + f64::MIN_POSITIVE), ..fourth }
}

/// The cell Péclet number along each axis, with the flow's sign. A user's kernel has none.
fn peclet_numbers(snapshot: &Snapshot<'_>) -> Vec<Expr> {
    let Some(physical) = snapshot.physical() else { return Vec::new() };
    let (grid, diffusion) = (&snapshot.scope.domain.grid, snapshot.at_iterate(&physical.diffusion));
    let along = |(axis, velocity)| snapshot.at_iterate(velocity) * grid.spacing(axis) / &diffusion;
    physical.velocity.iter().enumerate().map(along).collect()
}

/// The largest cell Péclet number at three times of a run, if the solution is `u`.
pub(crate) fn largest_peclet(model: &Arc<Model>, u: &Field) -> Result<f64> {
    let equation = Equation::new(model, &u.domain)?;
    let mut largest: f64 = 0.0;
    for time in [0.0, 0.37, 1.0].map(|share| model.problem.time.as_ref().map_or(0.0, |time| share * time.end))
    {
        let step = Some(Implicit { time, shift: 0.0, history: u });
        let snapshot = equation.snapshot(State { u: Some(u), step, newton: false })?;
        let [peak] =
            snapshot.scope.peaks(&peclet_numbers(&snapshot), &u.domain.nodes, |values| [max_abs(values)])?;
        largest = largest.max(peak.value);
    }
    Ok(largest)
}

/// The stencil carries an error upstream over about a twelfth of its Péclet number in cells. If that
/// reaches an inflow where nothing holds the value, it comes back, and may grow with each turn.
fn open_inflow(snapshot: &Snapshot<'_>, sides: &Sides) -> Result<Option<String>> {
    let (domain, numbers) = (snapshot.scope.domain, peclet_numbers(snapshot));
    for (&side, number) in sides.open.iter().filter_map(|side| Some((side, numbers.get(side.axis())?))) {
        let (axis, place) = (side.axis(), domain.place(side));
        let face = domain.nodes.slice(axis, place..place + 1);
        let inward = [number * side.inward() as f64];
        let slabs = (0..face.count[0]).map(|_| None);
        let found = snapshot.scope.scan(&inward, &face, slabs, || (), |(), found, piece| {
            for (along, &peclet) in (piece.along..).zip(piece.values[0]) {
                let node = face.node(piece.slab, piece.row, along);
                let is_free = |loss: f64| loss * domain.grid.spacing(axis) < 0.1 * peclet;
                if peclet > domain.grid.cells()[axis] as f64
                    && matches!(sides.at(side, node.map(|place| place as isize)), Local::Flux { loss, .. } if is_free(loss))
                {
                    *found = Some(face.grid_node(node));
                }
            }
        })?;
        if let Some(node) = found.into_iter().flatten().next() {
            let place = snapshot.scope.describe(domain.grid.position(node));
            return Ok(Some(format!(
                "a flow that the grid does not resolve enters through {side} near {place}, where no value is prescribed: \
                 errors may grow without bound; prescribe the inflow's value"
            )));
        }
    }
    Ok(None)
}

/// Under strong convection a compact stencil smears a thin layer into a smooth, wrong solution.
/// Only putting that back into the equation shows it.
fn flow(snapshot: &mut Snapshot<'_>, u: &Field, unknowns: &Lattice) -> Result<Option<String>> {
    let Some(physical) = snapshot.physical() else { return Ok(None) };
    let (domain, grid) = (snapshot.scope.domain, &snapshot.scope.domain.grid);
    let (dimension, diffusion) = (grid.dimension(), snapshot.at_iterate(&physical.diffusion));
    let mut parts = peclet_numbers(snapshot);
    let peclet = |values: &[f64]| values[..dimension].iter().fold(0.0, |most, value| value.abs().max(most));
    let [largest] = snapshot.scope.peaks(&parts, unknowns, |values| [peclet(values)])?;
    if domain.max(largest.value) <= PECLET {
        return Ok(None);
    }
    let (solution, (shift, history)) = (snapshot.differenced(u), snapshot.rate.clone());
    parts.push(diffusion * (1e-6 * u.max_abs() / (grid.h() * grid.length(0))));
    parts.extend(physical.terms(&solution, shift * &solution - history));
    parts.push(-physical.source.substitute(Var::U, &solution));
    let [imbalance, scale] = snapshot.scope.peaks(&parts, unknowns, |values| {
        let (floor, terms) = (values[dimension] * peclet(values), &values[dimension + 1..]);
        let imbalance = if peclet(values) > PECLET { terms.iter().sum::<f64>().abs() } else { 0.0 };
        [imbalance, floor + terms.iter().map(|term| term.abs()).sum::<f64>()]
    })?;
    let (scale, largest) = (domain.max(scale.value), domain.max(largest.value));
    Ok((imbalance.value > IMBALANCE * scale).then(|| {
        let (place, peclet) = (snapshot.scope.describe(imbalance.position), short(largest));
        format!("the grid does not resolve the flow near {place}: the cell Peclet number reaches {peclet}, and layers are smeared")
    }))
}

/// A zigzag in the solution at a node whose weights allow one.
fn oscillation(operator: &Operator, u: &Field, scope: &Scope<'_>) -> Option<String> {
    let (lattice, stencils) = (operator.lattice(), &operator.stencils);
    let (low, high) = u.extremes();
    let least = WIGGLE * (high - low) + 1e-9 * high.abs().max(low.abs());
    let reach = |axis: usize, node: [usize; 3]| {
        let place = lattice.first[axis] + node[axis];
        u.domain.periodic[axis] || (place >= 1 && place + 2 < u.domain.total(axis))
    };
    let values = &*u.values;
    let mut weights = [0.0; MAX_OFFSETS];
    let node = lattice.nodes().find(|&node| {
        let zigzags = |axis: usize| {
            let (index, stride) = (lattice.index(node), lattice.stride[axis]);
            let rise = |step: usize| values[index + step * stride] - values[index + step * stride - stride];
            reach(axis, node)
                && rise(0) * rise(1) < 0.0
                && rise(1) * rise(2) < 0.0
                && (0..3).all(|step| rise(step).abs() > least)
        };
        (0..lattice.dimension).any(zigzags) && {
            stencils.matrix_row(node, &mut weights);
            stencils.offsets.iter().zip(weights).any(|(&offset, weight)| offset != [0; 3] && weight < 0.0)
        }
    })?;
    let place = scope.describe(u.domain.grid.position(lattice.grid_node(node)));
    Some(format!(
        "the solution oscillates near {place}, where the weights lose the signs of an M-matrix: refine the grid"
    ))
}
