//! `module`.

use std::fs;

use crate::{Folder, LIST};

#[test]
fn a_change_of_the_grammar_or_of_either_file_is_found_and_mended() {
    let folder = Folder::new();
    folder.run("module list.ebnf").prints("");
    let [rust, image] =
        ["src/list.rs", "src/list.parser"].map(|it| fs::read(folder.path(it)).unwrap());
    assert!(xebnf::Parser::from_bytes(&image).unwrap().parse("[1]").errors().is_empty());
    folder.run("module list.ebnf --check").prints("");
    folder.run("module list.ebnf --check --no-views").fails(1, "`src/list.rs` is stale");

    let folder = folder.with("list.ebnf", LIST.replace("\",\"", "\";\""));
    folder.run("module list.ebnf --check").fails(1, "`src/list.parser` is stale");
    assert_eq!(fs::read(folder.path("src/list.parser")).unwrap(), image);

    let folder =
        folder.with("list.ebnf", LIST).with("src/list.rs", [&rust[..], b"// mine"].concat());
    folder.run("module list.ebnf --check").fails(1, "`src/list.rs` is stale");
    folder.run("module list.ebnf").prints("");
    assert_eq!(fs::read(folder.path("src/list.rs")).unwrap(), rust);
}

#[test]
fn a_checkout_with_carriage_returns_in_another_folder_is_fresh() {
    let grammar = "// A list.\nlist : item=NUMBER* ;\n";
    let folder = Folder::new().with("list.ebnf", grammar);
    folder.run("module list.ebnf").prints("");
    let saved = |text: &str| format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let rust = saved(&fs::read_to_string(folder.path("src/list.rs")).unwrap());
    let folder = folder.with("src/list.rs", rust).with("elsewhere/list.ebnf", saved(grammar));
    folder.run("module elsewhere/list.ebnf --check").prints("");
}

#[test]
fn a_file_of_the_users_own_is_not_overwritten() {
    let folder = Folder::new().with("src/list.rs", "fn mine() {}");
    folder.run("module list.ebnf").fails(2, "was not written by this command");
    assert_eq!(fs::read(folder.path("src/list.rs")).unwrap(), b"fn mine() {}");
    assert!(!folder.path("src/list.parser").exists());
}

#[test]
fn the_name_is_an_identifier() {
    let folder = Folder::new().with("my-log.ebnf", LIST);
    folder.run("module my-log.ebnf -o a/b").prints("");
    folder.pipe(LIST, "module - --name piped").prints("");
    assert!(folder.path("a/b/my_log.parser").exists() && folder.path("src/piped.rs").exists());
    folder.pipe(LIST, "module -").fails(2, "needs a `--name`");
    folder.run("module list.ebnf --name ../up").fails(2, "can't be the name of a module");
    folder.run("module a/b/my_log.parser").fails(2, "is an image");
}

#[test]
fn a_grammar_with_errors_writes_nothing() {
    let folder = Folder::new().with("list.ebnf", "list : other ;");
    folder.run("module list.ebnf").fails(1, "other");
    assert!(!folder.path("src").exists());
}

#[test]
fn the_parser_for_queries_is_fresh() {
    let folder = Folder::new();
    let mut command =
        folder.command("module tools/query/src/syntax.xebnf -o tools/query/src --no-views --check");
    let run = command.current_dir(crate::ROOT).output().unwrap();
    assert!(run.status.success(), "{}{command:?}", String::from_utf8_lossy(&run.stderr));
}
