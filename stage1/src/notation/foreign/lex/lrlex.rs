//! Turns a tree of `grammars/lrlex.ebnf` into a scanner. Its patterns are the regexes of Rust.

use std::collections::HashMap;

use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Class, Dot, Hir, HirKind, Look, Repetition};
use xebnf::Node;

use super::super::expression::{Expr, Shape};
use super::super::{Read, Reader, characters, item};
use super::{Outcome, Pattern, Rule, Scanner, join, pattern, split_conditions};
use crate::ast::Term;
use crate::base::limits::MAX_NESTING;
use crate::base::source::Span;
use crate::diagnostic::catalogue::foreign::Passed;
use crate::diagnostic::catalogue::scanners as catalogue;
use crate::notation::Notation;

pub(in crate::notation) fn read(reader: &mut Reader<'_>) -> Read<Vec<Term>> {
    let tree = reader.parse(Notation::Lrlex, reader.text)?;
    reader.accept(Notation::Lrlex, &tree)?;
    let (mut scanner, mut settings) = (Scanner::default(), Vec::new());
    for node in tree.root().children() {
        match node.name() {
            "SETTINGS" => settings = node.text().split(['{', ',', '}']).map(str::trim).collect(),
            "DIRECTIVE" if !scanner.declare(node.text(), reader.span(node)) => {
                reader.pass_over(Passed::Setting, reader.span(node))
            }
            "RULE"
                if node.text().starts_with("//")
                    && settings.contains(&"allow_wholeline_comments") => {}
            "RULE" => scanner.rules.push(rule(reader, &scanner, node, &settings)?),
            _ => {}
        }
    }
    join::tokens(reader, scanner)
}

fn rule(
    reader: &mut Reader<'_>,
    scanner: &Scanner,
    node: Node<'_>,
    settings: &[&str],
) -> Read<Rule> {
    let span = reader.span(node);
    let (written, made) =
        node.text().rsplit_once([' ', '\t']).ok_or_else(|| catalogue::no_token_name(span))?;
    let (change, name) =
        made.strip_prefix('<').and_then(|rest| rest.split_once('>')).unwrap_or(("", made));
    let outcome = match name {
        ";" | "\"\"" | "''" => Outcome::Skip,
        _ if name.len() > 2
            && ['"', '\''].iter().any(|&it| name.starts_with(it) && name.ends_with(it)) =>
        {
            Outcome::Quoted(characters::inside(name).into())
        }
        _ => return Err(catalogue::no_token_name(span).into()),
    };
    let target = |name| Ok::<_, Box<_>>(super::id(&scanner.modes(&[name], span)?[0], span));
    let changes = match change.split_at_checked(1) {
        _ if change.is_empty() => Vec::new(),
        Some(("+", mode)) => vec![item("Push", [target(mode)?])],
        Some(("-", _)) => vec![Term::new_list("Pop", Vec::new(), span)],
        _ => vec![item("Switch", [target(change)?])],
    };
    let trimmed = written.trim_end();
    let is_escaped = trimmed.chars().rev().take_while(|&c| c == '\\').count() % 2 == 1;
    let (conditions, regex) =
        split_conditions(written.get(..trimmed.len() + usize::from(is_escaped)).unwrap_or(trimmed));
    Ok(Rule {
        modes: scanner.modes(&conditions, span)?,
        pattern: regex_of(reader, regex, settings, span)?,
        outcome,
        changes,
        span,
    })
}

