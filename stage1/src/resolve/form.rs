//! Checks that a term has the form of a description, so that the resolver can index it freely and
//! recurse along it.

use crate::description::{MAX_DEPTH, Term};
use crate::diagnostic::Fault;
use crate::diagnostic::catalogue::{description, reading};
use crate::scanner::lexicon::Pattern;

const MAX_MEMBERS: usize = 64;
const MAX_BOUND: u64 = 1_000;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Verdict {
    Sound,
    /// Its names can be checked, but no grammar can be made of it.
    OutOfBounds,
    Malformed,
}

pub(super) fn check(root: &Term, faults: &mut Vec<Fault>) -> Verdict {
    let mut form = Form { faults, verdict: Verdict::Sound };
    if root.is("Parser") {
        root.items().iter().for_each(|item| form.item(item, false));
    } else {
        form.expected(root, r#"["Parser", ITEM…]"#);
    }
    form.verdict
}

/// The least and the most of a `Count`, whose items after the body are `bounds`.
pub(crate) fn bounds(bounds: &[Term]) -> Option<(u64, Option<u64>)> {
    let number = |term: &Term| {
        let digits = term.text().filter(|text| !text.is_empty())?;
        digits.bytes().all(|b| b.is_ascii_digit()).then(|| digits.parse().unwrap_or(u64::MAX))
    };
    match bounds {
        [least] => Some((number(least)?, None)),
        [least, most] => Some((number(least)?, Some(number(most)?))),
        _ => None,
    }
}

/// The arms of a rule's body if it is an "exactly one" choice, or else the body alone.
pub(crate) fn alternatives(body: &Term) -> &[Term] {
    let is_choice = (body.is("Alt") || body.is("XOr")) && !body.items().is_empty();
    if is_choice { body.items() } else { std::slice::from_ref(body) }
}

/// A rule's own alternative, taken apart.
pub(crate) struct Marked<'d> {
    pub body: &'d Term,
    pub precedence: Option<&'d Term>,
    pub kind: Option<&'d Term>,
}

pub(crate) fn marked(alternative: &Term) -> Marked<'_> {
    let (body, kind) = match alternative.items() {
        [body, kind] if alternative.is("Kind") && is_name(kind) => (body, Some(kind)),
        _ => (alternative, None),
    };
    match body.items() {
        [inner, symbol] if body.is("Prec") && is_symbol(symbol) => {
            Marked { body: inner, precedence: Some(symbol), kind }
        }
        _ => Marked { body, precedence: None, kind },
    }
}

/// The subjects of a `Greedy` or an `Allow`, and the rules that it is narrowed to.
pub(super) fn scoped(item: &Term) -> (&[Term], Option<&[Term]>) {
    match item.items() {
        [subjects @ .., scope] if scope.is("In") => (subjects, Some(scope.items())),
        subjects => (subjects, None),
    }
}

/// The symbol, the pattern and the action of a `Token` or a `Skip`.
pub(super) fn token(item: &Term) -> Option<(&Term, Option<Pattern>, Option<&Term>)> {
    let (symbol, rest) = item.items().split_first()?;
    let (rest, action) = match rest {
        [rest @ .., action] if is_action(action) => (rest, Some(action)),
        _ => (rest, None),
    };
    match rest {
        [] if is_name(symbol) || (is_symbol(symbol) && item.is("Token")) => {
            Some((symbol, None, action))
        }
        [pattern] if is_name(symbol) => Some((symbol, Some(Pattern::read(pattern)?), action)),
        _ => None,
    }
}

fn is_name(term: &Term) -> bool {
    term.leaf("Id").is_some_and(|name| !name.is_empty())
}

fn is_symbol(term: &Term) -> bool {
    is_name(term) || term.leaf("Lit").is_some()
}

fn is_action(term: &Term) -> bool {
    match (term.head(), term.items()) {
        (Some("Push" | "Switch"), [mode]) => is_name(mode),
        (Some("Pop"), []) => true,
        _ => false,
    }
}

fn is_pair(term: &Term, head: &str, test: fn(&Term) -> bool) -> bool {
    term.is(head) && term.items().len() == 2 && term.items().iter().all(test)
}

