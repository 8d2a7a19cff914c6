//! The paper's entries, and the problem that each stands for.

use anyhow::{Context, Result, bail};

use crate::problem::Problem;

const TABLES: &str = include_str!("../../data/paper-errors.csv");

/// One column of a table. A setting that does not apply is empty.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Column {
    pub example: u8,
    pub number: u8,
    pub stencil: &'static str,
    pub time_method: &'static str,
    pub step: &'static str,
    pub differences: &'static str,
    pub gradient: &'static str,
}

/// One published error.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub column: Column,
    pub cells: u32,
    pub error: f64,
}

/// All entries: by example, then column, then cells.
pub fn entries() -> Result<Vec<Entry>> {
    let lines = TABLES.lines().filter(|line| !line.starts_with('#')).skip(1);
    lines.map(|line| Entry::parse(line).with_context(|| format!("bad entry: {line}"))).collect()
}

impl Entry {
    fn parse(line: &'static str) -> Result<Self> {
        let fields: Vec<&str> = line.split(',').collect();
        let [example, number, stencil, time_method, step, differences, gradient, cells, error] = fields[..]
        else {
            bail!("expected nine fields");
        };
        let (example, number) = (example.parse()?, number.parse()?);
        let column = Column { example, number, stencil, time_method, step, differences, gradient };
        Ok(Self { column, cells: cells.parse()?, error: error.parse()? })
    }

    fn dimension(&self) -> u32 {
        if self.column.example <= 4 { 2 } else { 3 }
    }

    pub fn is_quick(&self) -> bool {
        self.cells.pow(self.dimension()) <= 4096
    }

    /// Nodes times steps, roughly.
    pub fn cost(&self) -> u64 {
        let step_power = match self.column.step {
            "" => 0,
            "h" => 1,
            _ => 2,
        };
        u64::from(self.cells).pow(self.dimension() + step_power)
    }

    /// The example under the paper's conventions.
    pub fn problem(&self) -> Result<Problem> {
        let Column { example, stencil, time_method, step, differences, gradient, .. } = self.column;
        // Tight enough that the iterations do not show in five digits, where rounding allows that.
        let tolerance = (1e-5 * self.error).clamp(1e-14, 1e-8);
        let mut problem = Problem::example(example)?
            .with_cells(self.cells)
            .with("method", "stencil", stencil)
            .with("solver", "tolerance", tolerance);
        if !time_method.is_empty() {
            problem = problem
                .with("time", "method", time_method)
                .with("time", "step", step)
                .with("time", "startup", "cn");
        }
        if !differences.is_empty() {
            problem = problem.with("method", "differences", differences.split(' ').collect::<Vec<_>>());
        }
        if !gradient.is_empty() {
            problem = problem.with("method", "gradient", gradient);
        }
        Ok(problem)
    }
}
