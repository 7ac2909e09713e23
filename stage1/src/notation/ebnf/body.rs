//! Reads the body of a rule.
//!
//! `depth` counts the brackets and postfix operators around a node, and bounds the recursion.
//! A function that returns `None` has reported why.

use xebnf::Node;

use super::{PendingLint, Reader, parts};
use crate::ast::{Term, Value};
use crate::base::limits::MAX_ELEMENTS;
use crate::base::limits::MAX_NESTING;
use crate::base::source::Span;
use crate::diagnostic::Fault;
use crate::diagnostic::catalogue::{reading, written};

/// An element, taken apart: `label = atom marks separators`.
struct Element<'t> {
    label: Option<Node<'t>>,
    atom: Node<'t>,
    suffixes: Vec<Node<'t>>,
}

impl<'t> Element<'t> {
    fn of(node: Node<'t>) -> Self {
        let mut children = parts(node);
        let labelled = children.get(1).is_some_and(|second| second.text() == "=");
        let at = if labelled { 2 } else { 0 };
        let suffixes = children.split_off(at + 1);
        Self { label: labelled.then(|| children[0]), atom: children[at], suffixes }
    }

    /// The `+` or `*` that applies to the whole element.
    fn loop_mark(&self) -> Option<Node<'t>> {
        self.suffixes.last().copied().filter(|last| matches!(last.text(), "+" | "*"))
    }
}

