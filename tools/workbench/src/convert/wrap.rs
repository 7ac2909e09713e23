//! Breaks a long line of a body or a declaration.

/// `line` with a line break for some of its blanks: before the outermost choice operator that lets
/// a line fit, or else before the word that doesn't.
pub(super) fn fill(line: &str, width: usize) -> String {
    let (mut text, mut start) = (line.to_owned(), 0);
    // The blanks on the present line, each with how bad a break there is.
    let mut blanks: Vec<(usize, usize)> = Vec::new();
    let (mut quote, mut is_escaped, mut depth) = (None, false, 0_usize);
    for (at, c) in line.char_indices() {
        match (quote, c) {
            (Some(open), _) if c == open && !is_escaped => quote = None,
            (Some(_), _) => {}
            (None, '"' | '\'') => quote = Some(c),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth = depth.saturating_sub(1),
            (None, ' ') if line[at + 1..].starts_with(['|', '^', '&']) => blanks.push((at, depth)),
            (None, ' ') => blanks.push((at, width + depth)),
            _ => {}
        }
        is_escaped = c == '\\' && !is_escaped;
        if at - start > width
            && let Some(&(blank, _)) = blanks.iter().rev().min_by_key(|blank| blank.1)
        {
            text.replace_range(blank..=blank, "\n");
            blanks.retain(|later| later.0 > blank);
            start = blank;
        }
    }
    text
}
