//! Reads a grammar's file and those that it extends, and makes one description of them.
//!
//! Bases are read first, in the order written, and each file is laid over all that came before it.
//! Scanners come after the other bases, since they define the tokens of those.
//! A file that is reached twice is read once, so two dialects of one base can be combined.

use std::io;
use std::path::{Path, PathBuf};

use crate::base::collections::distinct;
use xebnf::Parser;

use super::decode::decode;
use super::{Notation, Reader, ebnf, inherit, json, levels, nesting};
use crate::ast::Term;
use crate::base::collections::Map;
use crate::base::collections::Set;
use crate::base::limits::MAX_NESTING;
use crate::base::source::{FileId, Sources, Span};
use crate::diagnostic::catalogue::reading;
use crate::diagnostic::{Code, Fault};

/// A warning about how a rule is written. It waits for the whole grammar's `%allow`s.
pub(super) struct PendingLint {
    pub fault: Fault,
    pub rule: String,
    /// Whether one warning like it is enough for its file.
    pub once: bool,
}

/// Gives the bytes of a grammar's files.
pub type Provider<'p> = &'p dyn Fn(&Path) -> io::Result<Vec<u8>>;

/// All that reading a grammar gives.
pub(crate) struct Loaded {
    /// With an error among `faults`, it has only the items that could be read.
    pub root: Term,
    pub faults: Vec<Fault>,
    pub guesses: Vec<Fault>,
    pub sources: Sources,
}

pub(crate) struct Loader<'p> {
    pub(super) provider: Provider<'p>,
    /// Stands in for every snapshot during the bootstrap.
    pub parser: Option<&'p Parser>,
    #[cfg(feature = "other-notations")]
    pub(super) expand_any: super::foreign::ExpandAny,
    pub(super) sources: Sources,
    /// The files being read, outermost first, by their real paths.
    open: Vec<(PathBuf, FileId)>,
    seen: Set<PathBuf>,
    /// The scanner that is given beside the grammar.
    pub scanner: Option<PathBuf>,
    /// The scanners that the open files extend and that are yet to be read, with where each is named.
    scanners: Vec<(String, Span)>,
    /// By real path, each file that has been read and all that it extends.
    lineages: Map<PathBuf, Vec<FileId>>,
    /// Where one base has replaced a definition of another: the warning, and the new definition.
    replacements: Vec<(PendingLint, Span)>,
    pub(super) guesses: Vec<Fault>,
    pub(super) inherited: Vec<Term>,
    pub(super) faults: Vec<Fault>,
    pub(super) doubts: Vec<PendingLint>,
    /// How many elements the rules have had so far.
    pub(super) elements: u64,
}

impl<'p> Loader<'p> {
    pub fn new(
        provider: Provider<'p>,
        #[cfg(feature = "other-notations")] expand_any: super::foreign::ExpandAny,
    ) -> Self {
        Self {
            provider,
            parser: None,
            #[cfg(feature = "other-notations")]
            expand_any,
            sources: Sources::default(),
            open: Vec::new(),
            seen: Set::default(),
            scanner: None,
            scanners: Vec::new(),
            lineages: Map::default(),
            replacements: Vec::new(),
            guesses: Vec::new(),
            inherited: Vec::new(),
            faults: Vec::new(),
            doubts: Vec::new(),
            elements: 0,
        }
    }

    /// Without a `notation`, the file's extension names it.
    pub fn file(mut self, path: &Path, notation: Option<Notation>) -> Loaded {
        self.load(path, notation, None);
        self.inherit_given_scanner(path);
        self.finish()
    }

    pub fn bytes(mut self, bytes: &[u8], notation: Notation, path: &Path) -> Loaded {
        self.read(bytes, notation, path);
        self.finish()
    }

    /// Inherits the file that the literal at `span` names.
    pub(super) fn extend(&mut self, relative: &str, span: Span) {
        match Notation::from_path(relative) {
            Some(Notation::Lex) => self.scanners.push((relative.into(), span)),
            _ => self.inherit(relative, span),
        }
    }

    fn inherit(&mut self, relative: &str, span: Span) {
        let folder = self.sources.get(span.file).path.parent().unwrap_or(Path::new(""));
        let path = folder.join(relative);
        let real = real_path(&path);
        if let Some(first) = self.open.iter().position(|(open, _)| *open == real) {
            let files = self.open[first..].iter().chain([&self.open[first]]);
            let cycle: Vec<_> = files.map(|&(_, file)| &*self.sources.get(file).path).collect();
            self.faults.push(reading::extends_itself(span, &cycle));
        } else if self.open.len() > MAX_NESTING {
            self.faults.push(reading::extends_too_deep(span));
        } else if self.seen.insert(real.clone()) {
            self.load(&path, None, Some(span));
        }
        if let Some(((own, _), bases)) = self.open.last().zip(self.lineages.get(&real).cloned()) {
            let lineage = self.lineages.entry(own.clone()).or_default();
            *lineage = distinct([&lineage[..], &bases].concat());
        }
    }

    fn load(&mut self, path: &Path, notation: Option<Notation>, named_at: Option<Span>) {
        self.sources.requested.push(path.into());
        let bytes = (self.provider)(path);
        let notation = notation.or_else(|| Notation::from_path(path));
        if let (Ok(bytes), Some(notation)) = (&bytes, notation) {
            return self.read(bytes, notation, path);
        }
        let span = named_at.unwrap_or_else(|| self.sources.add_unread(path));
        self.faults.push(match bytes {
            Err(error) => reading::unreadable(span, path, &error),
            Ok(_) => reading::unknown_extension(span, path, Notation::extensions()),
        });
    }

