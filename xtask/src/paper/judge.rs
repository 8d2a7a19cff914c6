//! When one of our errors agrees with the paper's.

use super::published::Entry;

/// The paper does not print the long stencils' right sides, so ours are only held near its errors.
const LONG_RATIO: f64 = 1.3;
const LEAST_ORDER: f64 = 3.8;
/// Coarser grids do not show the order yet.
const ASYMPTOTIC_CELLS: u32 = 64;

/// An entry with our error, or the reason that there is none.
pub struct Outcome {
    pub entry: Entry,
    pub ours: Result<f64, String>,
}

impl Outcome {
    /// The order that shows between a grid of half as many cells and this one.
    pub fn order(&self, coarser: &Self) -> Option<f64> {
        Some((coarser.ours.as_ref().ok()? / self.ours.as_ref().ok()?).log2())
    }

    /// Why the entry is missed, if it is.
    pub fn miss(&self) -> Option<String> {
        let ours = match &self.ours {
            Ok(ours) => ours,
            Err(reason) => return Some(reason.clone()),
        };
        let published = self.entry.error;
        // Rounding shows in the paper's smallest errors.
        let allowed = match self.entry.column.stencil {
            "long" => 0.0..=LONG_RATIO,
            _ if published < 1e-10 => 0.0..=1.03,
            _ if published < 1e-8 => 0.97..=1.03,
            _ => 0.998..=1.002,
        };
        let ratio = ours / published;
        (!allowed.contains(&ratio)).then(|| format!("the ratio {ratio:.4} is outside {allowed:?}"))
    }
}

/// Every miss of one column, in words.
pub fn misses(outcomes: &[Outcome]) -> Vec<String> {
    let describe = |Outcome { entry: Entry { column, cells, .. }, .. }: &Outcome, reason: String| {
        format!("Example {}, column {}, {cells} cells: {reason}", column.example, column.number)
    };
    let mut misses: Vec<String> =
        outcomes.iter().filter_map(|outcome| Some(describe(outcome, outcome.miss()?))).collect();
    if let [.., coarser, finest] = outcomes
        && (finest.entry.column.stencil, finest.entry.column.time_method) == ("long", "bdf4")
        && finest.entry.cells >= ASYMPTOTIC_CELLS
        && let Some(order) = finest.order(coarser)
        && order < LEAST_ORDER
    {
        misses.push(describe(finest, format!("the order is {order:.2}, not four")));
    }
    misses
}

#[cfg(test)]
mod tests {
    use super::super::published::entries;
    use super::*;

    /// The published entry, with our error a multiple of it.
    fn scaled(place: (u8, u8, u32), ratio: f64) -> Outcome {
        let is_it = |entry: &Entry| (entry.column.example, entry.column.number, entry.cells) == place;
        let entry = entries().unwrap().into_iter().find(is_it).unwrap();
        Outcome { entry, ours: Ok(ratio * entry.error) }
    }

    #[test]
    fn each_kind_of_entry_has_its_own_band() {
        for (place, inside, outside) in [
            ((1, 1, 128), [0.9981, 1.0019], [0.9979, 1.0021]),
            ((1, 1, 256), [0.971, 1.029], [0.969, 1.031]),
            ((1, 1, 1024), [0.5, 1.029], [1.031, f64::NAN]),
            ((4, 4, 8), [0.4, 1.29], [1.31, f64::INFINITY]),
        ] {
            assert!(inside.iter().all(|&ratio| scaled(place, ratio).miss().is_none()), "{place:?}");
            assert!(outside.iter().all(|&ratio| scaled(place, ratio).miss().is_some()), "{place:?}");
        }
    }

    #[test]
    fn a_lost_order_and_a_failed_solve_are_misses() {
        let slow = misses(&[scaled((4, 4, 128), 0.5), scaled((4, 4, 256), 1.0)]);
        assert_eq!(slow, ["Example 4, column 4, 256 cells: the order is 3.00, not four"]);
        let failed = Outcome { ours: Err("it diverged".into()), ..scaled((1, 1, 2), 1.0) };
        assert_eq!(misses(&[failed]), ["Example 1, column 1, 2 cells: it diverged"]);
    }
}
