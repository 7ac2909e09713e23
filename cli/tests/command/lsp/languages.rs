//! What the server does for the languages of a project.

use serde_json::json;

use super::editor::Editor;
use super::shipped;
use crate::Folder;

const PROJECT: &str = "[language.conf]\ngrammar = \"conf.xebnf\"\nextensions = [\"conf\"]\n";
const GRAMMAR: &str = r#"%skip SPACE whitespace ;
%skip COMMENT hash_comment ;
conf    : section* ;
section : "section" name=ID "{" set* "}" ;
set     : key=ID "=" ( NUMBER ^ STRING ^ "on" ^ "off" ) ";" ;
"#;
const TEXT: &str = "# One\r\n# Two\r\nsection a {\r\n  b = \"😀\"; c = 1;\r\n  d = on;\r\n}\r\n";

fn conf(text: &str) -> Editor {
    let mut editor =
        Editor::new(Folder::new().with("xebnf.toml", PROJECT).with("conf.xebnf", GRAMMAR));
    editor.open("in/a é.conf", text);
    editor.diagnostics("in/a é.conf");
    editor
}

const FILE: &str = "in/a é.conf";

fn opened(language: &str, name: &str, text: &str) -> Editor {
    let mut editor = Editor::new(shipped(language, name.rsplit('.').next().unwrap()));
    editor.open(name, text);
    editor.until_marked(name, &[]);
    assert_eq!(editor.unread.iter().flat_map(|it| it["params"]["diagnostics"].get(0)).next(), None);
    editor
}

#[test]
fn an_error_has_its_repair_as_a_fix() {
    let mut editor = conf(TEXT);
    editor.replace(FILE, "c =", "c");
    let found = editor.until_marked(FILE, &["1"]);
    assert_eq!((&found[0]["source"], &found[0]["severity"]), (&json!("conf"), &json!(1)));
    assert_eq!(editor.fix(FILE, &found[0]), "insert `=`");
    editor.until_marked(FILE, &[]);
}

#[test]
fn a_grammar_alone_gives_completion_folds_selections_and_colours() {
    let mut editor = conf(TEXT);
    assert_eq!(editor.completions(FILE, "d = o|n"), ["on", "off"]);
    assert_eq!(editor.completions(FILE, "1;|"), ["}", "a", "b", "c", "d"]);
    assert_eq!(editor.completions(FILE, "# On|e"), [""; 0]);
    assert_eq!(editor.folds(FILE), [[1, 2], [3, 5]]);
    let selected = editor.selections(FILE, TEXT.find('1').unwrap());
    assert_eq!(selected, ["1", "c = 1;", TEXT[14..].trim(), TEXT]);
    let colours = "# One:comment # Two:comment section:keyword a:variable b:variable =:operator \"😀\":string \
                   c:variable =:operator 1:number d:variable =:operator on:keyword";
    assert_eq!(editor.colours(FILE).join(" "), colours);
    let range = editor.range(TEXT, TEXT.find("d =").unwrap()..TEXT.len());
    let some = editor.ask("semanticTokens/range", FILE, json!({ "range": range })).unwrap();
    assert_eq!(editor.decode(FILE, &some), ["d:variable", "=:operator", "on:keyword"]);
}

#[test]
fn documents_follow_the_grammar_and_keep_its_last_good_state() {
    let mut editor = conf("section a { b = yes; }");
    editor.open("conf.xebnf", GRAMMAR);
    editor.replace("conf.xebnf", "\"off\"", "\"yes\"");
    editor.until_marked(FILE, &[]);
    editor.replace("conf.xebnf", "\"yes\"", "nope");
    editor.until_marked("conf.xebnf", &["nope"]);
    editor.replace(FILE, "b =", "b ");
    editor.until_marked(FILE, &["yes"]);
    assert!(editor.colours(FILE).contains(&"yes:keyword".into()));
}

