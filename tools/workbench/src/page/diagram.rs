//! Draws a rule's body as a railroad diagram. A description's limit on nesting bounds the recursion.

use railroad::{
    Choice, Comment, Diagram, Empty, LabeledBox, Link, Node, NonTerminal, Optional, Repeat,
    Sequence, SimpleEnd, SimpleStart, Stack, Terminal,
};
use xebnf_compiler::internals::ast::{self, Alternative, Expr, Printer, Rule, Symbol, Syntax};

use super::{anchor, visible};
use crate::symbols::Symbols;

/// A sequence goes on in another row after this many pixels.
const WIDEST_ROW: i64 = 820;

type Drawn = Box<dyn Node>;

pub fn svg(rule: &Rule, symbols: &Symbols<'_>) -> String {
    let mut arms: Vec<_> = rule.alternatives.iter().map(|arm| alternative(arm, symbols)).collect();
    let body = if arms.len() == 1 { arms.remove(0) } else { Box::new(Choice::new(arms)) };
    let parts: Vec<Drawn> = vec![Box::new(SimpleStart), body, Box::new(SimpleEnd)];
    let diagram = Diagram::new(Sequence::new(parts));
    let svg = diagram.to_string();
    svg.replacen(
        "<svg",
        &format!("<svg width=\"{}\" role=\"img\"", diagram.compute_geometry().width),
        1,
    )
}

fn alternative(alternative: &Alternative, symbols: &Symbols<'_>) -> Drawn {
    let body = draw(&alternative.body, symbols);
    match &alternative.kind {
        Some(kind) => Box::new(Sequence::new(vec![body, note(&format!("→ {}", kind.text))])),
        None => body,
    }
}

fn draw(expr: &Expr, symbols: &Symbols<'_>) -> Drawn {
    let one = |part| draw(part, symbols);
    let all = || expr.parts().iter().map(one).collect::<Vec<_>>();
    match &expr.syntax {
        Syntax::Symbol(own) => symbol(own, symbols),
        Syntax::Instance { rule, .. } => {
            let drawn = NonTerminal::new(visible(&Printer::XEBNF.argument(expr)));
            Box::new(Link::new(drawn, format!("#{}", anchor(&rule.text))))
        }
        Syntax::AnyToken => Box::new(Terminal::new("any token".into())),
        Syntax::Guard(guard) => note(&guard.written(Symbol::written)),
        Syntax::Sequence(_) => rows(all()),
        Syntax::Choice(_) => Box::new(Choice::new(all())),
        Syntax::Repeat(ast::Repeat::Optional, body) => Box::new(Optional::new(one(body))),
        Syntax::Repeat(ast::Repeat::OneOrMore, body) => Box::new(Repeat::new(one(body), Empty)),
        Syntax::Repeat(ast::Repeat::ZeroOrMore, body) => {
            Box::new(Optional::new(Repeat::new(one(body), Empty)))
        }
        Syntax::Recur { body, may_be_absent: false } => rows(vec![one(body), note("may recur")]),
        Syntax::Recur { body, may_be_absent: true } => {
            rows(vec![one(body), note("may recur or be absent")])
        }
        Syntax::Count { body, least, most } => {
            let times = match most {
                None => format!("{least} or more times"),
                Some(most) if least == most => format!("{least} times"),
                Some(most) => format!("{least} to {most} times"),
            };
            let repeat = Box::new(Repeat::new(one(body), note(&times)));
            if *least == 0 { Box::new(Optional::new(repeat)) } else { repeat }
        }
        Syntax::List { parts, may_be_empty, trailing } => {
            list(one(&parts[0]), &parts[1], [*may_be_empty, *trailing], symbols)
        }
        Syntax::AnyOrder { all: is_all, members } => {
            let rule = if *is_all { "all, in any order" } else { "one or more, in any order" };
            let recurs = |expr: &Expr| matches!(expr.syntax, Syntax::Recur { .. });
            let is_marked = members.iter().any(|it| recurs(it) || it.parts().iter().any(recurs));
            let times = if is_marked { "each once, unless marked" } else { "each once" };
            boxed(Box::new(Repeat::new(Choice::new(all()), note(times))), rule, "any-order")
        }
        Syntax::Label(name, body) => match &body.syntax {
            Syntax::List { parts, may_be_empty, trailing } => list(
                boxed(one(&parts[0]), &name.text, "label"),
                &parts[1],
                [*may_be_empty, *trailing],
                symbols,
            ),
            _ => boxed(one(body), &name.text, "label"),
        },
    }
}

fn symbol(own: &Symbol, symbols: &Symbols<'_>) -> Drawn {
    let defined = symbols.get(own).and_then(|symbol| Some((&symbol.name, symbol.defined?.item)));
    // SVG would draw a run of spaces as one.
    let spelling = visible(&own.spelling()).replace(' ', "\u{a0}");
    let drawn: Drawn = match (defined, own) {
        (Some((_, item)), _) if item.as_rule().is_some() => Box::new(NonTerminal::new(spelling)),
        (_, Symbol::Literal(_)) => classed(Terminal::new(spelling), "literal"),
        (_, Symbol::Name(_)) => Box::new(Terminal::new(spelling)),
    };
    match defined {
        Some((name, _)) => Box::new(Link::new(drawn, format!("#{}", anchor(name)))),
        None => drawn,
    }
}

fn classed(mut terminal: Terminal, class: &str) -> Drawn {
    terminal.attr("data-as".into()).insert_entry(class.into());
    Box::new(terminal)
}

fn note(text: &str) -> Drawn {
    Box::new(Comment::new(visible(text)))
}

fn boxed(inner: Drawn, label: &str, class: &str) -> Drawn {
    let mut frame = LabeledBox::new(inner, note(label));
    frame.attr("data-as".into()).insert_entry(class.into());
    Box::new(frame)
}

fn list(
    item: Drawn,
    separator: &Expr,
    [may_be_empty, trailing]: [bool; 2],
    symbols: &Symbols<'_>,
) -> Drawn {
    let mut parts: Vec<Drawn> = vec![Box::new(Repeat::new(item, draw(separator, symbols)))];
    if trailing {
        // Drawing a large separator twice would double the diagram at each level of nesting.
        let is_small = separator.parts().iter().all(|part| part.as_symbol().is_some());
        let last = if is_small { draw(separator, symbols) } else { note("the separator") };
        parts.push(Box::new(Optional::new(last)));
    }
    let some = Box::new(Sequence::new(parts));
    if may_be_empty { Box::new(Optional::new(some)) } else { some }
}

/// A sequence, in as many rows as it needs.
fn rows(parts: Vec<Drawn>) -> Drawn {
    let (mut rows, mut room) = (Vec::<Vec<Drawn>>::new(), 0);
    for part in parts {
        // `width` asks each part several times over, which takes time exponential in the depth.
        let width = part.compute_geometry().width + 10;
        match rows.last_mut().filter(|_| width <= room) {
            Some(row) => row.push(part),
            None => {
                rows.push(vec![part]);
                room = WIDEST_ROW;
            }
        }
        room -= width;
    }
    let mut rows: Vec<_> = rows.into_iter().map(Sequence::new).collect();
    match rows.len() {
        0 => Box::new(Empty),
        1 => Box::new(rows.remove(0)),
        _ => Box::new(Stack::new(rows)),
    }
}
