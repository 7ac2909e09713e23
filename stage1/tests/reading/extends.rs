//! `%extends` and `%super`.

use xebnf_compiler::{Code, Description, Diagnostics, Options, compile};

use crate::{brief, listed};

/// Reads the last of `files`.
fn read(files: &[(&str, &str)]) -> Result<Description, Diagnostics> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("sub")).unwrap();
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    Description::from_file(folder.path().join(files[files.len() - 1].0))
}

fn extend(base: &str, own: &str) -> Result<Description, Diagnostics> {
    read(&[("base.ebnf", base), ("own.xebnf", &format!("%extends 'base.ebnf' ;\n{own}"))])
}

#[test]
fn items_replace_those_of_their_name() {
    for (base, own, expected) in [
        ("s : a ; a : X ;", "b : Y ; s : b ;", "(Rule s b) (Rule a X) (Rule b Y)"),
        ("%token A 'a' ; s : A ;", "A : B ;", "(Rule s A) (Rule A B)"),
        ("%token A 'a' ; %token B 'b' ;", "%skip A 'c' ;", "(Skip A 'c') (Token B 'b')"),
        (
            "%extern A B ; %start s ;",
            "%token A 'a' ; %start t ;",
            "(Extern B) (Start t) (Token A 'a')",
        ),
        ("%left '+' '-' ; %left '*' ;", "%right '*' '-' ;", "(Left '+') (Right '*' '-')"),
        (
            "%mode m { %token A 'a' ; %token B ; }",
            "%mode m { %token C ; %token A 'c' ; }",
            "(Mode m (Token A 'c') (Token B) (Token C))",
        ),
        ("%mode m { %token A 'a' ; }", "%token A 'c' ;", "(Mode m (Token A 'c'))"),
        ("s : a -> A | b ;", "s : %super ^ c ;", "(Rule s (XOr (Kind a A) b c))"),
        ("s : a+ ;", "s : [ %super ] b ;", "(Rule s (Seq (Many a) b))"),
    ] {
        assert_eq!(brief(&extend(base, own).unwrap()), expected);
    }
}

#[test]
fn a_group_gains_members() {
    let base = ("base.xebnf", "s : a & b+ ;");
    let own = |text| brief(&read(&[base, ("own.xebnf", text)]).unwrap());
    assert_eq!(own("%extends 'base.xebnf' ; s : c & %super ;"), "(Rule s (And c a (SomeRecur b)))");
    assert_eq!(
        own("%extends 'base.xebnf' ; s : c & ( %super ) ;"),
        "(Rule s (And c (And a (SomeRecur b))))"
    );
}

#[test]
fn two_dialects_of_one_base_combine() {
    let description = read(&[
        ("sub/base.ebnf", "s : a ;"),
        ("sub/left.ebnf", "%extends 'base.ebnf' ; s : %super | b ;"),
        ("right.ebnf", "%extends 'sub/base.ebnf' ; s : %super | c ;"),
        ("both.ebnf", "%extends 'sub/left.ebnf' ; %extends 'right.ebnf' ;"),
    ]);
    let description = description.unwrap();
    assert_eq!((&*brief(&description), description.files().len()), ("(Rule s (Alt a b c))", 4));
}

#[test]
fn a_fault_points_into_the_file_where_it_stands() {
    let description = extend("s : x ;", "s : %super y ;\nt : ID ; t : ID ;").unwrap();
    let found = compile(&description, &Options::new()).unwrap_err();
    let errors = found.iter().filter(|d| d.code() != Code::UnreachableRule);
    let places: Vec<_> =
        errors.map(|d| (d.file().ends_with("base.ebnf"), d.line(), d.code())).collect();
    let expected = [
        (false, 2, Code::UndefinedName),
        (false, 3, Code::DuplicateName),
        (true, 1, Code::UndefinedName),
    ];
    assert_eq!(places, expected);
}

#[test]
fn files_are_reported_on_failure_too() {
    let found = extend("%extends 'none.ebnf' ;", "s : %super ;").unwrap_err();
    let names: Vec<_> = found.files().iter().map(|path| path.file_name().unwrap()).collect();
    assert_eq!(
        (names, found.len()),
        (["own.xebnf", "base.ebnf", "none.ebnf"].map(AsRef::as_ref).to_vec(), 1)
    );
}

