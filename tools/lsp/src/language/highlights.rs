//! Colours from `highlights.scm`.

use std::collections::HashMap;
use std::ops::Range;

use xebnf::Tree;
use xebnf_query::Query;

use super::directives;
use super::scopes::Names;
use crate::syntax::{Colour, Coloured, flatten};

/// Of two captures of one node the later pattern wins. A reference to a local has the colour of its
/// definition, where it would be a plain variable.
pub(super) fn colours(
    query: &Query,
    tree: &Tree<'_>,
    span: Range<usize>,
    names: &Names,
) -> Vec<Coloured> {
    let colours = Vec::from_iter(query.capture_names().iter().map(|name| Colour::of(name)));
    let shuns_locals =
        |pattern| directives(query, pattern, "is-not?").any(|words| words == ["local"]);
    let shuns_locals = Vec::from_iter((0..query.pattern_count()).map(shuns_locals));
    let definition = |span: &Range<usize>| names.definition_of(names.exactly(span)?);
    // The definitions of the names in `span` may stand before it.
    let start =
        names.within(&span).filter_map(|name| names.definition_of(name)).map(|it| it.start).min();
    let searched = start.unwrap_or(span.start).min(span.start)..span.end;
    let Ok(matches) = query.search(tree.root()).within(searched).run() else { return Vec::new() };

    let mut winners = Vec::<(Range<usize>, Option<Colour>)>::new();
    for capture in matches.captures() {
        let (span, colour) = (capture.span(), colours[capture.index()]);
        // A name that stands for no colour, such as a predicate's `@_x`, covers nothing.
        let covers = colour.is_some() || capture.name() == "none";
        if covers && !(shuns_locals[capture.pattern()] && definition(&span).is_some()) {
            winners.pop_if(|last| last.0 == span);
            winners.push((span, colour));
        }
    }
    let (plain, by_span) =
        (Colour::of("variable"), HashMap::<_, _>::from_iter(winners.iter().cloned()));
    flatten(winners.into_iter().map(|(span, own)| {
        let inherited =
            definition(&span).filter(|_| own == plain).and_then(|it| *by_span.get(&it)?);
        (span, inherited.or(own))
    }))
}