#[test]
fn mistakes_in_the_project_and_its_queries_are_marked() {
    let mut editor = conf(TEXT);
    editor.open("xebnf.toml", &PROJECT.replace("extensions", "extension"));
    editor.until_marked("xebnf.toml", &["extension"]);
    assert_eq!(editor.folds(FILE).len(), 2);
    editor.replace("xebnf.toml", "extension", "queries = \"q\"\nextensions");
    editor.until_marked("xebnf.toml", &["\"q\""]);
    editor.replace("xebnf.toml", "\"q\"", "\".\"");
    editor.open("tags.scm", "(sektion name: _ @name) @definition.module");
    editor.until_marked("tags.scm", &["sektion"]);
    editor.replace("tags.scm", "k", "c");
    assert_eq!(editor.outline(FILE), "a");
}

#[test]
fn a_text_whose_grammar_has_never_compiled_says_so() {
    let mut editor =
        Editor::new(Folder::new().with("xebnf.toml", PROJECT).with("conf.xebnf", "s : nope ;"));
    editor.open("a.conf", "a");
    assert!(
        editor.diagnostics("a.conf")[0]["message"]
            .as_str()
            .unwrap()
            .contains("is not checked until")
    );
    editor.until_marked("conf.xebnf", &["nope"]);
}

const LUA: &str = "local a = 1
local function f(a, b)
  local b = b + a
  return f(b), print
end
function M.g(t) return t.a, { a = a } end
for a = a, 2 do M.g(a) end
repeat local z until z
";

#[test]
fn lua_has_scopes_colours_and_an_outline() {
    let mut editor = opened("lua", "a.lua", LUA);
    let mut lines = |method, place| {
        Vec::from_iter(editor.places(method, "a.lua", place).iter().map(|it| it[6..7].to_owned()))
            .concat()
    };
    assert_eq!(lines("references", "local |a"), "167");
    assert_eq!(lines("references", "f(a, |b)"), "23");
    assert_eq!(lines("references", "f(|b)"), "34");
    assert_eq!(lines("definition", "return |f"), "2");
    assert_eq!(lines("definition", "do M.|g"), "6");
    assert_eq!(lines("definition", "until |z"), "8");
    assert_eq!(lines("definition", "|print"), "");
    assert_eq!(editor.outline("a.lua"), "f g");
    assert_eq!(editor.folds("a.lua"), [[2, 4]]);
    let colours = "local:keyword b:variable =:operator b:parameter +:operator a:parameter return:keyword f:function";
    assert!(editor.colours("a.lua").join(" ").contains(colours), "{:?}", editor.colours("a.lua"));
    let hover = editor.ask_at("hover", "a.lua", "return |f", json!({})).unwrap();
    assert_eq!(hover["contents"]["value"], "```\nlocal function f(a, b)\n```");
}

#[test]
fn a_rename_in_lua_keeps_the_meaning_or_is_refused() {
    let mut editor = opened("lua", "a.lua", LUA);
    assert_eq!(editor.rename("a.lua", "local |a", "end").unwrap_err(), "`end` is no name in lua");
    assert!(editor.rename("a.lua", "f(|a, b)", "print").unwrap_err().contains("would be confused"));
    assert!(editor.rename("a.lua", "|print", "say").unwrap_err().contains("is not defined"));
    let range = editor.ask_at("prepareRename", "a.lua", "local a|", json!({})).unwrap();
    assert_eq!(editor.at("a.lua", &range), "a");
    editor.rename("a.lua", "local a|", "one").unwrap();
    assert_eq!(
        editor.text("a.lua"),
        LUA.replacen("a = 1", "one = 1", 1).replace("a = a", "a = one")
    );
}

#[test]
fn python_hoists_its_names() {
    let text = "def f(n=n):
    global m
    m = g(n, n=1)
    for n, (k, _) in m: pass
    return [k for k in k]
class C:
    def g(self): return g(len(self.n))
def g(len): return len(m)
n = m = 0
";
    let mut editor = opened("python", "a.py", text);
    let mut lines = |place| {
        Vec::from_iter(
            editor.places("references", "a.py", place).iter().map(|it| it[5..6].to_owned()),
        )
        .concat()
    };
    assert_eq!(lines("f(|n"), "134");
    assert_eq!(lines("|n = m"), "19");
    assert_eq!(lines("|m = 0"), "23489");
    assert_eq!(lines("(|k, _"), "45");
    assert_eq!(lines("|g(len):"), "378");
    assert_eq!(editor.outline("a.py"), "f C(g) g n m");
    assert_eq!(editor.folds("a.py"), [[1, 5], [6, 7]]);
    let colours = editor.colours("a.py");
    assert_eq!(
        Vec::from_iter(colours.iter().filter(|it| it.starts_with("len:"))),
        ["len:function.2", "len:parameter", "len:function"]
    );
}

