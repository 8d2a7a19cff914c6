//! The rows of nodes on Neumann and Robin sides.
//!
//! Such a node takes the interior stencil. Each value that this needs outside the box is replaced,
//! axis after axis, by a generated closure: `u` by one that uses the normal derivative, and
//! `f - d u` by extrapolation. The result reaches five nodes inwards, so multigrid gets a compact
//! stand-in: the row with the outside mirrored in.

use super::assemble::Assembly;
use super::sides::{Local, Sides};
use crate::error::Result;
use crate::generated::differences::{CLOSURES, Closure, EXTRAPOLATIONS};
use crate::linear::operator::{Fold, Operator, WideRow, split};
use crate::linear::stencils::MAX_OFFSETS;
use crate::mesh::domain::Domain;
use crate::mesh::field::Field;
use crate::mesh::grid::Side;
use crate::mesh::parallel;

const CLOSURE_NODES: usize = 5;
const SOURCE_NODES: usize = 4;
/// The share of the terms along a side that the stand-in takes from the next layer. With it the
/// stand-in matches the true row for errors that are rough along the side too.
const INNER_SHARE: f64 = 0.25;
/// Multigrid sees a node of known value on an open side as one with this many times its diagonal.
const PENALTY: f64 = 20.0;

type Node = [isize; 3];

/// What an open side adds to one row's right side.
struct RowSource {
    index: usize,
    /// `(weight, array index)` of `f`.
    source: Vec<(f64, usize)>,
    /// `(weight, side, node)` of the prescribed flux.
    fluxes: Vec<(f64, Side, Node)>,
}

/// How the data on open sides enter the right side. Valid as long as the weights are.
#[derive(Default)]
pub(crate) struct FluxSources(Vec<RowSource>);

impl FluxSources {
    pub fn add_to(&self, rhs: &mut Field, f: Option<&Field>, sides: &Sides) {
        for row in &self.0 {
            let flux = |&(weight, side, node): &(f64, Side, Node)| match sides.at(side, node) {
                Local::Flux { flux, .. } => weight * flux,
                Local::Value(_) => 0.0,
            };
            rhs.values[row.index] +=
                f.map_or(0.0, |f| f.weighted(&row.source)) - row.fluxes.iter().map(flux).sum::<f64>();
        }
    }
}

/// One row while its outside nodes are eliminated.
struct Expansion<'a> {
    domain: &'a Domain,
    sides: &'a Sides,
    terms: Vec<(f64, usize)>,
    fluxes: Vec<(f64, Side, Node)>,
    /// What the Robin terms add to the row sum.
    loss: f64,
}

fn closure(domain: &Domain, axis: usize) -> &'static Closure {
    &CLOSURES[CLOSURE_NODES.min(domain.total(axis)) - 2]
}

fn extrapolation(domain: &Domain, axis: usize, nodes: usize) -> &'static [f64] {
    EXTRAPOLATIONS[nodes.min(domain.total(axis)) - 1]
}

/// Pairs each weight with the nodes that lead in from a side.
fn inwards<'a>(
    domain: &Domain,
    side: Side,
    node: Node,
    weights: &'a [f64],
) -> impl Iterator<Item = (f64, Node)> + use<'a> {
    let place = domain.place(side) as isize;
    weights.iter().zip(0..).map(move |(&weight, depth)| {
        let mut inner = node;
        inner[side.axis()] = place + depth * side.inward();
        (weight, inner)
    })
}

fn index(domain: &Domain, node: Node) -> usize {
    domain.nodes.origin.wrapping_add_signed(domain.nodes.shift(node))
}

impl Expansion<'_> {
    fn beyond(&self, node: Node) -> Option<Side> {
        self.sides
            .open
            .iter()
            .copied()
            .find(|&side| node[side.axis()] == self.domain.place(side) as isize - side.inward())
    }

    fn add_value(&mut self, weight: f64, node: Node) {
        let Some(side) = self.beyond(node) else {
            let index = index(self.domain, node);
            match self.terms.iter_mut().find(|term| term.1 == index) {
                Some(term) => term.0 += weight,
                None => self.terms.push((weight, index)),
            }
            return;
        };
        let closure = closure(self.domain, side.axis());
        inwards(self.domain, side, node, closure.weights)
            .for_each(|(factor, inner)| self.add_value(weight * factor, inner));
        let mut on_side = node;
        on_side[side.axis()] += side.inward();
        self.add_slope(weight * closure.slope, side, on_side);
    }

    /// Adds `weight` times the inward derivative, in units of one cell, at a node of a side's plane.
    fn add_slope(&mut self, weight: f64, side: Side, node: Node) {
        if let Some(other) = self.beyond(node) {
            let weights = extrapolation(self.domain, other.axis(), CLOSURE_NODES);
            return inwards(self.domain, other, node, weights)
                .for_each(|(factor, inner)| self.add_slope(weight * factor, side, inner));
        }
        match self.sides.at(side, node) {
            Local::Flux { loss, .. } => {
                let weight = weight * self.domain.grid.spacing(side.axis());
                self.fluxes.push((-weight, side, node));
                self.add_value(weight * loss, node);
                self.loss += weight * loss;
            }
            // Next to a stretch of prescribed values, the derivative has to come from the solution.
            Local::Value(_) => {
                let weights =
                    crate::mesh::difference::weights(1, closure(self.domain, side.axis()).weights.len(), 0);
                inwards(self.domain, side, node, weights)
                    .for_each(|(factor, inner)| self.add_value(weight * factor, inner));
            }
        }
    }
}

