//! Checks a token's pattern, in any of its forms, and reads it into trees.

use std::rc::Rc;

use xebnf::image::Delimited;

use super::reader::{Branch, Reader};
use super::regex::{ClassId, Regex, Shape};
use super::syntax::Flags;
use crate::ast::library;
use crate::ast::{Context, Form, Pattern, Word};
use crate::base::limits::scanner as limits;
use crate::diagnostic::catalogue::{tokens as catalogue, traps};
use crate::grammar::lexicon::Lexicon;

/// Where the fence goes in the opener and the closer.
const FENCE: &str = "{}";

/// A pattern without faults.
pub(super) struct Checked {
    /// None is nullable. Of a delimited token, they match the opener.
    pub branches: Vec<Branch>,
    pub delimited: Option<Delimited>,
    /// Empty if there is no context. None begins with `^`.
    pub context: Vec<Branch>,
}

impl Checked {
    pub fn size(&self) -> u64 {
        self.branches.iter().chain(&self.context).map(|branch| branch.regex.size).sum()
    }
}

impl Reader<'_> {
    /// Reads the pattern of the token called `name`.
    pub fn token(&mut self, name: &str, pattern: &Pattern, lexicon: &Lexicon) -> Option<Checked> {
        let ignore_case = lexicon.ignore_case;
        let context = pattern.context.as_ref().map_or(Some(Vec::new()), |c| self.context(c));
        let spelt = match &pattern.form {
            Form::Literal(text) => Some(text),
            Form::Between { opener, .. }
            | Form::Nested { opener, .. }
            | Form::Fenced { opener, .. } => Some(&opener.text),
            _ => None,
        };
        if spelt.is_some_and(|text| limits::is_too_long(text)) {
            return self.outgrow(catalogue::too_large(pattern.span));
        }
        let single = |regex: Rc<Regex>| vec![Branch::from(regex)];
        let (branches, delimited) = match &pattern.form {
            Form::Literal(text) => (single(self.classes.literal(text, ignore_case)), None),
            Form::Regex(regex) => (self.anchored(regex)?, None),
            Form::Named(name) => (single(self.named(name)?), None),
            Form::Predefined(which) => {
                let text = library::predefined(*which).to_owned();
                (self.anchored(&Word { text, span: pattern.span })?, None)
            }
            Form::Between { opener, closer } => {
                let delimited = Delimited::Between { closer: closer.text.clone() };
                (single(self.opener(opener, closer)?), Some(delimited))
            }
            Form::Nested { opener, closer } => {
                let regex = self.opener(opener, closer)?;
                if opener.text == closer.text {
                    return self.fail(catalogue::nested_alike(closer.span));
                }
                let (opener, closer) = (opener.text.clone(), closer.text.clone());
                (single(regex), Some(Delimited::Nested { opener, closer }))
            }
            Form::Recursive { opener, program } => {
                (self.anchored(opener)?, Some(Delimited::Recursive(program.clone())))
            }
            Form::Fenced { opener, closer, fence } => {
                let (regex, delimited) = self.fenced(opener, closer, fence)?;
                (single(regex), Some(delimited))
            }
        };
        if branches.iter().any(|branch| branch.regex.nullable) {
            return self.fail(catalogue::empty_token(name, pattern.span));
        }
        let context = context?;
        if ignore_case {
            self.check_case(pattern, &context, lexicon);
        }
        Some(Checked { branches, delimited, context })
    }

    /// Warns of the letters in a pattern that `%ignorecase` seems to cover and does not.
    fn check_case(&mut self, pattern: &Pattern, context: &[Branch], lexicon: &Lexicon) {
        if let Form::Between { opener, closer }
        | Form::Nested { opener, closer }
        | Form::Fenced { opener, closer, .. } = &pattern.form
            && let Some(end) = [opener, closer]
                .into_iter()
                .find(|end| end.text.to_lowercase() != end.text.to_uppercase())
        {
            self.report(traps::cased_delimiter(&end.text, end.span));
        }
        let Some(Context { regex, .. }) = &pattern.context else { return };
        // Doubtful are any letters after a keyword, and those that spell a keyword's beginning.
        let entries = lexicon.modes.iter().flat_map(|mode| &mode.entries);
        let literals = entries.filter_map(|entry| entry.pattern.literal_text());
        let is_keyword =
            pattern.literal_text().is_some_and(|text| text.contains(char::is_alphabetic));
        let is_cased = |class: ClassId| {
            let is_one =
                matches!(self.classes.all()[class.index()][..], [(first, last)] if first == last);
            self.classes.one_case_letter(class).is_some_and(|letter| {
                let cases = [letter, letter.to_ascii_uppercase()];
                is_keyword || is_one && literals.clone().any(|text| text.starts_with(cases))
            })
        };
        if !regex.text.contains("(?-i")
            && context.iter().any(|branch| branch.regex.has_class(&is_cased))
        {
            self.report(traps::cased_context(regex.span));
        }
    }

    fn context(&mut self, context: &Context) -> Option<Vec<Branch>> {
        let regex = &context.regex;
        let branches = self.anchored(regex)?;
        if branches.iter().any(|branch| branch.line_start) {
            let caret = regex.text.find('^').unwrap_or(0);
            return self.fail(catalogue::anchored_context(regex.place(caret..caret + 1)));
        }
        if context.negated && branches.iter().any(|b| b.regex.nullable && !b.line_end) {
            return self.fail(catalogue::context_always_follows(regex.span));
        }
        match &branches[..] {
            // One automaton must rule out both, and `a|b$` follows just where `(a.*|b)$` does.
            [free, ended] if context.negated => {
                let rest = Word { text: r"[^\r\n]*".to_owned(), span: regex.span };
                let parts = vec![free.regex.clone(), self.plain(&rest, Flags::default())?];
                let arms = vec![Regex::new(Shape::Sequence(parts), 0..0), ended.regex.clone()];
                let regex = Regex::new(Shape::Choice(arms), 0..0);
                Some(vec![Branch { regex, ..ended.clone() }])
            }
            _ => Some(branches),
        }
    }

    fn opener(&mut self, opener: &Word, closer: &Word) -> Option<Rc<Regex>> {
        match [opener, closer].into_iter().find(|end| end.text.is_empty()) {
            Some(empty) => self.fail(catalogue::empty_delimiter(empty.span)),
            None => Some(self.classes.literal(&opener.text, false)),
        }
    }

    fn fenced(
        &mut self,
        opener: &Word,
        closer: &Word,
        fence: &Word,
    ) -> Option<(Rc<Regex>, Delimited)> {
        let fence = self.plain(fence, Flags::default());
        let [opening, closing] = [opener, closer].map(|end| match end.text.split_once(FENCE) {
            Some((before, after)) if !after.contains(FENCE) => Some((before, after)),
            _ => self.fail(catalogue::fence_count(end.span)),
        });
        let ((prefix, suffix), (before, after), fence) = (opening?, closing?, fence?);
        if let Some(bare) = [opener, closer].iter().find(|end| fence.nullable && end.text == FENCE)
        {
            return self.fail(catalogue::empty_delimiter(bare.span));
        }
        let parts =
            vec![self.classes.literal(prefix, false), fence, self.classes.literal(suffix, false)];
        let delimited = Delimited::Fenced {
            prefix: prefix.len() as u32,
            suffix: suffix.len() as u32,
            before: before.to_owned(),
            after: after.to_owned(),
        };
        Some((Regex::new(Shape::Sequence(parts), 0..0), delimited))
    }
}
