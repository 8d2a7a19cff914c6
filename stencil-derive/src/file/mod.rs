//! Stencil files: reading, checking and writing.

mod document;
mod equation;
mod expression;
mod pins;
mod token;
mod write;

use std::collections::BTreeMap;

use crate::algebra::{Poly, Symbol};
use crate::equation::{Equation, Footprint};
use crate::error::{Error, InputError};
use crate::prove::Proved;
use crate::stencil::{Request, Source, Stencil};

use document::Entry;
use expression::{Parsed, Scope, degree_in};

const HIGHEST_ORDER: u32 = 40;

const POINTS: &str = "`points` is 3 in 1D; 5 or 9 in 2D; 7, 19 or 27 in 3D";

const KEYS: [&str; 11] = [
    "equation",
    "constants",
    "spacings",
    "order",
    "points",
    "source",
    "symmetric",
    "pins",
    "let",
    "rhs",
    "weights",
];

/// What a stencil file holds.
#[derive(Clone, Debug)]
pub enum StencilFile {
    /// A file without `rhs` and `[weights]`.
    Request(Request),
    /// A file with them.
    Stencil(Stencil),
}

impl StencilFile {
    /// Reads and checks the text of a file.
    pub fn parse(text: &str) -> Result<Self, InputError> {
        Self::read(&input_text::Source::from_bytes("the stencil file", text.as_bytes())?)
    }

    /// Reads and checks a decoded file. [`InputError::render`] shows a mistake in it.
    #[doc(hidden)]
    pub fn read(source: &input_text::Source) -> Result<Self, InputError> {
        let table = source.table()?;
        let keys = Keys::new(document::entries(&[], &table))?;
        let [equation, order, points] = ["equation", "order", "points"].map(|key| keys.required(key));
        let (equation, order, points) = (equation?, order?, points?);
        let footprint =
            points.whole_number().and_then(Footprint::with_points).ok_or_else(|| points.at_value(POINTS))?;
        let order = order
            .whole_number()
            .filter(|order| (1..=HIGHEST_ORDER).contains(order))
            .ok_or_else(|| order.at_value(format!("`order` is a whole number from 1 to {HIGHEST_ORDER}")))?;

        let is_request = keys.get("rhs").is_none() && keys.get("weights").is_none();
        let (equation, mut scope) = equation::read(equation, &keys, footprint, is_request)?;
        for entry in keys.table("let")? {
            let name = &document::plain(entry.key());
            if scope.names.find(token::split_derivative(name).0).is_some() {
                let message = "an abbreviation needs a new name, and the equation cannot use one";
                return Err(entry.at_key(message));
            }
            if !equation::is_name(name) || name == "h" {
                return Err(
                    entry.at_key("an abbreviation needs a new name, of ASCII letters, digits and `_`")
                );
            }
            let value = scope.read(&entry)?.value;
            if scope.abbreviations.insert(name.clone(), value).is_some() {
                return Err(entry.at_key(format!("`{name}` is defined twice")));
            }
        }
        if is_request {
            request(&keys, equation, order, footprint, &mut scope).map(Self::Request)
        } else {
            stencil(&keys, equation, order, &mut scope).map(Self::Stencil)
        }
    }

    /// The file's stencil with its proof. A request is derived first.
    pub fn prove(self) -> Result<Proved, Error> {
        match self {
            Self::Request(request) => Ok(request.derive()?.proved),
            Self::Stencil(stencil) => stencil.prove(),
        }
    }
}

fn request(
    keys: &Keys,
    equation: Equation,
    order: u32,
    footprint: Footprint,
    scope: &mut Scope,
) -> Result<Request, InputError> {
    let sources = [("derivatives", Source::Derivatives), ("values", Source::Values), ("mass", Source::Mass)];
    let source =
        keys.get("source").map_or(Ok(Source::Derivatives), |entry| entry.choice("source", &sources))?;
    let symmetric = keys.get("symmetric").map_or(Ok(true), Entry::boolean)?;
    let mut pins = Vec::new();
    for entry in keys.table("pins")? {
        pins.extend(pins::read(&entry, scope)?);
    }
    Ok(Request { equation, order, footprint, source, symmetric, pins })
}

