//! Finds the comments above a definition, in any notation.

/// The comments above a definition, without their marks.
#[derive(Default)]
pub struct Above {
    /// Those that a blank line sets off, in order.
    #[cfg_attr(not(feature = "workbench"), expect(dead_code))]
    pub detached: Vec<String>,
    /// Those directly above it.
    pub attached: String,
}

/// The comments on the lines above the one that `before` ends in.
pub fn above(before: &str) -> Above {
    // Only a keyword with yacc's `<type>`, or the number of a W3C rule, comes before a name that
    // begins its line.
    let lead = before.bytes().rev().take(40).position(|byte| byte == b'\n');
    let Some((mut rest, lead)) = lead.map(|length| before.split_at(before.len() - length)) else {
        return Above::default();
    };
    let words = lead.split_whitespace().filter(|word| !word.starts_with('<'));
    if words.count() > 1 || lead.contains([';', '.', ':', '=', '"']) {
        return Above::default();
    }
    let mut paragraphs = vec![Vec::new()];
    while let Some(text) = rest.strip_suffix('\n') {
        let (lines, start) = match comment_at_end(text) {
            Some(comment) => comment,
            None if text[line_start(text)..].trim().is_empty() => {
                paragraphs.push(Vec::new());
                (Vec::new(), line_start(text))
            }
            None => break,
        };
        paragraphs.last_mut().into_iter().for_each(|last| last.extend(lines.iter().rev()));
        rest = &text[..start];
    }
    let mut texts = paragraphs.into_iter().map(unindented);
    let attached = texts.next().unwrap_or_default();
    Above { attached, detached: texts.rev().filter(|text| !text.is_empty()).collect() }
}

fn line_start(text: &str) -> usize {
    text.rfind('\n').map_or(0, |at| at + 1)
}

/// The lines of a comment that has the last lines of `text` to itself, and where those begin.
fn comment_at_end(text: &str) -> Option<(Vec<&str>, usize)> {
    let last = text[line_start(text)..].trim();
    let is_character =
        last.strip_prefix("#x").is_some_and(|hex| hex.starts_with(|c: char| c.is_ascii_hexdigit()));
    if let Some(mark) = ["//", "#"].into_iter().find(|mark| last.starts_with(mark) && !is_character)
    {
        return Some((vec![last.trim_start_matches(|c| mark.contains(c))], line_start(text)));
    }
    let (opener, closer) =
        [("/*", "*/"), ("(*", "*)")].into_iter().find(|pair| last.ends_with(pair.1))?;
    let open = text.trim_end().strip_suffix(closer)?;
    // No search goes past an earlier closer, or each definition could read the whole file.
    let after_last = open.rfind(closer).map_or(0, |at| at + closer.len());
    let (outside, inside) = open.split_at(after_last + open[after_last..].rfind(opener)?);
    let (start, inside) = (line_start(outside), &inside[opener.len()..]);
    let is_own = outside[start..].trim().is_empty();
    let lines = inside
        .trim_matches('*')
        .lines()
        .map(|line| line.trim().trim_start_matches('*').trim_start());
    is_own.then(|| (lines.collect(), start))
}

/// Takes lines from the last to the first.
fn unindented(lines: Vec<&str>) -> String {
    let indent = |line: &&str| line.bytes().position(|byte| byte != b' ');
    let least = lines.iter().filter_map(indent).min().unwrap_or(0);
    let lines: Vec<_> = lines.iter().rev().map(|line| line.get(least..).unwrap_or("")).collect();
    lines.join("\n").trim_matches('\n').into()
}