/// The operands of a node that has an operator between each two.
fn operands(node: Node<'_>) -> Vec<Node<'_>> {
    node.children().step_by(2).collect()
}

/// Goes down through nodes that only wrap one child, as far as an element.
fn unwrapped(mut node: Node<'_>) -> Node<'_> {
    while node.name() != "element" {
        let mut children = node.children();
        match (children.next(), children.next()) {
            (Some(only), None) => node = only,
            _ => break,
        }
    }
    node
}

/// The `%prec` and `->` at the end of an alternative.
fn tails(alternative: Node<'_>) -> Vec<Node<'_>> {
    alternative.children().skip(1).collect()
}

impl Reader<'_> {
    pub(super) fn rule_body(&mut self, body: Node<'_>) -> Option<Term> {
        let node = unwrapped(body);
        match node.name() {
            "choice" => {
                let mut terms = Vec::new();
                for alternative in operands(node) {
                    match self.own_alternative(alternative)? {
                        // Inherited alternatives stay the rule's own, as kinds and precedence need.
                        Term { value: Value::List(head, inherited), .. }
                            if alternative.text() == "%super"
                                && (head == "Alt" || head == "XOr") =>
                        {
                            terms.extend(inherited);
                        }
                        term => terms.push(term),
                    }
                }
                Some(Term::new_list(self.head_of_choice(node), terms, self.span(node)))
            }
            "some_of" => self.own_some_of(node),
            _ => self.own_alternative(node),
        }
    }

    fn own_alternative(&mut self, node: Node<'_>) -> Option<Term> {
        if node.text() == "%super" {
            return self.inherited_body(self.span(node));
        }
        if node.name() != "alternative" {
            return self.body(node, 0);
        }
        let term = self.body(parts(node)[0], 0)?;
        Some(self.with_tails(term, &tails(node)))
    }

    /// `a | b -> Kind` in XEBNF is one alternative, though the tree has the tail under `b`.
    fn own_some_of(&mut self, node: Node<'_>) -> Option<Term> {
        let mut members = operands(node);
        let last = members.len() - 1;
        let alternative = unwrapped(members[last]);
        if alternative.name() != "alternative" {
            return self.body(node, 0);
        }
        members[last] = parts(alternative)[0];
        let term = self.any_order(node, &members, 0)?;
        Some(self.with_tails(term, &tails(alternative)))
    }

    fn with_tails(&mut self, mut term: Term, tails: &[Node<'_>]) -> Term {
        for &tail in tails {
            let head = if tail.name() == "prec" { "Prec" } else { "Kind" };
            let span = Span { end: self.span(tail).end, ..self.anchor(&term, tail) };
            term = Term::new_list(head, vec![term, self.leaf(parts(tail)[1])], span);
        }
        term
    }

    /// Where `term` stands in this file: what `%super` brings in stands in another.
    fn anchor(&self, term: &Term, otherwise: Node<'_>) -> Span {
        if term.span.file == self.file { term.span } else { self.span(otherwise) }
    }

    fn body(&mut self, node: Node<'_>, depth: usize) -> Option<Term> {
        let node = unwrapped(node);
        let (head, children) = match node.name() {
            "element" => return self.element(node, depth, false),
            "some_of" | "all_of" => return self.any_order(node, &operands(node), depth),
            "alternative" => {
                let tail = tails(node)[0];
                let fault =
                    written::misplaced_tail(self.span(tail), parts(tail)[0].text(), depth == 0);
                return self.fail(fault);
            }
            "choice" => (self.head_of_choice(node), operands(node)),
            _ => ("Seq", parts(node)),
        };
        let mut terms = Vec::with_capacity(children.len());
        for child in children {
            terms.push(self.body(child, depth)?);
        }
        Some(Term::new_list(head, terms, self.span(node)))
    }

    fn head_of_choice(&mut self, choice: Node<'_>) -> &'static str {
        let is_caret = choice.children().nth(1).is_some_and(|operator| operator.text() == "^");
        self.uses_xebnf |= is_caret;
        if is_caret { "XOr" } else { "Alt" }
    }

    fn any_order(&mut self, node: Node<'_>, members: &[Node<'_>], depth: usize) -> Option<Term> {
        let is_all = node.name() == "all_of";
        self.uses_xebnf |= is_all;
        if !is_all {
            self.check_bar(self.span(parts(node)[1]), members);
        }
        let mut terms = Vec::with_capacity(members.len());
        let head = if is_all { "And" } else { "Or" };
        for member in members.iter().copied().map(unwrapped) {
            let term = match member.name() {
                "element" => self.element(member, depth, true)?,
                "sequence" => {
                    self.check_marker(member);
                    self.body(member, depth)?
                }
                _ => self.body(member, depth)?,
            };
            match member.text() == "%super" && term.is(head) {
                true => terms.extend_from_slice(term.items()),
                false => terms.push(term),
            }
        }
        Some(Term::new_list(head, terms, self.span(node)))
    }

    fn check_bar(&mut self, bar: Span, members: &[Node<'_>]) {
        self.bars.push((self.rule.clone(), bar));
        if let Some(choice) = members.iter().map(|&m| unwrapped(m)).find(|m| m.name() == "choice") {
            self.doubt(written::mixed_bar(bar, self.span(parts(choice)[1])));
        }
    }

    fn check_marker(&mut self, sequence: Node<'_>) {
        let Some(last) = sequence.children().last() else { return };
        let Some(mark) = Element::of(last).loop_mark() else { return };
        let [before, repeated] = [[sequence, last], [last, mark]].map(|[from, to]| {
            let words: Vec<_> =
                self.text[from.span().start..to.span().start].split_whitespace().collect();
            words.join(" ")
        });
        self.doubt(written::marker_scope(self.span(last), &before, &repeated, mark.text()));
    }

    fn element(&mut self, node: Node<'_>, depth: usize, is_member: bool) -> Option<Term> {
        let element = Element::of(node);
        let mut term = self.suffixed(element.atom, &element.suffixes, depth, is_member)?;
        if let Some(label) = element.label {
            term = Term::new_list("Label", vec![self.leaf(label), term], self.span(node));
        }
        Some(term)
    }

    fn suffixed(
        &mut self,
        atom: Node<'_>,
        suffixes: &[Node<'_>],
        depth: usize,
        is_member: bool,
    ) -> Option<Term> {
        let inmost = depth + suffixes.len() + usize::from(!atom.is_token());
        if inmost > MAX_NESTING {
            return self.fail(reading::too_deep(self.span(atom)));
        }
        let mut term = self.atom(atom, inmost)?;
        for (index, &suffix) in suffixes.iter().enumerate() {
            let (span, outside) = (self.span(atom).to(self.span(suffix)), suffixes.len() - index);
            let recurs = is_member && outside == 1;
            term = match suffix.text() {
                "?" => Term::repeated("Opt", term, span),
                "+" => Term::repeated(if recurs { "SomeRecur" } else { "Some" }, term, span),
                "*" => Term::repeated(if recurs { "ManyRecur" } else { "Many" }, term, span),
                _ if suffix.name() == "count" && parts(suffix)[1].is_token() => {
                    self.counted(term, suffix, span)
                }
                _ if suffix.name() == "count" => {
                    self.instance(term, suffix, span, depth + outside)?
                }
                _ => self.separated(term, suffix, span, depth + outside)?,
            };
        }
        Some(term)
    }

    fn counted(&self, body: Term, count: Node<'_>, span: Span) -> Term {
        let children = parts(count);
        let bounds = match children[..] {
            [_, exact, _] => vec![exact, exact],
            [_, min, _, max, _] => vec![min, max],
            _ => vec![children[1]],
        };
        let bounds = bounds.into_iter().map(|bound| Term::new_text(bound.text(), self.span(bound)));
        Term::new_list("Count", [body].into_iter().chain(bounds).collect(), span)
    }

    fn instance(
        &mut self,
        rule: Term,
        arguments: Node<'_>,
        span: Span,
        depth: usize,
    ) -> Option<Term> {
        if !rule.is("Id") {
            return self.fail(written::arguments_without_rule(self.span(arguments)));
        }
        let mut terms = vec![rule];
        for argument in arguments.children().skip(1).step_by(2).map(parts) {
            terms.push(self.suffixed(argument[0], &argument[1..], depth, false)?);
        }
        Some(Term::new_list("Instance", terms, span))
    }

    fn separated(&mut self, item: Term, node: Node<'_>, span: Span, depth: usize) -> Option<Term> {
        let children = parts(node);
        let head = match children[0].text() {
            "++" => "SomeSep",
            "**" => "ManySep",
            "++?" => "SomeSepEnd",
            _ => "ManySepEnd",
        };
        let separator = self.suffixed(children[1], &children[2..], depth, false)?;
        Some(Term::new_list(head, vec![item, separator], span))
    }

    fn atom(&mut self, node: Node<'_>, depth: usize) -> Option<Term> {
        let span = self.span(node);
        self.count(1, span)?;
        let alone = |head| Some(Term::new_list(head, Vec::new(), span));
        match node.text() {
            _ if node.name() == "not" => {
                let words = parts(node);
                return Some(Term::new_list("Not", self.leaves(&words[2..words.len() - 1]), span));
            }
            _ if !node.is_token() => {}
            "%super" => return self.inner_super(span),
            "%any" => return alone("AnyToken"),
            "%adjacent" => return alone("Adjacent"),
            "%sameline" => return alone("SameLine"),
            _ => return Some(self.leaf(node)),
        }
        let [_, inside, _] = parts(node)[..] else {
            return Some(Term::new_list("Seq", Vec::new(), span));
        };
        let body = self.body(inside, depth)?;
        Some(match node.name() {
            "option" => Term::repeated("Opt", body, span),
            "loop" => Term::repeated("Some", body, span),
            _ => body,
        })
    }

    /// A `%super` that is only a part of an alternative.
    fn inner_super(&mut self, span: Span) -> Option<Term> {
        let body = self.inherited_body(span)?;
        let mut alternatives = std::iter::once(&body).chain(body.items());
        match alternatives
            .find(|term| ["Kind", "Prec", "Operator"].iter().any(|&mark| term.is(mark)))
        {
            Some(tailed) => self.fail(written::super_inside(span, tailed.span)),
            None => Some(body),
        }
    }

    fn inherited_body(&mut self, span: Span) -> Option<Term> {
        fn size(term: &Term) -> u64 {
            term.items().iter().map(size).sum::<u64>().max(1)
        }
        match self.inherited.get(self.rule.as_str()).copied() {
            Some(body) => self.count(size(body), span).map(|()| body.clone()),
            None if self.bases_are_whole => self.fail(written::nothing_inherited(span, &self.rule)),
            None => None,
        }
    }

    fn count(&mut self, more: u64, span: Span) -> Option<()> {
        if *self.elements > MAX_ELEMENTS {
            return None;
        }
        *self.elements += more;
        if *self.elements > MAX_ELEMENTS {
            self.fail(reading::too_many_elements(span))
        } else {
            Some(())
        }
    }

    fn doubt(&mut self, fault: Fault) {
        self.doubts.push(PendingLint { fault, rule: self.rule.clone(), once: false });
    }

    fn fail<T>(&mut self, fault: Fault) -> Option<T> {
        self.faults.push(fault);
        None
    }
}
