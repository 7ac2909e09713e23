//! Reads what a Coco/R file says before `PRODUCTIONS`: sets, tokens, pragmas, comments and blanks.

use std::collections::HashMap;

use xebnf::Node;

use super::super::characters::{self, Set};
use super::super::expression::{Dialect, Expr, Shape};
use super::super::pattern::{self, Splits};
use super::super::{Read, Reader, all, id, item, lit, parts};
use super::{Literals, name, quirks};
use crate::ast::Term;
use crate::base::source::Span;
use crate::base::suggest::Suggester;
use crate::diagnostic::catalogue::foreign::{self as catalogue, Passed};
use crate::diagnostic::catalogue::names;

struct Scanner {
    literals: Literals,
    ignore_case: bool,
    sets: HashMap<String, (Set, Span)>,
    /// Some set has had all its characters taken out. That is a mistake, while a set that has only
    /// surrogates is not.
    has_emptied_set: bool,
}

/// What the sections before `PRODUCTIONS` declare.
#[derive(Default)]
pub(super) struct Declared {
    pub items: Vec<Term>,
    pub splits: Splits,
    /// What opens each comment, and where that is declared.
    pub openers: Vec<(String, Span)>,
    /// The token that is declared as an LF, if it matches the other line breaks too.
    pub line_feed: Option<String>,
}

