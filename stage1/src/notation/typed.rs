//! Turns a description's terms into its typed form. No later pass looks at a head.
//!
//! Takes any term. An item that does not have the form that `docs/formats.md` gives it is reported
//! and left out.

use xebnf::image::recursive::Instruction;

use crate::ast::{
    Action, Alternative, Associativity, Ast, Context, Declaration, Expr, Flag, Form, Guard, Item,
    Pattern, Repeat, Rule, Symbol, Syntax, Term, Token, Word,
};
use crate::base::limits::MAX_DEPTH;
use crate::diagnostic::Fault;
use crate::diagnostic::catalogue::{description, reading};

const RULE: &str = r#"["Rule", NAME, BODY, ["Parameters", NAME…]?]"#;

pub(crate) fn read(root: &Term, faults: &mut Vec<Fault>) -> Ast {
    let mut reader = Reader { faults, is_xebnf: false };
    let items = match root.is("Parser") {
        true => reader.items(root.items(), false),
        false => reader.expected(root, r#"["Parser", ITEM…]"#).unwrap_or_default(),
    };
    Ast { items, is_xebnf: reader.is_xebnf }
}

struct Reader<'f> {
    faults: &'f mut Vec<Fault>,
    is_xebnf: bool,
}

impl Reader<'_> {
    fn fail<T>(&mut self, fault: Fault) -> Option<T> {
        self.faults.push(fault);
        None
    }

    fn expected<T>(&mut self, term: &Term, form: &str) -> Option<T> {
        self.fail(description::malformed(term, form))
    }

    /// Reads on after a fault, to report the others.
    fn each<T>(
        &mut self,
        terms: &[Term],
        read: impl Fn(&mut Self, &Term) -> Option<T>,
    ) -> Option<Vec<T>> {
        let all: Vec<_> = terms.iter().filter_map(|term| read(self, term)).collect();
        (all.len() == terms.len()).then_some(all)
    }

    fn items(&mut self, terms: &[Term], in_mode: bool) -> Vec<Item> {
        let item =
            |term: &Term| Some(Item { declaration: self.item(term, in_mode)?, span: term.span });
        terms.iter().filter_map(item).collect()
    }

    fn item(&mut self, item: &Term, in_mode: bool) -> Option<Declaration> {
        let own_name = item.items().first().and_then(name);
        match (item.head(), item.items(), own_name) {
            (Some("Rule"), [_, body, rest @ ..], Some(name)) => {
                let parameters = match rest {
                    [] => Some(Vec::new()),
                    [all] if all.is("Parameters") && !all.items().is_empty() => {
                        each(all.items(), self::name)
                    }
                    _ => None,
                };
                let parameters = parameters.or_else(|| self.expected(item, RULE))?;
                let is_choice = (body.is("Alt") || body.is("XOr")) && !body.items().is_empty();
                self.is_xebnf |= body.is("XOr");
                let arms = if is_choice { body.items() } else { std::slice::from_ref(body) };
                Some(Declaration::Rule(Rule {
                    name,
                    parameters,
                    alternatives: self.each(arms, Self::alternative)?,
                }))
            }
            (Some("Rule"), ..) => self.expected(item, RULE),
            (Some("Mode"), ..) if in_mode => self.fail(description::nested_mode(item.span)),
            (Some("Mode"), [_, items @ ..], Some(name)) => {
                Some(Declaration::Mode { name, items: self.items(items, true) })
            }
            (Some("Mode"), ..) => self.expected(item, r#"["Mode", NAME, ITEM…]"#),
            (head, operands, _) => {
                match head.and_then(|head| Some((head, declaration(head, operands)?))) {
                    Some((_, (Some(declaration), _))) => Some(declaration),
                    Some((head, (None, rest))) => self.expected(item, &format!("[{head:?}{rest}]")),
                    None => self.expected(item, "a rule or a declaration"),
                }
            }
        }
    }

    fn alternative(&mut self, term: &Term) -> Option<Alternative> {
        fn peeled<'t, T>(
            term: &'t Term,
            head: &str,
            read: fn(&Term) -> Option<T>,
        ) -> (&'t Term, Option<T>) {
            match term.items() {
                [body, mark] if term.is(head) => {
                    read(mark).map_or((term, None), |mark| (body, Some(mark)))
                }
                _ => (term, None),
            }
        }
        let (body, kind) = peeled(term, "Kind", name);
        let (body, precedence) = peeled(body, "Prec", symbol);
        let (body, operator) = peeled(body, "Operator", |side| match side.text()? {
            "left" => Some(Associativity::Left),
            "right" => Some(Associativity::Right),
            _ => None,
        });
        Some(Alternative {
            body: self.expr(body, 0, false)?,
            precedence,
            kind,
            operator,
            span: term.span,
        })
    }

    /// It recurses, so it keeps its frame small and leaves the rest to [`Self::joined`].
    fn expr(&mut self, term: &Term, depth: usize, is_member: bool) -> Option<Expr> {
        if depth > MAX_DEPTH {
            return self.fail(reading::too_deep(term.span));
        }
        let (inside, has_members) = match (term.head().unwrap_or_default(), term.items()) {
            ("Label", [_, body @ ..]) => (body, is_member),
            ("Count", [body, ..]) => (std::slice::from_ref(body), false),
            ("And" | "Or", members) => (members, true),
            ("Instance", [_, arguments @ ..]) => (arguments, false),
            ("Id" | "Lit" | "Kind" | "Prec" | "Operator" | "Not", _) => (&[][..], false),
            (_, parts) => (parts, false),
        };
        let (mut parts, reported) = (Vec::with_capacity(inside.len()), self.faults.len());
        for part in inside {
            parts.extend(self.expr(part, depth + 1, has_members));
        }
        self.joined(term, (parts, reported), is_member)
    }

    /// The expression of a term whose `parts` have been read. `reported` counts the faults before that.
    fn joined(
        &mut self,
        term: &Term,
        (parts, reported): (Vec<Expr>, usize),
        is_member: bool,
    ) -> Option<Expr> {
        let head = term.head().unwrap_or_default();
        self.is_xebnf |= matches!(head, "XOr" | "And" | "Or");
        let only = |mut parts: Vec<Expr>| parts.pop().map(Box::new);
        let is_whole = self.faults.len() == reported;
        let syntax = match (head, term.items()) {
            ("Id" | "Lit", _) => symbol(term).map(Syntax::Symbol),
            ("Instance", [rule, _, ..]) => {
                name(rule).map(|rule| Syntax::Instance { rule, arguments: parts })
            }
            ("AnyToken", []) => Some(Syntax::AnyToken),
            ("Adjacent", []) => Some(Syntax::Guard(Guard::Adjacent)),
            ("SameLine", []) => Some(Syntax::Guard(Guard::SameLine)),
            ("Not", tokens @ [_, ..]) => {
                each(tokens, symbol).map(|tokens| Syntax::Guard(Guard::Not(tokens)))
            }
            ("Seq", _) => Some(Syntax::Sequence(parts)),
            ("Alt" | "XOr", [_, ..]) => Some(Syntax::Choice(parts)),
            ("Opt", [_]) => Some(Syntax::Repeat(Repeat::Optional, only(parts)?)),
            ("Some", [_]) => Some(Syntax::Repeat(Repeat::OneOrMore, only(parts)?)),
            ("Many", [_]) => Some(Syntax::Repeat(Repeat::ZeroOrMore, only(parts)?)),
            ("SomeSep" | "ManySep" | "SomeSepEnd" | "ManySepEnd", [_, _]) => Some(Syntax::List {
                parts: parts.try_into().ok()?,
                may_be_empty: matches!(head, "ManySep" | "ManySepEnd"),
                trailing: matches!(head, "SomeSepEnd" | "ManySepEnd"),
            }),
            ("Label", [label, _]) => {
                name(label).zip(Some(only(parts)?)).map(|(label, body)| Syntax::Label(label, body))
            }
            ("Count", [_, bounds @ ..]) if !bounds.is_empty() => {
                let (least, most) = match each(bounds, number).as_deref() {
                    Some(&[least]) => (least, None),
                    Some(&[least, most]) => (least, Some(most)),
                    _ => return self.expected(term, r#"["Count", BODY, "least", "most"?]"#),
                };
                Some(Syntax::Count { body: only(parts)?, least, most })
            }
            ("And" | "Or", [_, ..]) => {
                Some(Syntax::AnyOrder { all: head == "And", members: parts })
            }
            ("SomeRecur" | "ManyRecur", [_]) if is_member => {
                Some(Syntax::Recur { body: only(parts)?, may_be_absent: head == "ManyRecur" })
            }
            ("Kind" | "Prec" | "Operator", _) => {
                return self.fail(description::misplaced_mark(term.span));
            }
            _ => None,
        };
        let Some(syntax) = syntax else {
            // What stands in an unknown form need not be a body at all.
            self.faults.truncate(reported);
            return self.expected(term, "a rule's body or a part of one");
        };
        is_whole.then_some(Expr { syntax, span: term.span })
    }
}

