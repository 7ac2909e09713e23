//! Reads and writes files of test cases, which are laid out like tree-sitter's.

use std::ops::Range;

use xebnf::image::quoted;
use xebnf::{Node, Tree, Visit};

const WIDTH: usize = 100;
/// Deeper nodes are indented no further, so that a tree's text stays linear in its size.
const MAX_INDENT: usize = 60;

#[derive(Default)]
pub struct Case<'f> {
    pub name: &'f str,
    /// The line of its name, from 1.
    pub line: usize,
    pub skip: bool,
    pub must_fail: bool,
    pub start: Option<&'f str>,
    pub input: &'f str,
    /// The tree and the errors, without the blank lines around them.
    pub expected: Range<usize>,
}

/// What is wrong with a file, and on which line.
pub type Fault = (usize, String);

struct Line<'f> {
    text: &'f str,
    start: usize,
    number: usize,
}

impl Line<'_> {
    /// How long it is, if it is a rule of `mark`s with the file's suffix.
    fn rule(&self, mark: char, suffix: &str) -> Option<usize> {
        let rule = self.text.strip_suffix(suffix)?;
        (rule.len() >= 3 && rule.chars().all(|c| c == mark)).then_some(rule.len())
    }
}

/// Takes a text whose lines end in `\n`.
pub fn read(file: &str) -> Result<Vec<Case<'_>>, Fault> {
    let mut start = 0;
    let lines = file.split_inclusive('\n').zip(1..).map(|(text, number)| {
        start += text.len();
        Line { text: text.trim_end(), start: start - text.len(), number }
    });
    let lines: Vec<_> = lines.collect();
    let Some(first) = lines.iter().find(|line| !line.text.is_empty()) else {
        return Ok(Vec::new());
    };
    let suffix = first.text.trim_start_matches('=');
    let is_rule = |at: usize| lines.get(at).is_some_and(|line| line.rule('=', suffix).is_some());
    // A header is a rule, a name, any attributes, and a rule.
    let header = |at: usize| {
        let is_named = is_rule(at) && !is_rule(at + 1) && !lines.get(at + 1)?.text.is_empty();
        let end = (at + 2..lines.len())
            .take_while(|_| is_named)
            .find(|&n| !lines[n].text.starts_with(':'))?;
        is_rule(end).then_some(at..end)
    };
    let mut headers: Vec<Range<usize>> = Vec::new();
    for found in (0..lines.len()).filter_map(header) {
        if headers.last().is_none_or(|last| last.end < found.start) {
            headers.push(found);
        }
    }
    if headers.first().is_none_or(|header| header.start + 1 != first.number) {
        return Err((
            first.number,
            "a case begins with its name between two lines of `===`".into(),
        ));
    }
    let ends = headers.iter().skip(1).map(|next| next.start).chain([lines.len()]);
    let case = |(header, end): (&Range<usize>, usize)| {
        let until = lines.get(end).map_or(file.len(), |next| next.start);
        let body = &lines[header.end + 1..end];
        case(&file[..until], &lines[header.start + 1..header.end], body, suffix)
    };
    headers.iter().zip(ends).map(case).collect()
}

/// Takes the file as far as the case's end.
fn case<'f>(
    file: &'f str,
    head: &[Line<'f>],
    body: &[Line<'f>],
    suffix: &str,
) -> Result<Case<'f>, Fault> {
    let mut case = Case { name: head[0].text.trim(), line: head[0].number, ..Case::default() };
    for Line { text, number, .. } in &head[1..] {
        match text.strip_prefix(":start(").and_then(|rest| rest.strip_suffix(')')) {
            Some(rule) => case.start = Some(rule.trim()),
            None if *text == ":skip" => case.skip = true,
            None if *text == ":error" => case.must_fail = true,
            None => {
                return Err((
                    *number,
                    format!("`{text}` is not `:error`, `:skip` or `:start(RULE)`"),
                ));
            }
        }
    }
    let rules = body.iter().filter_map(|line| Some((line.rule('-', suffix)?, line)));
    let Some((_, divider)) = rules.max_by_key(|rule| rule.0) else {
        return Err((case.line, format!("`{}` has no line of `---` after its input", case.name)));
    };
    let input = &file[body[0].start..divider.start];
    let input = input.strip_prefix('\n').unwrap_or(input);
    case.input = input.strip_suffix("\n\n").or(input.strip_suffix('\n')).unwrap_or(input);
    let after = divider.start + divider.text.len();
    let end = after + file[after..].trim_end().len();
    case.expected = end - file[after..end].trim_start().len()..end;
    Ok(case)
}

/// A tree and its errors, as a case has them.
pub fn result(tree: &Tree<'_>) -> String {
    let (mut out, mut depth, mut walk) = (String::new(), 0, tree.root().walk());
    while let Some(visit) = walk.next() {
        let (Visit::Enter(node) | Visit::Token(node)) = visit else {
            out.push(')');
            depth -= 1;
            continue;
        };
        let indent = MAX_INDENT.min(2 * depth);
        let label = node.label().map_or(String::new(), |label| format!("{label}="));
        out.extend([if depth > 0 { "\n" } else { "" }, &" ".repeat(indent), &label]);
        match on_one_line(node, WIDTH.saturating_sub(indent + label.len() + depth)) {
            Some(line) if node.is_token() => out.push_str(&line),
            Some(line) => {
                out.push_str(&line[..line.len() - 1]);
                walk.skip_children();
            }
            None => out.extend(["(", node.name()]),
        }
        depth += usize::from(!node.is_token());
    }
    for error in tree.errors() {
        let message = error.message().replace('\n', " ");
        out += &format!("\nerror {}:{}: {message}", error.line(), error.column());
    }
    out
}

fn on_one_line(node: Node<'_>, room: usize) -> Option<String> {
    let is_small = node.walk().nth(room).is_none();
    let line = is_small.then(|| node.to_sexp()).filter(|line| line.chars().count() <= room);
    line.or_else(|| {
        node.is_token()
            .then(|| if node.is_missing() { node.to_sexp() } else { quoted(node.text()) })
    })
}

/// The words of a result, which are all that two results are compared by.
pub fn words(result: &str) -> Vec<&str> {
    let (tree, errors) = result.split_at(result.find("\nerror ").unwrap_or(result.len()));
    let (mut words, mut rest) = (Vec::new(), tree.trim_start());
    while let Some(first) = rest.chars().next() {
        let mut is_escaped = true;
        let closes = |c: char| {
            let was_escaped = std::mem::replace(&mut is_escaped, false);
            is_escaped = c == '\\' && !was_escaped;
            c == '"' && !was_escaped
        };
        let end = match first {
            '(' | ')' | '=' => Some(1),
            '"' => rest.find(closes).map(|quote| quote + 1),
            _ => rest.find(|c: char| c.is_whitespace() || "()=\"".contains(c)),
        };
        let (word, after) = rest.split_at(end.unwrap_or(rest.len()));
        words.push(word);
        rest = after.trim_start();
    }
    words.extend(errors.lines().map(str::trim).filter(|line| !line.is_empty()));
    words
}
