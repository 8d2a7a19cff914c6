//! TOML values that know their place in the file, with keys and choices in any letter case.

use std::borrow::Cow;
use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::error::excerpt;
use crate::{Error, Formula};

/// Keys and their values, in the order of the file.
#[derive(Clone, Debug)]
pub struct Table<'a> {
    entries: Vec<Entry<'a>>,
    /// Nothing for the whole file.
    span: Option<Range<usize>>,
}

/// A key and its value.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry<'a> {
    /// The key as written.
    pub key: Cow<'a, str>,
    /// Where the key stands.
    pub key_span: Range<usize>,
    /// The value.
    pub value: Value<'a>,
}

/// A value of any type.
#[derive(Clone, Debug)]
pub struct Value<'a> {
    kind: Kind<'a>,
    raw: &'a str,
    span: Range<usize>,
}

#[derive(Clone, Debug)]
enum Kind<'a> {
    /// A string's contents, or the digits of a number, or `true` or `false`.
    Text(Cow<'a, str>),
    List(Vec<Value<'a>>),
    Table(Table<'a>),
    Date,
}

/// Ignores letter case, blanks around the name, and the difference between `_`, `-` and a blank.
fn same_name(a: &str, b: &str) -> bool {
    let fold = |c: u8| if matches!(c, b'-' | b' ') { b'_' } else { c.to_ascii_lowercase() };
    a.trim().bytes().map(fold).eq(b.bytes().map(fold))
}

fn not_among(span: Range<usize>, what: &str, name: &str, known: &[&str]) -> Error {
    Error::at(span, format!("unknown {what} `{}`", excerpt(name)))
        .help(format!("expected one of: {}", known.join(", ")))
        .suggest(name, known.iter().copied())
}

impl<'a> Table<'a> {
    pub(crate) fn parse(text: &'a str) -> Result<Self, Error> {
        let table = DeTable::parse(text).map_err(|error| syntax_error(text, &error))?;
        Ok(Self::convert(text, table.into_inner(), None))
    }

    fn convert(text: &'a str, table: DeTable<'a>, span: Option<Range<usize>>) -> Self {
        let entries = table.into_iter().map(|(key, value)| Entry {
            key_span: key.span(),
            key: key.into_inner(),
            value: Value::convert(text, value),
        });
        Self { entries: entries.collect(), span }
    }

    /// Every entry, with its key as written. Use this where keys are the user's own names.
    pub fn entries(&self) -> &[Entry<'a>] {
        &self.entries
    }

    /// Refuses a key that is not one of `known`, or that is given twice in different spellings.
    pub fn allow(&self, known: &[&str]) -> Result<(), Error> {
        let mut is_given = vec![false; known.len()];
        for Entry { key, key_span, .. } in &self.entries {
            let Some(index) = known.iter().position(|name| same_name(key, name)) else {
                return Err(not_among(key_span.clone(), "key", key, known));
            };
            if std::mem::replace(&mut is_given[index], true) {
                return Err(Error::at(key_span.clone(), format!("`{}` is given twice", known[index])));
            }
        }
        Ok(())
    }

    /// The value of a key in any letter case. Call [`Self::allow`] first, which rules out two spellings of it.
    pub fn get(&self, key: &str) -> Option<&Value<'a>> {
        self.entries.iter().find(|entry| same_name(&entry.key, key)).map(|entry| &entry.value)
    }

    /// Like [`Self::get`], but a missing key is an error.
    pub fn require(&self, key: &str) -> Result<&Value<'a>, Error> {
        self.get(key).ok_or_else(|| self.error(format!("`{key}` is missing")))
    }

    /// A mistake in the table as a whole.
    pub fn error(&self, message: impl Into<String>) -> Error {
        Error { span: self.span.clone(), ..Error::new(message) }
    }
}

fn syntax_error(text: &str, error: &toml::de::Error) -> Error {
    let described =
        Error { span: error.span(), ..Error::new(format!("not valid TOML: {}", error.message())) };
    let at = text.floor_char_boundary(error.span().map_or(0, |span| span.start));
    let line = text[text[..at].rfind('\n').map_or(0, |newline| newline + 1)..].lines().next().unwrap_or("");
    let Some((_, value)) = line.split('#').next().and_then(|code| code.split_once('=')) else {
        return described;
    };
    let value = value.trim();
    if value.contains(',') && value.replace(',', "").parse::<f64>().is_ok() {
        described.help("a comma is not read as a decimal mark or between thousands: write 0.5 or 1000; a list goes in [ ]")
    } else if value.contains('\\') {
        described.help("a backslash needs single quotes around the text; formulas are plain text, not LaTeX")
    } else if !value.contains(['"', '\'']) && value.contains(|c: char| c.is_alphabetic() || "*/^".contains(c))
    {
        described.help("formulas and names go in quotes, such as \"2*pi\"")
    } else {
        described
    }
}

