//! The coarse operator `R A P`, formed one axis at a time and one coarse slab at a time.
//!
//! It needs only the fine weights, so it serves every kernel, boundary and cell count alike.

use super::stencils::{Lanes, Stencils};
use super::transfer::{AxisTransfer, Transfer};
use crate::kernel::vectorised;
use crate::mesh::lattice::LANES;
use crate::mesh::parallel;

/// What one fine row gives a coarse one: `mix[coarse offset][fine offset]` along the axis.
struct Share {
    fine: usize,
    weight: f32,
    mix: [[f32; 3]; 3],
}

fn shares(transfer: &AxisTransfer, coarse: usize, fine_count: usize) -> Vec<Share> {
    let share = |(weight, fine): (f32, isize)| Share {
        fine: fine.rem_euclid(fine_count as isize) as usize,
        weight,
        mix: [-1, 0, 1].map(|to| {
            [-1, 0, 1].map(|from| match (fine + from, coarse as isize + to) {
                // Beyond the margin of a periodic axis lies the other end.
                (-2, parent) => {
                    weight
                        * transfer.weight(fine_count as isize - 2, parent + transfer.children.len() as isize)
                }
                (child, parent) => weight * transfer.weight(child, parent),
            })
        }),
    };
    transfer.child_taps(coarse).map(share).collect()
}

/// All offsets of the full 9- or 27-point stencil, in lexicographic order.
fn full_offsets(dimension: usize) -> Vec<[i8; 3]> {
    let last = if dimension == 3 { -1..=1 } else { 0..=0 };
    (-1..=1)
        .flat_map(|x| (-1..=1).map(move |y| [x, y]))
        .flat_map(|[x, y]| last.clone().map(move |z| [x, y, z]))
        .collect()
}

/// `(to, from, factor)`: which fine weight adds to which coarse one, when coarsening along `axis`.
fn routes(share: &Share, fine: &[[i8; 3]], dimension: usize, axis: usize) -> Vec<(usize, usize, f32)> {
    let mut routes = Vec::new();
    for (from, offset) in fine.iter().enumerate() {
        for (step, mix) in share.mix.iter().enumerate() {
            let digit = |other: usize| if other == axis { step } else { (offset[other] + 1) as usize };
            let factor = mix[(offset[axis] + 1) as usize];
            if factor != 0.0 {
                routes.push(((0..dimension).fold(0, |to, other| 3 * to + digit(other)), from, factor));
            }
        }
    }
    routes
}

#[inline(always)]
fn add_scaled(sum: &mut Lanes, factor: f32, term: &Lanes) {
    (0..LANES).for_each(|lane| sum[lane] += factor * term[lane]);
}

/// Partly coarsened chunks hold the full stencil with its true centre, and then the row sum.
/// Carrying the row sum apart keeps a small reaction from drowning in the weights' rounding.
pub(super) fn coarsen(fine: &Stencils, transfer: &Transfer) -> Stencils {
    let (from, to) = (&fine.lattice, transfer.coarse_lattice());
    let dimension = from.dimension;
    let offsets = full_offsets(dimension);
    let (points, wide_row) = (offsets.len(), fine.chunks_per_row() * (offsets.len() + 1));
    let mut coarse = Stencils::zeros(to.clone(), &offsets, false);
    let (slab_size, row_size) = (coarse.slab_size(), coarse.row_size());
    let with_routes = |axis: usize, node: usize, fine: &[[i8; 3]]| -> Vec<_> {
        let shares = shares(&transfer.axes[axis], node, from.count[axis]).into_iter();
        shares.map(|share| (routes(&share, fine, dimension, axis), share)).collect()
    };
    let row_shares: Vec<_> =
        (0..to.count[1]).filter(|_| dimension == 3).map(|row| with_routes(1, row, &offsets)).collect();
    let along = AlongRow::new(&transfer.axes[from.row_axis()], from.row_len());
    let scratch = || (vec![[0.0; LANES]; wide_row * from.rows_per_slab()], vec![[0.0; LANES]; wide_row]);
    let slabs = coarse.weights.chunks_mut(slab_size).enumerate();
    parallel::map_with(slabs, from.node_count(), scratch, |(plane, line), (slab, out)| {
        let slab_shares = with_routes(0, slab, &fine.offsets);
        vectorised(
            #[inline(always)]
            || {
                for (row, sums) in plane.chunks_exact_mut(wide_row).enumerate() {
                    sums.fill([0.0; LANES]);
                    for (routes, share) in &slab_shares {
                        let chunks = fine.row(share.fine, row).chunks_exact(fine.offsets.len());
                        for (sum, chunk) in sums.chunks_exact_mut(points + 1).zip(chunks) {
                            let diagonal = fine.diagonal(chunk);
                            for &(to, from, factor) in routes {
                                add_scaled(
                                    &mut sum[to],
                                    factor,
                                    if from == fine.centre { &diagonal } else { &chunk[from] },
                                );
                            }
                            add_scaled(&mut sum[points], share.weight, &chunk[fine.centre]);
                        }
                    }
                }
                if dimension == 2 {
                    return along.coarsen(plane, points, out);
                }
                for (shares, out) in row_shares.iter().zip(out.chunks_exact_mut(row_size)) {
                    line.fill([0.0; LANES]);
                    for (routes, share) in shares {
                        let chunks = plane[share.fine * wide_row..].chunks_exact(points + 1);
                        for (sum, chunk) in line.chunks_exact_mut(points + 1).zip(chunks) {
                            for &(to, from, factor) in routes {
                                add_scaled(&mut sum[to], factor, &chunk[from]);
                            }
                            add_scaled(&mut sum[points], share.weight, &chunk[points]);
                        }
                    }
                    along.coarsen(line, points, out);
                }
            },
        );
    });
    coarse
}