/// The declaration if it has its form, and what may follow its head. None for an unknown head.
fn declaration(head: &str, operands: &[Term]) -> Option<(Option<Declaration>, &'static str)> {
    let flag = |flag| (operands.is_empty().then_some(Declaration::Flag(flag)), "");
    let names = |declare: fn(_) -> _| (each(operands, name).map(declare), ", NAME…");
    let level = |associativity| {
        (
            each(operands, symbol).map(|symbols| Declaration::Level { associativity, symbols }),
            ", SYMBOL…",
        )
    };
    Some(match head {
        "Start" => {
            let start = |term: &Term| match pair(term, "In", name) {
                Some([rule, mode]) => Some((rule, Some(mode))),
                None => Some((name(term)?, None)),
            };
            (each(operands, start).map(Declaration::Start), r#", NAME or ["In", NAME, NAME]…"#)
        }
        "Token" | "Skip" => {
            (token(operands, head == "Skip").map(Declaration::Token), ", NAME, PATTERN?, ACTION?")
        }
        "Also" => {
            let also = |Token { symbol, pattern, action, .. }| {
                Some(Declaration::Also { token: symbol.word().clone(), pattern: pattern?, action })
            };
            (token(operands, false).and_then(also), ", NAME, PATTERN, ACTION?")
        }
        "Otherwise" => {
            let single =
                |term: &Term| action(term).filter(|it| !matches!(it, Action::Chain { .. }));
            (each(operands, single).map(Declaration::Otherwise), ", ACTION…")
        }
        "Fragment" => (
            both(operands, name, pattern)
                .map(|(name, pattern)| Declaration::Fragment { name, pattern }),
            ", NAME, PATTERN",
        ),
        "SkipNone" => flag(Flag::SkipNone),
        "IgnoreCase" => flag(Flag::IgnoreCase),
        "SoftAll" => flag(Flag::SoftAll),
        "Lenient" => flag(Flag::Lenient),
        "GlrIfNeeded" => flag(Flag::GlrIfNeeded),
        "Spelt" => flag(Flag::Spelt),
        "SoftBlanks" => flag(Flag::SoftBlanks),
        "Extern" => names(Declaration::Extern),
        "Never" => names(Declaration::Never),
        "Opaque" => names(Declaration::Opaque),
        "Order" => names(Declaration::Order),
        "Soft" => (each(operands, symbol).map(Declaration::Soft), ", SYMBOL…"),
        "Left" => level(Associativity::Left),
        "Right" => level(Associativity::Right),
        "NonAssoc" => level(Associativity::Forbidden),
        "Precedence" => level(Associativity::Unspecified),
        "Name" => (
            both(operands, symbol, literal)
                .map(|(symbol, text)| Declaration::Display { symbol, text }),
            ", SYMBOL, LIT",
        ),
        "Layout" => (layout(operands), r#", NAME, NAME, NAME, ["Except", SYMBOL, SYMBOL]…"#),
        "Expect" => (
            both(operands, name, number).map(|(code, count)| Declaration::Expect { code, count }),
            r#", NAME, "count""#,
        ),
        "Engine" => (
            each(operands, name)
                .filter(|all| all.len() == 1)
                .and_then(|mut all| all.pop())
                .map(Declaration::Engine),
            ", NAME",
        ),
        "Greedy" => (
            scoped(operands, symbol).map(|(tokens, rules)| Declaration::Greedy { tokens, rules }),
            r#", SYMBOL…, ["In", NAME…]?"#,
        ),
        "Split" => (
            scoped(operands, symbol).map(|(tokens, rules)| Declaration::Split { tokens, rules }),
            r#", SYMBOL…, ["In", NAME…]?"#,
        ),
        "InsertAfter" => (insertion(operands, true), ", NAME, SYMBOL…"),
        "InsertBefore" => (insertion(operands, false), r#", NAME, SYMBOL…, ["NewLine"]?"#),
        "Allow" => (
            scoped(operands, name).map(|(codes, rules)| Declaration::Allow { codes, rules }),
            r#", NAME…, ["In", NAME…]?"#,
        ),
        _ => return None,
    })
}

type Read<T> = fn(&Term) -> Option<T>;

fn each<T>(terms: &[Term], read: Read<T>) -> Option<Vec<T>> {
    terms.iter().map(read).collect()
}

fn both<A, B>(terms: &[Term], first: Read<A>, second: Read<B>) -> Option<(A, B)> {
    let [one, other] = terms else { return None };
    first(one).zip(second(other))
}

fn pair<T>(term: &Term, head: &str, read: Read<T>) -> Option<[T; 2]> {
    both(term.items(), read, read).filter(|_| term.is(head)).map(Into::into)
}

/// The subjects of a declaration, and the rules that it is narrowed to.
fn scoped<T>(terms: &[Term], read: Read<T>) -> Option<(Vec<T>, Option<Vec<Word>>)> {
    match terms {
        [subjects @ .., scope] if scope.is("In") => {
            Some((each(subjects, read)?, Some(each(scope.items(), name)?)))
        }
        subjects => Some((each(subjects, read)?, None)),
    }
}

fn word(term: &Term, head: &str) -> Option<Word> {
    Some(Word::new(term.leaf(head)?, term.span))
}

fn name(term: &Term) -> Option<Word> {
    word(term, "Id").filter(|name| !name.text.is_empty())
}

fn literal(term: &Term) -> Option<Word> {
    word(term, "Lit")
}

fn symbol(term: &Term) -> Option<Symbol> {
    name(term).map(Symbol::Name).or_else(|| literal(term).map(Symbol::Literal))
}

/// It saturates, and the limits are checked later.
fn number(term: &Term) -> Option<u64> {
    let digits = term.text().filter(|text| !text.is_empty())?;
    digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| digits.parse().unwrap_or(u64::MAX))
}

fn insertion(operands: &[Term], ends_line: bool) -> Option<Declaration> {
    let (token, rest) = operands.split_first()?;
    let newline =
        !ends_line && rest.last().is_some_and(|last| last.is("NewLine") && last.items().is_empty());
    let neighbours = each(&rest[..rest.len() - usize::from(newline)], symbol)?;
    Some(Declaration::Insert { token: name(token)?, ends_line, neighbours, newline })
}

fn layout(operands: &[Term]) -> Option<Declaration> {
    let (names, pairs) = operands.split_at_checked(3)?;
    let pairs = each(pairs, |term| pair(term, "Except", symbol))?;
    Some(Declaration::Layout { tokens: each(names, name)?.try_into().ok()?, pairs })
}

fn token(operands: &[Term], is_trivia: bool) -> Option<Token> {
    let (first, rest) = operands.split_first()?;
    let (symbol, action) = (symbol(first)?, rest.last().and_then(action));
    let pattern = match &rest[..rest.len() - usize::from(action.is_some())] {
        [] if symbol.name().is_some() || !is_trivia => None,
        [term] if symbol.name().is_some() => Some(pattern(term)?),
        _ => return None,
    };
    Some(Token { is_trivia, symbol, pattern, action })
}

fn action(term: &Term) -> Option<Action> {
    match (term.head()?, term.items()) {
        ("Push", [mode]) => name(mode).map(Action::Push),
        ("Switch", [mode]) => name(mode).map(Action::Switch),
        ("Pop", []) => Some(Action::Pop),
        (head @ ("Chain" | "More"), actions)
            if !actions.iter().any(|it| it.is("Chain") || it.is("More")) =>
        {
            Some(Action::Chain { actions: each(actions, action)?, more: head == "More" })
        }
        _ => None,
    }
}

fn pattern(term: &Term) -> Option<Pattern> {
    let (inner, context) = match (term.head()?, term.items()) {
        (head @ ("Before" | "NotBefore"), [inner, regex]) => {
            (inner, Some(Context { regex: word(regex, "Regex")?, negated: head == "NotBefore" }))
        }
        _ => (term, None),
    };
    let form = match (inner.head()?, inner.items()) {
        ("Lit", _) => Form::Literal(literal(inner)?.text),
        ("Regex", _) => Form::Regex(word(inner, "Regex")?),
        ("Id", _) => Form::Named(word(inner, "Id")?),
        ("Between", [opener, closer]) => {
            Form::Between { opener: literal(opener)?, closer: literal(closer)? }
        }
        ("Nested", [opener, closer]) => {
            Form::Nested { opener: literal(opener)?, closer: literal(closer)? }
        }
        ("Fenced", [opener, closer, fence]) => Form::Fenced {
            opener: literal(opener)?,
            closer: literal(closer)?,
            fence: word(fence, "Regex")?,
        },
        ("Recursive", [opener, program @ ..]) if context.is_none() => {
            Form::Recursive { opener: word(opener, "Regex")?, program: each(program, instruction)? }
        }
        _ => return None,
    };
    Some(Pattern { form, context, span: term.span })
}

fn instruction(term: &Term) -> Option<Instruction> {
    let numbers = each(term.items(), |it| u32::try_from(number(it)?).ok())?;
    let pair = |pair: &[u32]| Some((pair[0], *pair.get(1)?));
    let ranges =
        || numbers.chunks(2).map(pair).collect::<Option<_>>().filter(|_| numbers.is_sorted());
    Some(match (term.head()?, &numbers[..]) {
        ("Class", _) => Instruction::Class(ranges()?),
        ("Peek", _) => Instruction::Peek(ranges()?),
        ("End", []) => Instruction::End,
        ("Fork", _) => Instruction::Fork(numbers),
        ("Lazy", _) => Instruction::Lazy(numbers),
        ("Call", &[target]) => Instruction::Call(target),
        ("Return", []) => Instruction::Return,
        _ => return None,
    })
}
