//! Reads every accessor of every view of a Lua tree, and every token's text.

use peers::{Contender, Tally};
use xebnf::Token;

xebnf::include_grammar!(lang = "lua");
use lang::*;

pub fn parsers() -> Vec<Contender> {
    vec![Contender::of_values("xebnf-views", |text, work| {
        Some(work.on(lang::parse(text).into_result().ok()?, |tree, tally| tree.root().read(tally)))
    })]
}

trait Read {
    fn read(self, tally: &mut Tally);
}

impl Read for Token<'_> {
    fn read(self, tally: &mut Tally) {
        tally.read(self.text());
    }
}

impl Read for xebnf::Node<'_> {
    fn read(self, tally: &mut Tally) {
        tally.count(self.kind() == token::NUMBER);
        tally.read(self.text());
    }
}

impl<T: Read> Read for Option<T> {
    fn read(self, tally: &mut Tally) {
        self.into_iter().for_each(|child| child.read(tally));
    }
}

impl<T: Read> Read for xebnf::typed::Many<'_, T> {
    fn read(self, tally: &mut Tally) {
        self.for_each(|child| child.read(tally));
    }
}

/// A struct is read by its accessors, an enum by its variants, and an enum of tokens as its token.
macro_rules! read {
    (structs $($name:ident: $($accessor:ident)*,)*) => {$(
        impl Read for $name<'_> {
            fn read(self, tally: &mut Tally) {
                tally.count(matches!(stringify!($name), "Function" | "LocalFunction" | "Closure"));
                $(self.$accessor().read(tally);)*
            }
        }
    )*};
    (enums $($name:ident: $($variant:ident)*,)*) => {$(
        impl Read for $name<'_> {
            fn read(self, tally: &mut Tally) {
                match self {
                    $(Self::$variant(inner) => inner.read(tally),)*
                }
            }
        }
    )*};
    (tokens $($name:ident)*) => {$(
        impl Read for $name<'_> {
            fn read(self, tally: &mut Tally) {
                (*self).read(tally);
            }
        }
    )*};
}

read!(structs
    Chunk: shebang body,
    Block: statement return_,
    Return: value semicolon,
    Assignment: target value,
    CallStatement: call,
    Local: name value,
    Function: name parameters body,
    LocalFunction: name parameters body,
    If: condition body elseif else_,
    While: condition body,
    Repeat: body condition,
    NumericFor: name start limit step body,
    GenericFor: name value body,
    Do: body,
    Break: ,
    Goto: label,
    Label: name,
    Elseif: condition body,
    Else: body,
    Attributed: name attribute,
    FunctionName: path method,
    Parameters: name rest,
    Binary: left operator right,
    Unary: operator operand,
    Closure: parameters body,
    Index: object key,
    Member: object name,
    Call: function l_paren argument r_paren,
    MethodCall: object method l_paren argument r_paren,
    Group: value,
    Table: item comma semicolon,
    Field: name l_bracket key r_bracket value,
);

read!(enums
    Statement: Assignment CallStatement Local Function LocalFunction If While Repeat NumericFor
        GenericFor Do Break Goto Label Semicolon,
    Expression: Binary Unary Closure Index Member Call MethodCall Group Table Name Number String
        LongString DotDotDot Nil True False,
    TableItem: Binary Unary Closure Index Member Call MethodCall Group Table Field Name Number String
        LongString DotDotDot Nil True False,
    Prefix: Index Member Call MethodCall Group Name,
    Variable: Index Member Name,
    CallStatementCall: Call MethodCall,
    LocalName: Attributed Name,
);

read!(tokens Operator UnaryOperator);
