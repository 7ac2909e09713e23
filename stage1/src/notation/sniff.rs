//! Tells apart the three notations whose files are called `.ebnf`, and the two called `.l`.

use super::Notation;

/// The notation that the first rule of `text` is written in; ours, if that is not clear.
pub(super) fn flavour(text: &str) -> Notation {
    let mut rest = past_comments(text);
    if rest.starts_with(['[', '@']) {
        let number = rest.split_once(']').filter(|(number, _)| !number.contains(['\n', '"']));
        match number {
            _ if rest.starts_with("@terminals") || rest.starts_with("@pass") => {
                return Notation::W3c;
            }
            Some((_, after)) => rest = past_comments(after),
            None => return Notation::Ebnf,
        }
    }
    let in_name = |c: char| c.is_alphanumeric() || !c.is_ascii() || "_-.<> \t".contains(c);
    let after = rest.trim_start_matches(in_name);
    let name = &rest[..rest.len() - after.len()];
    match past_comments(after) {
        _ if ["->", "→"].iter().any(|arrow| name.find(arrow) > Some(0)) => Notation::W3c,
        _ if after.len() == rest.len() => Notation::Ebnf,
        definer if definer.starts_with("::=") => Notation::W3c,
        definer if definer.starts_with('=') => Notation::Iso,
        _ => Notation::Ebnf,
    }
}

/// Whether a scanner has the settings of grmtools, or rules that all end as those of grmtools do.
pub(super) fn is_lrlex(text: &str) -> bool {
    let rules = text
        .lines()
        .map(str::trim)
        .skip_while(|&line| line != "%%")
        .filter(|line| !["", "%%"].contains(line));
    let mut ends = rules.map(|line| line.rsplit_once([' ', '\t']).map_or("", |parts| parts.1));
    let is_name = |end: &str| end.ends_with(['"', '\'']);
    past_comments(text).starts_with("%grmtools")
        || ends.clone().any(is_name)
            && ends.all(|end| is_name(end) || end == ";" || end.ends_with(">;"))
}

/// What follows the white space and the comments, of any of the three, that `text` starts with.
fn past_comments(mut text: &str) -> &str {
    const COMMENTS: [(&str, &str); 4] = [("//", "\n"), ("#", "\n"), ("/*", "*/"), ("<?", "?>")];
    loop {
        text = text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
        let opened = |&(opener, closer)| Some((text.strip_prefix(opener)?, closer));
        text = match COMMENTS.iter().find_map(opened) {
            Some((inside, closer)) => inside.split_once(closer).map_or("", |(_, after)| after),
            None if text.starts_with("(*") => past_nested(text),
            None => return text,
        };
    }
}

fn past_nested(text: &str) -> &str {
    let (mut depth, mut at) = (0_usize, 0);
    while let Some(pair) = text.as_bytes().get(at..at + 2) {
        (depth, at) = match pair {
            b"(*" => (depth + 1, at + 2),
            b"*)" if depth == 1 => return &text[at + 2..],
            b"*)" => (depth - 1, at + 2),
            _ => (depth, at + 1),
        };
    }
    ""
}