impl<'a> Value<'a> {
    fn convert(text: &'a str, value: Spanned<DeValue<'a>>) -> Self {
        let span = value.span();
        let kind = match value.into_inner() {
            DeValue::String(string) => Kind::Text(string),
            DeValue::Integer(integer) => match i128::from_str_radix(integer.as_str(), integer.radix()) {
                Ok(number) => Kind::Text(number.to_string().into()),
                Err(_) => Kind::Text(integer.to_string().into()),
            },
            DeValue::Float(float) => Kind::Text(float.as_str().to_owned().into()),
            DeValue::Boolean(flag) => Kind::Text(if flag { "true" } else { "false" }.into()),
            DeValue::Datetime(_) => Kind::Date,
            DeValue::Array(items) => {
                Kind::List(items.into_iter().map(|item| Self::convert(text, item)).collect())
            }
            DeValue::Table(table) => Kind::Table(Table::convert(text, table, Some(span.clone()))),
        };
        Self { kind, raw: text.get(span.clone()).unwrap_or(""), span }
    }

    /// Where the value stands.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// A mistake in this value.
    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::at(self.span(), message)
    }

    fn expected(&self, what: &str) -> Error {
        let found = match &self.kind {
            Kind::Text(text) => format!("`{}`", excerpt(text)),
            Kind::List(_) => "a list".into(),
            Kind::Table(_) => "a table".into(),
            Kind::Date => "a date".into(),
        };
        self.error(format!("expected {what}, found {found}"))
    }

    /// The value as a table.
    pub fn table(&self) -> Result<&Table<'a>, Error> {
        if let Kind::Table(table) = &self.kind { Ok(table) } else { Err(self.expected("a table")) }
    }

    /// The value as a list.
    pub fn list(&self) -> Result<&[Value<'a>], Error> {
        if let Kind::List(items) = &self.kind { Ok(items) } else { Err(self.expected("a list in [ ]")) }
    }

    fn scalar(&self, what: &str) -> Result<&str, Error> {
        if let Kind::Text(text) = &self.kind { Ok(text) } else { Err(self.expected(what)) }
    }

    /// A string's contents, or a number's exact digits.
    pub fn text(&self) -> Result<&str, Error> {
        self.scalar("text")
    }

    /// A finite number, in quotes or not.
    pub fn number(&self) -> Result<f64, Error> {
        self.parsed("a number", |number| Some(number).filter(|number| number.is_finite()))
    }

    /// A whole number, in quotes or not. `64.0` and `1e3` count.
    pub fn integer(&self) -> Result<i64, Error> {
        self.parsed("a whole number", |number| {
            (number.fract() == 0.0 && number.abs() < 9e15).then_some(number as i64)
        })
    }

    fn parsed<T>(&self, what: &str, check: impl Fn(f64) -> Option<T>) -> Result<T, Error> {
        let text = self.scalar(what)?;
        let number = self.formula()?.text().trim().parse().ok().and_then(check);
        number.ok_or_else(|| match self.expected(what) {
            error if text.contains(',') => {
                error.help("a comma is not read as a decimal mark or between thousands")
            }
            error => error,
        })
    }

    /// `true` or `false`, in quotes or not.
    pub fn boolean(&self) -> Result<bool, Error> {
        self.choice("truth value", &[("true", true), ("false", false)])
    }

    /// The option with this name, in any letter case. `what` names the setting in an error.
    pub fn choice<T: Clone>(&self, what: &str, options: &[(&str, T)]) -> Result<T, Error> {
        let text = self.scalar("a name")?;
        options.iter().find(|option| same_name(text, option.0)).map(|option| option.1.clone()).ok_or_else(
            || not_among(self.span(), what, text, &options.iter().map(|option| option.0).collect::<Vec<_>>()),
        )
    }

    /// A string or a number as a formula in plain notation.
    pub fn formula(&self) -> Result<Formula, Error> {
        let text = self.scalar("a number or a formula")?;
        let offsets = raw_offsets(self.raw, text);
        Formula::rewrite(text, self.span(), |offset| self.span.start + offsets[offset])
    }
}

/// For each byte of a string's contents and for its end, the offset in the string as written.
fn raw_offsets(raw: &str, contents: &str) -> Vec<usize> {
    let opening =
        ["\"\"\"\n", "'''\n", "\"\"\"", "'''", "\"", "'"].into_iter().find(|quote| raw.starts_with(quote));
    let mut at = opening.map_or(0, str::len);
    let mut offsets = Vec::with_capacity(contents.len() + 1);
    let escape = |at: usize| raw.get(at..)?.strip_prefix('\\').filter(|_| raw.starts_with('"'));
    for c in contents.chars() {
        while let Some(rest) = escape(at).filter(|rest| rest.starts_with(char::is_whitespace)) {
            at = raw.len() - rest.trim_start_matches([' ', '\t', '\n']).len();
        }
        offsets.extend(std::iter::repeat_n(at.min(raw.len()), c.len_utf8()));
        at += match escape(at).and_then(|rest| rest.chars().next()) {
            None => c.len_utf8(),
            Some('x') => 4,
            Some('u') => 6,
            Some('U') => 10,
            Some(_) => 2,
        };
    }
    offsets.push(at.min(raw.len()));
    offsets
}
