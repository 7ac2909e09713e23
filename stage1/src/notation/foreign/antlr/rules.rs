//! Turns the parser rules of a `.g4` file into a description's rules.

use xebnf::Node;

use super::super::expression::Shape;
use super::super::{Read, Reader, all, id, item, lit, parts};
use super::text;
use crate::ast::{END, NEVER, Term};
use crate::base::limits::MAX_NESTING;
use crate::base::source::Span;
use crate::diagnostic::catalogue::foreign::{self as catalogue, Passed};
use crate::diagnostic::catalogue::reading;

/// Literals are as written, and not yet the names of their tokens.
#[derive(Default)]
pub(super) struct ParserRules {
    pub items: Vec<Term>,
    /// The hidden rules that stand for lazy loops.
    pub loops: Vec<Term>,
}

/// The name in a name or in a `call`.
pub(super) fn name(reader: &Reader<'_>, node: Node<'_>) -> Term {
    let (text, start) =
        (node.text().split('[').next().unwrap_or_default().trim_end(), node.span().start);
    id(text, reader.place(start..start + text.len()))
}

/// Takes note of an `action`, which may be a predicate.
pub(super) fn pass_over(reader: &mut Reader<'_>, action: Node<'_>) {
    let is_predicate = action.children().count() > 1;
    reader.pass_over(
        if is_predicate { Passed::Predicate } else { Passed::Action },
        reader.span(action),
    );
}

/// The children of an `element`: its label, what it matches, and the marks after that.
pub(super) fn element_parts<'t>(
    element: Node<'t>,
) -> (Option<Node<'t>>, Node<'t>, Option<(&'static str, bool)>) {
    let children = parts(element);
    let is_labelled = children.get(1).is_some_and(|second| matches!(second.text(), "=" | "+="));
    let suffix = all(element, "suffix").next().map(|suffix| {
        let head = match &suffix.text()[..1] {
            "?" => "Opt",
            "+" => "Some",
            _ => "Many",
        };
        (head, suffix.children().count() > 1)
    });
    (is_labelled.then_some(children[0]), children[if is_labelled { 2 } else { 0 }], suffix)
}

/// Whether an `alternative` of several elements begins with the bare `rule`, and whether it ends with it.
fn operands(reader: &Reader<'_>, alternative: Node<'_>, rule: &Term) -> [bool; 2] {
    let [first, .., last] = Vec::from_iter(all(alternative, "element"))[..] else {
        return [false; 2];
    };
    [first, last].map(element_parts).map(|(_, atom, suffix)| {
        suffix.is_none()
            && matches!(atom.name(), "RULE_NAME" | "call")
            && name(reader, atom).is_like(rule)
    })
}

/// What `<assoc=…>` before an `alternative` says. Any other is warned of.
fn associativity(reader: &mut Reader<'_>, alternative: Node<'_>) -> &'static str {
    let mut side = "left";
    for setting in alternative.descendants().filter(|it| it.name() == "setting") {
        let is_own = setting.parent().and_then(|it| it.parent()) == Some(alternative);
        match Vec::from_iter(setting.children().map(|it| it.text()))[..] {
            ["assoc", _, "left"] => {}
            ["assoc", _, "right"] if is_own => side = "right",
            ["assoc", ..] => reader.pass_over(Passed::Associativity, reader.span(setting)),
            _ => {}
        }
    }
    side
}

