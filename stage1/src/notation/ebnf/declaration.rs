//! Reads the items of a file: rules as a whole, declarations and patterns.

use xebnf::Node;

use super::{Reader, directives, parts};
use crate::ast::Term;
use crate::base::limits::MAX_NESTING;
use crate::diagnostic::catalogue::{reading, written};

impl Reader<'_> {
    /// The item that a node is, unless a fault stands in its way.
    pub(super) fn item(&mut self, node: Node<'_>) -> Option<Term> {
        let children = parts(node);
        // Without the first word and the `;`.
        let inner = &children[1..children.len() - 1];
        let is_only = |word: &str| matches!(inner, [only] if only.text() == word);
        let (head, terms) = match node.name() {
            "rule" => {
                self.rule = children[0].text().into();
                let mut terms =
                    vec![self.leaf(children[0]), self.rule_body(inner[inner.len() - 1])?];
                if let [parameters, _, _] = *inner {
                    let names: Vec<_> = parameters.children().skip(1).step_by(2).collect();
                    terms.push(Term::new_list(
                        "Parameters",
                        self.leaves(&names),
                        self.span(parameters),
                    ));
                }
                ("Rule", terms)
            }
            "mode" => {
                let mut terms = vec![self.leaf(children[1])];
                terms.extend(inner.iter().filter(|n| !n.is_token()).filter_map(|&n| self.item(n)));
                ("Mode", terms)
            }
            "skip" if is_only("none") => ("SkipNone", Vec::new()),
            "soft" if is_only("all") => ("SoftAll", Vec::new()),
            "start" => ("Start", self.entries(inner)),
            "greedy" => ("Greedy", self.narrowed(inner)),
            "split" => ("Split", self.narrowed(inner)),
            "insert" => self.insertion(inner)?,
            "allow" => ("Allow", self.narrowed(inner)),
            "layout" => {
                let operands = inner.iter().take(3).chain(inner.iter().skip(4));
                ("Layout", operands.map(|&operand| self.operand(operand)).collect::<Option<_>>()?)
            }
            "unknown" => {
                let (span, name) = (self.span(children[0]), children[0].text());
                self.faults.push(written::unknown_declaration(
                    span,
                    name,
                    &directives(self.parser),
                ));
                return None;
            }
            _ => {
                let terms = inner.iter().map(|&operand| self.operand(operand));
                (head_of(children[0].text()), terms.collect::<Option<_>>()?)
            }
        };
        Some(Term::new_list(head, terms, self.span(node)))
    }

    fn operand(&mut self, node: Node<'_>) -> Option<Term> {
        if node.is_token() {
            return Some(self.leaf(node));
        }
        let children = parts(node);
        let (head, operands) = match node.name() {
            "pattern" => return self.pattern(&children),
            "prec" => ("Prec", vec![children[1]]),
            "pair" => ("Except", children),
            // `-> push ( name )` or `-> pop`.
            "action" => {
                (head_of(children[1].text()), children.get(3).copied().into_iter().collect())
            }
            // `between ( a , b )` and its like.
            _ => (head_of(children[0].text()), children.into_iter().skip(2).step_by(2).collect()),
        };
        Some(Term::new_list(head, self.leaves(&operands), self.span(node)))
    }

    fn pattern(&mut self, children: &[Node<'_>]) -> Option<Term> {
        if let Some(&context) = children.get(MAX_NESTING) {
            self.faults.push(reading::too_deep(self.span(context)));
            return None;
        }
        let mut pattern = self.operand(children[0])?;
        for &context in &children[1..] {
            let words = parts(context);
            let head = if words.len() == 3 { "NotBefore" } else { "Before" };
            let span = pattern.span.to(self.span(context));
            pattern = Term::new_list(head, vec![pattern, self.leaf(words[words.len() - 1])], span);
        }
        Some(pattern)
    }

    /// `END after a b`, or `AUTO before a b %newline`.
    fn insertion(&mut self, words: &[Node<'_>]) -> Option<(&'static str, Vec<Term>)> {
        let (newlines, neighbours): (Vec<Node<'_>>, Vec<_>) =
            words[2..].iter().partition(|word| word.text() == "%newline");
        let mut terms = self.leaves(&[&words[..1], &neighbours].concat());
        let wrong = match (words[1].text(), newlines.first()) {
            ("after", None) => return Some(("InsertAfter", terms)),
            ("before", newline) => {
                terms.extend(
                    newline.map(|&word| Term::new_list("NewLine", Vec::new(), self.span(word))),
                );
                return Some(("InsertBefore", terms));
            }
            ("after", Some(&newline)) => newline,
            _ => words[1],
        };
        self.faults.push(written::bad_insertion(self.span(wrong), wrong.text()));
        None
    }

    /// `a b in mode c`.
    fn entries(&mut self, mut names: &[Node<'_>]) -> Vec<Term> {
        let mut entries = Vec::new();
        loop {
            names = match *names {
                [rule, word, mode, ref rest @ ..] if word.text() == "in" => {
                    let span = self.span(rule).to(self.span(mode));
                    entries.push(Term::new_list("In", self.leaves(&[rule, mode]), span));
                    rest
                }
                [rule, ref rest @ ..] => {
                    entries.push(self.leaf(rule));
                    rest
                }
                [] => return entries,
            };
        }
    }

    /// `a b in rule rule`.
    fn narrowed(&mut self, words: &[Node<'_>]) -> Vec<Term> {
        let Some(at) = (1..words.len() - 1).find(|&at| words[at].text() == "in") else {
            return self.leaves(words);
        };
        let mut terms = self.leaves(&words[..at]);
        let span = self.span(words[at]).to(self.span(words[words.len() - 1]));
        terms.push(Term::new_list("In", self.leaves(&words[at + 1..]), span));
        terms
    }

    pub(super) fn leaves(&mut self, tokens: &[Node<'_>]) -> Vec<Term> {
        tokens.iter().map(|&token| self.leaf(token)).collect()
    }
}

/// The head for a word of the notation.
fn head_of(word: &str) -> &'static str {
    const HEADS: [&str; 18] = [
        "Token",
        "Skip",
        "Fragment",
        "Extern",
        "Name",
        "IgnoreCase",
        "Soft",
        "Engine",
        "Left",
        "Right",
        "NonAssoc",
        "Precedence",
        "Between",
        "Nested",
        "Fenced",
        "Push",
        "Pop",
        "Switch",
    ];
    let word = word.trim_start_matches('%');
    HEADS.into_iter().find(|head| head.eq_ignore_ascii_case(word)).unwrap_or_default()
}
