//! TOML values that remember where they came from.

use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::error::InputError;

/// A key and its value.
#[derive(Clone)]
pub(super) struct Entry<'a> {
    file: &'a str,
    path: Vec<String>,
    key_span: Range<usize>,
    value: &'a Spanned<DeValue<'a>>,
}

pub(super) fn parse(file: &str) -> Result<DeTable<'_>, InputError> {
    let bad = |error: toml::de::Error| {
        InputError::new(format!("this is not valid TOML: {}", error.message())).in_file(&[], error.span())
    };
    DeTable::parse(file).map(Spanned::into_inner).map_err(bad)
}

/// The entries of a table, in the order of the file.
pub(super) fn entries<'a>(file: &'a str, path: &[String], table: &'a DeTable<'a>) -> Vec<Entry<'a>> {
    let entry = |(key, value): (&Spanned<std::borrow::Cow<str>>, _)| Entry {
        file,
        path: [path, &[key.get_ref().to_string()]].concat(),
        key_span: key.span(),
        value,
    };
    let mut entries: Vec<_> = table.iter().map(entry).collect();
    entries.sort_by_key(|entry| entry.key_span.start);
    entries
}

impl<'a> Entry<'a> {
    pub fn key(&self) -> &str {
        self.path.last().map_or("", String::as_str)
    }

    /// Places an error: inside the value if it has a span, and otherwise at the key.
    pub fn locate(&self, error: InputError) -> InputError {
        let whole = self.value.span();
        let raw = self.file.get(whole.clone()).unwrap_or_default();
        let start = self.text().ok().and_then(|text| raw.rfind(text).filter(|_| !text.is_empty()));
        let file_span = match (error.span(), start) {
            (None, _) => self.key_span.clone(),
            (Some(span), Some(start)) => whole.start + start + span.start..whole.start + start + span.end,
            // Escapes shift the bytes.
            (Some(_), None) => whole,
        };
        error.in_file(&self.path, Some(file_span))
    }

    pub fn at_key(&self, message: impl Into<String>) -> InputError {
        self.locate(InputError::new(message))
    }

    pub fn at_value(&self, message: impl Into<String>) -> InputError {
        let length = self.value.get_ref().as_str().map_or(self.value.span().len(), str::len);
        InputError::new(message).with_span(Some(0..length)).in_file(&self.path, Some(self.value.span()))
    }

    /// A string, or the digits of a number.
    pub fn text(&self) -> Result<&'a str, InputError> {
        match self.value.get_ref() {
            DeValue::String(text) => Ok(text),
            DeValue::Integer(number) if number.radix() == 10 => Ok(number.as_str()),
            DeValue::Float(number) => Ok(number.as_str()),
            DeValue::Boolean(truth) => Ok(if *truth { "true" } else { "false" }),
            _ => Err(self.at_value("expected text in quotes, or a decimal number")),
        }
    }

    pub fn whole_number(&self) -> Option<u32> {
        let text = self.text().ok()?.trim();
        text.strip_suffix(".0").unwrap_or(text).parse().ok()
    }

    /// One of a few words, in any letter case.
    pub fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T, InputError> {
        let text = self.text()?.trim();
        let found = choices.iter().find(|(word, _)| word.eq_ignore_ascii_case(text));
        found.map(|&(_, choice)| choice).ok_or_else(|| {
            let words = choices.iter().map(|&(word, _)| word);
            let message =
                format!("`{}` is one of: {}", self.key(), words.clone().collect::<Vec<_>>().join(", "));
            self.at_value(message).with_help(super::suggestion(text, words))
        })
    }

    pub fn table(&self) -> Result<Vec<Self>, InputError> {
        match self.value.get_ref() {
            DeValue::Table(table) => Ok(entries(self.file, &self.path, table)),
            _ => Err(self
                .at_key(format!("`{0}` is a table: put `[{0}]` on a line, and its keys below", self.key()))),
        }
    }

    pub fn list(&self) -> Result<Vec<Self>, InputError> {
        let DeValue::Array(items) = self.value.get_ref() else {
            return Err(self.at_value(format!("`{}` is a list of names, such as [\"a\", \"b\"]", self.key())));
        };
        let item = |(index, value): (usize, &'a Spanned<_>)| Self {
            file: self.file,
            path: [self.path.as_slice(), &[index.to_string()]].concat(),
            key_span: value.span(),
            value,
        };
        Ok(items.iter().enumerate().map(item).collect())
    }
}
