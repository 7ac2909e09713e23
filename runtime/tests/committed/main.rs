//! Modules as `xebnf module` wrote them for a release. Users have committed such files, so they must
//! compile and work with every compatible runtime. Never change the files of a released version.

#[path = "1/full.rs"]
mod full;
#[path = "1/plain.rs"]
mod plain;
#[path = "1/untyped.rs"]
mod untyped;

use std::collections::BTreeSet;
use std::convert::Infallible;

use full::{Statement, Sum, choice};
use xebnf::typed::Flow;
use xebnf::{Node, Token};
use xebnf_compiler::{Description, ModuleSettings, Notation, Options, compile, generate_rust};

const PROGRAM: &str = "let a = 1 - (b + 2) or c; swap d e f; set g = o = i; call j(k, l); \
                       box h 3 w 4; turn left up; pick m 5 { let n = 6; } 7";

/// What the views and the reducer both make of it.
const STATEMENTS: &str = "a=[1-[b+2]]|c def go=i j(kl) 4x3 left/up m,5 {n=6|}7";

fn texts<'a>(tokens: impl IntoIterator<Item = Token<'a>>) -> String {
    tokens.into_iter().map(|token| token.text()).collect()
}

fn sum(view: Sum<'_>) -> String {
    match view {
        Sum::PlainSum(it) => {
            format!("[{}{}{}]", sum(it.left()), it.operator().text(), sum(it.right()))
        }
        Sum::Number(it) => it.number().text().into(),
        Sum::Id(it) => it.text().into(),
    }
}

fn statement(view: Statement<'_>) -> String {
    match view {
        Statement::Let(it) => {
            let otherwise = it.otherwise().map(sum).unwrap_or_default();
            format!("{}={}|{otherwise}", it.name().text(), sum(it.value()))
        }
        Statement::Swap(it) => texts(it.id()),
        Statement::Set(it) => format!("{}={}", texts(it.target()), it.value().text()),
        Statement::Call(it) => format!("{}({})", it.function().text(), texts(it.argument())),
        Statement::Size(it) => format!("{}x{}", it.width().text(), it.height().text()),
        Statement::Turn(it) => {
            assert!(matches!(it.way().into(), full::Way::Left(_)) && it.back() != it.way().into());
            format!("{}/{}", it.way().text(), it.back().text())
        }
        Statement::Pick(it) => {
            assert!(matches!(it.one().into(), full::PickOther::Id(_)));
            format!("{},{}", Node::from(it.one()).text(), it.other().text())
        }
        Statement::Block(it) => {
            format!("{{{}}}{}", String::from_iter(it.statement().map(statement)), sum(it.last()))
        }
    }
}