/// The shares along the row axis, for each chunk of coarse nodes and each of their three children.
struct AlongRow {
    chunks: Vec<[ChunkShare; 3]>,
}

#[derive(Clone, Copy, Default)]
struct ChunkShare {
    fine: [usize; LANES],
    weight: Lanes,
    mix: [[Lanes; 3]; 3],
    /// Whether the children are every second node, which can be picked without a gather.
    strided: bool,
}

impl AlongRow {
    fn new(transfer: &AxisTransfer, fine_count: usize) -> Self {
        let mut chunks = vec![[ChunkShare::default(); 3]; transfer.children.len().div_ceil(LANES)];
        for node in 0..transfer.children.len() {
            let lane = node % LANES;
            for (packed, share) in chunks[node / LANES].iter_mut().zip(shares(transfer, node, fine_count)) {
                (packed.fine[lane], packed.weight[lane]) = (share.fine, share.weight);
                for (to, from) in (0..3).flat_map(|to| (0..3).map(move |from| (to, from))) {
                    packed.mix[to][from][lane] = share.mix[to][from];
                }
            }
        }
        for share in chunks.as_flattened_mut() {
            share.strided = (0..LANES)
                .all(|lane| share.weight[lane] == 0.0 || share.fine[lane] == share.fine[0] + 2 * lane);
        }
        Self { chunks }
    }

    #[inline(always)]
    fn coarsen(&self, line: &[Lanes], points: usize, out: &mut [Lanes]) {
        for (shares, out) in self.chunks.iter().zip(out.chunks_exact_mut(points)) {
            let mut row_sum = [0.0; LANES];
            for share in shares {
                for (column, out) in out.chunks_exact_mut(3).enumerate() {
                    for from in 0..3 {
                        let weights = share.pick(line, points + 1, 3 * column + from);
                        for (out, mix) in out.iter_mut().zip(&share.mix) {
                            (0..LANES).for_each(|lane| out[lane] += mix[from][lane] * weights[lane]);
                        }
                    }
                }
                let sums = share.pick(line, points + 1, points);
                (0..LANES).for_each(|lane| row_sum[lane] += share.weight[lane] * sums[lane]);
            }
            out[points / 2] = row_sum;
        }
    }
}

impl ChunkShare {
    /// One entry of each child's chunk, where chunks have `size` entries.
    #[inline(always)]
    fn pick(&self, line: &[Lanes], size: usize, entry: usize) -> Lanes {
        let mut picked = [0.0; LANES];
        if self.strided {
            let first = self.fine[0] / LANES * size + entry;
            let window: [Lanes; 3] =
                [0, size, 2 * size].map(|step| *line.get(first + step).unwrap_or(&[0.0; LANES]));
            let window = &window.as_flattened()[self.fine[0] % LANES..][..2 * LANES];
            (0..LANES).for_each(|lane| picked[lane] = window[2 * lane]);
        } else {
            (0..LANES).for_each(|lane| {
                picked[lane] = line[self.fine[lane] / LANES * size + entry][self.fine[lane] % LANES]
            });
        }
        picked
    }
}
