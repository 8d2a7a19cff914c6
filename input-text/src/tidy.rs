//! Mends what word processors and other languages' habits do to TOML, where the meaning is plain.
//! Valid TOML keeps its meaning, and every line stays where it is.

pub(crate) fn is_invisible(c: char) -> bool {
    matches!(c, '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{ad}')
}

pub(crate) fn tidy(text: &str) -> String {
    let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    let mut out = String::with_capacity(text.len());
    let mut rest = text.as_str();
    let (mut in_value, mut depth) = (false, 0usize);
    while let Some(first) = rest.chars().next() {
        let mut length = first.len_utf8();
        match first {
            // The fence around a block that was copied from Markdown.
            '`' if rest.starts_with("```") && !in_value => length = rest.find('\n').unwrap_or(rest.len()),
            '#' => {
                length = rest.find('\n').unwrap_or(rest.len());
                out.extend(rest[..length].chars().map(|c| if c.is_control() && c != '\t' { ' ' } else { c }));
            }
            '"' | '\'' | '“' | '”' | '„' | '‘' | '’' => length = copy_string(rest, first, &mut out),
            _ if is_word_part(first) => {
                length = rest.find(|c| !is_word_part(c)).unwrap_or(rest.len());
                let is_key = !in_value || rest[length..].trim_start_matches([' ', '\t']).starts_with('=');
                copy_word(&rest[..length], is_key, &mut out);
            }
            _ if is_invisible(first) => {}
            _ => {
                match first {
                    '=' => in_value = true,
                    '[' | '{' => depth += 1,
                    ']' | '}' => depth = depth.saturating_sub(1),
                    '\n' => in_value &= depth > 0,
                    _ => {}
                }
                out.push(if first.is_whitespace() && !matches!(first, '\n' | '\t') { ' ' } else { first });
            }
        }
        rest = &rest[length..];
    }
    out
}

fn is_word_part(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '.' | '_' | '+' | '-' | '−' | '–')
}

fn copy_word(word: &str, is_key: bool, out: &mut String) {
    if is_key {
        let needs_quotes = !word.is_ascii() && !word.contains('.');
        return out.extend(if needs_quotes { ["\"", word, "\""] } else { ["", word, ""] });
    }
    let lower = word.to_ascii_lowercase();
    if matches!(lower.as_str(), "true" | "false") {
        return out.push_str(&lower);
    }
    let number = lower.replace(['−', '–'], "-").replace('d', "e");
    let unsigned = number.trim_start_matches(['+', '-']);
    if !unsigned.starts_with(|c: char| c.is_ascii_digit() || c == '.') || number.parse::<f64>().is_err() {
        return out.push_str(word);
    }
    // TOML wants a digit on each side of the point.
    let Some((whole, fraction)) = number.split_once('.') else { return out.push_str(&number) };
    let zero_unless = |has_digit: bool| if has_digit { "" } else { "0" };
    let is_digit = |c: char| c.is_ascii_digit();
    out.extend([
        whole,
        zero_unless(whole.ends_with(is_digit)),
        ".",
        zero_unless(fraction.starts_with(is_digit)),
        fraction,
    ]);
}

/// Copies the string at the start of `text`, with straight quotes around it, and gives its length.
fn copy_string(text: &str, opening: char, out: &mut String) -> usize {
    let is_double = matches!(opening, '"' | '“' | '”' | '„');
    let (triple, curly) = if is_double { ("\"\"\"", ['“', '”']) } else { ("'''", ['‘', '’']) };
    let is_multiline = text.starts_with(triple);
    let quote = if is_multiline { triple } else { &triple[..1] };
    let start = if is_multiline { triple.len() } else { opening.len_utf8() };
    out.push_str(quote);
    let mut is_escaped = false;
    for (offset, c) in text[start..].char_indices() {
        let at = start + offset;
        if c == '\n' && !is_multiline {
            return at;
        }
        if !is_escaped && !opening.is_ascii() && curly.contains(&c) {
            out.push_str(quote);
            return at + c.len_utf8();
        }
        let is_one_of_many =
            is_multiline && text[at..].get(1..).is_some_and(|after| after.starts_with(triple));
        if !is_escaped && text[at..].starts_with(quote) && !is_one_of_many {
            out.push_str(quote);
            return at + quote.len();
        }
        is_escaped = is_double && c == '\\' && !is_escaped;
        out.push(c);
    }
    text.len()
}