#[test]
fn views_find_their_children() {
    let tree = full::parse(PROGRAM).into_result().unwrap();
    assert_eq!(Vec::from_iter(tree.root().statement().map(statement)).join(" "), STATEMENTS);
    assert_eq!(full::parse_sum_shared("1 + x".into()).view().map(sum).unwrap(), "[1+x]");
    assert_eq!(untyped::parse("1 2").to_sexp(), r#"(list item="1" item="2")"#);
    assert_eq!(untyped::parse("1").root().kind(), untyped::kind::LIST);
}

#[test]
fn visitors_are_led_through() {
    struct Notes(String);

    impl<'a> full::Visitor<'a> for Notes {
        fn enter_sum(&mut self, sum: Sum<'a>) -> Flow {
            self.0 += &format!("<{}>", sum.text());
            Flow::Continue
        }

        fn leave_let(&mut self, _: full::Let<'a>) {
            self.0 += "let";
        }
    }

    impl<'a> plain::Visitor<'a> for Notes {
        fn token(&mut self, token: Token<'a>) {
            self.0 += token.text();
        }
    }

    let mut notes = Notes(String::new());
    full::visit(full::parse("let a = 1+b;").into_result().unwrap().root(), &mut notes);
    plain::visit(plain::parse("2 3").into_result().unwrap().root(), &mut notes);
    assert_eq!(notes.0, "<1+b><1><b>let23");
}

struct Show;

type Shown = Result<String, Infallible>;

impl full::Reducer for Show {
    type Error = Infallible;
    type Program = String;
    type Statement = String;
    type Sum = String;

    fn program(&mut self, statements: Vec<String>) -> Shown {
        Ok(statements.join(" "))
    }

    fn let_(&mut self, name: Token<'_>, value: String, otherwise: Option<String>) -> Shown {
        Ok(format!("{}={value}|{}", name.text(), otherwise.unwrap_or_default()))
    }

    fn swap(&mut self, names: [Token<'_>; 3]) -> Shown {
        Ok(texts(names))
    }

    fn set(&mut self, targets: Vec<Token<'_>>, value: Token<'_>) -> Shown {
        Ok(format!("{}={}", texts(targets), value.text()))
    }

    fn call(&mut self, function: Token<'_>, arguments: Vec<Token<'_>>) -> Shown {
        Ok(format!("{}({})", function.text(), texts(arguments)))
    }

    fn size(&mut self, width: Token<'_>, height: Token<'_>) -> Shown {
        Ok(format!("{}x{}", width.text(), height.text()))
    }

    fn turn(&mut self, way: full::TurnWay<'_>, back: full::Way<'_>) -> Shown {
        Ok(format!("{}/{}", way.text(), back.text()))
    }

    fn pick(
        &mut self,
        one: choice::PickOne<'_, Self>,
        other: choice::PickOther<'_, Self>,
    ) -> Shown {
        let (choice::PickOne::Id(one), choice::PickOther::Number(other)) = (one, other) else {
            return Ok("other kinds".into());
        };
        Ok(format!("{},{}", one.text(), other.text()))
    }

    fn block(&mut self, statements: Vec<String>, last: String) -> Shown {
        Ok(format!("{{{}}}{last}", statements.concat()))
    }

    fn sum(&mut self, left: String, operator: full::SumOperator<'_>, right: String) -> Shown {
        Ok(format!("[{left}{}{right}]", operator.text()))
    }

    fn number(&mut self, number: Token<'_>) -> Shown {
        Ok(number.text().into())
    }

    fn atom(&mut self, sum: String) -> Shown {
        Ok(sum)
    }

    fn sum_id(&self, token: Token<'_>) -> Shown {
        Ok(token.text().into())
    }
}

#[test]
fn a_reducer_gets_its_children() {
    assert_eq!(full::reduce(PROGRAM, &mut Show).unwrap(), STATEMENTS);
    assert_eq!(full::reduce_sum("(x)", &mut Show).unwrap(), "x");
}

/// The hidden items that a module names.
fn hidden_names(module: &str) -> BTreeSet<String> {
    let mut names = BTreeSet::new();
    for prefix in ["support::", "Route::", "Stage::", "Operand::", "__view!(", " node."] {
        for rest in module.split(prefix).skip(1) {
            // A `use` may list several.
            let end = |c: char| !c.is_alphanumeric() && c != '_';
            let list = rest.strip_prefix('{').and_then(|list| list.split('}').next());
            let list = list.or(rest.split(end).next()).unwrap();
            names.extend(list.split(", ").map(|name| format!("{prefix}{name}")));
        }
    }
    names
}

#[test]
fn new_modules_call_nothing_that_no_frozen_module_calls() {
    let frozen = hidden_names(concat!(include_str!("1/full.rs"), include_str!("1/plain.rs")));
    let all = ModuleSettings { has_view_traits: true, visits_enums: true, ..Default::default() };
    for (grammar, settings) in [
        (include_str!("1/full.xebnf"), all),
        (include_str!("1/full.xebnf"), ModuleSettings::default()),
        (include_str!("../../../build-support/tests/views/awkward.xebnf"), all),
    ] {
        let description = Description::from_text(grammar, Notation::Xebnf).unwrap();
        let compiled = compile(&description, &Options::new()).unwrap();
        let module = generate_rust(&description, &compiled, "new.parser", settings).unwrap();
        let new = Vec::from_iter(&hidden_names(&module) - &frozen);
        assert!(
            new.is_empty(),
            "{new:?} would be promises; do without, or freeze a module with them"
        );
    }
}
