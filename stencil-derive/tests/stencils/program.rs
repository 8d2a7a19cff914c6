//! The `stencil` program, and the examples in its manual.

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::Value;

use crate::{STEADY_2D, example, in_repository, request};

/// The exit status, standard output and standard error.
fn run(arguments: &str, input: impl Into<Vec<u8>>) -> (i32, String, String) {
    let mut command = cargo_bin_cmd!("stencil");
    let output = command
        .current_dir(in_repository(""))
        .args(arguments.split_whitespace())
        .write_stdin(input)
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

fn verified(input: impl Into<Vec<u8>>) -> (i32, Value) {
    let (status, out, _) = run("verify - --json", input);
    (status, serde_json::from_str(&out).unwrap())
}

#[test]
fn what_derive_and_show_print_verifies() {
    for (arguments, input) in [("derive -", example("convection-2d")), ("show LONG-3d", String::new())] {
        let (status, out, errors) = run(arguments, input);
        assert_eq!((status, errors.as_str()), (0, ""));
        let (status, proof) = verified(out);
        assert_eq!((status, &proof["order"], &proof["m_matrix"]), (0, &4.into(), &true.into()));
    }
    assert_eq!(run("derive -", run("show mass-2d --request", "").1), run("show mass-2d", ""));
}

#[test]
fn utf16_is_read() {
    let bytes: Vec<u8> =
        format!("\u{feff}{}", example("numerov")).encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(verified(bytes), verified(example("numerov")));
}

#[test]
fn a_failed_computation_exits_with_1() {
    let (status, proof) = verified(example("numerov").replace("10*s*d", "9*s*d"));
    assert_eq!((status, &proof["order"]), (1, &0.into()));
    let (status, proof) = verified(example("numerov").replace("(f[-1] + 10*f + f[1])/12", "0"));
    assert_eq!((status, &proof["leading_term"]), (1, &Value::Null));

    for (input, words) in [
        (
            request(STEADY_2D, 6, 9, ""),
            "obstruction: a_y - b_x would have to vanish\nhighest order: 4\nansatz: ",
        ),
        (request(STEADY_2D, 4, 9, "[pins]\n\"1,1: 1\" = 0"), "standard input:5:1"),
    ] {
        let (status, out, errors) = run("derive -", input);
        assert!((status, out.as_str()) == (1, "") && errors.contains(words), "{errors}");
    }
}

#[test]
fn bad_input_exits_with_2() {
    for (arguments, input, words) in [
        ("derive -", request("u_xx + u*u", 2, 3, ""), "^^^"),
        ("derive -", request("u_xx + a*u_x + d*u", 40, 3, ""), "the limit is"),
        ("derive -", example("numerov"), "stencil verify"),
        ("verify -", example("convection-2d"), "stencil derive"),
        ("verify missing.toml", String::new(), "cannot read missing.toml"),
        ("show mas-2d", String::new(), "mass-2d"),
    ] {
        let (status, out, errors) = run(arguments, input);
        assert!((status, out.as_str()) == (2, "") && errors.contains(words), "{errors}");
    }
}

#[test]
fn help_and_completions_name_the_commands() {
    for arguments in ["--help", "completions bash"] {
        let (status, out, _) = run(arguments, "");
        assert!(status == 0 && ["derive", "verify", "show"].iter().all(|word| out.contains(word)));
    }
}

/// In the manual, a `toml` block is a file that must pass, and a `console` block is a command with its output.
/// The command gets the `toml` block before it as standard input, and `...` stands for any text.
#[test]
fn the_manual_is_true() {
    let manual =
        std::fs::read_to_string(in_repository("docs/stencil-files.md")).unwrap().replace("\r\n", "\n");
    let blocks: Vec<_> =
        manual.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap()).collect();
    assert!(blocks.iter().any(|(language, _)| *language == "console"));
    for (index, &(language, block)) in blocks.iter().enumerate() {
        if language == "toml" && blocks.get(index + 1).is_none_or(|(_, next)| !next.contains(" -\n")) {
            stencil_derive::StencilFile::parse(block).unwrap().prove().unwrap();
        }
        if language == "console" {
            let (command, expected) = block.strip_prefix("$ stencil ").unwrap().split_once('\n').unwrap();
            let (_, out, errors) =
                run(command, if command.ends_with(" -") { blocks[index - 1].1 } else { "" });
            let said = out + &errors;
            let rest =
                expected.split("...").try_fold(said.as_str(), |rest, part| Some(rest.split_once(part)?.1));
            assert!(rest.is_some(), "`stencil {command}` printed:\n{said}");
        }
    }
}
