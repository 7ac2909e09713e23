//! Reads and prints descriptions as JSON.
//!
//! Only arrays and strings can occur, and each term needs its place, so a general JSON library
//! would cost users build time and still not do the job.

use xebnf::image::quoted;

use crate::ast::{Term, Value};
use crate::base::limits::MAX_DEPTH;
use crate::base::source::{FileId, Span};
use crate::diagnostic::Fault;
use crate::diagnostic::catalogue::reading;

const LINE_WIDTH: usize = 100;

/// Reads `["Parser", ITEM…]`, and returns the items. Their shape is not checked here.
pub(crate) fn read(text: &str, file: FileId) -> Result<Vec<Term>, Box<Fault>> {
    let mut reader = Reader { text, file, at: 0 };
    let root = reader.term(0)?;
    if reader.peek().is_some() {
        return Err(reader.expected("the end of the description"));
    }
    match root.value {
        Value::List(head, items) if head == "Parser" => Ok(items),
        _ => {
            Err(reading::bad_description(root.span, "an array that starts with \"Parser\"").into())
        }
    }
}

struct Reader<'t> {
    text: &'t str,
    file: FileId,
    at: usize,
}

impl Reader<'_> {
    fn term(&mut self, depth: usize) -> Result<Term, Box<Fault>> {
        self.peek();
        let start = self.at;
        if !self.take(b'[') {
            let text = self.string("a string or an array")?;
            return Ok(Term::new_text(text, Span::new(self.file, start..self.at)));
        }
        if depth > MAX_DEPTH {
            return Err(reading::too_deep(Span::new(self.file, start..self.at)).into());
        }
        let head = self.string("a string, which is the array's head")?;
        let mut items = Vec::with_capacity(1);
        while self.take(b',') {
            items.push(self.term(depth + 1)?);
        }
        if !self.take(b']') {
            return Err(self.expected("`,` or `]`"));
        }
        Ok(Term::new_list(head, items, Span::new(self.file, start..self.at)))
    }

    fn string(&mut self, expected: &str) -> Result<String, Box<Fault>> {
        if !self.take(b'"') {
            return Err(self.expected(expected));
        }
        let mut out = String::new();
        loop {
            let rest = &self.text[self.at..];
            let plain = rest.find(|c| matches!(c, '"' | '\\' | '\0'..' ')).unwrap_or(rest.len());
            out.push_str(&rest[..plain]);
            self.at += plain;
            match rest.as_bytes().get(plain) {
                Some(b'"') => break self.at += 1,
                Some(b'\\') => {
                    let escape = escape(&rest[plain..]);
                    let (c, length) = escape.ok_or_else(|| self.expected("a JSON escape"))?;
                    out.push(c);
                    self.at += length;
                }
                _ => return Err(self.expected("the string's closing `\"`")),
            }
        }
        Ok(out)
    }

    fn peek(&mut self) -> Option<u8> {
        let bytes = self.text.as_bytes();
        while matches!(bytes.get(self.at), Some(b' ' | b'\t' | b'\n')) {
            self.at += 1;
        }
        bytes.get(self.at).copied()
    }

    fn take(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.at += usize::from(found);
        found
    }

    fn expected(&self, what: &str) -> Box<Fault> {
        let width = self.text[self.at..].chars().next().map_or(0, char::len_utf8);
        reading::bad_description(Span::new(self.file, self.at..self.at + width), what).into()
    }
}

/// The character that the escape at the start of `text` means, and the escape's length.
fn escape(text: &str) -> Option<(char, usize)> {
    let unit = |at: usize| {
        let digits = text.get(at..at + 6)?.strip_prefix("\\u").filter(|d| !d.starts_with('+'))?;
        u16::from_str_radix(digits, 16).ok()
    };
    if let Some(first) = unit(0) {
        let c = char::decode_utf16([first].into_iter().chain(unit(6))).next()?.ok()?;
        return Some((c, 6 * c.len_utf16()));
    }
    let at = r#""\/bfnrt"#.find(text.chars().nth(1)?)?;
    Some((char::from(b"\"\\/\x08\x0c\n\r\t"[at]), 2))
}

/// Prints on one line what fits; otherwise a first name stays beside the head, and every other
/// item gets a line, so that a small change of the grammar is a small diff.
pub(crate) fn print(root: &Term) -> String {
    let mut out = String::new();
    print_at(root, 0, &mut out);
    out + "\n"
}

fn print_at(term: &Term, indent: usize, out: &mut String) {
    let (Value::Text(text) | Value::List(text, _)) = &term.value;
    if term.text().is_some() {
        return out.push_str(&quoted(text));
    }
    let is_leaf = term.leaf(text).is_some();
    let fits =
        is_leaf || indent > 0 && room_after(term, LINE_WIDTH.saturating_sub(indent)).is_some();
    out.push('[');
    out.push_str(&quoted(text));
    for (index, item) in term.items().iter().enumerate() {
        if fits || index == 0 && item.is("Id") {
            out.push_str(", ");
        } else {
            out.push_str(",\n");
            out.push_str(&" ".repeat(indent + 1));
        }
        print_at(item, indent + 1, out);
    }
    out.push(']');
}

/// What is left of `room` once `term` is printed on one line.
fn room_after(term: &Term, room: usize) -> Option<usize> {
    let (Value::Text(text) | Value::List(text, _)) = &term.value;
    room.checked_sub(text.len())?;
    let brackets = if term.text().is_some() { 0 } else { 2 };
    let room = room.checked_sub(quoted(text).len() + brackets)?;
    term.items().iter().try_fold(room, |room, item| room_after(item, room.checked_sub(2)?))
}
