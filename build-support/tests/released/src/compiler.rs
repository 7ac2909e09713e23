//! The crate `xebnf-compiler`.

use xebnf_compiler::*;

#[test]
fn descriptions() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/grammars/calc.ebnf");
    let description = Description::from_file(path).unwrap();
    assert_eq!((description.files().len(), description.warnings().len()), (1, 0));
    let again = Description::from_bytes(
        &std::fs::read(path).unwrap(),
        Notation::from_path(path).unwrap(),
        path,
    );
    assert_eq!(
        Description::from_json(&description.to_json()).unwrap().to_json(),
        again.unwrap().to_json()
    );

    let twice = Part::list("Count", [Part::name("A"), Part::text("2"), Part::text("2")]);
    let parts =
        [Part::token("A", "a"), Part::rule("s", Part::list("Seq", [twice, Part::literal("!")]))];
    let compiled: Compiled =
        compile(&Description::from_parts(parts).unwrap(), &Options::default()).unwrap();
    assert_eq!(Parser::from_bytes(compiled.image()).unwrap().engine(), compiled.parser().engine());
    assert_eq!(compiled.into_parser().parse("aa!").to_sexp(), r#"(s "a" "a" "!")"#);

    let all = [Notation::Ebnf, Notation::Xebnf, Notation::Json, Notation::Coco, Notation::Yacc];
    assert_eq!(["ebnf", "xebnf", "json", "atg", "y"].map(Notation::from_extension), all.map(Some));
    assert!(Notation::extensions().any(|extension| extension == "yy"));
    assert_eq!(
        ["a = b ;", "a ::= b"].map(|text| Notation::Ebnf.of_text(text)),
        [Notation::Iso, Notation::W3c]
    );
}

#[test]
fn diagnostics() {
    let description =
        Description::from_text(r#"s : "if" s [ "else" s ] | ID ;"#, Notation::Ebnf).unwrap();
    let options = Options::new().engine(Engine::Lalr);
    let compiled = compile(&description, &options).unwrap();
    let Conflicts { shift_reduce, reduce_reduce, .. } = compiled.conflicts().unwrap();
    assert_eq!((shift_reduce, reduce_reduce, compiled.ruled_out().len()), (1, 0, 0));
    assert!(compiled.fused_states() < compiled.states() && !compiled.warnings().has_errors());

    let denied: Diagnostics = compile(&description, &options.deny_warnings(true)).unwrap_err();
    let one: &Diagnostic = &denied[0];
    assert_eq!(
        (one.code(), one.severity(), one.code().severity()),
        (Code::ShiftReduce, Severity::Error, Severity::Warning)
    );
    assert_eq!(
        (one.file().to_str(), one.line(), one.column(), denied.files().len()),
        (Some("<grammar>"), 1, 14, 0)
    );
    assert!(
        one.example().is_some()
            && one.draw(false).contains(one.message())
            && !one.help().is_empty()
    );
    assert_eq!(denied.draw(false), denied.to_string());
    assert_eq!((&denied).into_iter().count(), denied.clone().into_iter().count());
    assert!(parser_from_text("s : t ;", Notation::Ebnf).is_err());

    use Code::*;
    for code in [
        Syntax,
        UndefinedName,
        DuplicateName,
        BadPattern,
        Limit,
        EndlessRule,
        CyclicRule,
        EmptyToken,
        LeftRecursion,
        MemberConflict,
        LabelConflict,
        ChoiceConflict,
        ReduceReduce,
        EndlessEmpty,
        Unsupported,
        Unreadable,
        GreedyConflict,
        ShiftReduce,
        EmptyChoices,
        NeedlessOption,
        EmptyRepeat,
        SoftConflict,
        UnreachableRule,
        UnusedToken,
        ShadowedToken,
        MarkerScope,
        BarInXebnf,
        Ignored,
    ] {
        assert!(Code::ALL.contains(&code) && Code::from_name(code.name()) == Some(code));
    }
}