impl ParserRules {
    pub fn read(&mut self, reader: &mut Reader<'_>, name: Term, body: Node<'_>) -> Read<()> {
        let nodes = Vec::from_iter(all(body, "alternative"));
        let bodies: Vec<_> =
            nodes.iter().map(|&node| self.sequence(reader, node, 0)).collect::<Read<_>>()?;
        let operands = Vec::from_iter(nodes.iter().map(|&node| operands(reader, node, &name)));
        let climbs = operands.iter().any(|[left, _]| *left);
        let alternative = |((node, mut body), [left, right]): ((Node<'_>, Term), [bool; 2])| {
            let side = associativity(reader, node);
            if climbs && (left || right) {
                // In parentheses the rule is no operand, and takes all operators.
                if let Some(last) = body.items_mut().last_mut().filter(|_| !right) {
                    *last = Term::new_list("Seq", vec![last.clone()], last.span);
                }
                let side = Term::new_text(side, body.span);
                body = item("Operator", [body, side]);
            }
            match all(node, "kind").next().map(|kind| parts(kind)[1]) {
                Some(kind) => item("Kind", [body, id(kind.text(), reader.span(kind))]),
                None => body,
            }
        };
        let alternatives = nodes.into_iter().zip(bodies).zip(operands).map(alternative).collect();
        self.items.push(item("Rule", [name, Term::joined("Alt", alternatives, reader.span(body))]));
        Ok(())
    }

    fn sequence(&mut self, reader: &mut Reader<'_>, node: Node<'_>, depth: usize) -> Read<Term> {
        let mut elements = Vec::new();
        for child in node.children() {
            match child.name() {
                "element" => elements.push(self.element(reader, child, depth)?),
                "action" => pass_over(reader, child),
                "command" => return Err(catalogue::only_in_lexer_rules(reader.span(child)).into()),
                "kind" if depth > 0 => return Err(catalogue::inner_kind(reader.span(child)).into()),
                _ => {}
            }
        }
        let span =
            elements.first().zip(elements.last()).map(|(first, last)| first.span.to(last.span));
        Ok(Term::joined("Seq", elements, span.unwrap_or(reader.span(node))))
    }

    fn element(&mut self, reader: &mut Reader<'_>, node: Node<'_>, depth: usize) -> Read<Term> {
        let ((label, atom, suffix), span) = (element_parts(node), reader.span(node));
        reader.count(1, span)?;
        let mut body = self.atom(reader, atom, depth)?;
        if let Some(label) = label.filter(|_| body.leaf("Id") != Some(END)) {
            body = Term::new_list("Label", vec![id(label.text(), reader.span(label)), body], span);
        }
        Ok(match suffix {
            None => body,
            Some((head, false)) => Term::repeated(head, body, span),
            Some((head, true)) => {
                self.lazy(head, body, !matches!(atom.name(), "RULE_NAME" | "call" | "group"), span)
            }
        })
    }

    /// The order of trees prefers the earlier alternative, so the shorter match comes first. Of rounds
    /// that take one token each only the number counts, and left recursion needs no stack.
    fn lazy(&mut self, head: &str, body: Term, is_one_token: bool, span: Span) -> Term {
        let list = |head, items| Term::new_list(head, items, span);
        if head == "Opt" {
            return list("Alt", vec![list("Seq", Vec::new()), body]);
        }
        let name = id(format!("_lazy_{}", self.loops.len() + 1), span);
        let least = if head == "Some" { body.clone() } else { list("Seq", Vec::new()) };
        let more = if is_one_token { vec![name.clone(), body] } else { vec![body, name.clone()] };
        self.loops.push(item("Rule", [name.clone(), list("Alt", vec![least, list("Seq", more)])]));
        name
    }

    fn atom(&mut self, reader: &mut Reader<'_>, node: Node<'_>, depth: usize) -> Read<Term> {
        let span = reader.span(node);
        if depth > MAX_NESTING {
            return Err(reading::too_deep(span).into());
        }
        let any = || Term::new_list("AnyToken", Vec::new(), span);
        Ok(match node.name() {
            "RULE_NAME" | "TOKEN_NAME" => name(reader, node),
            "call" => {
                reader.pass_over(Passed::Attributes, span);
                name(reader, node)
            }
            "text" if node.children().count() == 1 => match text::literal(reader, node)? {
                Shape::Text(text) => lit(text, span),
                _ => id(NEVER, span),
            },
            "group" => {
                let arms = all(node, "choice").flat_map(|choice| all(choice, "alternative"));
                Term::joined(
                    "Alt",
                    arms.map(|arm| self.sequence(reader, arm, depth + 1)).collect::<Read<_>>()?,
                    span,
                )
            }
            "not" => {
                let inside = self.atom(reader, parts(node)[1], depth)?;
                let tokens = if inside.is("Alt") { inside.items().to_vec() } else { vec![inside] };
                if let Some(other) = tokens.iter().find(|token| !token.is("Id") && !token.is("Lit"))
                {
                    return Err(catalogue::not_a_set(other.span).into());
                }
                Term::new_list("Seq", vec![Term::new_list("Not", tokens, span), any()], span)
            }
            r#"".""# => any(),
            _ => return Err(catalogue::only_in_lexer_rules(span).into()),
        })
    }
}
