//! The description as users hold it.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use xebnf::image::quoted;

use crate::analysis::Analysis;
use crate::ast::{Ast, Item, Term};
use crate::base::cancellation::Cancellation;
use crate::base::source::{Sources, read_file};
use crate::base::suggest::Suggester;
use crate::diagnostic::catalogue::names;
use crate::diagnostic::{Code, Diagnostics, Fault};
use crate::notation::{Loaded, Loader, Notation, Provider, json, typed};

/// A grammar whose syntax is right, free of any notation: nested arrays of strings.
///
/// It is what [`compile`](crate::compile) takes. Whatever it extends is already part of it.
#[derive(Clone)]
pub struct Description(Arc<Contents>);

struct Contents {
    root: Term,
    ast: Ast,
    /// What reading found. Only a [partial](Description::partial) description has errors here.
    faults: Vec<Fault>,
    /// The terms that `ast` lacks.
    malformed: Vec<Fault>,
    /// What a reader had to guess.
    guesses: Vec<Fault>,
    sources: Arc<Sources>,
    analysis: OnceLock<(Option<Analysis>, Vec<Fault>)>,
    cancellation: Cancellation,
}

fn loader(provider: Provider<'_>) -> Loader<'_> {
    Loader::new(
        provider,
        #[cfg(feature = "other-notations")]
        crate::analysis::any::meanings,
    )
}

/// What the compiler's own crates need of it.
#[doc(hidden)]
impl Description {
    fn new(Loaded { root, faults, guesses, sources }: Loaded) -> Self {
        Self::of(root, faults, guesses, sources.into())
    }

    fn of(root: Term, faults: Vec<Fault>, guesses: Vec<Fault>, sources: Arc<Sources>) -> Self {
        let mut malformed = Vec::new();
        let ast = typed::read(&root, &mut malformed);
        Self(Arc::new(Contents {
            root,
            ast,
            faults,
            malformed,
            guesses,
            sources,
            analysis: OnceLock::new(),
            cancellation: Cancellation::default(),
        }))
    }

    /// Reads the file at `path` and its bases through `provider`, as far as their errors allow. A rule
    /// with a syntax error keeps its name, so the rest can still be analysed.
    pub fn partial(
        path: &Path,
        notation: Option<Notation>,
        scanner: Option<&Path>,
        provider: Provider<'_>,
    ) -> Self {
        let mut loader = loader(provider);
        loader.scanner = scanner.map(Path::to_owned);
        Self::new(loader.file(path, notation))
    }

    /// Itself, unless reading it found an error.
    pub fn whole(self) -> Result<Self, Diagnostics> {
        if self.is_partial() { Err(self.warnings()) } else { Ok(self) }
    }

    fn is_partial(&self) -> bool {
        self.0.faults.iter().any(Fault::is_error)
    }

    /// Reads a file with `parser` in place of the snapshots, as the bootstrap must.
    pub fn from_file_with(path: &Path, parser: &xebnf::Parser) -> Result<Self, Diagnostics> {
        let mut loader = loader(&read_file);
        loader.parser = Some(parser);
        Self::new(loader.file(path, None)).whole()
    }

    /// The same with `rule` as its default start, and as its only one unless it was among them.
    pub fn with_start(&self, rule: &str) -> Result<Self, Diagnostics> {
        let Contents { root, ast, faults, guesses, sources, .. } = &*self.0;
        let rules = ast.items.iter().filter_map(Item::as_rule).map(|it| &it.name);
        let Some(span) = rules.clone().find(|name| name.text == rule).map(|name| name.span) else {
            let nearest = Suggester::default().nearest(rule, rules.map(|name| &*name.text));
            return Err(
                self.report([&faults[..], &[names::undefined_start(rule, nearest)]].concat())
            );
        };
        let (lines, mut items): (Vec<_>, Vec<_>) =
            root.items().iter().cloned().partition(|item| item.is("Start"));
        let mut starts = Vec::from_iter(lines.iter().flat_map(Term::items).cloned());
        let id = |text| Term::new_leaf("Id", text, span);
        match starts.iter().position(|start| {
            start.leaf("Id").or_else(|| start.items().first()?.leaf("Id")) == Some(rule)
        }) {
            Some(at) => starts[..=at].rotate_right(1),
            None => {
                starts = vec![id(rule)];
                let unused = [Code::UnreachableRule, Code::UnusedToken].map(|code| id(code.name()));
                items.push(Term::new_list("Allow", unused.into(), span));
            }
        }
        items.push(Term::new_list("Start", starts, span));
        let root = Term::new_list("Parser", items, root.span);
        Ok(Self::of(root, faults.clone(), guesses.clone(), sources.clone()))
    }

    /// What its notation left open, and how that was read.
    pub fn guesses(&self) -> Diagnostics {
        self.report(self.0.guesses.clone())
    }

    pub fn term(&self) -> &Term {
        &self.0.root
    }

    pub fn ast(&self) -> &Ast {
        &self.0.ast
    }

    /// The faults of the terms that do not have a description's form.
    pub fn malformed(&self) -> &[Fault] {
        &self.0.malformed
    }

    pub fn sources(&self) -> &Sources {
        &self.0.sources
    }

    /// Its analysis, which is made once, and every fault up to there.
    pub fn analysis(&self) -> (Option<&Analysis>, &[Fault]) {
        let (analysis, faults) = self.0.analysis.get_or_init(|| {
            let mut found = self.0.malformed.clone();
            let mut analysis =
                found.is_empty().then(|| Analysis::of(&self.0.ast, &mut found)).flatten();
            if let Some(analysis) = &mut analysis {
                analysis.grammar.cancellation = self.0.cancellation.clone();
                crate::scanner::spelling::soften(analysis);
            }
            // What a broken rule would have used is not known.
            let is_partial = self.is_partial();
            found.retain(|fault| {
                !(is_partial && matches!(fault.code, Code::UnreachableRule | Code::UnusedToken))
            });
            (analysis, [&self.0.faults[..], &found].concat())
        });
        (analysis.as_ref(), faults)
    }

    /// Has each compile of it end soon with an error, on whatever thread that runs.
    pub fn cancel(&self) {
        self.0.cancellation.request();
    }

    /// Gives faults their lines and columns in its files.
    pub fn report(&self, faults: Vec<Fault>) -> Diagnostics {
        Diagnostics::new(faults, &self.0.sources)
    }
}

impl Description {
    /// Reads a file in the notation that its extension names.
    ///
    /// # Errors
    ///
    /// If it or a file that it extends can't be read, is of no known notation, has wrong syntax or
    /// is past a limit. Names and conflicts are left to [`compile`](crate::compile).
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, Diagnostics> {
        Self::partial(path.as_ref(), None, None, &read_file).whole()
    }

    /// Reads a text. Paths after `%extends` are relative to the current folder.
    ///
    /// # Errors
    ///
    /// As [`from_file`](Self::from_file).
    pub fn from_text(text: &str, notation: Notation) -> Result<Self, Diagnostics> {
        Self::from_bytes(text.as_bytes(), notation, "<grammar>")
    }

    /// Reads UTF-8, or UTF-16 with a byte-order mark, as if it were the file at `path`.
    ///
    /// Diagnostics name that path, and paths after `%extends` are relative to it.
    ///
    /// # Errors
    ///
    /// As [`from_file`](Self::from_file).
    pub fn from_bytes(
        bytes: &[u8],
        notation: Notation,
        path: impl AsRef<Path>,
    ) -> Result<Self, Diagnostics> {
        Self::new(loader(&read_file).bytes(bytes, notation, path.as_ref())).whole()
    }

    /// Reads what [`to_json`](Self::to_json) prints.
    ///
    /// # Errors
    ///
    /// If it is not JSON in the form of a description, or is past a limit.
    pub fn from_json(json: &str) -> Result<Self, Diagnostics> {
        Self::from_text(json, Notation::Json)
    }

    /// Puts a description together from rules and declarations.
    ///
    /// ```
    /// use xebnf_compiler::{Description, Options, Part, compile};
    ///
    /// let colours = Part::list("Alt", ["red", "green"].map(Part::literal));
    /// let description = Description::from_parts([Part::rule("colour", colours)])?;
    /// let parser = compile(&description, &Options::new())?.into_parser();
    /// assert_eq!(parser.parse("green").to_sexp(), r#"(colour "green")"#);
    /// # Ok::<(), xebnf_compiler::Diagnostics>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`from_json`](Self::from_json). Diagnostics point into the parts as JSON, an item a line.
    pub fn from_parts(items: impl IntoIterator<Item = Part>) -> Result<Self, Diagnostics> {
        Self::from_json(&Part::joined("Parser", items, ",\n ").json)
    }

    /// Prints it as JSON, laid out so that a small change is a small diff.
    pub fn to_json(&self) -> String {
        json::print(&self.0.root)
    }

    /// What reading it gave cause to warn of. [`compile`](crate::compile) reports these too.
    pub fn warnings(&self) -> Diagnostics {
        self.report(self.0.faults.clone())
    }

    /// Every file that was read for it.
    pub fn files(&self) -> &[PathBuf] {
        &self.0.sources.requested
    }
}

impl fmt::Debug for Description {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.to_json().trim_end())
    }
}

