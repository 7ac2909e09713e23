//! Random left-recursive rules, against a backtracking parser for the rule as ANTLR rewrites it.

use fastrand::Rng;

use super::*;

/// Each is made of tokens and `e`. Some share a token, or have one between operands that is an operator too.
const SHAPES: [&str; 12] =
    ["e+e", "e*e", "e**e", "e?e+e", "e!", "e*", "-e", "+e", "e(e)", "n!", "(e)", "?e!e"];

struct Rule {
    /// Each with whether it groups to the right.
    alternatives: Vec<(&'static str, bool)>,
}

/// The tree so far, and the rest of the text.
type Reading<'t> = (String, &'t str);

impl Rule {
    /// With `n` and so many of [`SHAPES`].
    fn random(rng: &mut Rng, count: usize) -> Self {
        let mut shapes = rng.choose_multiple(SHAPES, count);
        shapes.push("n");
        rng.shuffle(&mut shapes);
        Self { alternatives: shapes.into_iter().map(|shape| (shape, rng.u8(..4) == 0)).collect() }
    }

    fn grammar(&self) -> String {
        let written = self.alternatives.iter().map(|&(shape, is_right)| {
            let elements =
                shape.chars().map(|c| if c == 'e' { "e ".into() } else { format!("'{c}' ") });
            format!(
                "{}{}",
                if is_right { "<assoc=right> " } else { "" },
                String::from_iter(elements)
            )
        });
        format!("grammar g; s : e EOF ; e : {} ;", Vec::from_iter(written).join("| "))
    }

    /// Every reading of an `e` whose operators are among the first `tightest` alternatives, in order.
    fn readings<'t>(&self, tightest: usize, text: &'t str) -> Vec<Reading<'t>> {
        let primaries =
            self.alternatives.iter().enumerate().filter(|(_, it)| !it.0.starts_with('e'));
        let first =
            primaries.flat_map(|(index, it)| self.sequence(it.0, index, (String::new(), text)));
        first.flat_map(|operand| self.rounds(tightest, operand)).collect()
    }

    fn rounds<'t>(&self, tightest: usize, (tree, text): Reading<'t>) -> Vec<Reading<'t>> {
        let mut tails = Vec::from_iter(
            self.alternatives
                .iter()
                .enumerate()
                .take(tightest)
                .filter(|(_, it)| it.0.starts_with('e')),
        );
        tails.sort_by_key(|(_, it)| !it.0.ends_with('e'));
        let longer = tails.into_iter().flat_map(|(index, it)| {
            self.sequence(&it.0[1..], index + usize::from(it.1), (tree.clone(), text))
        });
        longer
            .flat_map(|reading| self.rounds(tightest, reading))
            .chain([(tree.clone(), text)])
            .collect()
    }

    /// `last` is the limit for an operand at the end.
    fn sequence<'t>(
        &self,
        elements: &str,
        last: usize,
        (tree, text): Reading<'t>,
    ) -> Vec<Reading<'t>> {
        let Some((first, rest)) = elements.split_at_checked(1) else {
            return vec![(format!(" (e{tree})"), text)];
        };
        let children = match first {
            "e" => self.readings(if rest.is_empty() { last } else { usize::MAX }, text),
            token => {
                Vec::from_iter(text.strip_prefix(token).map(|text| (format!(" \"{token}\""), text)))
            }
        };
        children
            .into_iter()
            .flat_map(|(child, text)| self.sequence(rest, last, (format!("{tree}{child}"), text)))
            .collect()
    }

    fn sentence(&self, rng: &mut Rng, depth: usize) -> String {
        let shape = if depth == 0 {
            "n"
        } else {
            self.alternatives[rng.usize(..self.alternatives.len())].0
        };
        shape
            .chars()
            .map(|c| if c == 'e' { self.sentence(rng, depth - 1) } else { c.into() })
            .collect()
    }
}

#[test]
fn convert_keeps_the_language_and_unless_it_is_loose_the_trees() {
    let (mut rng, mut exact) = (Rng::with_seed(5), 0);
    for round in 0..60 {
        let rule = Rule::random(&mut rng, 1 + round % 4);
        let text = rule.grammar();
        let original = Grammar(&text, Notation::Antlr);
        let (is_exact, ours) = match original.convert(false, false) {
            Ok(ours) => (true, ours),
            Err(_) => (false, original.convert(false, true).unwrap()),
        };
        let both = [original.compiled(), Grammar(&ours, Notation::Ebnf).compiled()];
        for text in (0..20).map(|_| rule.sentence(&mut rng, 3)).filter(|text| text.len() <= 15) {
            let [before, after] = both.each_ref().map(|compiled| outcome(compiled, &text));
            let is_kept =
                if is_exact { before == after } else { (before == "!") == (after == "!") };
            assert!(is_kept, "{text} in {ours}");
        }
        exact += usize::from(is_exact);
    }
    assert!((15..60).contains(&exact), "{exact}");
}

#[test]
fn convert_leaves_rules_that_begin_alike_to_later_text() {
    let text = "grammar g; s : (t 'n' | e) EOF ; t : t '[' ']' | 'n' ; e : e '[' e ']' | 'n' ;";
    let ours = Grammar(text, Notation::Antlr).convert(false, true).unwrap();
    Grammar(&ours, Notation::Ebnf).judges(&["n[n]", "n[]n"], &["n[]"]);
}

#[test]
fn left_recursion_gives_the_first_reading_of_the_rewritten_rule() {
    let (mut rng, mut ambiguous) = (Rng::with_seed(4), 0);
    for _ in 0..150 {
        let rule = Rule::random(&mut rng, 5);
        let grammar = rule.grammar();
        let parser = Grammar(&grammar, Notation::Antlr).compiled().into_parser();
        for text in (0..20).map(|_| rule.sentence(&mut rng, 3)).filter(|text| text.len() <= 11) {
            let mut whole =
                rule.readings(usize::MAX, &text).into_iter().filter(|reading| reading.1.is_empty());
            let (tree, expected) =
                (parser.parse(&text), whole.next().map(|reading| format!("(s{})", reading.0)));
            assert_eq!(
                tree.errors().is_empty().then(|| tree.to_sexp()),
                expected,
                "{text} in {grammar}"
            );
            ambiguous += usize::from(whole.next().is_some());
        }
    }
    assert!(ambiguous > 300, "{ambiguous}");
}
