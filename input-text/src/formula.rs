//! Rewrites a pasted formula in plain notation, and remembers where each piece came from.

use std::ops::Range;

use crate::Error;
use crate::tidy::is_invisible;

const SUPERSCRIPTS: [char; 12] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹', '⁺', '⁻'];
const MODULES: [&str; 6] = ["np.", "numpy.", "math.", "sympy.", "sp.", "std::"];
const FORTRAN_KINDS: [&str; 4] = ["_dp", "_wp", "_real64", "_8"];

/// A formula in plain notation: `−` is `-`, `×` and `·` are `*`, `π` is `pi`, `x²` and `x**2` are `x^2`,
/// `1d-3` is `1e-3`, `np.sin` is `sin`, `k₀` is `k0`, and every kind of space is a blank.
#[derive(Clone, Debug)]
pub struct Formula {
    text: String,
    /// For each byte of the text, the bytes of the source that it stands for.
    origins: Vec<Range<usize>>,
    span: Range<usize>,
    /// Where the text has an `e` for Fortran's `d` or `D`, and for which.
    exponents: Vec<(usize, char)>,
}

impl Formula {
    /// Rewrites text that comes from no file. Spans then refer to `text`.
    pub fn new(text: &str) -> Result<Self, Error> {
        Self::rewrite(text, 0..text.len(), |offset| offset)
    }

    /// The formula in plain notation.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The bytes of the source that these bytes of [`Self::text`] stand for. An empty range gives the whole formula.
    pub fn source_span(&self, span: Range<usize>) -> Range<usize> {
        match self.origins.get(span.start..span.end.min(self.origins.len())) {
            Some([first, .., last]) => first.start..last.end,
            Some([only]) => only.clone(),
            _ => self.span.clone(),
        }
    }

    /// A mistake at these bytes of [`Self::text`].
    pub fn error(&self, span: Range<usize>, message: impl Into<String>) -> Error {
        Error::at(self.source_span(span), message)
    }

    /// Fails on a number such as `2d+1` if `d` is also a name, for it may then be `2*d + 1`.
    ///
    /// Nobody writes a factor of one, so `1d-3` is always a number. So is one with a decimal point.
    pub fn check_exponents(&self, is_name: impl Fn(&str) -> bool) -> Result<(), Error> {
        for &(place, letter) in &self.exponents {
            let start = self.text[..place].trim_end_matches(|c: char| c.is_ascii_digit() || c == '.').len();
            let (factor, rest) = (&self.text[start..place], &self.text[place + 1..]);
            if factor != "1"
                && !factor.contains('.')
                && rest.starts_with(['+', '-'])
                && is_name(&letter.to_string())
            {
                let message = format!("this `{letter}` may be the name, or the mark of an exponent");
                let help =
                    format!("write `{factor}*{letter}` for a product, or `{factor}e` for a power of ten");
                return Err(self.error(start..place + 1, message).help(help));
            }
        }
        Ok(())
    }

    pub(crate) fn rewrite(
        text: &str,
        span: Range<usize>,
        locate: impl Fn(usize) -> usize,
    ) -> Result<Self, Error> {
        let mut formula = Self {
            text: String::with_capacity(text.len()),
            origins: Vec::new(),
            span,
            exponents: Vec::new(),
        };
        let (mut at, mut word) = (0, Word::None);
        while let Some(first) = text[at..].chars().next() {
            let rest = &text[at..];
            // `2·10^3` is a product, but `0·5` may be a number.
            if first == '·' && word == Word::Number && is_decimal_part(&rest[first.len_utf8()..]) {
                let error =
                    Error::at(locate(at)..locate(at + first.len_utf8()), "`·` between digits is ambiguous");
                return Err(error.help("write `.` for a decimal point, or `*` for a product"));
            }
            let length = formula.push_piece(rest, first, word);
            formula.origins.resize(formula.text.len(), locate(at)..locate(at + length));
            word = match (word, formula.text.chars().next_back().unwrap_or(' ')) {
                (Word::None | Word::Number, '0'..='9' | '.') => Word::Number,
                (Word::Number, 'e' | 'E') if starts_with_integer(&rest[length..]) => Word::Number,
                (_, last) if last.is_alphanumeric() || last == '_' => Word::Name,
                _ => Word::None,
            };
            at += length;
        }
        Ok(formula)
    }

