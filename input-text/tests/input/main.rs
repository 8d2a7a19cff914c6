//! Files as people save them, and the errors that they get.

use input_text::{Error, Formula, MAX_FILE_SIZE, Source, Value, did_you_mean};

/// Reads the key `a` of a file.
fn read<T>(bytes: impl AsRef<[u8]>, get: impl Fn(&Value<'_>) -> Result<T, Error>) -> Result<T, String> {
    let source = Source::from_bytes("f.toml", bytes.as_ref()).map_err(|error| error.to_string())?;
    let value = source.table().and_then(|table| {
        table.allow(&["a", "max_steps"])?;
        get(table.require("a")?)
    });
    value.map_err(|error| source.render(&error))
}

#[test]
fn every_encoding_and_line_end_gives_the_same_text() {
    let plain = "# température\nMax-Steps = 1\nA = \"x²\"\n";
    let mut files = vec![plain.chars().map(|c| c as u8).collect::<Vec<u8>>()];
    for text in [
        plain.to_owned(),
        format!("\u{feff}{plain}"),
        plain.replace('\n', "\r\n"),
        plain.replace('\n', "\r") + "\x1a",
    ] {
        files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        files.push(text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect());
        files.push(text.into_bytes());
    }
    for file in files {
        assert_eq!(read(&file, |value| Ok(value.text()?.to_owned())).as_deref(), Ok("x²"), "{file:?}");
    }
}

#[test]
fn numbers_are_read_in_every_usual_spelling() {
    for spelling in ["-0.5", "\"-0.5\"", "' −5d-1 '", "-.5", "−5.D-1", "“-0.5”", "\u{a0}-5E-1"] {
        assert_eq!(read(format!("a ={spelling}"), |value| value.number()), Ok(-0.5), "{spelling}");
    }
    for spelling in ["1000", "1_000", "\"1000\"", "1e3", "1000.", "0x3e8"] {
        assert_eq!(read(format!("a = {spelling}"), |value| value.integer()), Ok(1000), "{spelling}");
    }
    assert_eq!(read("```toml\na = 1\n```\n", |value| value.number()), Ok(1.0));
    assert_eq!(read("a = True", |value| value.boolean()), Ok(true));
}

#[test]
fn valid_toml_is_left_alone() {
    let text =
        "a = \"\"\"“1d3” # \\\"\"\" .5\"\"\"\" # it's\n[1d3]\nTRUE = { 2d0 = '\\', b = [1.5, \"’\"] }\n";
    let source = Source::new("f.toml", text);
    assert_eq!(source.text(), text);
    assert_eq!(source.table().unwrap().entries().len(), 2);
}

#[test]
fn pasted_formulas_become_plain() {
    for (pasted, plain) in [
        ("−2×π·x²", "-2* pi *x^2 "),
        ("1d-3*x**2 + k1d2", "1e-3*x^2 + k1d2"),
        ("2·10⁻³÷k₀", "2*10^(-3)/k0"),
        ("np.sin(𝑥) + 1.0_dp + 1e3_dp + a_8", "sin(x) + 1.0 + 1e3 + a_8"),
        ("x²3", "x^2 3"),
    ] {
        assert_eq!(Formula::new(pasted).unwrap().text(), plain);
    }
    assert!(Formula::new("0·5").unwrap_err().message.contains("ambiguous"));
}

#[test]
fn a_place_in_a_formula_is_found_in_the_file() {
    for text in ["a = 'π² − oops'", "a = \"\\u03c0\\t+ oops\"", "a = \"\"\"\nx + \\\n   oops\"\"\""] {
        let span = read(text, |value| {
            let formula = value.formula()?;
            let start = formula.text().find("oops").unwrap();
            Ok(formula.source_span(start..start + 4))
        });
        assert_eq!(&text[span.unwrap()], "oops");
    }
}

#[test]
fn errors_underline_the_place_and_name_the_cause() {
    let number = |text: &str| read(text, |value| value.number()).unwrap_err();
    let expected = "error: unknown key `max_stpes`\n --> f.toml:2:1\n  |\n2 | max_stpes = 2\n  | ^^^^^^^^^\n  |\n  = help: did you mean `max_steps`?";
    assert_eq!(number("a = 1\nmax_stpes = 2\n"), expected);
    for (text, cause) in [
        ("a = 0,5", "decimal mark"),
        ("a = '0,5'", "decimal mark"),
        ("a = 2*pi", "in quotes"),
        ("a = 1\nA = 2", "given twice"),
        ("a = nan", "expected a number"),
        ("a = [1]", "found a list"),
        ("a = [", "not valid TOML"),
        ("", "`a` is missing"),
        ("PK\x03\x04\0\0x", "not a text file"),
    ] {
        assert!(number(text).contains(cause), "{text}: {}", number(text));
    }
    assert!(number(&" ".repeat(MAX_FILE_SIZE + 1)).contains("larger than"));
    assert!(number(&format!("a = {}", "[".repeat(100_000))).len() < 1000);
    assert_eq!(
        ["sni", "T", "tol", "q"].map(|name| did_you_mean(name, ["sin", "t", "tolerance"])),
        [Some("sin"), Some("t"), Some("tolerance"), None]
    );
}
