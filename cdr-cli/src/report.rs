//! The result of a solve, for people and as JSON.

use cdr_runtime::Solution;
use serde_json::json;

use crate::Failure;
use crate::terminal::{self, rounded};

pub(crate) struct Report<'a> {
    solution: &'a Solution,
    probes: Vec<(&'a [f64], f64)>,
    /// Why the accuracy that was asked for was not reached.
    shortfall: Option<String>,
    seconds: f64,
}

impl<'a> Report<'a> {
    pub fn new(
        solution: &'a Solution,
        points: &'a [Vec<f64>],
        shortfall: Option<String>,
        seconds: f64,
    ) -> Result<Self, Failure> {
        let probes = points.iter().map(|point| Ok((&point[..], solution.probe(point)?)));
        Ok(Self { solution, probes: probes.collect::<Result<_, Failure>>()?, shortfall, seconds })
    }

    pub fn print(&self, as_json: bool) -> Result<(), Failure> {
        for warning in self.solution.warnings() {
            terminal::tell(format!("warning: {warning}"));
        }
        terminal::print(&if as_json { self.json() } else { self.text() })
    }

    fn json(&self) -> String {
        let (solution, work) = (self.solution, self.solution.work());
        let probes: Vec<_> =
            self.probes.iter().map(|(at, value)| json!({ "at": at, "value": value })).collect();
        let warnings: Vec<_> =
            solution.warnings().iter().map(ToString::to_string).chain(self.shortfall.clone()).collect();
        let report = json!({
            "cells": solution.grid().cells(),
            "max_error": solution.max_error(),
            "estimated_error": solution.estimated_error(),
            "min": solution.min(),
            "max": solution.max(),
            "probes": probes,
            "warnings": warnings,
            "seconds": self.seconds,
            "time": solution.time(),
            "work": {
                "assemblies": work.assemblies,
                "hierarchies": work.hierarchies,
                "linear_solves": work.linear_solves,
                "cycles": work.cycles,
                "nonlinear_iterations": work.nonlinear_iterations,
                "steps": work.steps,
                "rejected_steps": work.rejected_steps,
            },
        });
        format!("{report}\n")
    }

    fn text(&self) -> String {
        const DIGITS: usize = 12;
        let solution = self.solution;
        let mut lines = vec![("cells".to_owned(), solution.grid().to_string())];
        let mut add =
            |name: &str, value: Option<String>| lines.extend(value.map(|value| (name.to_owned(), value)));
        add(
            "time",
            solution
                .time()
                .map(|time| format!("{}, after {} steps", rounded(time, DIGITS), solution.work().steps)),
        );
        add("max error", solution.max_error().map(|error| format!("{error:.4e}")));
        add("estimated error", solution.estimated_error().map(|error| format!("{error:.1e}")));
        add("min", Some(rounded(solution.min(), DIGITS)));
        add("max", Some(rounded(solution.max(), DIGITS)));
        for (point, value) in &self.probes {
            let coordinates: Vec<String> = point.iter().map(|&at| rounded(at, DIGITS)).collect();
            add(&format!("u({})", coordinates.join(", ")), Some(rounded(*value, DIGITS)));
        }
        add("seconds", Some(rounded(self.seconds, 2)));
        let width = lines.iter().map(|line| line.0.len()).max().unwrap_or(0);
        lines.iter().map(|(name, value)| format!("{name:width$}  {value}\n")).collect()
    }
}