/// A piece of a description, for [`Description::from_parts`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Part {
    // As text it gives diagnostics something to point into, and no depth to recurse on.
    json: String,
}

impl Part {
    /// A bare string, such as a bound of `Count`.
    pub fn text(text: &str) -> Self {
        Self { json: quoted(text) }
    }

    /// An array: `head`, such as `Seq`, and then `parts`.
    pub fn list(head: &str, parts: impl IntoIterator<Item = Part>) -> Self {
        Self::joined(head, parts, ", ")
    }

    /// The name of a rule or token.
    pub fn name(name: &str) -> Self {
        Self::list("Id", [Self::text(name)])
    }

    /// A literal token.
    pub fn literal(text: &str) -> Self {
        Self::list("Lit", [Self::text(text)])
    }

    /// A rule.
    pub fn rule(name: &str, body: Part) -> Self {
        Self::list("Rule", [Self::name(name), body])
    }

    /// A token whose pattern is a regex.
    pub fn token(name: &str, regex: &str) -> Self {
        Self::list("Token", [Self::name(name), Self::list("Regex", [Self::text(regex)])])
    }

    fn joined(head: &str, parts: impl IntoIterator<Item = Part>, separator: &str) -> Self {
        let mut json = format!("[{}", quoted(head));
        for part in parts {
            json.extend([separator, &part.json]);
        }
        Self { json: json + "]" }
    }
}
