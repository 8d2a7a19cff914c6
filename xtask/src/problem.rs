//! Problem files of the repository, with some keys changed.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use toml::{Table, Value};

use crate::process::{self, Finished};

/// The contents of a problem file.
#[derive(Clone)]
pub struct Problem(Table);

impl Problem {
    /// Reads a file, named from the root of the repository.
    pub fn load(path: &str) -> Result<Self> {
        let text = fs::read_to_string(process::root().join(path)).with_context(|| path.to_owned())?;
        Ok(Self(text.parse().with_context(|| path.to_owned())?))
    }

    /// One of the paper's eight examples.
    pub fn example(number: u8) -> Result<Self> {
        Self::load(&format!("examples/paper-{number}.toml"))
    }

    pub fn with(mut self, table: &str, key: &str, value: impl Into<Value>) -> Self {
        let table = self.0.entry(table).or_insert(Table::new().into());
        table.as_table_mut().expect("a problem file has only tables").insert(key.to_owned(), value.into());
        self
    }

    pub fn with_cells(self, cells: u32) -> Self {
        self.with("domain", "cells", cells)
    }

    pub fn text(&self) -> String {
        self.0.to_string()
    }

    /// Runs `cdr solve` on it, with more flags.
    pub fn solve(&self, cdr: &Path, flags: &[&str]) -> Result<Finished> {
        process::run(Command::new(cdr).args(["solve", "-", "--json"]).args(flags), &self.text())
    }
}