fn stencil(keys: &Keys, equation: Equation, order: u32, scope: &mut Scope) -> Result<Stencil, InputError> {
    if let Some(entry) = ["source", "symmetric", "pins"].into_iter().find_map(|key| keys.get(key)) {
        return Err(entry.at_key(format!(
            "`{}` belongs in a request, and this file already has its stencil",
            entry.key()
        )));
    }
    let (rhs_entry, table) = (keys.required("rhs")?, keys.required("weights")?);
    let rhs = scope.read(rhs_entry)?;
    rhs.check("each term of `rhs` has one factor `f`, or a derivative of it, and no `u`", |term| {
        degree_in(term, Symbol::F) == 1 && degree_in(term, Symbol::U) == 0
    })
    .map_err(|error| rhs_entry.locate(error))?;

    let mut weights = BTreeMap::new();
    for entry in table.table()? {
        let node = scope.node(&document::plain(entry.key())).map_err(|message| {
            let is_misplaced = KEYS.contains(&entry.key());
            entry
                .at_key(message)
                .with_help(is_misplaced.then(|| "move this key above the first table".to_owned()))
        })?;
        let weight = scope.read(&entry)?;
        weight
            .check("a weight cannot hold `u` or `f`", |term| term.operand().is_none())
            .map_err(|error| entry.locate(error))?;
        if weights.insert(node, weight.value).is_some() {
            return Err(entry.at_key("this node already has a weight"));
        }
    }
    for &node in &scope.nodes {
        weights.entry(node).or_insert_with(Poly::default);
    }
    Ok(Stencil { equation, order, weights, rhs: rhs.value })
}

/// The top-level entries.
struct Keys<'a>(BTreeMap<&'static str, Entry<'a>>);

impl<'a> Keys<'a> {
    fn new(entries: Vec<Entry<'a>>) -> Result<Self, InputError> {
        let mut keys = BTreeMap::new();
        for entry in entries {
            let Some(key) = KEYS.into_iter().find(|key| key.eq_ignore_ascii_case(entry.key())) else {
                let help = suggestion(entry.key(), KEYS)
                    .unwrap_or_else(|| format!("the keys are: {}", KEYS.join(", ")));
                return Err(entry
                    .at_key(format!("unknown key `{:.60}`", entry.key().escape_debug().to_string()))
                    .with_help(help));
            };
            if keys.insert(key, entry.clone()).is_some() {
                return Err(entry.at_key(format!("`{key}` is given twice")));
            }
        }
        Ok(Self(keys))
    }

    fn get(&self, key: &str) -> Option<&Entry<'a>> {
        self.0.get(key)
    }

    fn required(&self, key: &str) -> Result<&Entry<'a>, InputError> {
        self.get(key).ok_or_else(|| {
            let mut nested = self.0.values().flat_map(|entry| entry.table().unwrap_or_default());
            match nested.find(|entry| entry.key().eq_ignore_ascii_case(key)) {
                Some(entry) => entry.at_key(format!("`{key}` must stand above the first table")),
                None => InputError::new(format!("the file has no `{key}`")),
            }
        })
    }

    fn table(&self, key: &str) -> Result<Vec<Entry<'a>>, InputError> {
        self.get(key).map_or(Ok(Vec::new()), Entry::table)
    }
}

impl Scope {
    fn read(&mut self, entry: &Entry) -> Result<Parsed, InputError> {
        self.check_exponents(entry)?;
        self.parse(&entry.formula()?).map_err(|error| entry.locate(error))
    }

    fn check_exponents(&self, entry: &Entry) -> Result<(), InputError> {
        entry.check_exponents(|name| self.names.find(name).is_some() || self.abbreviations.contains_key(name))
    }
}

fn suggestion<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    input_text::did_you_mean(word, known).map(|known| format!("did you mean `{known}`?"))
}