/// Everything that replaces the interior row at one node.
struct SideRow {
    unknown: [usize; 3],
    stand_in: [f64; MAX_OFFSETS],
    /// `None` at a node of known value.
    exact: Option<(WideRow, RowSource)>,
    folds: Vec<(usize, Fold)>,
}

/// Replaces the operator's rows on open sides.
pub(crate) fn close(operator: &mut Operator, assembly: &Assembly<'_>, sides: &Sides) -> Result<FluxSources> {
    let (domain, unknowns) = (operator.domain.clone(), &sides.unknowns);
    let skipped: [usize; 3] = std::array::from_fn(|axis| unknowns.first[axis] - domain.nodes.first[axis]);
    let mut faces = Vec::new();
    for &side in &sides.open {
        let place = domain.place(side) - skipped[side.axis()];
        let face = unknowns.slice(side.axis(), place..place + 1);
        let outward = std::array::from_fn(|axis| if axis == side.axis() { -side.inward() as i8 } else { 0 });
        faces.push((side, place, assembly.source_weights(&face, outward)?, face));
    }
    let mut tasks = Vec::new();
    for (number, (side, place, _, face)) in faces.iter().enumerate() {
        for mut unknown in face.nodes() {
            unknown[side.axis()] = *place;
            if !faces[..number].iter().any(|(earlier, place, ..)| unknown[earlier.axis()] == *place) {
                tasks.push(unknown);
            }
        }
    }
    let rows = parallel::map(tasks.iter(), 64 * tasks.len(), |&unknown| {
        let through = faces.iter().filter(|(side, place, ..)| unknown[side.axis()] == *place).map(
            |(side, _, weights, face)| {
                let number = (0..3)
                    .fold(0, |number, axis| number * face.count[axis] + unknown[axis] % face.count[axis]);
                (*side, weights[number])
            },
        );
        let node = std::array::from_fn(|axis| unknown[axis] + skipped[axis]);
        side_row(operator, sides, assembly.stored("d"), unknown, node, &through.collect::<Vec<_>>())
    });
    let (mut sources, mut folds) = (Vec::new(), Vec::new());
    for row in rows {
        let (start, lane) = operator.stencils.locate(row.unknown);
        for (point, &weight) in row.stand_in[..operator.stencils.offsets.len()].iter().enumerate() {
            operator.stencils.weights[start + point][lane] = split(weight).0;
        }
        match row.exact {
            Some((wide, source)) => {
                operator.sides.wide.push(wide);
                sources.push(source);
                folds.extend(row.folds);
            }
            None => operator.sides.fixed.push(unknowns.index(row.unknown)),
        }
    }
    folds.sort_by_key(|(axis, _)| *axis);
    operator.sides.folds = folds.into_iter().map(|(_, fold)| fold).collect();
    Ok(FluxSources(sources))
}

