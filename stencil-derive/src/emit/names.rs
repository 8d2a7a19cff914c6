//! The user's names as identifiers that are safe, and the same, in every language.

use std::collections::{BTreeMap, BTreeSet};

use crate::algebra::{CENTRE, Names};
use crate::ir::Input;

/// With a derivative, a node and a number after it, a name stays within Fortran's 63 characters.
const LONGEST_STEM: usize = 24;

/// A derivative of higher order along one axis is written `x9`.
const LONGEST_RUN: u8 = 8;

/// The lower-case keywords of Rust, C, C++ and Python, the lower-case macros of C's headers and
/// compilers, and `l`, which Python's linters refuse. Fortran reserves nothing.
const RESERVED: &str = "\
    abstract alignas alignof and and_eq as asm assert async auto await become bitand bitor bool box break \
    case catch char char8_t char16_t char32_t class co_await co_return co_yield compl complex concept const \
    const_cast consteval constexpr constinit continue crate decltype def default del delete do double dyn \
    dynamic_cast elif else enum errno except explicit export extern false far final finally float fn for \
    friend from gen global goto i386 if imaginary impl import in inline int is l lambda let linux long loop \
    macro match math_errhandling mips mod move mut mutable namespace near new noexcept nonlocal noreturn \
    not not_eq nullptr operator or or_eq override pass priv private protected pub public raise ref register \
    reinterpret_cast requires restrict return self short signed sizeof small sparc static static_assert \
    static_cast stderr stdin stdout struct sun super switch template this thread_local throw trait true try \
    type typedef typeid typename typeof typeof_unqual union unix unsafe unsigned unsized use using virtual \
    void volatile wchar_t where while with xor xor_eq yield";

/// Any text as lower-case words joined by `_`. It starts with a letter.
pub(super) fn stem(text: &str) -> String {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let mut stem = words.collect::<Vec<_>>().join("_").to_ascii_lowercase();
    if !stem.starts_with(|c: char| c.is_ascii_alphabetic()) {
        stem.insert_str(0, "compact_");
    }
    stem.truncate(LONGEST_STEM);
    stem.trim_end_matches('_').to_owned()
}

/// Identifiers for one stencil, by the label that a stencil file uses.
pub(super) fn identifiers<'a>(
    names: &Names,
    inputs: impl Iterator<Item = &'a Input>,
) -> BTreeMap<String, String> {
    let fixed = ["h", "u", "f"].into_iter().chain(Names::AXES[..names.dimension].iter().copied());
    let bases = fixed.chain(names.constants.iter().chain(&names.fields).map(String::as_str));
    let stems = distinct(bases.map(|name| (name.to_owned(), stem(name))).collect(), "");

    let constants = names.constants.iter().map(|name| (name.clone(), stems[name].clone()));
    let inputs = inputs
        .map(|input| (input.label.clone(), stems[&input.field].clone() + &suffix(input, names.dimension)));
    let unreserved = |(label, wish): (String, String)| {
        let is_reserved = RESERVED.split(' ').any(|word| word == wish);
        (label, if is_reserved { wish + "_" } else { wish })
    };
    distinct(constants.chain(inputs).map(unreserved).collect(), "_")
}

/// `_xy` for a derivative, and `_at_m0` for the node -1,0.
fn suffix(input: &Input, dimension: usize) -> String {
    let mut suffix = String::new();
    if input.derivative != [0; 3] {
        suffix.push('_');
        for (axis, count) in Names::AXES.iter().zip(input.derivative) {
            suffix += &if count > LONGEST_RUN { format!("{axis}{count}") } else { axis.repeat(count.into()) };
        }
    }
    if input.offset != CENTRE {
        suffix += "_at_";
        suffix.extend(input.offset[..dimension].iter().map(|step| match step {
            ..0 => 'm',
            0 => '0',
            1.. => 'p',
        }));
    }
    suffix
}

/// Grants each name its wish, with a number after it if another has the better claim.
///
/// A name that wishes to stay as it is always does, and a numbered one never takes another's wish.
fn distinct(wishes: BTreeMap<String, String>, separator: &str) -> BTreeMap<String, String> {
    let wished: BTreeSet<_> = wishes.values().cloned().collect();
    let (unchanged, changed): (Vec<_>, Vec<_>) = wishes.into_iter().partition(|(name, wish)| name == wish);
    let mut taken = BTreeSet::new();
    let grant = |(name, wish): (String, String)| {
        let (mut granted, mut number) = (wish.clone(), 1);
        while (number > 1 && wished.contains(&granted)) || !taken.insert(granted.clone()) {
            number += 1;
            granted = format!("{}{separator}{number}", wish.trim_end_matches('_'));
        }
        (name, granted)
    };
    unchanged.into_iter().chain(changed).map(grant).collect()
}
