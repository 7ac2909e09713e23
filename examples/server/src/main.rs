//! A language server for the language of the example `mini`.

use std::collections::HashSet;
use std::process::ExitCode;

use xebnf::{ParseErrors, Tree};
use xebnf_lsp::{Finding, Language, Server};

xebnf::include_grammar!(mini);

fn main() -> Result<ExitCode, ParseErrors> {
    Ok(server()?.run())
}

fn server() -> Result<Server, ParseErrors> {
    let language = Language::new("mini", mini::parser())
        .locals(include_str!("../queries/locals.scm"))?
        .check(undeclared);
    Ok(Server::for_language(language))
}

/// Each variable that `VAR` does not name, with a fix if there is such a list to add it to.
fn undeclared(tree: &Tree<'_>) -> Vec<Finding> {
    let list = tree.root().children().find(|child| child.kind() == mini::kind::DECLARATIONS);
    let declared: HashSet<_> =
        list.iter().flat_map(|it| it.children()).map(|it| it.text()).collect();
    let variables = tree.root().descendants().filter(|node| node.kind() == mini::kind::VARIABLE);
    let unknown = variables.filter(|it| !it.has_error() && !declared.contains(it.text()));
    let finding = |variable: xebnf::Node<'_>| {
        let name = variable.text();
        let finding = Finding::error(variable.span(), format!("`{name}` is not declared"));
        match list.map(|list| list.span().end) {
            Some(end) => {
                finding.fix(format!("declare `{name}`"), [(end..end, format!(", {name}"))])
            }
            None => finding,
        }
    };
    unknown.map(finding).collect()
}

#[test]
fn an_undeclared_variable_has_a_fix() {
    let messages = [
        r#"{"id":1,"method":"initialize","params":{"capabilities":{}}}"#,
        r#"{"method":"textDocument/didOpen","params":{"textDocument":{"uri":"untitled:a",
            "languageId":"mini","version":1,"text":"PROGRAM p VAR a BEGIN Read b END"}}}"#,
        r#"{"id":2,"method":"textDocument/codeAction","params":{"textDocument":{"uri":"untitled:a"},
            "range":{"start":{"line":0,"character":27},"end":{"line":0,"character":27}},
            "context":{"diagnostics":[]}}}"#,
        r#"{"id":3,"method":"shutdown"}"#,
    ];
    let input = messages.map(|it| format!("Content-Length: {}\r\n\r\n{it}", it.len())).concat();
    let mut output = Vec::new();
    let status = server().unwrap().run_on(std::io::Cursor::new(input), &mut output);
    let output = String::from_utf8(output).unwrap();
    assert_eq!(status, ExitCode::SUCCESS);
    assert!(output.contains("`b` is not declared") && output.contains(r#"", b""#), "{output}");
}