    fn read(&mut self, bytes: &[u8], notation: Notation, path: &Path) {
        let result = decode(&mut self.sources, path, bytes).and_then(|file| {
            self.open.push((real_path(path), file));
            self.lineages.insert(real_path(path), vec![file]);
            let outer = self.scanners.len();
            let items = self.items(notation, file);
            for (relative, span) in self.scanners.split_off(outer) {
                self.inherit(&relative, span);
            }
            if self.open.len() == 1 && self.sources.get(file).takes_fixes {
                self.inherit_given_scanner(path);
            }
            self.open.pop();
            items
        });
        // Checked file by file, or a chain of `%super`s could outgrow the stack.
        match result.map(|items| (items.iter().find_map(nesting::too_deep), items)) {
            Ok((None, mut items)) => {
                self.note_replacements(&items, &real_path(path));
                let faults = levels::join(&mut self.inherited, &mut items).into_iter();
                let moved = levels::moved(&self.inherited, &items).into_iter();
                self.faults.extend(faults);
                self.doubts.extend(moved.map(|fault| PendingLint {
                    fault,
                    rule: String::new(),
                    once: false,
                }));
                self.inherited = inherit::overlay(std::mem::take(&mut self.inherited), items);
            }
            Ok((Some(span), _)) => self.faults.push(reading::too_deep(span)),
            Err(fault) => self.faults.push(*fault),
        }
    }

    /// Reads the given scanner as the last base of the grammar's own file.
    fn inherit_given_scanner(&mut self, grammar: &Path) {
        let Some(scanner) = self.scanner.take() else { return };
        self.load(&scanner, Some(Notation::Lex), None);
        let files = self.lineages.get(&real_path(&scanner)).cloned().unwrap_or_default();
        self.lineages.entry(real_path(grammar)).or_default().extend(files);
    }

    /// Notes each of a file's `items` that replaces a definition from a file that it does not extend.
    fn note_replacements(&mut self, items: &[Term], file: &Path) {
        let lineage = self.lineages.get(file).map_or(&[][..], Vec::as_slice);
        for (name, old, new) in inherit::replacements(&self.inherited, items) {
            if !lineage.contains(&old.span.file) {
                let fault = reading::replaced_by_base(name, new.span, old.span);
                let body = new.items().last().map_or(new.span, |body| body.span);
                self.replacements
                    .push((PendingLint { fault, rule: name.into(), once: false }, body));
            }
        }
    }

    /// A file's own items.
    pub(super) fn items(
        &mut self,
        notation: Notation,
        file: FileId,
    ) -> Result<Vec<Term>, Box<Fault>> {
        let text = self.sources.get(file).text.clone();
        let start = Span::new(file, 0..0);
        if text.trim().is_empty() {
            return Err(reading::empty(start).into());
        }
        let facts = notation.of_text(&text).facts();
        match facts.reader {
            Reader::Own => {
                let parser = self.parser.or_else(facts.snapshot);
                let parser = parser.ok_or_else(|| reading::no_snapshot(start, facts.name))?;
                self.sources.get_mut(file).takes_fixes = true;
                Ok(ebnf::read(self, parser, &text, file))
            }
            Reader::Json => json::read(&text, file),
            #[cfg(feature = "other-notations")]
            Reader::Foreign(read_file) => super::foreign::read(self, read_file, &text, file),
            #[cfg(not(feature = "other-notations"))]
            Reader::Missing => Err(reading::needs_feature(start, facts.name).into()),
        }
    }

    fn finish(mut self) -> Loaded {
        // A definition that the extending file has replaced in turn does no harm.
        let replacements = std::mem::take(&mut self.replacements);
        let mut work: Vec<_> = self.inherited.iter().filter(|_| !replacements.is_empty()).collect();
        let terms = std::iter::from_fn(|| work.pop().inspect(|term| work.extend(term.items())));
        let left: Set<_> = terms.map(|term| term.span).collect();
        self.doubts
            .extend(replacements.into_iter().filter(|it| left.contains(&it.1)).map(|it| it.0));

        let allowed = allowed(&self.inherited);
        let mut warned = Set::default();
        for PendingLint { fault, rule, once } in self.doubts {
            let silenced = [None, Some(&*rule)].iter().any(|&r| allowed.contains(&(fault.code, r)));
            if !silenced && (!once || warned.insert((fault.code, fault.span().file))) {
                self.faults.push(fault);
            }
        }
        let root = Term::new_list("Parser", self.inherited, Span::default());
        Loaded { root, faults: self.faults, guesses: self.guesses, sources: self.sources }
    }
}

fn real_path(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}

/// Each code that `%allow` names, with each rule that it is narrowed to.
fn allowed(items: &[Term]) -> Set<(Code, Option<&str>)> {
    let mut allowed = Set::default();
    for terms in items.iter().filter(|item| item.is("Allow")).map(Term::items) {
        let codes: Set<_> = terms.iter().filter_map(|t| Code::from_name(t.leaf("Id")?)).collect();
        for code in codes {
            match terms.last().filter(|last| last.is("In")) {
                Some(rules) => allowed.extend(
                    rules.items().iter().filter_map(|rule| Some((code, Some(rule.leaf("Id")?)))),
                ),
                None => allowed.extend([(code, None)]),
            }
        }
    }
    allowed
}
