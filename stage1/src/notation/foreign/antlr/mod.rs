//! Turns the trees of `grammars/antlr.ebnf` into a description's items.
//!
//! The engine is `glr`, whose order of trees is the one in which ANTLR decides. [`file`] gathers the
//! rules of all files, [`rules`] reads those of the parser, and [`lexer`] and [`tokens`] the others.

mod file;
mod lexer;
mod naming;
mod rules;
mod start;
mod text;
mod tokens;

use std::collections::HashSet;

use super::names::Names;
use super::{Read, Reader, end, entries, id, item, visit_mut};
use crate::ast::{END, NEVER, Term};
use crate::base::collections::Set;
use crate::base::source::Span;
use crate::diagnostic::Code;
use crate::diagnostic::catalogue::foreign::Passed;
use file::Files;
use tokens::Lexer;

/// What is no fault to ANTLR, and how its grammars are written.
const ALLOWED: [Code; 8] = [
    Code::Ambiguous,
    Code::UnreachableRule,
    Code::UnusedToken,
    Code::NeedlessOption,
    Code::EmptyRepeat,
    Code::ShadowedToken,
    Code::TokenConflict,
    Code::HiddenLineBreak,
];

pub(in crate::notation) fn read(reader: &mut Reader<'_>) -> Read<Vec<Term>> {
    let (mut files, own) = (Files::default(), reader.file);
    files.read(reader, own, None, 0)?;
    let Files { parser, lexer, modes, declared, ignore_case, .. } = files;
    let start = start::choose(reader, &parser.items);
    let mut rules = [parser.items, parser.loops].concat();
    let mut written = Vec::from_iter(lexer.iter().map(|rule| rule.name().to_owned()));
    visit_mut(&mut rules, &mut |term| written.extend(term.leaf("Id").map(str::to_owned)));
    written.extend(declared.iter().filter_map(|name| name.leaf("Id").map(str::to_owned)));
    reader.names = Names::new(written.iter().map(String::as_str));

    let name = |term: &Term| term.leaf("Id").unwrap_or_default().to_owned();
    let defined: Set<_> = lexer.iter().map(|rule| name(&rule.name)).collect();
    let declared: Set<_> = declared.iter().map(name).chain([NEVER.into()]).collect();
    let lexer = Lexer::new(reader, lexer, ignore_case)?;
    let (literals, used) = naming::name_tokens(&mut rules, &lexer.aliases(), ignore_case);
    let fallbacks = lexer.fallbacks();
    let (fragments, entries) = lexer.entries(reader, &used.keys().cloned().collect())?;
    let scanned: Set<_> = entries.iter().map(|entry| name(&entry.token)).collect();

    let span = Span::new(own, 0..0);
    let mut items =
        vec![item("Engine", [id("glr", span)]), item("Lenient", []), entries::allow(&ALLOWED)];
    items.extend(ignore_case.then(|| item("IgnoreCase", [])));
    items.extend(start.map(|start| item("Start", [start])));
    items.extend(fragments);
    items.extend(literals.into_iter().map(|literal| item("Token", [literal])));
    items.extend(entries::declare(entries, &modes, fallbacks));
    for (name, span) in used.into_iter().filter(|(name, _)| !scanned.contains(name)) {
        if defined.contains(&name) {
            reader.pass_over(Passed::Unseen, span);
        } else if !declared.contains(&name) {
            reader.pass_over(Passed::Undefined, span);
        }
        items.push(item("Never", [id(name, span)]));
    }
    items.extend(rules);
    naming::make_room_for_kinds(reader, &mut items);
    end::settle(reader, &mut items, &HashSet::from([END.to_owned()]));
    Ok(items)
}
