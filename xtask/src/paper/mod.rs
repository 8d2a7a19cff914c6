//! `cargo xtask paper`: the paper's eight tables beside ours.

mod judge;
mod published;

use std::cmp::Reverse;
use std::sync::Mutex;
use std::thread;
use std::time::Instant;

use anyhow::{Result, ensure};

use self::judge::Outcome;
use self::published::{Column, Entry};
use crate::problem::Problem;
use crate::process;

pub fn run(quick: bool) -> Result<()> {
    let cdr = process::build("cdr-cli")?;
    let start = Instant::now();
    let outcomes = rerun(quick, |problem| problem.solve(&cdr, &["--threads", "1"])?.number("max_error"))?;
    for example in outcomes.chunk_by(|a, b| a.entry.column.example == b.entry.column.example) {
        println!("{}", table(example));
    }
    let misses = misses(&outcomes);
    ensure!(misses.is_empty(), "the paper is not reproduced:\n{}", misses.join("\n"));
    eprintln!("All {} entries pass, in {:.0} s.", outcomes.len(), start.elapsed().as_secs_f64());
    Ok(())
}

/// Solves one entry on each core at a time, the costliest first.
fn rerun(quick: bool, max_error: impl Fn(&Problem) -> Result<f64> + Sync) -> Result<Vec<Outcome>> {
    let mut outcomes: Vec<Outcome> = published::entries()?
        .into_iter()
        .filter(|entry| !quick || entry.is_quick())
        .map(|entry| Outcome { entry, ours: Err("it was not run".into()) })
        .collect();
    let mut queue: Vec<&mut Outcome> = outcomes.iter_mut().collect();
    queue.sort_by_key(|outcome| Reverse(outcome.entry.cost()));
    let queue = Mutex::new(queue.into_iter());
    let next = || queue.lock().expect("nothing panics under the lock").next();
    let work = || {
        while let Some(Outcome { entry, ours }) = next() {
            let start = Instant::now();
            *ours =
                entry.problem().and_then(|problem| max_error(&problem)).map_err(|error| format!("{error:#}"));
            if !entry.is_quick() {
                let Entry { column: Column { example, number, .. }, cells, .. } = entry;
                eprintln!("Example {example}, column {number}, {cells} cells: {:.1?}", start.elapsed());
            }
        }
    };
    let cores = thread::available_parallelism()?.get();
    thread::scope(|scope| (0..cores).for_each(|_| drop(scope.spawn(work))));
    Ok(outcomes)
}

fn columns(outcomes: &[Outcome]) -> impl Iterator<Item = &[Outcome]> {
    outcomes.chunk_by(|a, b| a.entry.column == b.entry.column)
}

fn misses(outcomes: &[Outcome]) -> Vec<String> {
    columns(outcomes).flat_map(judge::misses).collect()
}

/// One example's entries, as Markdown.
fn table(example: &[Outcome]) -> String {
    let mut text = format!("### Example {}\n\n", example[0].entry.column.example);
    text += "| column | cells | published | ours | ratio | our order |\n| --- | ---: | ---: | ---: | ---: | ---: |\n";
    for column in columns(example) {
        for (row, outcome) in column.iter().enumerate() {
            let Entry { cells, error: published, .. } = outcome.entry;
            let heading = if row == 0 { heading(&outcome.entry.column) } else { String::new() };
            let ours = *outcome.ours.as_ref().unwrap_or(&f64::NAN);
            let mark = if outcome.miss().is_some() { " **missed**" } else { "" };
            let order = column[..row].last().and_then(|coarser| outcome.order(coarser));
            let order = order.map_or(String::new(), |order| format!("{order:.2}"));
            let ratio = ours / published;
            text += &format!(
                "| {heading} | {cells} | {published:.4e} | {ours:.4e} | {ratio:.4}{mark} | {order} |\n"
            );
        }
    }
    text
}

fn heading(column: &Column) -> String {
    let settings = [
        ("", column.stencil),
        ("", column.time_method),
        ("step ", column.step),
        ("", column.differences),
        ("gradient ", column.gradient),
    ];
    let given = settings.iter().filter(|(_, value)| !value.is_empty());
    let given: Vec<String> = given.map(|(name, value)| format!("{name}`{value}`")).collect();
    format!("{}: {}", column.number, given.join(", "))
}

#[cfg(test)]
mod tests {
    use anyhow::Context;

    use super::*;

    #[test]
    fn every_entry_is_read() {
        assert_eq!(published::entries().unwrap().len(), 142);
    }

    /// Solves through the library, so that no release build is needed.
    #[test]
    fn the_quick_entries_are_reproduced() {
        let outcomes = rerun(true, |problem| {
            let file = cdr_cli::ProblemFile::parse("entry.toml", problem.text())?;
            file.problem().solve()?.max_error().context("no exact solution")
        })
        .unwrap();
        assert_eq!(misses(&outcomes), [""; 0]);
        assert_eq!(columns(&outcomes).count(), 22);

        // An independent implementation of the same long stencil gives these, on 8 to 64 cells.
        let is_pinned = |column: &Column| (column.example, column.number) == (4, 4);
        let long = columns(&outcomes).find(|column| is_pinned(&column[0].entry.column)).unwrap();
        assert_eq!(long.len(), 5);
        for (row, pinned) in long[1..].iter().zip([2.8085e-4, 1.1757e-5, 6.3058e-7, 3.8465e-8_f64]) {
            let (ours, last_digit) = (row.ours.as_ref().unwrap(), 10f64.powf(pinned.log10().floor() - 4.0));
            assert!((ours - pinned).abs() < last_digit, "{ours:e} is not {pinned:e}");
        }
    }
}
