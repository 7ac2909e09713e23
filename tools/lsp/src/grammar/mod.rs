//! The answers for a grammar. Each is worked out from the files as they stand, and none waits for a compile.

mod completion;
mod family;
mod hover;
mod mentions;

use std::collections::HashSet;
use std::ops::Range;
use std::path::Path;

use lsp_types::SymbolKind;
use xebnf::Tree;
use xebnf_compiler::internals::ast::{self, library};
use xebnf_workbench::format;

use crate::files::Files;
use crate::finding::Site;
use crate::service::{NO_NAME, Paragraph, Service, Suggestion, touches};
use crate::syntax::{self, Colour, Coloured, Entry};
use family::{Member, is_own};
use mentions::{Mention, Sort, Space};

pub(crate) struct Grammar<'a> {
    files: &'a Files,
    own: Member,
}

impl<'a> Grammar<'a> {
    pub fn new(files: &'a Files, path: &Path) -> Option<Self> {
        Some(Self { files, own: Member::read(files, path)? })
    }

    fn mention(&self, offset: usize) -> Option<&Mention> {
        self.own.mentions.iter().rfind(|mention| touches(&mention.span, offset))
    }

    /// The files that it extends, the nearest first.
    fn bases(&self) -> Vec<Member> {
        let lineage = family::lineage(self.files, &self.own.path);
        lineage[1..].iter().filter_map(|path| Member::read(self.files, path)).collect()
    }

    /// The other files in which a name may mean what `mention` does.
    fn sharing(&self, mention: &Mention) -> Vec<Member> {
        if mention.is_local() {
            return Vec::new();
        }
        let mut members = family::sharing(self.files, &self.own.path, mention);
        members.retain(|member| member.path != self.own.path);
        members
    }

    /// Each mention that is like `mention`, in its own file and then in the `others`.
    fn alike<'s>(
        &'s self,
        others: &'s [Member],
        mention: &'s Mention,
    ) -> impl Iterator<Item = (&'s Member, &'s Mention)> {
        let members = [&self.own].into_iter().chain(others.iter().filter(|_| !mention.is_local()));
        let all =
            members.flat_map(|member| member.mentions.iter().map(move |other| (member, other)));
        all.filter(|(_, other)| other.is_like(mention))
    }
}

fn site((member, mention): (&Member, &Mention)) -> Site {
    Site { file: Some(member.path.clone()), span: mention.span.clone() }
}

fn is_built_in(Mention { name, space, .. }: &Mention) -> bool {
    match space {
        Space::Symbol => ast::predefined_names().chain([ast::END]).any(|known| known == name),
        Space::Fragment => library::pattern(name).is_some(),
        Space::Mode => name == ast::MAIN_MODE,
        _ => false,
    }
}