#[test]
fn json_has_its_keys_as_an_outline() {
    let mut editor =
        opened("json", "a.json", "{\n\"a\": { \"b\": [\n1,\nnull\n]},\n\"c\": \"d\"\n}");
    assert_eq!(editor.outline("a.json"), r#""a"("b") "c""#);
    assert_eq!(
        editor.colours("a.json").join(" "),
        r#""a":property "b":property 1:number null:variable.3 "c":property "d":string"#
    );
    assert_eq!(editor.folds("a.json"), [[1, 6], [2, 5]]);
}

#[test]
fn deep_nesting_gives_answers_that_a_client_can_read() {
    let text = format!("{}1{}", "{\"a\":".repeat(3000), "}".repeat(3000));
    let mut editor = opened("json", "a.json", &text);
    assert_eq!(editor.outline("a.json").matches("\"a\"").count(), 3000);
    assert_eq!(editor.selections("a.json", text.find('1').unwrap())[1], "\"a\":1");
}

#[test]
fn a_rename_in_python_is_whole_or_is_refused() {
    let mut editor = opened("python", "a.py", "");
    for (text, renamed) in [
        ("|x = 1\ndef f(a=x): x = 2\n", Some("z = 1\ndef f(a=z): x = 2\n")),
        (
            "class C:\n |x = 1\n y = [x for x in x]\n",
            Some("class C:\n z = 1\n y = [x for x in z]\n"),
        ),
        (
            "def f(|x):\n def g():\n  global x\n  x = 1\n",
            Some("def f(z):\n def g():\n  global x\n  x = 1\n"),
        ),
        (
            "def f(a):\n [|x := i for i in a]\n return x\n",
            Some("def f(a):\n [z := i for i in a]\n return z\n"),
        ),
        ("def f(|x): pass\nf'{x}'\n", Some("def f(z): pass\nf'{x}'\n")),
        ("def f(|x): return f'{x}'\n", None),
        ("def f(|x): pass\nf(x=1)\n", None),
        ("class C:\n def |x(self): self.x()\n", None),
        ("import x\n|x = None\n", None),
    ] {
        editor.edit("a.py", 0..editor.text("a.py").len(), &text.replace('|', ""));
        let result = editor.rename("a.py", text, "z").map(|()| editor.text("a.py"));
        assert_eq!(result.as_deref().ok(), renamed, "{result:?}");
        assert!(result.err().is_none_or(|why| why.contains("can't follow")));
    }
}

#[test]
fn a_rename_minds_fields_a_name_that_is_implied_and_one_that_is_taken() {
    let mut editor = opened("lua", "a.lua", "local a, b\nfunction M:f() return a, N.f end");
    assert!(editor.rename("a.lua", "|a, b", "self").unwrap_err().contains("would be confused"));
    assert!(editor.rename("a.lua", "a, |b", "a").unwrap_err().contains("would be confused"));
    assert!(editor.rename("a.lua", "M:|f", "g").unwrap_err().contains("has no scope"));
}

#[test]
fn many_changes_at_once_give_the_right_text() {
    let mut editor = opened("json", "a.json", "[0]");
    let change = json!({ "range": editor.range("[0]", 1..1), "text": "1," });
    let document = json!({ "uri": editor.uri("a.json"), "version": 2 });
    editor.notify(
        "textDocument/didChange",
        json!({ "textDocument": document, "contentChanges": vec![change; 40] }),
    );
    let tokens = editor.ask("semanticTokens/full", "a.json", json!({})).unwrap();
    assert_eq!(tokens["data"].as_array().unwrap().len(), 5 * 41);
}
