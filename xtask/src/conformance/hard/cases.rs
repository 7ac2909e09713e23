//! Grammars and texts that are made to be slow, deep or large.

/// A grammar, or a text for one, of any size.
pub struct Case {
    pub name: &'static str,
    pub extension: &'static str,
    pub size: usize,
    pub grammar: fn(usize) -> String,
    pub text: Option<fn(usize) -> String>,
    pub end: End,
    /// The work must grow as the size does. It cannot where the tables themselves are larger.
    pub linear: bool,
}

/// What `check`, or `parse`, comes to at the full size.
#[derive(Clone, Copy)]
pub enum End {
    Fine,
    /// An error with these words.
    Says(&'static str),
    /// It depends on the engine.
    Either,
}
use End::*;

const fn grammar(name: &'static str, size: usize, end: End, grammar: fn(usize) -> String) -> Case {
    Case { name, extension: "ebnf", size, grammar, text: None, end, linear: true }
}

const fn text(
    name: &'static str,
    size: usize,
    end: End,
    grammar: fn(usize) -> String,
    text: fn(usize) -> String,
) -> Case {
    Case { name, extension: "ebnf", size, grammar, text: Some(text), end, linear: true }
}

impl Case {
    const fn any_growth(self) -> Self {
        Self { linear: false, ..self }
    }

