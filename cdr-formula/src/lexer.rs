//! Splits a formula into tokens.

use std::ops::Range;

use crate::parser::ParseError;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Token<'a> {
    Number(f64),
    Name(&'a str),
    Symbol(&'static str),
    End,
}

/// Longer symbols come first.
const SYMBOLS: [&str; 13] = ["**", "<=", ">=", "+", "-", "*", "/", "^", "(", ")", ",", "<", ">"];

pub(crate) fn is_name(text: &str) -> bool {
    !text.is_empty() && name_length(text) == text.len()
}

fn name_length(text: &str) -> usize {
    if !text.starts_with(|c: char| c.is_alphabetic() || c == '_') {
        return 0;
    }
    text.find(|c: char| !(c.is_alphabetic() || c.is_ascii_digit() || c == '_')).unwrap_or(text.len())
}

fn number_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let digits_end = |from: usize| from + bytes[from..].iter().take_while(|b| b.is_ascii_digit()).count();
    let mut end = digits_end(0);
    if bytes.get(end) == Some(&b'.') {
        end = digits_end(end + 1);
    }
    if end > 0 && matches!(bytes.get(end), Some(b'e' | b'E')) {
        let exponent = end + 1 + usize::from(matches!(bytes.get(end + 1), Some(b'+' | b'-')));
        if digits_end(exponent) > exponent {
            end = digits_end(exponent);
        }
    }
    end
}

pub(crate) fn tokens(text: &str) -> Result<Vec<(Token<'_>, Range<usize>)>, ParseError> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let start = text.len() - rest.len();
        let (token, length) = if let Some(symbol) = SYMBOLS.iter().find(|symbol| rest.starts_with(**symbol)) {
            (Token::Symbol(if *symbol == "**" { "^" } else { symbol }), symbol.len())
        } else if let length @ 1.. = name_length(rest) {
            let word =
                ["and", "or", "not"].into_iter().find(|word| word.eq_ignore_ascii_case(&rest[..length]));
            (word.map_or(Token::Name(&rest[..length]), Token::Symbol), length)
        } else if let length @ 1.. = number_length(rest) {
            let span = start..start + length;
            match rest[..length].parse::<f64>() {
                Ok(value) if value.is_finite() => (Token::Number(value), length),
                Ok(_) => return Err(ParseError::new("this number is too large", span)),
                Err(_) => return Err(ParseError::new("a `.` belongs in a number, such as 0.5", span)),
            }
        } else {
            let advice = match first {
                '[' | ']' | '{' | '}' => ": use round brackets",
                '|' => ": write abs(x) for |x|, and `or` between conditions",
                '&' => ": write `and` between conditions",
                '=' => ": give only the right side, and compare with <, <=, > or >=",
                '\\' => ": LaTeX is not read; write sin(x), pi, a/b",
                '%' => ": write a percentage as a fraction, such as 0.05",
                _ => "",
            };
            let message = format!("`{}` has no meaning in a formula{advice}", first.escape_debug());
            return Err(ParseError::new(message, start..start + first.len_utf8()));
        };
        tokens.push((token, start..start + length));
        rest = rest[length..].trim_start();
    }
    let end = text.trim_end().len();
    tokens.push((Token::End, end..end));
    Ok(tokens)
}
