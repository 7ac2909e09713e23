//! What Coco/R's scanners do beyond the longest match.
//!
//! They look for a comment before any token, and they read a CR without an LF after it as an LF.

use super::super::super::loader::PendingLint;
use super::super::characters;
use super::super::expression::{Expr, Shape};
use super::super::{Read, Reader, id, item, lit};
use crate::ast::{Term, Value};
use crate::base::collections::Map;
use crate::base::source::Span;
use crate::diagnostic::catalogue::foreign as catalogue;

/// Makes each literal that begins with one of the comments' `openers` a token that never comes.
pub(super) fn prefer_comments(
    reader: &mut Reader<'_>,
    items: &mut Vec<Term>,
    openers: &[(String, Span)],
) {
    let opened = |literal: &Term| {
        let text = literal.leaf("Lit")?;
        Some((text.to_owned(), openers.iter().find(|opener| text.starts_with(&opener.0))?.1))
    };
    let (mut names, mut added) = (Map::default(), Vec::new());
    let mut never = |reader: &mut Reader<'_>, literal: &Term, name: Option<&Term>| {
        let (text, comment) = opened(literal)?;
        let name = names.entry(text.clone()).or_insert_with(|| {
            let fault = catalogue::opens_comment(&text, literal.span, comment);
            reader.doubts.push(PendingLint { fault, rule: String::new(), once: false });
            let name =
                name.cloned().unwrap_or_else(|| id(reader.names.fresh("UNSEEN"), literal.span));
            added.extend([
                item("Never", [name.clone()]),
                item("Name", [name.clone(), lit(&text, literal.span)]),
            ]);
            name
        });
        Some(Term { value: Value::clone(&name.value), span: literal.span })
    };
    items.retain(|item| match (item.head(), item.items()) {
        (Some("Token"), [name, literal]) => never(reader, literal, Some(name)).is_none(),
        (Some("Token"), [literal]) => never(reader, literal, None).is_none(),
        _ => true,
    });
    let mut work: Vec<_> = items.iter_mut().filter(|item| item.is("Rule")).collect();
    while let Some(term) = work.pop() {
        match never(reader, term, None) {
            Some(name) => *term = name,
            None => work.extend(term.items_mut()),
        }
    }
    items.extend(added);
}

fn has(expr: &Expr, character: char) -> bool {
    expr.leaves().iter().any(|leaf| match &leaf.shape {
        Shape::Text(text) => text.contains(character),
        Shape::Chars(set) => characters::contains(set, character),
        _ => false,
    })
}

/// Whether a token spells a CR, so that the grammar tells it from an LF itself.
pub(super) fn spells_cr(token: &Expr) -> bool {
    token.leaves().iter().any(|leaf| has(leaf, '\r') && !has(leaf, 'a'))
}

/// Lets any line break stand for the LFs of a token that knows no CR, and says whether it has one.
pub(super) fn widen_line_feeds(token: &mut Expr) -> Read<bool> {
    if has(token, '\r') || !has(token, '\n') {
        return Ok(false);
    }
    token.rewrite(&mut |leaf| {
        let text = |text: &str| Expr { shape: Shape::Text(text.into()), span: leaf.span };
        let is_single = !matches!(&leaf.shape, Shape::Text(text) if text != "\n");
        Ok((is_single && has(leaf, '\n'))
            .then(|| Shape::Choice(vec![leaf.clone(), text("\r\n"), text("\r")])))
    })?;
    Ok(true)
}

/// Writes `name` for the literal LF, whose token it is.
pub(super) fn name_line_feeds(body: &mut Expr, name: &str) -> Read<()> {
    body.rewrite(&mut |leaf| {
        Ok(matches!(&leaf.shape, Shape::Text(text) if text == "\n")
            .then(|| Shape::Name(name.into())))
    })
}
