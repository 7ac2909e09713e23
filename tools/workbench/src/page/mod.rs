//! Writes a grammar as one web page, with no script and nothing to fetch.
//!
//! All text of the grammar is escaped: here by `escaped`, in the diagrams by `railroad`.

mod diagram;

use std::collections::HashSet;

use xebnf::image::TokenRole;
use xebnf_compiler::Description;
use xebnf_compiler::internals::ast::{Declaration, Definition};
use xebnf_compiler::internals::comments;

use crate::convert::words;
use crate::place::Place;
use crate::symbols::{Defined, Symbol, Symbols};

pub fn html(title: &str, description: &Description) -> String {
    let (ast, before) = (description.ast(), |span| Place::new(description, span).before());
    let symbols = Symbols::of(ast);
    let defined = symbols.all.iter().filter_map(|symbol| Some((symbol, symbol.defined?)));
    let (rules, tokens): (Vec<_>, Vec<_>) =
        defined.partition(|(_, defined)| defined.item.as_rule().is_some());
    let (mut index, mut main) = (String::new(), String::new());
    let first = ast.items.first().map(|first| before(first.span)).unwrap_or_default();
    let opening = comments::above(first).detached.into_iter().next();
    main.extend(opening.as_deref().map(prose));
    for (heading, definitions) in [("Rules", rules), ("Tokens", tokens)] {
        if !definitions.is_empty() {
            index += &format!("<h2>{heading}</h2>\n");
            main += &format!("<h2>{heading}</h2>\n");
        }
        for (symbol, defined) in definitions {
            let above = comments::above(before(defined.name.span));
            let asides = above.detached.iter().filter(|&text| Some(text) != opening.as_ref());
            main.extend(asides.map(|text| format!("<aside>{}</aside>\n", prose(text))));
            index += &(link(&symbol.name) + "\n");
            main += &section(symbol, defined, &above.attached, &symbols);
        }
    }
    let fragments = ast.items.iter().filter_map(|item| match &item.declaration {
        Declaration::Fragment { name, pattern } => Some((name, pattern)),
        _ => None,
    });
    for (number, (name, body)) in fragments.enumerate() {
        main += if number == 0 { "<h2>Fragments</h2>\n" } else { "" };
        let (comment, body) =
            (prose(&comments::above(before(name.span)).attached), escaped(&words::pattern(body)));
        main += &format!(
            "<section>\n<h3>{}</h3>\n{comment}<pre>{body}</pre>\n</section>\n",
            escaped(&name.text)
        );
    }
    let (title, style) = (escaped(title), include_str!("page.css"));
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{style}</style>\n</head>\n<body>\n\
         <nav>\n{index}</nav>\n<main>\n<h1>{title}</h1>\n{main}</main>\n</body>\n</html>\n"
    )
}

fn section(
    symbol: &Symbol<'_>,
    defined: Defined<'_>,
    comment: &str,
    symbols: &Symbols<'_>,
) -> String {
    let shown = match (defined.definition, &defined.item.declaration) {
        (Definition::Rule(rule), _) => {
            let head = (!rule.parameters.is_empty())
                .then(|| format!("<pre>{}</pre>", escaped(&words::head(rule))));
            format!("{}<figure>{}</figure>", head.unwrap_or_default(), diagram::svg(rule, symbols))
        }
        (_, Declaration::Insert { ends_line: true, .. }) => {
            "<p>It is inserted at the end of a line.</p>".into()
        }
        (_, Declaration::Insert { .. }) => {
            "<p>It is inserted where the next token can't come.</p>".into()
        }
        (_, Declaration::Token(token)) => {
            format!("<pre>{}</pre>", escaped(&words::after_symbol(token).join(" ")))
        }
        (Definition::Token(TokenRole::Extern, _), _) => "<p>Rust code recognises it.</p>".into(),
        (Definition::Token(TokenRole::Layout, _), _) => "<p>The off-side rule makes it.</p>".into(),
        (Definition::Token(..), _) => "<p>It never comes.</p>".into(),
    };
    let mut seen = HashSet::new();
    let users = symbol.uses.iter().filter(|(rule, _)| seen.insert(rule));
    let users: Vec<_> = users.map(|(rule, _)| link(rule)).collect();
    let users = match defined.definition {
        Definition::Token(TokenRole::Trivia, _) => {
            "<p class=\"uses\">Skipped between tokens</p>\n".into()
        }
        _ if users.is_empty() => String::new(),
        _ => format!("<p class=\"uses\">Used by {}</p>\n", users.join(", ")),
    };
    let (id, name, comment) = (anchor(&symbol.name), link(&symbol.name), prose(comment));
    format!("<section id=\"{id}\">\n<h3>{name}</h3>\n{comment}{shown}\n{users}</section>\n")
}

/// A comment as paragraphs. Those that are indented or are lists keep their lines, and text in
/// backquotes is code.
fn prose(comment: &str) -> String {
    let paragraphs = comment.split("\n\n").filter(|text| !text.trim().is_empty()).map(|text| {
        if text.starts_with(' ') {
            return format!("<pre>{}</pre>\n", escaped(text));
        }
        let pieces: Vec<_> = text.split('`').map(escaped).collect();
        let marked = pieces.iter().enumerate().map(|(index, piece)| match index % 2 {
            0 => piece.replace("\n- ", "<br>\n- "),
            _ if index + 1 == pieces.len() => format!("`{piece}"),
            _ => format!("<code>{piece}</code>"),
        });
        format!("<p>{}</p>\n", marked.collect::<String>())
    });
    paragraphs.collect()
}

fn link(name: &str) -> String {
    format!("<a href=\"#{}\">{}</a>", anchor(name), escaped(name))
}

/// An id that no other name has, and that needs no escaping in an attribute or an address.
fn anchor(name: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '.';
    name.chars()
        .map(|c| if is_plain(c) { c.into() } else { format!("-{:x}-", u32::from(c)) })
        .collect()
}

/// `text` with its control characters spelt out, line breaks and tabs aside.
fn visible(text: &str) -> String {
    let is_hidden = |c: char| c.is_control() && c != '\n' && c != '\t';
    text.chars()
        .map(|c| if is_hidden(c) { c.escape_default().to_string() } else { c.into() })
        .collect()
}

fn escaped(text: &str) -> String {
    railroad::svg::encode_minimal(&visible(text)).into_owned()
}
