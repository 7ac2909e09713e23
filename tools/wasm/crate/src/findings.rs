//! Errors and diagnostics as JSON, in the shapes that `src/findings.ts` declares.

use std::ops::Range;
use std::path::Path;

use serde_json::{Value, json};
use xebnf::{ColumnUnit, Error, LineIndex};
use xebnf_compiler::{Diagnostic, Location};

use crate::offsets::Offsets;

/// Gives the places in one text as JavaScript counts them.
pub struct Places<'t> {
    offsets: Offsets,
    lines: LineIndex<'t>,
}

impl<'t> Places<'t> {
    pub fn of(text: &'t str) -> Self {
        Self { offsets: Offsets::of(text), lines: LineIndex::with_unit(text, ColumnUnit::Utf16) }
    }

    fn place(&self, span: Range<usize>) -> Value {
        let ((line, column), [start, end]) =
            (self.lines.position(span.start), self.offsets.units(span));
        json!({ "start": start, "end": end, "line": line, "column": column })
    }
}

pub fn errors(text: &str, errors: &[Error]) -> String {
    if errors.is_empty() {
        return "[]".into();
    }
    let places = Places::of(text);
    Value::from_iter(errors.iter().map(|it| error(it, &places))).to_string()
}

fn error(error: &Error, places: &Places<'_>) -> Value {
    let notes = error.notes().iter().map(
        |note| json!({ "text": note.text(), "place": note.span().map(|span| places.place(span)) }),
    );
    let edits = error.edits().map(|edits| {
        Value::from_iter(edits.iter().map(|edit| {
            let [start, end] = places.offsets.units(edit.span());
            json!({ "start": start, "end": end, "text": edit.text() })
        }))
    });
    let fields = json!({
        "kind": format!("{:?}", error.kind()).to_lowercase(),
        "message": error.message(),
        "headline": error.headline(),
        "found": error.found(),
        "expected": Value::from_iter(error.expected()),
        "notes": Value::from_iter(notes),
        "edits": edits,
    });
    joined(fields, places.place(error.span()))
}

/// `files` gives the name that the caller has for a path, and the places in that file.
pub fn diagnostic<'p>(
    diagnostic: &Diagnostic,
    files: impl Fn(&Path) -> (String, &'p Places<'p>),
) -> Value {
    let at = |location: &Location<'_>, fields| {
        let (file, places) = files(location.file);
        joined(joined(fields, json!({ "file": file })), places.place(location.span.clone()))
    };
    let related = diagnostic.related().map(|it| at(&it.location, json!({ "message": it.message })));
    let fixes = diagnostic.fixes().map(|fix| {
        let edits = fix.edits.iter().map(|edit| at(&edit.location, json!({ "text": edit.text })));
        json!({ "title": fix.title, "edits": Value::from_iter(edits) })
    });
    let fields = json!({
        "severity": diagnostic.severity().to_string(),
        "code": diagnostic.code().name(),
        "message": diagnostic.message(),
        "help": diagnostic.help(),
        "drawing": diagnostic.draw(false),
        "related": Value::from_iter(related),
        "fixes": Value::from_iter(fixes),
    });
    at(&diagnostic.location(), fields)
}

/// The fields of two objects in one.
fn joined(mut object: Value, more: Value) -> Value {
    if let (Some(object), Value::Object(more)) = (object.as_object_mut(), more) {
        object.extend(more);
    }
    object
}
