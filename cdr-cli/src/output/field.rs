//! What every output format is made from.

use cdr_runtime::Grid;
use ndarray::ArrayViewD;

/// Values at nodes, indexed by x, y and, in 3D, z.
pub(crate) struct Field<'a> {
    pub title: &'a str,
    pub grid: &'a Grid,
    /// All zero, unless the values are one process's part of the grid. Only VTK's format can hold a part.
    pub first_node: &'a [usize],
    pub time: Option<f64>,
    pub values: ArrayViewD<'a, f64>,
    /// The values minus the exact solution.
    pub errors: Option<ArrayViewD<'a, f64>>,
}

impl<'a> Field<'a> {
    pub fn bounds(&self, axis: usize) -> [f64; 2] {
        self.grid.ranges()[axis].into()
    }

    /// The arrays with their names.
    pub fn arrays(&self) -> Vec<(&'static str, &ArrayViewD<'a, f64>)> {
        [("u", &self.values)].into_iter().chain(self.errors.iter().map(|errors| ("error", errors))).collect()
    }
}