fn regex_of(reader: &mut Reader<'_>, regex: &str, settings: &[&str], span: Span) -> Read<Pattern> {
    // `\<` and `\>` are plain characters to grmtools.
    let regex = regex.split(r"\\").map(|part| part.replace(r"\<", "<").replace(r"\>", ">"));
    let hir = ParserBuilder::new()
        .nest_limit(MAX_NESTING as u32)
        .octal(true)
        .multi_line(true)
        .dot_matches_new_line(!settings.contains(&"!dot_matches_new_line"))
        .case_insensitive(settings.contains(&"case_insensitive"))
        .build()
        .parse(&Vec::from_iter(regex).join(r"\\"))
        .map_err(|error| {
            catalogue::bad_pattern(
                error.to_string().lines().last().unwrap_or_default().trim_start_matches("error: "),
                span,
            )
        })?;
    let mut parts = if let HirKind::Concat(parts) = hir.kind() {
        &parts[..]
    } else {
        std::slice::from_ref(&hir)
    };
    // A rule is matched against the rest of the text, so `^` always holds.
    if *parts[0].kind() == HirKind::Look(Look::StartLF) {
        parts = &parts[1..];
    }
    let line_end = parts.last().is_some_and(is_line_end)
        && !matches!(parts, [.., before, _] if rest_of_line(before, span).is_some());
    let mut body = sequence(reader, &parts[..parts.len() - usize::from(line_end)], span)?;
    if line_end && body.descendants().any(|expr| matches!(expr.shape, Shape::Lazy(_))) {
        return Err(
            catalogue::bad_pattern("before a `$`, only a last `.*?` can be lazy", span).into()
        );
    }
    // The first way to match wins. Only where nothing but single characters repeats is that always the longest.
    let has_ways = |expr: &Expr| match &expr.shape {
        Shape::Repeat(_, inside) | Shape::Count(_, inside) => {
            inside.as_set(&HashMap::new()).is_none()
        }
        shape => matches!(shape, Shape::Choice(_)),
    };
    if !line_end && body.descendants().any(has_ways) {
        body = Expr { shape: Shape::Lazy(body.into()), span };
    }
    Ok(Pattern { line_end, ..body.into() })
}

fn is_line_end(hir: &Hir) -> bool {
    *hir.kind() == HirKind::Look(Look::EndLF)
}

/// What `.*?` matches before a `$`.
fn rest_of_line(hir: &Hir, span: Span) -> Option<Expr> {
    let HirKind::Repetition(repeat @ Repetition { greedy: false, max: None, .. }) = hir.kind()
    else {
        return None;
    };
    let body = Expr { shape: Shape::Chars(characters::others("\n")), span };
    [Dot::AnyChar, Dot::AnyCharExceptLF]
        .map(Hir::dot)
        .contains(&repeat.sub)
        .then(|| pattern::repeated(body, (repeat.min, None)))
}

fn sequence(reader: &mut Reader<'_>, mut parts: &[Hir], span: Span) -> Read<Expr> {
    let mut last = None;
    if let [others @ .., before, end] = parts
        && is_line_end(end)
        && let Some(rest) = rest_of_line(before, span)
    {
        (parts, last) = (others, Some(Ok(rest)));
    }
    let parts = parts.iter().map(|part| expression(reader, part, span)).chain(last);
    Ok(Expr::joined(Shape::Sequence, parts.collect::<Read<_>>()?, span))
}

fn expression(reader: &mut Reader<'_>, hir: &Hir, span: Span) -> Read<Expr> {
    reader.count(1, span)?;
    let shape = match hir.kind() {
        HirKind::Empty => Shape::EMPTY,
        HirKind::Literal(text) => Shape::Text(String::from_utf8_lossy(&text.0).into()),
        HirKind::Class(Class::Unicode(set)) => Shape::Chars(set.clone()),
        HirKind::Class(Class::Bytes(set)) => {
            Shape::Chars(set.to_unicode_class().unwrap_or_else(characters::Set::empty))
        }
        HirKind::Look(_) => {
            return Err(
                catalogue::bad_pattern("an assertion can only be a `$` at the end", span).into()
            );
        }
        HirKind::Capture(group) => return expression(reader, &group.sub, span),
        HirKind::Concat(parts) => return sequence(reader, parts, span),
        HirKind::Alternation(arms) => Shape::Choice(
            arms.iter().map(|arm| expression(reader, arm, span)).collect::<Read<_>>()?,
        ),
        HirKind::Repetition(repeat) => {
            let repeated =
                pattern::repeated(expression(reader, &repeat.sub, span)?, (repeat.min, repeat.max));
            if repeat.greedy { repeated.shape } else { Shape::Lazy(repeated.into()) }
        }
    };
    Ok(Expr { shape, span })
}
