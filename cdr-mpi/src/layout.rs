//! Cuts a grid into one box for each rank.

use std::ops::Range;

use cdr_runtime::Side;
use cdr_runtime::cluster::MIN_PART_NODES;

/// A tensor product of cuts. Ranks are numbered with the last axis fastest.
#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    /// The nodes along each axis.
    pub totals: Vec<usize>,
    pub periodic: Vec<bool>,
    /// The parts along each axis.
    pub parts: Vec<usize>,
}

impl Layout {
    /// The layout with the least area of cuts, for as many of `ranks` as the grid has room for.
    pub fn new(totals: &[usize], periodic: &[bool], ranks: usize) -> Self {
        let room = |axis: usize| totals.get(axis).map_or(1, |total| (total / MIN_PART_NODES).max(1));
        let choices = (1..=room(0).min(ranks))
            .flat_map(|x| (1..=room(1).min(ranks / x)).map(move |y| [x, y, room(2).min(ranks / x / y)]));
        let area = |parts: &[usize; 3]| -> f64 {
            let cuts = |axis: usize| parts[axis] - usize::from(!periodic[axis] || parts[axis] == 1);
            // Rows along the last axis are vectorised, so they are the last to be cut.
            let weight = |axis: usize| 1.0 + 0.05 * axis as f64;
            (0..totals.len()).map(|axis| weight(axis) * cuts(axis) as f64 / totals[axis] as f64).sum()
        };
        let used = |parts: &[usize; 3]| parts.iter().product::<usize>();
        let best = choices.min_by(|a, b| used(b).cmp(&used(a)).then(area(a).total_cmp(&area(b))));
        let parts = best.unwrap_or([1; 3])[..totals.len()].to_vec();
        Self { totals: totals.to_vec(), periodic: periodic.to_vec(), parts }
    }

    /// How many ranks have a part.
    pub fn ranks(&self) -> usize {
        self.parts.iter().product()
    }

    /// The distance in rank between neighbours along an axis, and a rank's place along it.
    fn locate(&self, rank: usize, axis: usize) -> (usize, usize) {
        let stride = self.parts[axis + 1..].iter().product();
        (stride, rank / stride % self.parts[axis])
    }

    /// A rank's nodes along each axis.
    pub fn part(&self, rank: usize) -> Vec<Range<usize>> {
        let range = |axis: usize| {
            let (cut, place) =
                (|place: usize| place * self.totals[axis] / self.parts[axis], self.locate(rank, axis).1);
            cut(place)..cut(place + 1)
        };
        (0..self.totals.len()).map(range).collect()
    }

    /// The nodes of a stored array, in which a periodic axis repeats its first node.
    pub fn shape(&self) -> Vec<usize> {
        self.totals
            .iter()
            .zip(&self.periodic)
            .map(|(total, &periodic)| total + usize::from(periodic))
            .collect()
    }

    /// A rank's part of a stored array, with the first layer of the next part: what its solutions hold.
    pub fn extent(&self, rank: usize) -> Vec<Range<usize>> {
        self.part(rank)
            .iter()
            .zip(self.shape())
            .map(|(range, nodes)| range.start..nodes.min(range.end + 1))
            .collect()
    }

    /// A rank's part of a stored array, without overlap.
    pub fn owned(&self, rank: usize) -> Vec<Range<usize>> {
        let ends = self.totals.iter().zip(self.shape());
        let owned = |(range, (&total, nodes)): (Range<usize>, _)| {
            if range.end == total { range.start..nodes } else { range }
        };
        self.part(rank).into_iter().zip(ends).map(owned).collect()
    }

    /// The ranks whose parts have the same range along the first axis as this one's.
    pub fn layer(&self, rank: usize) -> Range<usize> {
        let (stride, place) = self.locate(rank, 0);
        place * stride..(place + 1) * stride
    }

    /// The most nodes of any part along each axis.
    pub fn largest(&self) -> Vec<usize> {
        self.totals.iter().zip(&self.parts).map(|(total, &parts)| total.div_ceil(parts)).collect()
    }

    /// The ranks beyond a side of a rank's part and beyond the opposite one, around the period if there is one.
    pub fn neighbours(&self, rank: usize, side: Side) -> [Option<usize>; 2] {
        let (axis, (stride, place)) = (side.axis(), self.locate(rank, side.axis()));
        let parts = self.parts[axis];
        [side.is_upper(), !side.is_upper()].map(|upwards| {
            let (next, wraps) =
                if upwards { (place + 1, place + 1 == parts) } else { (place + parts - 1, place == 0) };
            (!wraps || self.periodic[axis]).then(|| rank - place * stride + next % parts * stride)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parts_are_as_near_to_cubes_as_the_count_allows() {
        let parts = |totals: &[usize], ranks| Layout::new(totals, &vec![false; totals.len()], ranks).parts;
        assert_eq!(parts(&[129; 3], 2), [2, 1, 1]);
        assert_eq!(parts(&[129; 3], 4), [2, 2, 1]);
        assert_eq!(parts(&[2049; 3], 4096), [16; 3]);
        assert_eq!(parts(&[9, 200], 7), [1, 7]);
        assert_eq!(parts(&[2 * MIN_PART_NODES; 2], 3), [2, 1]);
        assert_eq!(parts(&[3, 3], 4), [1, 1]);
    }

    #[test]
    fn parts_cover_each_node_once_and_neighbours_touch() {
        for ranks in 1..=40 {
            let layout = Layout::new(&[23, 14, 9], &[true, false, true], ranks);
            let mut owners = vec![0; 23 * 14 * 9];
            for rank in 0..layout.ranks() {
                let part = layout.part(rank);
                assert!(part.iter().all(|range| range.len() >= MIN_PART_NODES));
                for (i, j) in part[0].clone().flat_map(|i| part[1].clone().map(move |j| (i, j))) {
                    part[2].clone().for_each(|k| owners[(i * 14 + j) * 9 + k] += 1);
                }
                for side in [Side::XMax, Side::YMax, Side::ZMax] {
                    let (axis, [above, _]) = (side.axis(), layout.neighbours(rank, side));
                    assert_eq!(above.is_none(), axis == 1 && part[1].end == 14);
                    if let Some(above) = above {
                        assert_eq!(layout.part(above)[axis].start, part[axis].end % layout.totals[axis]);
                        assert_eq!(layout.neighbours(above, side)[1], Some(rank));
                    }
                }
            }
            assert!(owners.iter().all(|&count| count == 1), "{ranks} ranks");
        }
    }
}
