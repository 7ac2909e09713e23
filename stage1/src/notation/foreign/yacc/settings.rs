//! Reads the declarations of a yacc file that name no token.

use xebnf::Node;

use super::super::{Read, Reader, all, id, item, parts};
use crate::ast::Term;
use crate::base::suggest::Suggester;
use crate::diagnostic::Code;
use crate::diagnostic::catalogue::foreign::{self as catalogue, Passed};

/// The declarations that say nothing about the language, with a blank between each two.
const PASSED: [(Passed, &str); 4] = [
    (Passed::Code, "%code %destructor %initial-action %printer"),
    (Passed::Types, "%nterm %type %union %struct"),
    (Passed::Glr, "%glr-parser %nondeterministic-parser"),
    (
        Passed::Setting,
        "%debug %define %defines %error-verbose %file-prefix %fixed-output-files %header %ident \
         %language %lex-param %locations %name-prefix %no-lines %output %param %parse-param \
         %pure-parser %require %skeleton %token-table %verbose %yacc %grmtools \
         %avoid-insert %epp",
    ),
];
const OTHERS: &str = "%token %left %right %nonassoc %precedence %start %expect %expect-rr \
                      %default-prec %no-default-prec";

pub(super) struct Settings {
    pub items: Vec<Term>,
    pub default_precedence: bool,
}

impl Settings {
    pub fn read(reader: &mut Reader<'_>, root: Node<'_>) -> Read<Self> {
        let mut engine = id("lalr", reader.place(0..0));
        let (mut default_precedence, mut allowed) = (true, Vec::new());
        for node in root.children() {
            let (span, words) = (reader.span(node), parts(node));
            match node.name() {
                "prologue" => reader.pass_over(Passed::Code, reader.span(words[0])),
                "EPILOGUE" if !node.text()[2..].trim().is_empty() => {
                    let start = node.span().start;
                    reader.pass_over(Passed::Code, reader.place(start..start + 2));
                }
                "setting" => match (&*words[0].text().replace('_', "-"), &words[1..]) {
                    _ if words[0].name() == "RUST" => reader.pass_over(Passed::Types, span),
                    ("%expect-unused", _) => allowed.push(Code::UnreachableRule),
                    ("%default-prec", _) => default_precedence = true,
                    ("%no-default-prec", _) => default_precedence = false,
                    ("%define", [name, value, ..]) if name.text() == "lr.type" => {
                        let is_lalr = value.text().to_lowercase().contains("lalr");
                        engine = id(if is_lalr { "lalr" } else { "lr" }, span);
                    }
                    (directive, _) => pass_over(reader, directive, words[0])?,
                },
                _ => {}
            }
        }
        let mut items = vec![item("Engine", [engine]), item("Lenient", [])];
        items.extend(expected(reader, root));
        items.extend(allowed.first().map(|_| super::super::entries::allow(&allowed)));
        Ok(Self { items, default_precedence })
    }
}

fn pass_over(reader: &mut Reader<'_>, directive: &str, word: Node<'_>) -> Read<()> {
    let span = reader.span(word);
    let row = PASSED.iter().find(|row| row.1.split(' ').any(|known| known == directive));
    let Some(&(what, _)) = row else {
        let known = PASSED.iter().map(|row| row.1).chain([OTHERS]).flat_map(|row| row.split(' '));
        let nearest = Suggester::default().nearest(directive, known);
        return Err(catalogue::unknown_directive(word.text(), span, nearest).into());
    };
    reader.pass_over(what, span);
    Ok(())
}

/// What `%expect` and `%expect-rr` say of the file, or else of all its productions together.
fn expected(reader: &Reader<'_>, root: Node<'_>) -> Vec<Term> {
    let alternatives = all(root, "rule").flat_map(|rule| all(rule, "alternative"));
    let own: Vec<_> = alternatives.flat_map(|alternative| all(alternative, "expect")).collect();
    let total = |code: Code| {
        let is_meant = |expect: &Node<'_>| {
            (parts(*expect)[0].text() == "%expect") == (code == Code::ShiftReduce)
        };
        let lines: Vec<_> = match all(root, "expect").filter(is_meant).last() {
            Some(line) => vec![line],
            None => own.iter().copied().filter(is_meant).collect(),
        };
        let span = reader.span(*lines.first()?);
        let counts = lines.iter().map(|&line| number(parts(line)[1]));
        let count = counts.fold(0, u64::saturating_add).to_string();
        Some(item("Expect", [id(code.name(), span), Term::new_text(count, span)]))
    };
    [Code::ShiftReduce, Code::ReduceReduce].into_iter().filter_map(total).collect()
}

pub(super) fn number(token: Node<'_>) -> u64 {
    let parsed = match token.text().split_once(['x', 'X']) {
        Some((_, digits)) => u64::from_str_radix(digits, 16),
        None => token.text().parse(),
    };
    parsed.unwrap_or(u64::MAX)
}