pub(super) fn read(reader: &mut Reader<'_>, root: Node<'_>, literals: Literals) -> Read<Declared> {
    let has_case = all(root, "named_set").any(|set| parts(set)[0].text() == "CASE");
    let (cases, ignored): (Vec<_>, Vec<_>) = all(root, "ignore")
        .map(|node| parts(node)[1])
        .partition(|s| s.text() == "CASE" && !has_case);
    let ignore_case = !cases.is_empty() || all(root, r#""IGNORECASE""#).next().is_some();
    let mut scanner =
        Scanner { literals, ignore_case, sets: HashMap::new(), has_emptied_set: false };
    for declaration in all(root, "named_set") {
        scanner.define(reader, declaration)?;
    }
    let mut blanks = characters::set_of(" ");
    for &set in &ignored {
        blanks.union(&scanner.set(reader, set)?);
    }
    let [skips_lf, skips_cr] = ['\n', '\r'].map(|c| characters::contains(&blanks, c));

    let mut tokens = Vec::new();
    for (section, head) in [("tokens", "Token"), ("pragmas", "Skip")] {
        for token in all(root, section).flat_map(|section| all(section, "token")) {
            let body =
                all(token, "choice").next().map(|body| reader.expression(&mut scanner, body, 0));
            tokens.push((head, token, body.transpose()?));
        }
    }
    let mut declared = Declared::default();
    let mut takes_lone_cr = false;
    if !skips_lf && !tokens.iter().flat_map(|token| &token.2).any(quirks::spells_cr) {
        for (_, node, body) in &mut tokens {
            let Some(body) = body else { continue };
            if pattern::fixed_text(body).as_deref() == Some("\n") {
                declared.line_feed.get_or_insert(reader.written(parts(*node)[0]).into());
            }
            takes_lone_cr |= quirks::widen_line_feeds(body)?;
        }
    }

    let items = &mut declared.items;
    items.extend(ignore_case.then(|| item("IgnoreCase", [])));
    let span = ignored.first().map_or(reader.place(0..0), |&set| reader.span(set));
    let regex = |text: &str| Term::new_leaf("Regex", text, span);
    if skips_lf {
        blanks.union(&characters::set_of("\r"));
    } else if takes_lone_cr {
        blanks.difference(&characters::set_of("\r"));
    }
    let blanks = regex(&(characters::regex(&blanks) + "+"));
    items.push(item("Skip", [id(reader.names.fresh("WHITESPACE"), span), blanks]));
    if takes_lone_cr && skips_cr {
        let before_lf = Term::new_list("Before", vec![regex(r"\r"), regex(r"\n")], span);
        items.push(item("Skip", [id(reader.names.fresh("CR"), span), before_lf]));
    }
    for comments in all(root, "comments") {
        let name = id(reader.names.fresh("COMMENT"), reader.span(comments));
        let (opener, pattern) = scanner.comment(reader, comments, skips_lf)?;
        declared.openers.push((opener, name.span));
        items.push(item("Skip", [name, pattern]));
    }
    for (head, node, body) in tokens {
        items.extend(scanner.token(reader, (head, node), body, &mut declared.splits)?);
    }
    for section in all(root, "names") {
        reader.pass_over(Passed::Setting, reader.span(parts(section)[0]));
    }
    Ok(declared)
}

impl Scanner {
    fn define(&mut self, reader: &mut Reader<'_>, declaration: Node<'_>) -> Read<()> {
        let children = parts(declaration);
        let (name, span) = (reader.written(children[0]), reader.span(children[0]));
        let set = self.set(reader, children[2])?;
        match self.sets.insert(name.into(), (set, span)) {
            Some((_, earlier)) => {
                Err(names::said_twice(&format!("the set `{name}`"), span, earlier).into())
            }
            None => Ok(()),
        }
    }

    fn set(&mut self, reader: &mut Reader<'_>, node: Node<'_>) -> Read<Set> {
        let (mut set, mut adds) = (Set::empty(), true);
        for child in node.children() {
            if matches!(child.name(), r#""+""# | r#""-""#) {
                adds = child.text() == "+";
                continue;
            }
            let mut operand = match reader.expression(self, child, 0)?.shape {
                Shape::Chars(set) => set,
                Shape::Text(text) => characters::set_of(&text),
                _ => Set::empty(),
            };
            // Before subtracting, or `ANY - 'a'` would get its `a` back from `A`.
            if self.ignore_case && !adds {
                operand = characters::fold(&operand);
            }
            reader.count(set.ranges().len() / 64, reader.span(child))?;
            if adds {
                set.union(&operand)
            } else {
                set.difference(&operand)
            }
            self.has_emptied_set |= !adds && set.ranges().is_empty();
        }
        Ok(set)
    }

    fn token(
        &mut self,
        reader: &mut Reader<'_>,
        (head, node): (&str, Node<'_>),
        body: Option<Expr>,
        splits: &mut Splits,
    ) -> Read<Vec<Term>> {
        let (symbol, span) = (parts(node)[0], reader.span(parts(node)[0]));
        for action in all(node, "action") {
            reader.pass_over(Passed::Action, reader.span(action));
        }
        let declaration = match (symbol.name(), body) {
            ("NAME", Some(body)) => {
                match body.clone().possible().or(self.has_emptied_set.then_some(body)) {
                    Some(body) => {
                        let name = name(reader, symbol);
                        return splits.declare(reader, (head, &name), body, self.ignore_case);
                    }
                    None => item("Never", [name(reader, symbol)]),
                }
            }
            ("NAME", None) => item("Extern", [name(reader, symbol)]),
            (_, Some(_)) => return Err(catalogue::literal_with_pattern(span).into()),
            (_, None) => {
                let codes = self.literals.codes(reader, symbol)?;
                let text: Option<String> = codes.into_iter().map(char::from_u32).collect();
                let literal = lit(text.ok_or_else(|| catalogue::no_character(span))?, span);
                match head {
                    "Token" => item(head, [literal]),
                    _ => item(head, [id(reader.names.fresh("PRAGMA"), span), literal]),
                }
            }
        };
        Ok(vec![declaration])
    }

    /// Its opener and its pattern.
    fn comment(
        &mut self,
        reader: &mut Reader<'_>,
        node: Node<'_>,
        skips_lf: bool,
    ) -> Read<(String, Term)> {
        let (span, children) = (reader.span(node), parts(node));
        let mut end = |node| -> Read<(String, Span)> {
            let expr = reader.expression(self, node, 0)?;
            let is_line_end = |set: &Set| *set == characters::set_of("\n\r");
            match (&expr.shape, pattern::fixed_text(&expr)) {
                (Shape::Chars(set), _) if is_line_end(set) => Ok(("\n".into(), expr.span)),
                (_, Some(text)) => Ok((text, expr.span)),
                _ => Err(catalogue::structured_delimiter(expr.span).into()),
            }
        };
        let (opener, closer) = (end(children[2])?, end(children[4])?);
        let text = opener.0.clone();
        if matches!(&*closer.0, "\n" | "\r" | "\r\n") {
            // Coco/R gives the line break back after the comment, and the last line may lack one.
            let opener =
                pattern::regex(&Expr { shape: Shape::Text(opener.0), span }, self.ignore_case)?;
            let opener = opener.leaf("Regex").unwrap_or_default();
            let line_break = if skips_lf { r"(\r\n?|\n)?" } else { "" };
            return Ok((
                text,
                Term::new_leaf("Regex", format!(r"{opener}[^\r\n]*{line_break}"), span),
            ));
        }
        let head = if children.len() > 5 && opener.0 != closer.0 { "Nested" } else { "Between" };
        Ok((
            text,
            Term::new_list(head, [opener, closer].map(|(text, at)| lit(text, at)).into(), span),
        ))
    }
}

impl Dialect for Scanner {
    fn literal(&self, reader: &Reader<'_>, token: Node<'_>) -> Read<Vec<u32>> {
        self.literals.codes(reader, token)
    }

    fn leaf(&mut self, reader: &mut Reader<'_>, node: Node<'_>) -> Read<Shape> {
        let (text, span) = (reader.written(node), reader.span(node));
        let set = match (node.name(), self.sets.get(text)) {
            ("NAME", Some((set, _))) => set.clone(),
            ("NAME", None) => {
                let mut known: Vec<_> = self.sets.keys().map(String::as_str).collect();
                known.sort_unstable();
                let nearest = Suggester::default().nearest(text, known);
                return Err(catalogue::undefined_set(text, span, nearest).into());
            }
            (r#""ANY""#, _) => characters::any(),
            _ => return Err(catalogue::only_in_productions(span).into()),
        };
        reader.count(set.ranges().len(), span)?;
        Ok(Shape::Chars(set))
    }
}