    /// Appends the plain form of the start of `rest`, and gives the bytes that it has used.
    fn push_piece(&mut self, rest: &str, first: char, word: Word) -> usize {
        let after = &rest[first.len_utf8()..];
        let prefix =
            |list: &[&str]| list.iter().find(|prefix| rest.starts_with(**prefix)).map(|prefix| prefix.len());
        if let Some(length) = prefix(&MODULES).filter(|_| word == Word::None) {
            return length;
        }
        if word == Word::Number
            && let Some(length) = prefix(&FORTRAN_KINDS)
            && !rest[length..].starts_with(|c: char| c.is_alphanumeric() || c == '_')
        {
            return length;
        }
        let plain = match first {
            '*' if after.starts_with('*') => {
                self.text.push('^');
                return 2;
            }
            _ if SUPERSCRIPTS.contains(&first) => return self.push_exponent(rest),
            'd' | 'D' if word == Word::Number && starts_with_integer(after) => {
                self.exponents.push((self.text.len(), first));
                "e"
            }
            '−' | '–' | '‐' | '‑' | '﹣' => "-",
            '×' | '·' | '⋅' | '∙' | '∗' => "*",
            '÷' | '∕' | '⁄' => "/",
            'π' | '𝜋' => " pi ",
            '√' => " sqrt ",
            '≤' => "<=",
            '≥' => ">=",
            // Fortran's mark of a continued line.
            '&' if after.trim_start_matches([' ', '\t']).starts_with('\n') => " ",
            _ if is_invisible(first) => "",
            _ if first.is_whitespace() => " ",
            _ => {
                self.text.push(plain_letter(first));
                return first.len_utf8();
            }
        };
        self.text.push_str(plain);
        first.len_utf8()
    }

    fn push_exponent(&mut self, rest: &str) -> usize {
        let positions = rest.chars().map_while(|c| SUPERSCRIPTS.iter().position(|&known| known == c));
        let exponent: String = positions.map(|position| char::from(b"0123456789+-"[position])).collect();
        let is_signed = exponent.contains(['+', '-']);
        self.text.extend(if is_signed { ["^(", &exponent, ")"] } else { ["^", &exponent, " "] });
        rest.chars().take(exponent.len()).map(char::len_utf8).sum()
    }
}

/// What the text so far ends in.
#[derive(Clone, Copy, PartialEq)]
enum Word {
    None,
    Number,
    Name,
}

fn starts_with_integer(text: &str) -> bool {
    text.strip_prefix(['+', '-', '−', '–']).unwrap_or(text).starts_with(|c: char| c.is_ascii_digit())
}

fn is_decimal_part(text: &str) -> bool {
    let is_power_of_ten = text.strip_prefix("10").is_some_and(|rest| {
        rest.starts_with(SUPERSCRIPTS) || rest.starts_with('^') || rest.starts_with("**")
    });
    text.starts_with(|c: char| c.is_ascii_digit()) && !is_power_of_ten
}

/// Subscript digits, full-width characters, and the italic letters of typeset mathematics.
fn plain_letter(c: char) -> char {
    let shifted = |from: char, to: char| char::from_u32(c as u32 - from as u32 + to as u32).unwrap_or(c);
    match c {
        '₀'..='₉' => shifted('₀', '0'),
        '！'..='～' => shifted('！', '!'),
        '𝐴'..='𝑍' => shifted('𝐴', 'A'),
        '𝑎'..='𝑧' => shifted('𝑎', 'a'),
        'ℎ' => 'h',
        'µ' => 'μ',
        _ => c,
    }
}
