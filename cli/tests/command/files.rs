//! No command loses a file, or anything about one.

use std::fs;

use crate::Folder;

const UNTIDY: &str = "s:ID;";

#[test]
fn no_output_overwrites_a_base() {
    let folder = Folder::new().with("own.ebnf", "%extends 'list.ebnf' ;");
    fs::hard_link(folder.path("list.ebnf"), folder.path("link.ebnf")).unwrap();
    for command in ["compile", "doc", "convert"] {
        for output in ["list.ebnf", "./link.ebnf"] {
            folder
                .run(&format!("{command} own.ebnf -o {output}"))
                .fails(2, "overwrite a base of its grammar");
        }
        let piped = folder.pipe("%extends 'list.ebnf' ;", &format!("{command} - -o list.ebnf"));
        piped.fails(2, "would overwrite");
    }
    assert_eq!(fs::read_to_string(folder.path("list.ebnf")).unwrap(), crate::LIST);
}

#[test]
fn the_encoding_reaches_a_base() {
    let folder = Folder::new()
        .with("base.ebnf", b"s : '\xe9' ;")
        .with("own.ebnf", "%extends \"base.ebnf\" ;\n");
    folder.pipe(b"\xe9", "parse own.ebnf - --encoding latin1 --format sexp").prints("(s \"é\")\n");
    folder.run("fmt own.ebnf --encoding latin1").prints("");
}

#[test]
fn fmt_leaves_a_read_only_file() {
    let folder = Folder::new().with("a.ebnf", UNTIDY);
    let mut permissions = fs::metadata(folder.path("a.ebnf")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(folder.path("a.ebnf"), permissions).unwrap();
    folder.run("fmt a.ebnf").fails(2, "it is read-only");
    assert_eq!(fs::read_to_string(folder.path("a.ebnf")).unwrap(), UNTIDY);
}

/// That it is still the same file also keeps its owner.
#[test]
fn fmt_keeps_a_files_other_names() {
    let folder = Folder::new().with("a.ebnf", UNTIDY);
    fs::hard_link(folder.path("a.ebnf"), folder.path("b.txt")).unwrap();
    folder.run("fmt a.ebnf").prints("");
    assert_eq!(fs::read_to_string(folder.path("b.txt")).unwrap(), "s : ID ;\n");
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 3);
}

#[test]
fn fmt_refuses_to_change_the_bytes_of_a_character() {
    let saved = b"\ns:'\x87\x90';";
    let folder = Folder::new().with("a.ebnf", saved).with("b.ebnf", b"s:'\x81\xe0';");
    folder
        .run("fmt a.ebnf --encoding shift_jis")
        .fails(1, "a.ebnf:2: a character here would be written back");
    assert_eq!(fs::read(folder.path("a.ebnf")).unwrap(), saved);
    folder.run("fmt b.ebnf --encoding shift_jis").prints("");
}

#[test]
fn check_says_what_it_guessed() {
    let grammar = "%token <n> N \"number\" LE \"<=\" PLUS 43 ID\n%%\ns : N LE PLUS ID ;";
    let folder = Folder::new().with("a.ypp", grammar);
    let said = folder.run("check a.ypp -v").out;
    for tokens in [r#"N "number""#, r#"LE "<=""#, r#"PLUS "+""#, "ID"] {
        assert!(said.contains(&format!("tokens: {tokens}\n")), "{said}");
    }
    assert_eq!(folder.run("check a.ypp -v --format json").json()["guesses"][0]["code"], "guess");
}
