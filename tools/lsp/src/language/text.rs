//! The answers for a text in a user's language.

use std::collections::BTreeSet;
use std::ops::Range;

use lsp_types::CompletionItemKind;
use xebnf::{Document, Tree};

use super::scopes::Names;
use super::tags::Tags;
use super::{Language, highlights};
use crate::finding::Site;
use crate::service::{NO_NAME, Paragraph, Service, Suggestion, touches};
use crate::syntax::{self, Coloured, Entry};

pub(crate) struct Text<'a> {
    pub language: &'a Language,
    pub document: &'a Document,
}

/// The places that mean one thing.
struct Meaning {
    /// The one at the cursor.
    own: Range<usize>,
    definitions: Vec<Range<usize>>,
    /// In order, with the definitions.
    all: Vec<Range<usize>>,
    /// Those of the whole text.
    names: Names,
}

impl Language {
    /// Scopes decide for the names that `locals.scm` knows. Tags stand in for them by their spelling alone.
    fn meaning(&self, tree: &Tree<'_>, offset: usize) -> Option<Meaning> {
        let (names, tags) =
            (Names::of(self.locals.as_ref(), tree), Tags::of(self.tags.as_ref(), tree));
        let defined = tags.definitions.iter().map(|(entry, _)| &entry.name);
        let tagged = defined.clone().chain(&tags.references);
        let known = names.at(offset);
        let own = known
            .map(|name| &name.span)
            .or_else(|| tagged.clone().find(|span| touches(span, offset)))?;
        let is_alike =
            |span: &&Range<usize>| tree.text()[(*span).clone()] == tree.text()[own.clone()];
        let mut all: Vec<_> = match known {
            Some(known) => {
                let bound = names.all.iter().filter(|name| name.binding == known.binding);
                bound.map(|name| &name.span).filter(is_alike).cloned().collect()
            }
            None => tagged
                .filter(is_alike)
                .filter(|span| names.exactly(span).is_none())
                .cloned()
                .collect(),
        };
        all.sort_by_key(|span| span.start);
        let defined = BTreeSet::from_iter(defined.map(|span| span.start));
        let defines = |span: &&Range<usize>| {
            defined.contains(&span.start)
                || names.exactly(span).is_some_and(|name| name.defines.is_some())
        };
        Some(Meaning {
            own: own.clone(),
            definitions: all.iter().filter(defines).cloned().collect(),
            all,
            names,
        })
    }
}

impl Text<'_> {
    fn meaning(&self, offset: usize) -> Option<Meaning> {
        self.language.meaning(self.document.tree(), offset)
    }

    fn renamed(&self, offset: usize) -> Result<Meaning, String> {
        let meaning = self.meaning(offset).ok_or(NO_NAME)?;
        let (Meaning { own, definitions, names, .. }, text) = (&meaning, self.document.text());
        let word = &text[own.clone()];
        if definitions.is_empty() {
            return Err(format!("`{word}` is not defined in this file"));
        }
        if self.language.locals.is_some() && names.exactly(own).is_none() {
            return Err(format!(
                "`{word}` has no scope, so its uses can't be told from those of another `{word}`"
            ));
        }
        if let Some(unseen) = names.unseen_use(text, definitions, word) {
            let (line, _) = xebnf::LineIndex::new(text).position(unseen.start);
            return Err(format!(
                "line {line} may use `{word}` in a way that a rename can't follow"
            ));
        }
        Ok(meaning)
    }
}

fn sites(spans: Vec<Range<usize>>) -> Vec<Site> {
    spans.into_iter().map(Site::from).collect()
}

