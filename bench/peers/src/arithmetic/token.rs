//! The scanner that all the parsers share.

use crate::flat::Scanned;

#[derive(logos::Logos, Clone, Copy, PartialEq, Eq, Debug)]
#[logos(utf8 = false, skip br"[ \t\r\n]+")]
pub enum Token {
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("^")]
    Caret,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token(",")]
    Comma,
    #[token("=")]
    Equals,
    #[token(";")]
    Semicolon,
    #[token("let")]
    Let,
    #[token("print")]
    Print,
    #[regex(br"[A-Za-z_][A-Za-z0-9_]*")]
    Name,
    #[regex(br"[0-9]+(\.[0-9]+)?")]
    Number,
    End,
    Invalid,
}

impl Scanned for Token {
    const END: Self = Token::End;
    const INVALID: Self = Token::Invalid;
}