/// Whether a declaration has its form, and what may follow its head. None for any other term.
fn declaration(item: &Term) -> Option<(bool, &'static str)> {
    let items = item.items();
    let is_scoped = |test: fn(&Term) -> bool| {
        let (subjects, scope) = scoped(item);
        subjects.iter().all(test) && scope.unwrap_or_default().iter().all(is_name)
    };
    Some(match item.head()? {
        "Start" => {
            let is_start = |start| is_name(start) || is_pair(start, "In", is_name);
            (items.iter().all(is_start), r#", NAME or ["In", NAME, NAME]…"#)
        }
        "Token" | "Skip" => (token(item).is_some(), ", NAME, PATTERN?, ACTION?"),
        "Fragment" => (
            matches!(items, [name, pattern] if is_name(name) && Pattern::read(pattern).is_some()),
            ", NAME, PATTERN",
        ),
        "SkipNone" | "IgnoreCase" | "SoftAll" | "Lenient" => (items.is_empty(), ""),
        "Extern" | "Never" | "Opaque" | "Order" => (items.iter().all(is_name), ", NAME…"),
        "Soft" | "Left" | "Right" | "NonAssoc" | "Precedence" => {
            (items.iter().all(is_symbol), ", SYMBOL…")
        }
        "Name" => (
            matches!(items, [symbol, text] if is_symbol(symbol) && text.leaf("Lit").is_some()),
            ", SYMBOL, LIT",
        ),
        "Layout" => (
            items.split_at_checked(3).is_some_and(|(names, pairs)| {
                names.iter().all(is_name) && pairs.iter().all(|p| is_pair(p, "Except", is_symbol))
            }),
            r#", NAME, NAME, NAME, ["Except", SYMBOL, SYMBOL]…"#,
        ),
        "Expect" => (
            matches!(items, [code, count] if is_name(code) && bounds(std::slice::from_ref(count)).is_some()),
            r#", NAME, "count""#,
        ),
        "Engine" => (matches!(items, [name] if is_name(name)), ", NAME"),
        "Greedy" => (is_scoped(is_symbol), r#", SYMBOL…, ["In", NAME…]?"#),
        "Allow" => (is_scoped(is_name), r#", NAME…, ["In", NAME…]?"#),
        _ => return None,
    })
}

struct Form<'f> {
    faults: &'f mut Vec<Fault>,
    verdict: Verdict,
}

impl Form<'_> {
    fn report(&mut self, verdict: Verdict, fault: Fault) {
        self.verdict = self.verdict.max(verdict);
        self.faults.push(fault);
    }

    fn expected(&mut self, term: &Term, form: &str) {
        self.report(Verdict::Malformed, description::malformed(term, form));
    }

    fn item(&mut self, item: &Term, in_mode: bool) {
        match (item.head(), item.items()) {
            (Some("Rule"), [name, body]) if is_name(name) => {
                alternatives(body).iter().for_each(|arm| self.body(marked(arm).body, 0));
            }
            (Some("Rule"), _) => self.expected(item, r#"["Rule", NAME, BODY]"#),
            (Some("Mode"), _) if in_mode => {
                self.report(Verdict::Malformed, description::nested_mode(item.span));
            }
            (Some("Mode"), [name, items @ ..]) if is_name(name) => {
                items.iter().for_each(|item| self.item(item, true));
            }
            (Some("Mode"), _) => self.expected(item, r#"["Mode", NAME, ITEM…]"#),
            (head, _) => match (head, declaration(item)) {
                (_, Some((true, _))) => {}
                (Some(head), Some((_, rest))) => self.expected(item, &format!("[{head:?}{rest}]")),
                _ => self.expected(item, "a rule or a declaration"),
            },
        }
    }

    fn body(&mut self, body: &Term, depth: usize) {
        if depth > MAX_DEPTH {
            return self.report(Verdict::Malformed, reading::too_deep(body.span));
        }
        let parts = match (body.head().unwrap_or_default(), body.items()) {
            _ if is_symbol(body) => &[],
            ("Seq", parts)
            | ("Alt" | "XOr", parts @ [_, ..])
            | ("Opt" | "Some" | "Many", parts @ [_])
            | ("SomeSep" | "ManySep" | "SomeSepEnd" | "ManySepEnd", parts @ [_, _]) => parts,
            ("Label", parts @ [name, _]) if is_name(name) => &parts[1..],
            ("Count", parts @ [_, _, ..]) => {
                self.count(body);
                &parts[..1]
            }
            ("And" | "Or", members @ [_, ..]) => {
                if let Some(extra) = members.get(MAX_MEMBERS) {
                    let fault =
                        description::too_many_members(members.len(), MAX_MEMBERS, extra.span);
                    self.report(Verdict::OutOfBounds, fault);
                }
                return members.iter().for_each(|member| self.member(member, depth + 1));
            }
            ("Kind" | "Prec", _) => {
                return self.report(Verdict::Malformed, description::misplaced_mark(body.span));
            }
            _ => return self.expected(body, "a rule's body or a part of one"),
        };
        for part in parts {
            self.body(part, depth + 1);
        }
    }

    fn member(&mut self, member: &Term, depth: usize) {
        match (member.head(), member.items()) {
            (Some("Label"), [name, inner]) if is_name(name) && depth <= MAX_DEPTH => {
                self.member(inner, depth + 1);
            }
            (Some("SomeRecur" | "ManyRecur"), [body]) => self.body(body, depth + 1),
            _ => self.body(member, depth),
        }
    }

    fn count(&mut self, count: &Term) {
        let fault = match bounds(&count.items()[1..]) {
            None => return self.expected(count, r#"["Count", BODY, "least", "most"?]"#),
            Some((least, most)) if least.max(most.unwrap_or(0)) > MAX_BOUND => {
                description::bound_too_large(MAX_BOUND, count.span)
            }
            Some((least, Some(most))) if most < least => {
                description::bounds_reversed(least, most, count.span)
            }
            Some(_) => return,
        };
        self.report(Verdict::OutOfBounds, fault);
    }
}
