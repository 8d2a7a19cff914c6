//! Keeps long Rust functions within the compiler's stack.
//!
//! Each `let` opens a scope inside the last one, and rustc recurses over them when it writes debug
//! information: some thousands crash it. A long block therefore declares many variables with one `let`.

use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::quote;

const MOST_PLAIN_STATEMENTS: usize = 256;
const STATEMENTS_A_SCOPE: usize = 64;

/// In each long block, turns `let a = x; let b = y;` into `let (a, b); a = x; b = y;`. No block may shadow a name.
pub(super) fn flattened(block: TokenStream) -> TokenStream {
    let inner = |token| match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => {
            Group::new(Delimiter::Brace, flattened(group.stream())).into()
        }
        token => token,
    };
    let tokens: Vec<TokenTree> = block.into_iter().map(inner).collect();
    let statements: Vec<_> = tokens.split_inclusive(|token| is_sign(token, ';')).collect();
    if statements.len() <= MOST_PLAIN_STATEMENTS {
        return tokens.into_iter().collect();
    }
    let scope = |statements: &[&[TokenTree]]| {
        let names: Vec<_> = statements.iter().filter_map(|statement| declared(statement)).collect();
        let declaration = (!names.is_empty()).then(|| quote!(let (#(#names,)*);));
        let rest =
            statements.iter().flat_map(|statement| &statement[usize::from(declared(statement).is_some())..]);
        quote!(#declaration #(#rest)*)
    };
    statements.chunks(STATEMENTS_A_SCOPE).map(scope).collect()
}

fn declared(statement: &[TokenTree]) -> Option<&Ident> {
    match statement {
        [TokenTree::Ident(word), TokenTree::Ident(name), sign, ..] if word == "let" && is_sign(sign, '=') => {
            Some(name)
        }
        _ => None,
    }
}

fn is_sign(token: &TokenTree, sign: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == sign)
}