#[test]
fn misuse_is_named() {
    for (base, own, expected) in [
        ("%extends 'sub/../own.xebnf' ;", "", "1:10 syntax: `%extends` leads in a cycle"),
        (
            "s : a ;",
            "t : %super ;",
            "2:5 undefined-name: `%super` stands for nothing: no rule `t` is inherited",
        ),
        ("s : a -> A ;", "s : b %super ;", "2:7 syntax: `%super` must be a whole alternative here"),
    ] {
        assert_eq!(listed(&extend(base, own).unwrap_err()), [expected]);
    }
}

#[test]
fn a_line_of_precedence_can_join_an_inherited_level() {
    let base = "%left '+' ; %left '*' '%' ;";
    for (own, expected) in [
        ("%left '-' %prec '+' ;", "(Left '+' '-') (Left '*' '%')"),
        ("%left '+' '-' %prec '+' ;", "(Left '+' '-') (Left '*' '%')"),
        ("%left '%' %prec '+' ;", "(Left '+' '%') (Left '*')"),
        ("%right '+' %prec '+' ;", "(Right '+') (Left '*' '%')"),
        ("%right '^' ; %right '**' %prec '^' ;", "(Left '+') (Left '*' '%') (Right '^' '**')"),
    ] {
        let description = extend(base, own).unwrap();
        assert_eq!((&*brief(&description), description.warnings().len()), (expected, 0));
    }
    for (own, expected) in [
        ("%left '-' %prec '/' ;", r#"2:17 undefined-name: "/" has no level to join"#),
        ("%right '/' %prec '*' ;", "2:1 syntax: this line joins a level of another associativity"),
    ] {
        assert_eq!(listed(&extend(base, own).unwrap_err()), [expected]);
    }
}

#[test]
fn a_line_that_lifts_an_inherited_token_in_passing_is_warned_of() {
    let warnings = |own| listed(&extend("%left '+' ; %left '*' ;", own).unwrap().warnings());
    let lifted =
        |column| [format!(r#"2:{column} moved-precedence: this line lifts "+" above "*""#)];
    assert_eq!(warnings("%left '+' '-' ;"), lifted(7));
    assert_eq!(warnings("%right '+' ;"), lifted(8));
    for own in ["%left '*' '/' ;", "%left '+' '-' ; %left '*' '/' ;", "%left '+' ;", "%right '^' ;"]
    {
        assert_eq!(warnings(own), [""; 0], "{own}");
    }
}

#[test]
fn a_base_that_replaces_a_definition_of_another_is_warned_of() {
    let warns = |a, b, own: &str| {
        let own = format!("%extends 'a.ebnf' ; %extends 'b.ebnf' ; {own}");
        let files =
            [("root.ebnf", "item : ID ;"), ("a.ebnf", a), ("b.ebnf", b), ("own.ebnf", &own)];
        read(&files).unwrap().warnings().iter().any(|it| it.code() == Code::BaseConflict)
    };
    let [changed, lengthened] =
        ["%extends 'root.ebnf' ; item : 'a' ;", "%extends 'root.ebnf' ; item : %super | 'b' ;"];
    assert!(warns("item : NUMBER ;", "item : ID ;", ""));
    assert!(warns("%token T 'a' ;", "%token T 'b' ;", ""));
    assert!(warns("%token T 'a' ;", "%extern T ;", ""));
    assert!(warns("%fragment f /a/ ;", "%fragment f /b/ ;", ""));
    assert!(warns(lengthened, changed, ""));
    assert!(!warns(changed, lengthened, ""));
    assert!(!warns("%extern T ;", "%token T 'b' ;", ""));
    assert!(!warns("item : ID ;", "item : ID ;", ""));
    assert!(!warns("item : NUMBER ;", "%extends 'a.ebnf' ; item : ID ;", ""));
    assert!(!warns("item : NUMBER ;", "item : ID ;", "item : STRING ;"));
}