    const fn written_as(self, extension: &'static str) -> Self {
        Self { extension, ..self }
    }
}

/// `piece` for each number below `count`, with `#` for the number and `@` for the next.
fn each(count: usize, piece: &str) -> String {
    (0..count)
        .map(|index| piece.replace('#', &index.to_string()).replace('@', &(index + 1).to_string()))
        .collect()
}

fn chain(count: usize, link: &str, last: &str) -> String {
    each(count, link) + &last.replace('#', &count.to_string())
}

fn nested(depth: usize, opener: &str, middle: &str, closer: &str) -> String {
    [&opener.repeat(depth), middle, &closer.repeat(depth)].concat()
}

fn padded(size: usize) -> String {
    let rule = "s : \"a\" ; //";
    rule.to_owned() + &"x".repeat(size - rule.len())
}

fn brackets(_: usize) -> String {
    r#"s : "[" s* "]" ;"#.into()
}

const MIB: usize = 1 << 20;

#[rustfmt::skip]
pub const CASES: &[Case] = &[
    grammar("chain", 100_000, Fine, |n| chain(n, "r# : \"a\" r@ ;\n", "r# : \"b\" ;")),
    grammar("chain of first elements", 100_000, Fine, |n| chain(n, "r# : r@ \"a\" ;\n", "r# : \"b\" ;")),
    grammar("chain of single rules", 100_000, Fine, |n| chain(n, "r# : r@ ;\n", "r# : \"b\"? ;")),
    grammar("chain of hidden rules", 100_000, Fine, |n| chain(n, "_r# : \"a\" x=_r@ | \"c\" ;\n", "_r# : \"b\" ;")),
    grammar("chain to a conflict", 100_000, Either, |n| chain(n, "r# : \"a\" r@ ;\n", "r# : \"b\" | \"b\" ;")),
    grammar("cycle", 100_000, Says("cyclic-rule"), |n| chain(n, "r# : r@ ;\n", "r# : r0 | \"b\" ;")),
    grammar("endless chain", 100_000, Says("endless-rule"), |n| chain(n, "r# : \"a\" r@ ;\n", "r# : r0 ;")),
    grammar("chain in XEBNF", 30_000, Fine, |n| chain(n, "r# : \"a\" & \"b\" r@ \"c\" ;\n", "r# : \"d\" ;")).written_as("xebnf"),
    grammar("chain as a description", 100_000, Fine, |n| {
        let rules = chain(n, r#",["Rule",["Id","r#"],["Seq",["Lit","a"],["Id","r@"]]]"#, r#",["Rule",["Id","r#"],["Lit","b"]]]"#);
        format!("[\"Parser\"{rules}")
    }).written_as("json"),
    grammar("chain for yacc", 99_000, Fine, |n| format!("%%\n{}", chain(n, "r# : 'a' r@ ;\n", "r# : 'b' ;"))).written_as("y"),
    grammar("chain for Coco/R", 100_000, Fine, |n| {
        format!("COMPILER r0 PRODUCTIONS\n{}", chain(n, "r# = \"a\" r@ .\n", "r# = \"b\" . END r0."))
    }).written_as("atg"),
    grammar("chain in ISO's notation", 100_000, Fine, |n| chain(n, "r# = \"a\", r@ ;\n", "r# = \"b\" ;")),
    grammar("chain in W3C's notation", 100_000, Fine, |n| chain(n, "r# ::= 'a' r@\n", "r# ::= 'b'")),
    grammar("chain of fragments", 100_000, Either, |n| chain(n, "%fragment f# /(?&f@)/ ;\n", "%fragment f# /a/ ; %token T /(?&f0)/ ; s : T ;")),
    grammar("long sequence", 150_000, Fine, |n| format!("s : {};", "\"a\" ".repeat(n))),
    grammar("keywords", 20_000, Fine, |n| format!("s : ( {}ID )* ;", each(n, "\"k#\" | "))),
    // The dense tables are quadratic up to their limit of cells, so the growth is measured across that.
    grammar("keyword rules", 50_000, Fine, |n| format!("s : {}ID ;\n{}", each(n, "r# | "), each(n, "r# : \"k#\" ID ;\n"))),
    grammar("options", 1_000, Fine, |n| format!("s : {};", each(n, "\"k#\"? "))).any_growth(),
    grammar("many options", 20_000, Either, |n| format!("s : {};", each(n, "\"k#\"? "))).any_growth(),
    grammar("equal options", 20_000, Either, |n| format!("s : {};", "\"a\"? ".repeat(n))).any_growth(),
    grammar("equal options under LL", 100_000, Fine, |n| format!("%engine ll ; %greedy \"a\" ; s : {};", "\"a\"? ".repeat(n))),
    grammar("equal alternatives", 20_000, Either, |n| format!("s : {}ID ;", "\"a\" | ".repeat(n))),
    grammar("ambiguous operators", 300, Either, |n| format!("e : {}ID ;", each(n, "e \"o#\" e | "))).any_growth(),
    grammar("undefined names", 100_000, Says("undefined-name"), |n| each(n, "rule# : rule@ other# ;\n")),
    grammar("unreachable rules", 100_000, Fine, |n| each(n, "r# : \"a\" ;\n")),
    grammar("syntax errors", 100_000, Says("syntax"), |n| each(n, "r# : ( \"a\" ] ;\n")),
    grammar("unclosed regexes", 100_000, Says("syntax"), |n| "/(?x)\\".repeat(n)),
    grammar("unclosed comments", 100_000, Says("syntax"), |n| "/* ".repeat(n)),
    grammar("brackets", 1_000_000, Says("limit"), |n| format!("s : {} ;", nested(n, "( \"b\" ", "\"a\"", ")"))),
    grammar("postfix operators", 1_000_000, Says("limit"), |n| format!("s : \"a\"{} ;", "* ".repeat(n))),
    grammar("brackets in a regex", 1_000_000, Says("limit"), |n| format!("%token T /{}/ ; s : T ;", nested(n, "(", "a", ")"))),
    grammar("arrays", 1_000_000, Says("limit"), |n| nested(n, "[\"Opt\",", "\"a\"", "]")).written_as("json"),
    grammar("a million elements", 999, Either, |n| format!("s : \"a\"<1000><{n}> ;")).any_growth(),
    grammar("more elements", 1000, Says("1,000,000"), |n| format!("s : \"a\"<1000><{n}><2> ;")).any_growth(),
    grammar("rules that double", 10_000, Fine, |n| chain(n, "r# : r@ r@ ;\n", "r# : \"a\" ;")),
    grammar("hidden rules that double", 10_000, Either, |n| chain(n, "_r# : _r@ _r@ ;\n", "_r# : \"a\" ;")),
    grammar("empty rules that double", 10_000, Says("limit"), |n| chain(n, "r# : r@ r@ ;\n", "r# : () ;")),
    grammar("fragments that double", 60, Says("limit"), |n| chain(n, "%fragment f# /(?&f@)(?&f@)/ ;\n", "%fragment f# /a/ ; %token T /(?&f0)/ ; s : T ;")).any_growth(),
    grammar("the largest file", 16 * MIB, Fine, padded),
    grammar("a larger file", 16 * MIB + 1, Says("16 MiB"), padded).any_growth(),
    grammar("32,768 scanner states", 14, Fine, |n| format!("%token T /[ab]*a[ab]{{{n}}}/ ; s : T ;")).any_growth(),
    grammar("more scanner states", 15, Says("65,000"), |n| format!("%token T /[ab]*a[ab]{{{n}}}/ ; s : T ;")).any_growth(),
    grammar("131,072 LR states", 16, Fine, |n| format!("s : ( \"a\" | \"b\" )* \"a\" ( \"a\" | \"b\" )<{n}> ;")).any_growth(),
    grammar("more LR states", 17, Says("200,000"), |n| format!("%engine lr ; s : ( \"a\" | \"b\" )* \"a\" ( \"a\" | \"b\" )<{n}> ;")).any_growth(),
    grammar("large first sets", 40_000, Says("256 MiB"), |n| format!("%engine lalr ;\n{}", chain(n, "r# : \"k#\" | r@ ;\n", "r# : ID ;"))).any_growth(),
    grammar("rules that begin anywhere", 12, Either, |n| chain(n, "r# : ( \"a\" | \"b#\" | r@ )* \"c\" ;\n", "r# : \"a\" ;")).any_growth(),

    text("the deepest text", 1_000_000, Fine, brackets, |n| nested(n, "[", "", "]")),
    text("a deeper text", 1_000_001, Says("1,000,000"), brackets, |n| nested(n, "[", "", "]")),
    text("a long list", 10_000_000, Fine, |_| r#"s : "[" "a" ++ "," "]" ;"#.into(), |n| format!("[{}a]", "a,".repeat(n))),
    text("a long left recursion", 2_000_000, Fine, |_| r#"s : l=s "+" "a" | "a" ;"#.into(), |n| format!("a{}", "+a".repeat(n))),
    text("a loop whose items begin alike", 2_000_000, Fine, |_| r#"%greedy "b" ; s : ( "a" | t )* ;  t : "a" "b" ; %allow choice-conflict ;"#.into(), |n| "a".repeat(n)),
    text("openers, then strays", 500_000, Says("expected"), brackets, |n| nested(n, "[", "", ":")),
    text("errors on one line", 1_000_000, Says("expected"), brackets, |n| format!("[{}]", "[][][]?".repeat(n))),
    text("soft tokens on a deep stack", 500_000, Fine, |_| r#"%soft "k" ; s : t "!" "k" ;  t : "(" t? | ID t? ;"#.into(), |n| format!("{}!k", "( k ".repeat(n / 2))),
    text("a match that fails late", 2_000_000, Fine, |_| r#"%token T /a*b/ ; s : ( T | "a" )* ;"#.into(), |n| "a".repeat(n)),
    text("unclosed openers", 1_000_000, Says("error"), |_| r#"%skip C nested("/*", "*/") ; s : ID* ;"#.into(), |n| "a/*".repeat(n)),
    text("a decision that takes all the text", 1_000_000, Fine, |_| r#"%engine glr ; s : a* "x" | b* "y" ;  a : ID ;  b : ID ;"#.into(), |n| format!("{}y", "k ".repeat(n))),
    text("splits inside splits", 100_000, Fine, |_| r#"%engine glr ; e : ID | "(" e ")" | "(" p ")" "=>" ID ;  p : ID | "(" p ")" ;"#.into(), |n| nested(n, "(", "k", ")")),
    text("splits that end inside splits", 100_000, Fine, |_| r#"%engine glr ; s : a "(" s ")" "x" | b "(" s ")" "y" | ID ;  a : "!" ;  b : "!" ;"#.into(), |n| nested(n, "!(", "k", ")y")),
    text("a split at each item of a right-recursive list", 100_000, Fine, |_| r#"%engine glr ; s : l [ "," ] ;  l : ID [ "," l ] ;"#.into(), |n| "k,".repeat(n)),
    text("a loop in a loop", 100_000, Fine, |_| r#"%engine glr ; %allow ambiguous ; s : b* ;  b : ID+ ;"#.into(), |n| "k ".repeat(n)),
    text("every way to pair", 100_000, Either, |_| r#"%engine glr ; %allow ambiguous ; s : s s | "a" ;"#.into(), |n| "a".repeat(n)).any_growth(),
    text("one long token", 100_000_000, Fine, |_| "s : ID ;".into(), |n| "a".repeat(n)).any_growth(),
];