impl Service for Text<'_> {
    fn tree(&self) -> Option<&Tree<'_>> {
        Some(self.document.tree())
    }

    fn colours(&self, span: Range<usize>) -> Vec<Coloured> {
        let (Language { highlights, locals, .. }, tree) = (self.language, self.document.tree());
        match highlights {
            Some(query) => {
                highlights::colours(query, tree, span, &Names::of(locals.as_ref(), tree))
            }
            None => syntax::guess(tree, span),
        }
    }

    fn outline(&self) -> Vec<Entry> {
        let tags = Tags::of(self.language.tags.as_ref(), self.document.tree());
        tags.definitions.into_iter().map(|(entry, _)| entry).collect()
    }

    fn definitions(&self, offset: usize) -> Vec<Site> {
        sites(self.meaning(offset).map(|meaning| meaning.definitions).unwrap_or_default())
    }

    fn references(&self, offset: usize) -> Vec<Site> {
        sites(self.meaning(offset).map(|meaning| meaning.all).unwrap_or_default())
    }

    fn renamable(&self, offset: usize) -> Result<Range<usize>, String> {
        self.renamed(offset).map(|meaning| meaning.own)
    }

    /// It tries the new text: its tokens must be of the same kinds, and its names must be bound alike.
    fn rename(&self, offset: usize, name: &str) -> Result<Vec<Site>, String> {
        let (Meaning { all: spans, names, .. }, old) =
            (self.renamed(offset)?, self.document.tree());
        let (mut text, mut done) = (String::new(), 0);
        for span in &spans {
            text.extend([old.text().get(done..span.start).unwrap_or_default(), name]);
            done = span.end;
        }
        text.push_str(&old.text()[done..]);
        let new = self.language.parser.parse(&text);
        if !old.leaves().map(|leaf| leaf.kind()).eq(new.leaves().map(|leaf| leaf.kind())) {
            return Err(format!("`{name}` is no name in {}", self.language.name));
        }
        let scopes =
            Vec::from_iter(spans.iter().filter_map(|span| names.exactly(span)?.defines.as_ref()));
        let mut alike = names
            .all
            .iter()
            .filter(|it| old.text()[it.span.clone()] == *name && !spans.contains(&it.span));
        let is_taken =
            alike.any(|it| it.defines.as_ref().is_some_and(|scope| scopes.contains(&scope)));
        let is_bound_alike = self.language.meaning(&new, spans[0].start).is_some_and(|meaning| {
            let [before, after] =
                [&names, &meaning.names].map(|it| it.all.iter().map(|name| name.binding));
            meaning.all.len() == spans.len() && before.eq(after)
        });
        if is_taken || !is_bound_alike {
            return Err(format!("`{name}` would be confused with another `{name}` in this file"));
        }
        Ok(sites(spans))
    }

    /// The first line of the definition, and its `@doc`.
    fn hover(&self, offset: usize) -> Option<(Range<usize>, Vec<Paragraph>)> {
        const MOST_AROUND: usize = 120;
        let (meaning, text) = (self.meaning(offset)?, self.document.text());
        let name = meaning.definitions.first()?;
        let is_in_line = |c: &char| !matches!(c, '\n' | '\r');
        let before = text[..name.start].chars().rev().take(MOST_AROUND).take_while(is_in_line);
        let line = text[name.start - before.map(char::len_utf8).sum::<usize>()..].chars();
        let line = String::from_iter(line.take(2 * MOST_AROUND).take_while(is_in_line));
        let tags = Tags::of(self.language.tags.as_ref(), self.document.tree());
        let doc =
            tags.definitions.into_iter().find(|(entry, _)| entry.name == *name).and_then(|it| it.1);
        let doc = doc.map(|doc| Paragraph::Prose(text[doc].into()));
        Some((
            meaning.own,
            [Paragraph::Code("", line.trim().into())].into_iter().chain(doc).collect(),
        ))
    }

    /// The literals that can come, and the text's own words of each other kind that can.
    fn completions(&self, offset: usize) -> (Range<usize>, Vec<Suggestion>) {
        let (parser, tree) = (&self.language.parser, self.document.tree());
        let completions = self.document.completions(offset);
        let typed = completions.first().map_or(offset, |first| first.span().start)..offset;
        let kinds = Vec::from_iter(completions.iter().map(|completion| completion.kind()));
        let literals = kinds
            .iter()
            .filter_map(|&kind| parser.literal(kind))
            .filter(|it| !it.trim().is_empty());
        let literal = |text: &str| match text.contains(char::is_alphabetic) {
            true => (text.into(), CompletionItemKind::KEYWORD),
            false => (text.into(), CompletionItemKind::OPERATOR),
        };
        let words = tree.root().descendants().filter(|node| {
            node.is_token()
                && kinds.contains(&node.kind())
                && parser.literal(node.kind()).is_none()
                && !touches(&node.span(), offset)
        });
        let words = BTreeSet::from_iter(
            words.map(|token| token.text()).filter(|text| syntax::is_word(text)),
        );
        let words = words.into_iter().map(|word| (word.into(), CompletionItemKind::TEXT));
        (typed, literals.map(literal).chain(words).collect())
    }
}
