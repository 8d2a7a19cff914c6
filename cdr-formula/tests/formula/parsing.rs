use cdr_formula::{Expr, MAX_LENGTH, Parser, Var};

use crate::{assert_close, compiled, parse};

#[test]
fn operators_bind_as_in_mathematics() {
    for (text, expected) in [
        ("-x^2", -9.0),
        ("2^3^2", 512.0),
        ("2**-1*4", 2.0),
        ("1/2", 0.5),
        ("8/2/2 - 1 - 1", 0.0),
        ("2*-x + +.5e1", -1.0),
        ("SIN(PI/2) + dexp(0) + X", 5.0),
        ("min(x, 2) + max(x, 2) + pow(x, 2) + log10(100)", 16.0),
        ("1 < x <= 3", 1.0),
        ("5 > 4 > x > 3", 0.0),
        ("x < 0 or x > 2 and not x > 4", 1.0),
        ("1 + (x >= 3)*2", 3.0),
    ] {
        assert_close(parse(text).evaluate([3.0, 0.0, 0.0], 0.0, 0.0), expected, 1e-15, text);
    }
}

#[test]
fn mistakes_are_named_and_placed() {
    for (text, place, cause) in [
        ("1 + 2x", "2x", "needs `*`"),
        ("sin(0,5)", "0,5", "decimal mark"),
        ("1 000", "1 000", "two numbers"),
        ("sni(x)", "sni", "unknown function"),
        ("2*T", "T", "unknown name"),
        ("sin x", "sin", "brackets"),
        ("x(1 - x)", "x", "not a function"),
        ("2*(x + 1", "(", "never closed"),
        ("x)", ")", "never opened"),
        ("x +", "+", "expected a value"),
        ("max(x)", "max", "two arguments"),
        ("1e999", "1e999", "too large"),
        ("|x|", "|", "abs(x)"),
        (" ", "", "empty"),
    ] {
        let error = text.parse::<Expr>().unwrap_err();
        assert_eq!(&text[error.span.clone()], place, "{text}");
        assert!(error.message.contains(cause), "{text}: {error}");
    }
}

#[test]
fn names_are_defined_and_forbidden() {
    let parser = Parser::new().define("κ0", 2.0).define("r", parse("z")).forbid(Var::Z, "no z here");
    assert_eq!(parser.parse("κ0*x").unwrap(), 2.0 * Expr::var(Var::X));
    assert_eq!(parser.parse("1 + r").unwrap_err().message, "no z here");
    assert!(parser.parse("h").unwrap_err().is_unknown_name);
    let cased = Parser::new().define("Pe", 2.0).define("D", 1.0).define("Da", 3.0).define("DA", 4.0);
    let values = ["PE", "d", "da", "DA"].map(|name| cased.parse(name).ok()?.as_constant());
    assert_eq!(values, [Some(2.0), None, None, Some(4.0)]);
    assert!("h".parse::<Expr>().is_err());
    assert_eq!(["k_1", "x", "sin", "2k", "or"].map(Parser::is_free_name), [true, false, false, false, false]);
}

#[test]
fn limits_are_refused_and_long_formulas_need_no_deep_stack() {
    for text in ["(".repeat(9000), "-".repeat(9000), "x^".repeat(9000)] {
        assert!(text.parse::<Expr>().unwrap_err().message.contains("nest"));
    }
    assert!("1".repeat(MAX_LENGTH + 1).parse::<Expr>().unwrap_err().message.contains("at most"));

    let text = "x*y+".repeat(24_000) + "1";
    assert_eq!(parse(&text), parse(&text));
    let slope = parse(&text).derivative(Var::X);
    assert_eq!(slope.evaluate([1.0, 2.0, 0.0], 0.0, 0.0), 48_000.0);
    assert_eq!(compiled(&slope, 1, [1.0, 2.0, 0.0], 0.0), 48_000.0);
}
