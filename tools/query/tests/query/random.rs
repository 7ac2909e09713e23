//! Random patterns on random trees, broken ones too, against the judge in `brute.rs`.
//!
//! `XEBNF_ROUNDS=100` runs a hundred times as many.

use std::fmt;

use fastrand::Rng;
use xebnf::Tree;
use xebnf_query::{Capture, Match, Query};

use crate::Language;
use crate::brute::{self, Captures, Form, Pattern, Run, Thing};

const GRAMMAR: &str = r##"
    %token N /[0-9]/ ;  %token W /[p-q]/ ;
    %skip SPACE / +/ ;  %skip NOTE /#[0-9]/ ;  %skip MEMO /%[0-9]/ ;
    top  : _kid* ;
    _kid : _one ^ "<" x=_one ^ ">" y=_one ^ "," ^ "!" hole ^ "=" wrap ;
    _one : a ^ b ^ N ^ W ;
    a    : "(" _kid* ")" ;
    b    : "[" _kid* "]" ;
    wrap : hole _one ;
    hole : () ;"##;

fn pick<T: Copy>(rng: &mut Rng, all: &[T]) -> T {
    all[rng.usize(..all.len())]
}

fn text(rng: &mut Rng, depth: usize) -> String {
    let kid = |rng: &mut Rng| {
        let one = match rng.u8(..if depth > 0 { 7 } else { 4 }) {
            4 | 5 => format!("({})", text(rng, depth - 1)),
            6 => format!("[{}]", text(rng, depth - 1)),
            _ => pick(rng, &["1", "1", "2", "p"]).into(),
        };
        let before = pick(rng, &["", "", "", "", "", "", "<", ">", ",", "!", "=", "= #1"]);
        format!("{before}{one}{}", pick(rng, &["", "", "", "", " ", "#1", "#2 #1", "%1"]))
    };
    (0..rng.usize(..5)).map(|_| kid(rng)).collect()
}

fn pattern(rng: &mut Rng, depth: usize) -> Pattern {
    let node = |kind, children, negated| Form::Node { kind, negated, children };
    let form = match rng.u8(..if depth > 0 { 16 } else { 7 }) {
        0 => Form::Wildcard,
        1 => Form::Literal(pick(rng, &[",", "(", ")", "<"])),
        2..7 => {
            let common = ["N", "N", "N", "W", "_", "_", "_", "a", "NOTE", "NOTE"];
            let rare = ["b", "hole", "wrap", "MEMO", "ERROR", "MISSING"];
            let kinds = if rng.u8(..8) > 0 { &common[..] } else { &rare };
            node(pick(rng, kinds), run(rng, 0, 0), None)
        }
        7..12 => {
            let (kind, parts) = (pick(rng, &["a", "a", "_", "_", "top", "b"]), rng.usize(1..4));
            let negated = (rng.u8(..8) == 0).then(|| pick(rng, &["x", "y"]));
            node(kind, run(rng, parts, depth - 1), negated)
        }
        12..14 => Form::Choice((0..rng.usize(1..4)).map(|_| pattern(rng, depth - 1)).collect()),
        _ => {
            let parts = rng.usize(1..4);
            let mut run = run(rng, parts, depth - 1);
            (run.anchors[0], run.anchors[parts]) = (false, false);
            // `(_ …)` would be a node.
            if matches!(run.parts[0].form, Form::Wildcard) {
                run.parts[0] =
                    Pattern { form: Form::Choice(vec![run.parts[0].clone()]), ..plain() };
            }
            Form::Group(run)
        }
    };
    Pattern {
        label: (rng.u8(..14) == 0).then(|| pick(rng, &["x", "x", "x", "y"])),
        form,
        quantifier: pick(rng, &["", "", "", "", "?", "*", "+"]),
        captures: pick(rng, &[&[][..], &[], &[], &["c"], &["c"], &["d"], &["e"], &["d", "c"]])
            .into(),
    }
}

fn plain() -> Pattern {
    Pattern { label: None, form: Form::Wildcard, quantifier: "", captures: Vec::new() }
}

fn run(rng: &mut Rng, parts: usize, depth: usize) -> Run {
    let anchors = (0..=parts).map(|_| parts > 0 && rng.u8(..4) == 0).collect();
    Run { parts: (0..parts).map(|_| pattern(rng, depth)).collect(), anchors }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.label.iter().try_for_each(|label| write!(f, "{label}: "))?;
        match &self.form {
            Form::Wildcard => write!(f, "_"),
            Form::Literal(text) => write!(f, "{text:?}"),
            Form::Node { kind: "MISSING", .. } => write!(f, "(MISSING)"),
            Form::Node { kind, negated: None, children } => write!(f, "({kind}{children})"),
            Form::Node { kind, negated: Some(no), children } => {
                write!(f, "({kind} !{no}{children})")
            }
            Form::Choice(arms) => {
                write!(f, "[{}]", Vec::from_iter(arms.iter().map(Self::to_string)).join(" "))
            }
            Form::Group(run) => write!(f, "({run})"),
        }?;
        write!(f, "{}", self.quantifier)?;
        self.captures.iter().try_for_each(|capture| write!(f, " @{capture}"))
    }
}

impl fmt::Display for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.anchors.iter().enumerate().try_for_each(|(index, &is_anchored)| {
            f.write_str(if is_anchored { " ." } else { "" })?;
            self.parts.get(index).map_or(Ok(()), |part| write!(f, " {part}"))
        })
    }
}

