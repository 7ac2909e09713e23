//! Puts words on indented lines, cut into the cells that may be aligned.

use std::fmt;

use super::words::{Role, Word};
use super::{INDENT, width};

#[derive(Default)]
pub struct Line {
    pub after_blank: bool,
    /// What it starts, unless it goes on with an item or is a comment.
    pub starts: Option<Family>,
    pub indent: usize,
    /// Its indentation counts from its rule's colon.
    pub hangs: bool,
    /// A rule's name or a directive, a declaration's subject, the body, and all from `->` on.
    pub cells: [String; 4],
}

/// Neighbours of one family are aligned.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Family {
    Rule,
    Token,
    Fragment,
    Name,
    Precedence,
    Alone,
}

pub const HEAD: usize = 0;
pub const SUBJECT: usize = 1;
pub const BODY: usize = 2;
pub const TAIL: usize = 3;

impl Line {
    /// The column at which `cell` starts.
    pub fn column(&self, cell: usize) -> usize {
        let before = self.cells[..cell].iter().filter(|text| !text.is_empty());
        self.indent + before.map(|text| width(text) + 1).sum::<usize>()
    }
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cells: Vec<_> =
            self.cells.iter().filter(|c| !c.is_empty()).map(String::as_str).collect();
        let blank = if self.after_blank { "\n" } else { "" };
        write!(f, "{blank}{}{}", " ".repeat(self.indent), cells.join(" ").trim_end_matches(' '))
    }
}

pub fn of(words: Vec<Word<'_>>) -> Vec<Line> {
    let rows: Vec<_> = words.chunk_by(|_, next| next.breaks == 0).collect();
    let (mut lines, mut hangs, mut in_rule) = (Vec::new(), false, false);
    // Comments wait for the code below them, whose indentation they take.
    let mut comments: Vec<Line> = Vec::new();
    for (index, row) in rows.iter().enumerate() {
        let after_blank = index > 0 && row[0].breaks > 1;
        let mut line = Line { after_blank, cells: cells(row), ..Line::default() };
        line.indent = if row[0].in_mode { INDENT } else { 0 };
        let Some(first) = row.iter().find(|word| word.role != Role::Comment) else {
            comments.push(line);
            continue;
        };
        if first.role.begins_item() {
            in_rule = first.role == Role::RuleName;
            hangs = row[1..]
                .iter()
                .find(|word| word.role != Role::Parameter)
                .is_some_and(|second| second.role == Role::Colon);
            line.starts = Some(family(row, hangs));
            line.indent = if first.in_mode { INDENT } else { 0 };
        } else if in_rule {
            let leads = matches!(first.role, Role::Colon | Role::Operator | Role::Semicolon);
            line.indent = INDENT * (first.depth + usize::from(!hangs)) + if leads { 0 } else { 2 };
            line.hangs = hangs;
        } else {
            line.indent += INDENT;
        }
        if line.starts.is_none() {
            comments.iter_mut().for_each(|c| (c.indent, c.hangs) = (line.indent, line.hangs));
        }
        lines.append(&mut comments);
        lines.push(line);
    }
    lines.append(&mut comments);
    lines
}

fn family(row: &[Word<'_>], has_colon: bool) -> Family {
    match row[0].text {
        _ if has_colon => Family::Rule,
        "%token" | "%skip" => Family::Token,
        "%fragment" => Family::Fragment,
        "%name" => Family::Name,
        "%left" | "%right" | "%nonassoc" | "%precedence" => Family::Precedence,
        _ => Family::Alone,
    }
}

fn cells(row: &[Word<'_>]) -> [String; 4] {
    let mut cells = <[String; 4]>::default();
    let last_arrow = row.iter().rposition(|word| word.role == Role::Arrow);
    // Several alternatives on a line have no one column for their kinds.
    let tail = last_arrow.filter(|&at| {
        at > 0 && row[1..].iter().all(|word| word.role != Role::Operator || word.depth > 0)
    });
    for (index, word) in row.iter().enumerate() {
        let cell = &mut cells[match word.role {
            Role::RuleName | Role::Directive if index == 0 => HEAD,
            Role::Parameter
                if row[0].role == Role::RuleName
                    && row[1..index].iter().all(|it| it.role == Role::Parameter) =>
            {
                HEAD
            }
            Role::Subject if index == 1 && row[0].role == Role::Directive => SUBJECT,
            _ if tail.is_some_and(|tail| index >= tail) => TAIL,
            _ => BODY,
        }];
        if !cell.is_empty() && !word.tight {
            cell.push(' ');
        }
        cell.push_str(word.text);
    }
    cells
}