/// `through` holds the open sides through the node, each with the source's weight beyond it.
fn side_row(
    operator: &Operator,
    sides: &Sides,
    d: Option<&Field>,
    unknown: [usize; 3],
    node: [usize; 3],
    through: &[(Side, f64)],
) -> SideRow {
    let (domain, offsets, centre) = (&*operator.domain, &operator.stencils.offsets, operator.stencils.centre);
    let (own, own_index, h) = (node.map(|place| place as isize), domain.nodes.index(node), domain.grid.h());
    let mut weights = [0.0; MAX_OFFSETS];
    operator.weights(unknown, &mut weights);

    let mut row = Expansion { domain, sides, terms: Vec::with_capacity(40), fluxes: Vec::new(), loss: 0.0 };
    let mut row_sum = weights[centre];
    for (offset, &weight) in offsets.iter().zip(&weights).filter(|(offset, _)| **offset != [0; 3]) {
        row.add_value(weight, std::array::from_fn(|axis| own[axis] + isize::from(offset[axis])));
    }
    let mut source = Vec::new();
    for &(side, mass) in through {
        for (factor, inner) in inwards(domain, side, own, extrapolation(domain, side.axis(), SOURCE_NODES)) {
            let (weight, index) = (h * h * mass * factor, index(domain, inner));
            let reaction = weight * d.map_or(0.0, |d| d.values[index]);
            row.add_value(reaction, inner);
            row_sum += reaction;
            source.push((weight, index));
        }
        let reaction = h * h * mass * d.map_or(0.0, |d| d.values[own_index]);
        weights[neighbour(offsets, [0; 3], side, -1).expect("the stencil has its nearest nodes")] += reaction;
        weights[centre] += reaction;
    }
    let wide = WideRow { index: own_index, row_sum: row_sum + row.loss, terms: row.terms };

    let folds = through.iter().map(|&(side, _)| {
        let loss = match sides.at(side, own) {
            Local::Flux { loss, .. } => loss,
            Local::Value(_) => 0.0,
        };
        let weights = mirror(domain, offsets, centre, side, loss, &mut weights);
        let inward = side.inward() * domain.nodes.stride[side.axis()] as isize;
        (side.axis(), Fold { index: own_index, inward, weights })
    });
    let folds = folds.collect();
    let is_known = sides.value(node).is_some();
    if is_known {
        weights[centre] -= PENALTY * weights.iter().map(|weight| weight.abs()).sum::<f64>();
    }
    let exact = (!is_known).then_some((wide, RowSource { index: own_index, source, fluxes: row.fluxes }));
    SideRow { unknown, stand_in: weights, exact, folds }
}

/// The place among `offsets` of `offset` moved to `depth` nodes inside a side.
fn neighbour(offsets: &[[i8; 3]], mut offset: [i8; 3], side: Side, depth: isize) -> Option<usize> {
    offset[side.axis()] = (depth * side.inward()) as i8;
    offsets.iter().position(|&other| other == offset)
}

/// Mirrors a row's outside weights in, and halves it, as Galerkin coarsening expects of a node with
/// half a cell. Gives the weights of the true rows' residuals that make up the mirrored row's.
fn mirror(
    domain: &Domain,
    offsets: &[[i8; 3]],
    centre: usize,
    side: Side,
    loss: f64,
    weights: &mut [f64],
) -> Vec<f32> {
    let axis = side.axis();
    let row_sum = weights[centre];
    let layer = |depth: isize| -> f64 {
        let in_layer = offsets
            .iter()
            .zip(&*weights)
            .filter(|(offset, _)| isize::from(offset[axis]) == depth * side.inward());
        in_layer.map(|(_, weight)| weight).sum()
    };
    let (outside, inside) = (layer(-1), layer(1));
    // Along the normal alone, eliminating the inner nodes from the true row leaves a multiple of the mirrored one.
    let ratio = ((outside + 0.25 * row_sum.abs()) / (inside + 0.25 * row_sum.abs())).clamp(0.05, 1.0);
    let closure = closure(domain, axis);
    let mut fold = vec![0.0; closure.weights.len() - 1];
    let (mut tail, mut carried) = (0.0, 0.0);
    for depth in (0..fold.len()).rev() {
        tail += closure.weights[depth + 1];
        carried = ratio * (tail + carried);
        fold[depth] = -carried;
    }
    let multiple = (1.0 + carried) / (1.0 + ratio);
    fold[0] = 1.0;

    let mut moved = super::super::linear::multigrid::knob("SHARE", INNER_SHARE as f32) as f64 * row_sum;
    let share = super::super::linear::multigrid::knob("SHARE", INNER_SHARE as f32) as f64;
    for (point, &offset) in offsets.iter().enumerate().filter(|(_, offset)| offset[axis] == 0) {
        let (Some(outer), Some(inner)) =
            (neighbour(offsets, offset, side, -1), neighbour(offsets, offset, side, 1))
        else {
            continue;
        };
        weights[inner] += std::mem::take(&mut weights[outer]);
        if point != centre {
            let part = share * (weights[point] + weights[inner]);
            (weights[point], weights[inner], moved) =
                (weights[point] - part, weights[inner] + part, moved - part);
        }
    }
    weights[neighbour(offsets, [0; 3], side, 1).expect("the stencil has its nearest nodes")] += moved;
    weights[centre] += outside * closure.slope * domain.grid.spacing(axis) * loss / multiple;
    weights.iter_mut().for_each(|weight| *weight *= 0.5);
    fold.iter().map(|weight| (0.5 * weight / multiple) as f32).collect()
}