impl Service for Grammar<'_> {
    fn tree(&self) -> Option<&Tree<'_>> {
        self.own.tree.as_ref()
    }

    fn colours(&self, span: Range<usize>) -> Vec<Coloured> {
        let bases = self.bases();
        let all = bases.iter().chain([&self.own]).flat_map(|member| &member.mentions);
        let rules = all.filter(|it| matches!(it.defines, Some((Sort::Rule, _))));
        let rules: HashSet<_> = rules.map(|rule| &rule.name).collect();
        let named = self.own.mentions.iter().map(|mention| {
            let capture = match mention.space {
                Space::Symbol if rules.contains(&mention.name) => "function",
                Space::Symbol => "constant.member",
                Space::Literal => "string",
                Space::Kind => "type",
                Space::Fragment => "function.macro",
                Space::Mode => "module",
                Space::Parameter(_) => "parameter",
                Space::Label(_) => "property",
            };
            (mention.span.clone(), Colour::of(capture))
        });
        let guessed = self.tree().map(|tree| syntax::guess(tree, span)).unwrap_or_default();
        let mut all = Vec::from_iter(guessed.into_iter().map(|(span, colour)| {
            // A name that is no mention is a word of the notation.
            let is_keyword = is_own(self.own.notation) && Some(colour) == Colour::of("variable");
            (span, if is_keyword { Colour::of("keyword") } else { Some(colour) })
        }));
        let regexes =
            self.tree().into_iter().flat_map(Tree::leaves).filter(|leaf| leaf.name() == "REGEX");
        all.extend(regexes.map(|regex| (regex.span(), Colour::of("string.regexp"))).chain(named));
        all.sort_by_key(|(span, _)| (span.start, std::cmp::Reverse(span.end)));
        syntax::flatten(all.into_iter())
    }

    fn outline(&self) -> Vec<Entry> {
        let entry = |mention: &Mention| {
            let (sort, span) = mention.defines.clone()?;
            let kind = match (sort, mention.space) {
                (Sort::Rule, _) => SymbolKind::FUNCTION,
                (Sort::Token, _) => SymbolKind::CONSTANT,
                (_, Space::Kind) => SymbolKind::STRUCT,
                (_, Space::Fragment) => SymbolKind::STRING,
                (_, Space::Mode) => SymbolKind::NAMESPACE,
                _ => return None,
            };
            Some(Entry { name: mention.span.clone(), kind, span })
        };
        self.own.mentions.iter().filter_map(entry).collect()
    }

    fn definitions(&self, offset: usize) -> Vec<Site> {
        let Some(mention) = self.mention(offset) else { return Vec::new() };
        self.alike(&self.bases(), mention)
            .filter(|(_, it)| it.defines.is_some())
            .map(site)
            .collect()
    }

    fn references(&self, offset: usize) -> Vec<Site> {
        let Some(mention) = self.mention(offset) else { return Vec::new() };
        self.alike(&self.sharing(mention), mention).map(site).collect()
    }

    fn renamable(&self, offset: usize) -> Result<Range<usize>, String> {
        let mention =
            self.mention(offset).filter(|it| it.space != Space::Literal).ok_or(NO_NAME)?;
        if !is_own(self.own.notation) {
            return Err("names are changed only in xebnf's own notations".into());
        }
        if is_built_in(mention)
            && (mention.space == Space::Mode || self.definitions(offset).is_empty())
        {
            return Err(format!("`{}` is built in", mention.name));
        }
        Ok(mention.span.clone())
    }

    fn rename(&self, offset: usize, name: &str) -> Result<Vec<Site>, String> {
        self.renamable(offset)?;
        let old = self.mention(offset).ok_or(NO_NAME)?;
        let (others, new) = (self.sharing(old), Mention { name: name.into(), ..old.clone() });
        let rule = format!("{name} : ID ;");
        let tried = self.tree().map(|tree| tree.parser().parse(&rule));
        if !tried.is_some_and(|tree| {
            tree.errors().is_empty()
                && tree.root().first_token().is_some_and(|it| it.text() == name)
        }) {
            return Err(format!("`{name}` is no name"));
        }
        // Rules, tokens, kinds and parameters would all hide each other.
        let clashes = |other: &Mention| match (old.space, other.space) {
            (Space::Symbol | Space::Kind, Space::Symbol | Space::Kind | Space::Parameter(_))
            | (Space::Parameter(_), Space::Symbol) => true,
            (one, other) => one == other,
        };
        let mut all = [&self.own].into_iter().chain(&others).flat_map(|member| &member.mentions);
        if name != old.name
            && (all.any(|other| other.name == name && clashes(other))
                || is_built_in(&new)
                    && (old.space == Space::Mode || [ast::END, ast::NEVER].contains(&name)))
        {
            return Err(format!("the grammar already has a `{name}`"));
        }
        if let Some((member, _)) =
            self.alike(&others, old).find(|(member, _)| !is_own(member.notation))
        {
            return Err(format!(
                "`{}` also stands in {}, whose notation is not xebnf's own",
                old.name,
                member.path.display()
            ));
        }
        Ok(self.alike(&others, old).map(site).collect())
    }

    fn hover(&self, offset: usize) -> Option<(Range<usize>, Vec<Paragraph>)> {
        let (mention, bases) = (
            self.mention(offset).filter(|it| !it.is_local() && it.space != Space::Kind)?,
            self.bases(),
        );
        let defined = self
            .alike(&bases, mention)
            .find_map(|(member, it)| Some((member, it, it.defines.clone()?)));
        let Some((member, name, (sort, span))) = defined else {
            let predefined = ast::Predefined::NAMES.iter().find(|it| it.0 == mention.name);
            let pattern =
                predefined.map(|it| library::predefined(it.1)).or(library::pattern(&mention.name));
            let pattern = pattern.filter(|_| is_own(self.own.notation) && is_built_in(mention))?;
            let shown = vec![
                Paragraph::Code("xebnf", format!("/{pattern}/")),
                Paragraph::Prose("It is built in".into()),
            ];
            return Some((mention.span.clone(), shown));
        };
        let mut shown = hover::declaration(&member.text, span, name.span.start);
        if sort == Sort::Rule {
            shown.extend(hover::facts(&self.files.describe(&self.own.path), &mention.name));
        }
        Some((mention.span.clone(), shown))
    }

    fn completions(&self, offset: usize) -> (Range<usize>, Vec<Suggestion>) {
        completion::completions(&self.own, &self.bases(), offset)
    }

    fn formatted(&self) -> Option<String> {
        let Member { text, notation, .. } = Some(&self.own).filter(|own| is_own(own.notation))?;
        let unmarked = text.trim_start_matches('\u{feff}');
        let line_break =
            ["\r\n", "\n", "\r"].into_iter().find(|it| text.contains(it)).unwrap_or("\n");
        let laid_out =
            format::around_errors(*notation, &unmarked.replace("\r\n", "\n").replace('\r', "\n"));
        Some([&text[..text.len() - unmarked.len()], &laid_out.replace('\n', line_break)].concat())
    }
}
