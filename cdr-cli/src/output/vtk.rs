//! VTK's XML formats: image data, and a series of such files in time.

use std::io::{self, Write};

use super::field::Field;
use crate::npy::write_numbers;

const DECLARATION: &str = r#"<?xml version="1.0"?>"#;

pub(super) fn write_image(out: &mut dyn Write, field: &Field<'_>) -> io::Result<()> {
    let triple = |entry: &dyn Fn(usize) -> String, unused: &str| {
        [0, 1, 2]
            .map(|axis| if axis < field.grid.dimension() { entry(axis) } else { unused.to_owned() })
            .join(" ")
    };
    let first = |axis: usize| field.first_node[axis];
    let extent =
        triple(&|axis| format!("{} {}", first(axis), first(axis) + field.values.shape()[axis] - 1), "0 0");
    let origin = triple(&|axis| format!("{:?}", field.bounds(axis)[0]), "0");
    let spacing = triple(&|axis| format!("{:?}", field.grid.spacing(axis)), "1");
    writeln!(out, "{DECLARATION}")?;
    writeln!(
        out,
        r#"<VTKFile type="ImageData" version="1.0" byte_order="LittleEndian" header_type="UInt64">"#
    )?;
    writeln!(out, r#"<ImageData WholeExtent="{extent}" Origin="{origin}" Spacing="{spacing}">"#)?;
    if let Some(time) = field.time {
        let array = r#"DataArray type="Float64" Name="TimeValue" NumberOfTuples="1" format="ascii""#;
        writeln!(out, "<FieldData><{array}>{time:?}</DataArray></FieldData>")?;
    }
    writeln!(out, r#"<Piece Extent="{extent}"><PointData Scalars="u">"#)?;
    let bytes = 8 * field.values.len() as u64;
    for (index, (name, _)) in (0..).zip(field.arrays()) {
        let offset = index * (8 + bytes);
        writeln!(out, r#"<DataArray type="Float64" Name="{name}" format="appended" offset="{offset}"/>"#)?;
    }
    write!(out, "</PointData></Piece>\n</ImageData>\n<AppendedData encoding=\"raw\">\n_")?;
    for (_, values) in field.arrays() {
        out.write_all(&bytes.to_le_bytes())?;
        // In VTK, x runs fastest.
        write_numbers(out, values.t())?;
    }
    writeln!(out, "\n</AppendedData>\n</VTKFile>")
}

/// Each frame is a time and a file name beside the series.
pub(super) fn write_series(out: &mut dyn Write, frames: &[(f64, String)]) -> io::Result<()> {
    writeln!(out, "{DECLARATION}\n<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>")?;
    for (time, name) in frames {
        writeln!(out, r#"<DataSet timestep="{time:?}" part="0" file="{}"/>"#, escape_xml(name))?;
    }
    writeln!(out, "</Collection>\n</VTKFile>")
}

/// Text as it may stand in an attribute.
pub fn escape_xml(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;")];
    entities.iter().fold(text.to_owned(), |text, (special, entity)| text.replace(*special, entity))
}
