//! The generated module, and `xebnf::typed`.

use xebnf::typed::{Flow, Many, Parsed, Valid, View};
use xebnf::{Match, Recovery, Token, Tree};

use crate::calc::{self, Expr, Number, Program, SumOp};

#[test]
fn views() {
    let parsed: Parsed<'_, Program<'_>> = calc::parse("let a = 1 - [2, 3]!;");
    assert!(parsed.view().is_some() && parsed.errors().is_empty());
    let valid: Valid<'static, Program<'static>> =
        parsed.clone().into_result().unwrap().into_owned();
    let statement = valid.root().statement().next().unwrap();
    let Expr::Sum(sum) = statement.value() else { panic!() };
    let (SumOp::Minus(minus), Expr::List(list)) = (sum.op(), sum.rhs()) else { panic!() };
    let items: Many<'_, Expr<'_>> = list.item();
    assert_eq!(
        (statement.name().text(), minus.kind(), items.count()),
        ("a", calc::token::MINUS, 2)
    );
    assert_eq!((list.bang().unwrap().text(), list.kind()), ("!", calc::kind::LIST));
    assert_eq!(Number::cast(*sum.lhs()).unwrap().digits().text(), "1");
    let trees: [Tree<'_>; 2] = [parsed.into_tree(), valid.into_tree()];
    assert_eq!(trees[0].to_sexp(), trees[1].to_sexp());
    let options = || calc::parser().options().recovery(Recovery::None);
    assert!(calc::parse_with(options(), "let").view().is_none());
    assert!(
        calc::parse_expr("1").view().is_some()
            && calc::parse_program_with(options(), "").view().is_some()
    );
    assert_eq!(xebnf::Parser::from_bytes(calc::IMAGE).unwrap().engine(), calc::parser().engine());
    let _: Tree<'_> = crate::blobs::parse("");
}

#[test]
fn a_visitor() {
    struct Notes(String);
    impl<'a> calc::Visitor<'a> for Notes {
        fn token(&mut self, token: Token<'a>) {
            self.0 += token.text();
        }
        fn enter_list(&mut self, _: calc::List<'a>) -> Flow {
            Flow::Skip
        }
        fn enter_number(&mut self, node: Number<'a>) -> Flow {
            if node.text() == "9" { Flow::Stop } else { Flow::Continue }
        }
        fn leave_list(&mut self, _: calc::List<'a>) {
            self.0 += "list";
        }
    }
    let (valid, mut notes) =
        (calc::parse_expr("1 + [2] + 9").into_result().unwrap(), Notes(String::new()));
    calc::visit(valid.root(), &mut notes);
    assert_eq!(notes.0, "1+list+");
}

#[test]
fn a_reducer() {
    struct Eval(usize);
    impl calc::Reducer for Eval {
        type Error = std::num::ParseIntError;
        type Program = Vec<i32>;
        type Statement = i32;
        type Expr = i32;

        fn before(&mut self, _: Match<'_>) {
            self.0 += 1;
        }
        fn program(&mut self, statement: Vec<i32>) -> Result<Vec<i32>, Self::Error> {
            Ok(statement)
        }
        fn statement(&mut self, _name: Token<'_>, value: i32) -> Result<i32, Self::Error> {
            Ok(value)
        }
        fn sum(&mut self, lhs: i32, op: SumOp<'_>, rhs: i32) -> Result<i32, Self::Error> {
            Ok(if matches!(op, SumOp::Plus(_)) { lhs + rhs } else { lhs - rhs })
        }
        fn list(&mut self, item: Vec<i32>, _bang: Option<Token<'_>>) -> Result<i32, Self::Error> {
            Ok(item.iter().sum())
        }
        fn number(&mut self, digits: Token<'_>) -> Result<i32, Self::Error> {
            digits.text().parse()
        }
    }
    let mut eval = Eval(0);
    assert_eq!((calc::reduce("let a = 9 - [2, 3];", &mut eval).unwrap(), eval.0), (vec![4], 7));
    assert_eq!(calc::reduce_expr("1 + 2", &mut eval).unwrap(), 3);
    assert!(calc::reduce_with(calc::parser().options(), "let a = 1.5;", &mut eval).is_err());
}
