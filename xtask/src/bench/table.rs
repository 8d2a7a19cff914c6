//! The rows of the benchmark table.

use std::fmt;

pub const HEADER: &str =
    "| work | ours | against | ratio | target | met |\n| --- | --- | --- | ---: | --- | --- |";

/// What a row's ratio must be.
#[derive(Clone, Copy)]
pub enum Target {
    AtLeast(f64),
    AtMost(f64),
}

impl Target {
    fn is_met_by(self, ratio: f64) -> bool {
        match self {
            Self::AtLeast(bound) => ratio >= bound,
            Self::AtMost(bound) => ratio <= bound,
        }
    }
}

pub struct Row {
    pub work: String,
    pub ours: String,
    pub against: String,
    pub ratio: f64,
    pub target: Target,
    /// Why the ratio does not count, if it does not.
    pub objection: Option<String>,
}

impl Row {
    pub fn new(work: impl Into<String>, ours: String, against: String, ratio: f64, target: Target) -> Self {
        Self { work: work.into(), ours, against, ratio, target, objection: None }
    }

    /// Makes the row a miss unless `holds`.
    pub fn provided(mut self, holds: bool, objection: &str) -> Self {
        self.objection = self.objection.or((!holds).then(|| objection.to_owned()));
        self
    }
}

impl fmt::Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { work, ours, against, ratio, target, objection } = self;
        let verdict = match objection {
            Some(objection) => format!("**no**: {objection}"),
            None if target.is_met_by(*ratio) => "yes".to_owned(),
            None => "**no**".to_owned(),
        };
        let target = match target {
            Target::AtLeast(bound) => format!("at least {bound}"),
            Target::AtMost(bound) => format!("at most {bound}"),
        };
        write!(f, "| {work} | {ours} | {against} | {ratio:.2} | {target} | {verdict} |")
    }
}

/// The row of a benchmark that has no figures.
pub fn without_figures(name: &str, reason: &str, verdict: &str) -> String {
    format!("| {name} | | {reason} | | | {verdict} |")
}

/// A time and the error that was reached in it.
pub fn timing(seconds: f64, error: f64) -> String {
    format!("{}, error {error:.2e}", duration(seconds))
}

pub fn duration(seconds: f64) -> String {
    if seconds < 1.0 { format!("{:.1} ms", 1e3 * seconds) } else { format!("{seconds:.2} s") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_is_met_only_on_the_right_side_of_its_target_and_without_objection() {
        let row = |ratio, target| Row::new("work", "a".into(), "b".into(), ratio, target);
        assert_eq!(row(3.0, Target::AtLeast(3.0)).to_string(), "| work | a | b | 3.00 | at least 3 | yes |");
        for (ratio, target) in
            [(2.9, Target::AtLeast(3.0)), (3.1, Target::AtMost(3.0)), (f64::NAN, Target::AtMost(3.0))]
        {
            assert!(row(ratio, target).to_string().ends_with("| **no** |"));
        }
        let wrong = row(9.0, Target::AtLeast(3.0)).provided(false, "too coarse").provided(true, "other");
        assert!(wrong.to_string().ends_with("| **no**: too coarse |"));
    }
}