/// A predicate as it is written, and what it means for the texts of `@c` and `@d`.
type Predicate = (&'static str, fn(&[&str], &[&str]) -> bool);

const PREDICATES: [Predicate; 7] = [
    (r#"(#eq? @c "1")"#, |c, _| c.iter().all(|it| *it == "1")),
    (r#"(#not-eq? @c "1")"#, |c, _| c.iter().all(|it| *it != "1")),
    (r#"(#any-eq? @c "1")"#, |c, _| c.contains(&"1")),
    (r#"(#match? @c "^[2#(]")"#, |c, _| c.iter().all(|it| it.starts_with(['2', '#', '(']))),
    (r#"(#any-not-match? @c "1")"#, |c, _| c.iter().any(|it| !it.contains('1'))),
    (r#"(#any-of? @c "p" "2")"#, |c, _| c.iter().all(|it| matches!(*it, "p" | "2"))),
    (r#"(#any-not-eq? @d "1") (#not-any-of? @c "p" "2")"#, |c, d| {
        d.iter().any(|it| *it != "1") && c.iter().all(|it| !matches!(*it, "p" | "2"))
    }),
];

fn captures(found: Match<'_, '_>) -> Captures {
    let name = |name| ["c", "d", "e"].into_iter().find(|&it| it == name).unwrap();
    let all = found.captures().map(|it| {
        (name(it.name()), brute::id(it.node(), it.span()), it.span().start, it.span().end)
    });
    let set = Captures::from_iter(all);
    assert_eq!(set.len(), found.captures().len());
    set
}

fn sorted(all: impl Iterator<Item = Captures>) -> Vec<Captures> {
    let mut all = Vec::from_iter(all);
    all.sort();
    all
}

/// Gives the number of matches.
fn compare(
    rng: &mut Rng,
    query: &Query,
    pattern: &Pattern,
    test: Predicate,
    tree: &Tree<'_>,
) -> usize {
    let mut expected = pattern.matches(&Thing::of(tree));
    expected.retain(|(_, all)| {
        let texts =
            |name| all.iter().filter(move |it| it.0 == name).map(|it| &tree.text()[it.2..it.3]);
        test.1(&Vec::from_iter(texts("c")), &Vec::from_iter(texts("d")))
    });
    let case = format!("({pattern} {}) on `{}`", test.0, tree.text());
    let found = query.search(tree.root()).run().unwrap();
    assert_eq!(
        sorted(found.iter().map(captures)),
        sorted(expected.iter().map(|it| it.1.clone())),
        "{case}"
    );

    let key = |it: Capture<'_, '_>| (it.span().start, usize::MAX - it.span().end, it.index());
    let mut keys = Vec::from_iter(found.iter().flat_map(|it| it.captures()).map(key));
    let mut in_order = Vec::from_iter(found.captures().into_iter().map(key));
    assert!(in_order.is_sorted_by_key(|key| (key.0, key.1)), "{case}");
    keys.sort();
    in_order.sort();
    assert_eq!(in_order, keys, "{case}");

    let start = rng.usize(..=tree.text().len());
    let end = start + rng.usize(..4);
    let overlaps = |from: usize, to: usize| from < end.max(start + 1) && start < to.max(from + 1);
    expected.retain(|(span, all)| {
        all.iter().any(|it| overlaps(it.2, it.3))
            || all.is_empty() && overlaps(span.start, span.end)
    });
    let within = query.search(tree.root()).within(start..end).run().unwrap();
    let expected = sorted(expected.into_iter().map(|it| it.1));
    assert_eq!(sorted(within.iter().map(captures)), expected, "{case} in {start}..{end}");
    found.len()
}

#[test]
fn the_matches_are_those_that_brute_force_finds() {
    let rounds = std::env::var("XEBNF_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    let (language, mut matching, mut refused) = (Language::new(GRAMMAR), 0, 0);
    for seed in 0..700 * rounds {
        let rng = &mut Rng::with_seed(seed);
        let pattern = pattern(rng, 2 + usize::from(seed % 8 == 0));
        let (written, none): (_, Predicate) = (pattern.to_string(), ("", |_, _| true));
        let test = Some(pick(rng, &PREDICATES)).filter(|_| rng.bool() && written.contains("@c"));
        let test = test.filter(|it| !it.0.contains("@d") || written.contains("@d")).unwrap_or(none);
        let query = language.read(&format!("([{written}] {})", test.0));
        for round in 0..4 {
            // The judge's work on a repetition is exponential in the number of siblings.
            let is_small = |text: &String| {
                let root = Thing::of(&language.parser.parse(text));
                !written.contains(['*', '+']) || root.all().iter().all(|it| it.children.len() <= 7)
            };
            let mut texts = std::iter::repeat_with(|| text(rng, 2 - round % 2));
            let mut text = texts.find(is_small).unwrap();
            if round == 3 && query.is_ok() {
                text.insert(rng.usize(..=text.len()), pick(rng, &['(', ']', '<', '?']));
            }
            let tree = language.parser.parse(&text);
            match &query {
                Ok(query) => {
                    matching += usize::from(compare(rng, query, &pattern, test, &tree) > 0)
                }
                Err(errors) if errors.to_string().contains("two labels") => {}
                Err(errors) => {
                    assert_eq!(
                        pattern.matches(&Thing::of(&tree)),
                        [],
                        "{written} on `{text}`: {errors}"
                    );
                    refused += 1;
                }
            }
        }
    }
    assert!(matching > 1000 && refused > 20, "{matching} match, and {refused} are refused");
}
