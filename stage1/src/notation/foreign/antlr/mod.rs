//! Turns the trees of `grammars/antlr.ebnf` into a description's items.
//!
//! The engine is `glr`, whose order of trees is the one in which ANTLR decides. [`file`] gathers the
//! rules of all files, [`rules`] reads those of the parser, and [`lexer`] and [`tokens`] the others.

mod file;
mod lexer;
mod rules;
mod text;
mod tokens;

use std::collections::HashSet;

use super::names::Names;
use super::{Read, Reader, end, entries, id, item, start, visit_mut};
use crate::ast::{END, NEVER, Term};
use crate::base::collections::{Map, Set};
use crate::base::source::Span;
use crate::diagnostic::Code;
use crate::diagnostic::catalogue::foreign::{self as catalogue, Passed};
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
    let start = choose_start(reader, &parser.items);
    let mut rules = [parser.items, parser.loops].concat();
    let mut written = Vec::from_iter(lexer.iter().map(|rule| rule.name().to_owned()));
    visit_mut(&mut rules, &mut |term| written.extend(term.leaf("Id").map(str::to_owned)));
    written.extend(declared.iter().filter_map(|name| name.leaf("Id").map(str::to_owned)));
    reader.names = Names::new(written.iter().map(String::as_str));

    let mut known: Set<_> = declared
        .iter()
        .chain(lexer.iter().map(|rule| &rule.name))
        .filter_map(|it| Some(it.leaf("Id")?.to_owned()))
        .collect();
    let lexer = Lexer::new(reader, lexer, ignore_case)?;
    let (literals, used) = name_tokens(&mut rules, &lexer.aliases(), ignore_case);
    let fallbacks = lexer.fallbacks();
    let (fragments, entries) = lexer.entries(reader, &used.keys().cloned().collect())?;
    let scanned: Set<_> =
        entries.iter().filter_map(|entry| Some(entry.token.leaf("Id")?.to_owned())).collect();

    let span = Span::new(own, 0..0);
    let mut items =
        vec![item("Engine", [id("glr", span)]), item("Lenient", []), entries::allow(&ALLOWED)];
    items.extend(ignore_case.then(|| item("IgnoreCase", [])));
    items.extend(start.map(|start| item("Start", [start])));
    items.extend(fragments);
    items.extend(literals.into_iter().map(|literal| item("Token", [literal])));
    items.extend(entries::declare(entries, &modes, fallbacks));
    known.insert(NEVER.into());
    for (name, span) in used.into_iter().filter(|(name, _)| !scanned.contains(name)) {
        if !known.contains(&name) {
            reader.pass_over(Passed::Undefined, span);
        }
        items.push(item("Never", [id(name, span)]));
    }
    items.extend(rules);
    make_room_for_kinds(reader, &mut items);
    end::settle(reader, &mut items, &HashSet::from([END.to_owned()]));
    Ok(items)
}

/// Puts names for the literals that lexer rules define. Gives the other literals, and the names of
/// the tokens that rules use.
fn name_tokens(
    rules: &mut [Term],
    aliases: &Map<String, String>,
    ignore_case: bool,
) -> (Vec<Term>, Map<String, Span>) {
    let (mut literals, mut used, mut others) = (Map::default(), Map::default(), Set::default());
    visit_mut(rules, &mut |term| {
        // The names of kinds and labels come after the term that holds them.
        match (term.head(), term.items()) {
            (Some("Kind"), [_, name]) | (Some("Label"), [name, _]) => _ = others.insert(name.span),
            _ => {}
        }
        if let Some(text) = term.leaf("Lit") {
            match aliases.get(text) {
                Some(name) => *term = id(name, term.span),
                None => {
                    _ = literals
                        .entry(if ignore_case { text.to_lowercase() } else { text.into() })
                        .or_insert_with(|| term.clone())
                }
            }
        }
        if let Some(name) =
            term.leaf("Id").filter(|name| name.starts_with(char::is_uppercase) && *name != END)
            && !others.contains(&term.span)
        {
            used.entry(name.to_owned()).or_insert(term.span);
        }
    });
    (literals.into_values().collect(), used)
}

/// Kinds and tokens share their names here, so a token that is called as a `# Label` is gets a number.
fn make_room_for_kinds(reader: &mut Reader<'_>, items: &mut [Term]) {
    let (mut kinds, mut kept, mut renamed) = (Set::default(), Set::default(), Map::default());
    visit_mut(items, &mut |term| {
        if let (true, [_, name]) = (term.is("Kind"), term.items()) {
            kinds.extend(
                name.leaf("Id")
                    .filter(|name| name.starts_with(char::is_uppercase))
                    .map(str::to_owned),
            );
            kept.insert(name.span);
        }
    });
    let mut is_kept = false;
    visit_mut(items, &mut |term| {
        let is_other = std::mem::replace(
            &mut is_kept,
            ["Label", "Fragment", "Mode", "Push", "Switch"].iter().any(|&it| term.is(it)),
        );
        if let Some(name) = term
            .leaf("Id")
            .filter(|name| kinds.contains(*name) && !is_other && !kept.contains(&term.span))
        {
            *term = id(
                &*renamed.entry(name.to_owned()).or_insert_with(|| reader.names.fresh(name)),
                term.span,
            );
        }
    });
}

/// The rule that ends in `EOF`, or else the start that a specification would have.
fn choose_start(reader: &mut Reader<'_>, rules: &[Term]) -> Option<Term> {
    fn named<'t>(term: &'t Term, found: &mut Vec<&'t str>) {
        match term.items() {
            [_, body] if term.is("Label") => named(body, found),
            parts => {
                found.extend(term.leaf("Id"));
                parts.iter().for_each(|part| named(part, found));
            }
        }
    }
    fn ends(body: &Term, always: bool) -> bool {
        match (body.head().unwrap_or_default(), body.items()) {
            ("Seq", [.., last]) | ("Kind" | "Operator", [last, _]) => ends(last, always),
            ("Opt", [last]) => !always && ends(last, always),
            ("Alt", arms) if always => arms.iter().all(|arm| ends(arm, always)),
            ("Alt", arms) => arms.iter().any(|arm| ends(arm, always)),
            _ => body.leaf("Id") == Some(END),
        }
    }
    let places: Map<_, _> =
        rules.iter().zip(0..).map(|(rule, at)| (rule.items()[0].leaf("Id"), at)).collect();
    let uses = |rule: &Term| {
        let mut names = Vec::new();
        named(&rule.items()[1], &mut names);
        names.into_iter().filter_map(|name| places.get(&Some(name)).copied()).collect()
    };
    let uses: Vec<Vec<u32>> = rules.iter().map(uses).collect();
    let is_used: Set<_> = (0..)
        .zip(&uses)
        .flat_map(|(user, used)| used.iter().filter(move |&&it| it != user))
        .collect();
    let ending =
        (0..rules.len()).filter(|&at| ends(&rules[at].items()[1], is_used.contains(&(at as u32))));
    let ending = Vec::from_iter(ending);
    let start = start::widest(&uses, &ending).or_else(|| start::choose(&uses, |_| true))?;
    let name = rules[start].items()[0].clone();
    if ending.len() != 1 {
        reader.guesses.push(catalogue::guessed_antlr_start(
            name.leaf("Id")?,
            !ending.is_empty(),
            name.span,
        ));
    }
    Some(name)
}
