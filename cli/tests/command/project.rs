//! Inputs whose grammars `xebnf.toml` names.

use crate::Folder;

const PROJECT: &str = r#"
[language.list]
grammar = "list.ebnf"
extensions = ["list"]

[language.word]
grammar = "more/word.ebnf"
extensions = [".word", "word.list"]
"#;

fn project() -> Folder {
    let folder = Folder::new().with("xebnf.toml", PROJECT).with("more/word.ebnf", "word : ID ;");
    folder.with("in/a.LIST", "[1]").with("in/b.word.list", "b").with("in/notes.txt", "?")
}

#[test]
fn an_input_needs_no_grammar_named() {
    let folder = project();
    folder.run("parse in/a.LIST --format sexp").prints("(list \"[\" item=\"1\" \"]\")\n");
    folder.run("tokens in/b.word.list").prints("1:1\tID\t\"b\"\n");
    folder.run("parse in --format sexp").prints("(list \"[\" item=\"1\" \"]\")\n(word \"b\")\n");
    folder.run("parse more/word.ebnf in/b.word.list --format sexp").prints("(word \"b\")\n");
    folder.run("parse in/notes.txt").fails(2, "no xebnf.toml names a language for `in/notes.txt`");
    folder.run("parse list.ebnf").fails(2, "give a GRAMMAR and then an INPUT");
}

#[test]
fn a_project_as_windows_saves_it_is_the_same() {
    let folder = project().with("xebnf.toml", format!("\u{feff}{}", PROJECT.replace('\n', "\r\n")));
    folder.run("parse in/b.word.list --format sexp").prints("(word \"b\")\n");
}

#[test]
fn a_mistake_in_the_project_has_its_line() {
    for (old, new, message) in [
        ("grammar = \"l", "gramar = \"l", "xebnf.toml:3:1: unknown field `gramar`"),
        ("[\"list\"]", "\"list\"", "xebnf.toml:4:14: invalid type"),
        ("[\"list\"]", "[]", "xebnf.toml:4:14: `list` has no extension"),
        ("\".word\"", "\"*.word\"", "xebnf.toml:8:15: an extension is what follows a dot"),
        ("\".word\"", "\"List\"", "xebnf.toml:8:15: `.list` is already an extension of `list`"),
        ("language.word]", "language.word", "xebnf.toml:6:"),
    ] {
        let folder = project().with("xebnf.toml", PROJECT.replace(old, new));
        folder.run("parse in/a.LIST").fails(2, message);
    }
}
