//! The builder, writing to a folder of its own. `examples/` has crates with real build scripts.

use std::fs;
use std::path::Path;
use std::time::SystemTime;

use tempfile::{TempDir, tempdir};
use xebnf_build::{Builder, Engine, Error};

fn package(files: &[(&str, &str)]) -> (TempDir, Builder) {
    let folder = tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    let builder = Builder::new().out_dir(folder.path().join("out"));
    (folder, builder)
}

fn names_in(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap();
    let mut names: Vec<_> =
        entries.map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn an_unchanged_output_is_not_touched() {
    let (folder, builder) = package(&[("a.ebnf", "s : ID ;")]);
    let (grammar, image) = (folder.path().join("a.ebnf"), folder.path().join("out/a.parser"));
    let is_old = || fs::metadata(&image).unwrap().modified().unwrap() == SystemTime::UNIX_EPOCH;
    builder.compile(&grammar).unwrap();
    let file = fs::File::options().write(true).open(&image).unwrap();
    file.set_modified(SystemTime::UNIX_EPOCH).unwrap();

    fs::write(&grammar, "// a comment\ns : ID ;").unwrap();
    builder.compile(&grammar).unwrap();
    assert!(is_old());
    fs::write(&grammar, "s : ID+ ;").unwrap();
    builder.compile(&grammar).unwrap();
    assert!(!is_old());
}

#[test]
fn a_folder_is_compiled_whole() {
    let files = [
        ("g/a.ebnf", "s : ID ;"),
        ("g/x/b.XEBNF", "s : ID ;"),
        ("g/c.json", ""),
        ("g/.d.ebnf", ""),
    ];
    let (folder, builder) = package(&files);
    builder.compile_folder(folder.path().join("g")).unwrap();
    assert_eq!(names_in(&folder.path().join("out")), ["a.parser", "a.rs", "b.parser", "b.rs"]);
}

#[test]
fn two_grammars_may_not_share_a_stem() {
    let (folder, builder) = package(&[("a.ebnf", "s : ID ;"), ("x/a.xebnf", "s : ID ;")]);
    assert!(matches!(builder.compile_folder(folder.path()), Err(Error::SameStem { .. })));
}

#[test]
fn settings_reach_the_compiler() {
    let files = [("a.ebnf", "s : ID ; lost : ID ;"), ("b.ebnf", r#"s : ID "a" | ID "b" ;"#)];
    let (folder, builder) = package(&files);
    builder.compile(folder.path().join("a.ebnf")).unwrap();
    let strict = builder.deny_warnings(true).engine(Engine::Ll);
    let shown = format!("{:?}", strict.compile_folder(folder.path()).unwrap_err());
    assert!(shown.contains("error[unreachable-rule]") && shown.contains("a.ebnf:1:10"), "{shown}");
    assert!(shown.contains("error[choice-conflict]"), "{shown}");
}

#[test]
fn names_that_collide_in_rust_are_an_error_at_their_line() {
    let (folder, builder) =
        package(&[("a.ebnf", "s : fooBar foo_bar ;\nfooBar : ID ;\nfoo_bar : ID ;")]);
    let Err(Error::Grammar { diagnostics: found, .. }) =
        builder.compile(folder.path().join("a.ebnf"))
    else {
        panic!()
    };
    assert_eq!(found[0].message(), "`fooBar` and `foo_bar` would both be `FOO_BAR` in Rust");
    assert_eq!(found[0].line(), 3);
}

#[test]
fn awkward_names_give_distinct_constants() {
    let grammar = r#"%token IF /i+/ ; self : type a.b "if" "If" IF -> Number | NUMBER ; type : "`" ; a.b : "*/" ;"#;
    let (folder, builder) = package(&[("a.ebnf", grammar)]);
    builder.compile(folder.path().join("a.ebnf")).unwrap();
    let rust = fs::read_to_string(folder.path().join("out/a.rs")).unwrap();
    for name in ["SELF", "TYPE", "A_B", "IF", "IF_2", "IF_3", "BACKTICK", "STAR_SLASH"] {
        assert_eq!(rust.matches(&format!("pub const {name}:")).count(), 1, "{name} in {rust}");
    }
}

#[test]
fn other_notations_compile_with_their_feature() {
    let files = [("a.y", "%%\ns : 'a' {} 'b' | error ;"), ("b.ebnf", "a-list = { 'a' } ;")];
    let (folder, builder) = package(&files);
    files.iter().for_each(|(name, _)| builder.compile(folder.path().join(name)).unwrap());
    assert_eq!(names_in(&folder.path().join("out")), ["a.parser", "a.rs", "b.parser", "b.rs"]);
}

#[test]
fn so_are_labels_and_rules_that_only_views_name() {
    let grammars = [
        (
            "s : ID\n  fooBar=ID foo_bar=ID ;",
            "`fooBar` and `foo_bar` would both be `foo_bar` in Rust",
        ),
        ("aB : a_b -> X ;\na_b : ID -> Y ;", "`aB` and `a_b` would both be `AB` in Rust"),
    ];
    for (grammar, message) in grammars {
        let (folder, builder) = package(&[("a.ebnf", grammar)]);
        let path = folder.path().join("a.ebnf");
        let Err(Error::Grammar { diagnostics: found, .. }) = builder.compile(&path) else {
            panic!()
        };
        assert_eq!((found.len(), found[0].message(), found[0].line()), (1, message, 2));
        builder.views(false).compile(&path).unwrap();
        let rust = fs::read_to_string(folder.path().join("out/a.rs")).unwrap();
        assert!(rust.contains("-> ::xebnf::Tree<'_>") && !rust.contains("Reducer"), "{rust}");
    }
}

#[test]
fn views_that_nobody_could_compile_are_refused() {
    let level = |at| format!("_e{at} : \"t{at}\" -> K{at} | _e{} ;\n", at + 1);
    let ladder = format!("s : _e0 ; {} _e400 : ID ;", (0..400).map(level).collect::<String>());
    let (folder, builder) = package(&[("a.ebnf", &ladder)]);
    let shown = builder.compile(folder.path().join("a.ebnf")).unwrap_err().to_string();
    assert!(shown.contains("error[limit]") && shown.contains("Builder::views(false)"), "{shown}");
}

#[test]
fn every_stem_gives_a_module_that_can_be_named() {
    for (stem, module) in [("my-log", "my_log"), ("3d v1.2", "_3d_v1_2"), ("type", "type_")] {
        let [first, second] = [stem, module].map(|stem| format!("{stem}.ebnf"));
        let (folder, builder) = package(&[(&first, "s : ID ;"), (&second, "t : ID ;")]);
        builder.compile(folder.path().join(first)).unwrap();
        assert!(matches!(builder.compile(folder.path().join(second)), Err(Error::SameStem { .. })));
        let read = |name| fs::read_to_string(folder.path().join(format!("out/{name}.rs"))).unwrap();
        assert!(read(module).contains(&format!("{stem}.parser")) && read(stem) == read(module));
    }
}

#[test]
fn a_base_in_a_folder_need_not_stand_alone() {
    let files = [
        ("g/calc.y", "%token VALUE\n%%\nexp : VALUE ;"),
        ("g/calc.ebnf", "%extends 'calc.y' ; %token VALUE integer ;"),
        ("g/tokens.ebnf", "%token N integer ;"),
        ("g/whole.ebnf", "%extends 'tokens.ebnf' ; s : N ;"),
        ("g/dialect.ebnf", "%extends 'whole.ebnf' ; s : N+ ;"),
    ];
    let (folder, builder) = package(&files);
    builder.compile_folder(folder.path().join("g")).unwrap();
    let names = names_in(&folder.path().join("out")).join(" ");
    assert_eq!(names, "calc.parser calc.rs dialect.parser dialect.rs whole.parser whole.rs");

    let (folder, builder) =
        package(&[("a.ebnf", "%extends 'b.ebnf' ;"), ("b.ebnf", "%extends 'a.ebnf' ;")]);
    assert!(builder.compile_folder(folder.path()).is_err());
}

#[test]
fn a_folder_takes_newer_extensions_only_when_asked() {
    let files =
        [("g/a.ebnf", "s : ID ;"), ("g/b.ypp", "%%\ns : 'b' ;"), ("g/c.bnf", "<s> ::= 'c'")];
    let (folder, builder) = package(&files);
    let names = |builder: Builder| {
        builder.views(false).compile_folder(folder.path().join("g")).unwrap();
        names_in(&folder.path().join("out")).join(" ")
    };
    assert_eq!(names(builder.clone()), "a.parser a.rs");
    assert_eq!(
        names(builder.extension("ypp").extension(".bnf")),
        "a.parser a.rs b.parser b.rs c.parser c.rs"
    );
}

/// It runs itself as a build script, since what that says goes to standard output.
#[test]
fn other_settings_for_the_same_output_are_warned_of() {
    const NAME: &str = "other_settings_for_the_same_output_are_warned_of";
    if let Ok(engine) = std::env::var(NAME) {
        let (folder, builder) = package(&[("a.ebnf", "s : ID ;")]);
        for engine in ["ll", &engine].map(|name| Engine::from_name(name).unwrap()) {
            builder.clone().engine(engine).compile(folder.path().join("a.ebnf")).unwrap();
        }
        return;
    }
    let warns = |engine| {
        let mut script = std::process::Command::new(std::env::current_exe().unwrap());
        let output = script.args([NAME, "--nocapture"]).env(NAME, engine).output().unwrap();
        String::from_utf8_lossy(&output.stdout).contains("is compiled again with other settings")
    };
    assert_eq!(["ll", "lr"].map(warns), [false, true]);
}

#[test]
fn a_module_has_its_image_checked_when_it_is_compiled() {
    let (folder, builder) = package(&[("a.ebnf", "s : ID ;")]);
    builder.compile(folder.path().join("a.ebnf")).unwrap();
    let rust = fs::read_to_string(folder.path().join("out/a.rs")).unwrap();
    assert!(rust.contains("const _: () = ::xebnf::typed::support::require_loadable(IMAGE);"));
}

/// The documentation of each struct and enum in the module of `grammar`.
fn documentation(grammar: &str) -> Vec<String> {
    let (folder, builder) = package(&[("a.ebnf", grammar)]);
    builder.compile(folder.path().join("a.ebnf")).unwrap();
    let rust = fs::read_to_string(folder.path().join("out/a.rs")).unwrap();
    let items = rust.split("\n\n").filter(|item| item.contains("#[derive(Clone, Copy)]"));
    let text = |item: &str| {
        let lines = item.lines().map_while(|line| line.strip_prefix("    ///"));
        Vec::from_iter(lines.map(|line| line.strip_prefix(' ').unwrap_or(line))).join("\n")
    };
    items.map(text).collect()
}

#[test]
fn a_view_has_its_rules_comment_and_productions() {
    let grammar = r#"// About the file.

// A list of `item`s,
// as in [a, <b>].
list : "[" item ** "," "]" ;

/* What a list holds. */
item
    : ( ID | STRING ) -> Word
    // With a sign.
    | "-"
      NUMBER?         -> Negative ;"#;
    let word = "item : ( ID | STRING ) -> Word ;";
    let negative = "item : \"-\"\n    NUMBER? -> Negative ;";
    let expected = [
        "A node of the kind `list`.\n\nA list of `item`s,\nas in \\[a, \\<b\\>\\].\n\n\
         ```text\nlist : \"[\" item ** \",\" \"]\" ;\n```"
            .into(),
        format!("A node of the kind `Word`.\n\n```text\n{word}\n```"),
        format!("A node of the kind `Negative`.\n\nWith a sign.\n\n```text\n{negative}\n```"),
        format!("A match of `item`.\n\nWhat a list holds.\n\n```text\n{word}\n{negative}\n```"),
    ];
    assert_eq!(documentation(grammar), expected);
}

#[test]
fn no_comment_becomes_a_doctest() {
    let pieces = [
        "", "x", "    x", "\tx", "```", "```rust", "````", "~~~", " ~~~rust", "-     x",
        "1.     x", ">     x", "- ```", "`x", "`` x", "    ```", "<pre>", "  x",
    ];
    let comments = pieces.iter().flat_map(|one| pieces.map(|other| [one, other, "x"]));
    let rule = |(index, lines): (usize, [&str; 3])| {
        let comment = lines.map(|line| format!("// {line}\n")).concat();
        format!("// Text.\n//\n{comment}r{index} : \"```\" r{}? ;\n", index + 1)
    };
    let rules: String = comments.enumerate().map(rule).collect();
    let pages = documentation(&format!("{rules}r{} : \"end\" ;", pieces.len().pow(2)));
    // The last block proves that rustdoc finds a test where there is one.
    let (folder, _) = package(&[("a.md", &(pages.join("\n\n") + "\n\n```\nx\n```\n"))]);
    let mut rustdoc = std::process::Command::new("rustdoc");
    rustdoc.arg("--test").arg(folder.path().join("a.md")).args(["--test-args", "--list"]);
    let listed = String::from_utf8(rustdoc.output().unwrap().stdout).unwrap();
    assert!(listed.contains("\n1 test, "), "{listed}");
}
