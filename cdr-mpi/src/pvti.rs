//! VTK's parallel image data: one `.vti` piece for each rank, and an index of them.

use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use cdr_cli::output::{self, escape_xml};
use cdr_cli::{Failure, atomic};
use cdr_runtime::Solution;

use crate::layout::Layout;
use crate::world::World;

fn piece(index: &Path, rank: usize) -> PathBuf {
    index.with_extension(format!("{rank}.vti"))
}

/// Fails if the index could not name its pieces.
pub fn check_name(path: &Path) -> Result<(), Failure> {
    match path.file_name().unwrap_or_default().to_str() {
        Some(name) if !name.contains(char::is_control) => Ok(()),
        _ => Err(Failure::input(format!("cannot write {path:?}: XML cannot hold this name"))),
    }
}

pub fn write(world: &World, path: &Path, solution: &Solution, title: &str) -> Result<(), Failure> {
    let (own, is_leader) = (piece(path, world.rank()), world.rank() == 0);
    world.agree(atomic::check(&own).map_err(|failure| Failure::from_parts(failure.to_string(), 1)))?;
    let outcome = world.agree(output::write(&own, solution, title));
    if !is_leader {
        return outcome;
    }
    let outcome =
        outcome.and_then(|()| atomic::write(path, |out| write_index(out, path, world.layout(), solution)));
    if outcome.is_err() {
        // An earlier index would show a mix of old and new pieces as one solution.
        let _ = std::fs::remove_file(path);
    }
    outcome
}

fn write_index(out: &mut dyn Write, path: &Path, layout: &Layout, solution: &Solution) -> io::Result<()> {
    let grid = solution.grid();
    let join = |entries: Vec<String>, unused: &str| {
        format!("{} {}", entries[..2].join(" "), entries.get(2).map_or(unused, String::as_str))
    };
    let extent = |ranges: Vec<Range<usize>>| {
        join(ranges.iter().map(|range| format!("{} {}", range.start, range.end - 1)).collect(), "0 0")
    };
    let whole = extent(grid.shape().iter().map(|&nodes| 0..nodes).collect());
    let origin = join(grid.ranges().iter().map(|range| format!("{:?}", range.0)).collect(), "0");
    let spacing = join((0..grid.dimension()).map(|axis| format!("{:?}", grid.spacing(axis))).collect(), "1");
    writeln!(out, r#"<?xml version="1.0"?>"#)?;
    writeln!(
        out,
        r#"<VTKFile type="PImageData" version="1.0" byte_order="LittleEndian" header_type="UInt64">"#
    )?;
    writeln!(
        out,
        r#"<PImageData WholeExtent="{whole}" GhostLevel="0" Origin="{origin}" Spacing="{spacing}">"#
    )?;
    if let Some(time) = solution.time() {
        let array = r#"DataArray type="Float64" Name="TimeValue" NumberOfTuples="1" format="ascii""#;
        writeln!(out, "<FieldData><{array}>{time:?}</DataArray></FieldData>")?;
    }
    writeln!(out, r#"<PPointData Scalars="u">"#)?;
    for name in ["u"].into_iter().chain(solution.max_error().map(|_| "error")) {
        writeln!(out, r#"<PDataArray type="Float64" Name="{name}"/>"#)?;
    }
    writeln!(out, "</PPointData>")?;
    for rank in 0..layout.ranks() {
        let name = escape_xml(&piece(path, rank).file_name().unwrap_or_default().to_string_lossy());
        writeln!(out, r#"<Piece Extent="{}" Source="{name}"/>"#, extent(layout.extent(rank)))?;
    }
    writeln!(out, "</PImageData>\n</VTKFile>")
}
