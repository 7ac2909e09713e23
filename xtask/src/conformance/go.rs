//! `go/parser`, on the sources of Go and on changed copies of them.

use anyhow::Result;
use xshell::cmd;

use super::lab::{self, Lab};
use super::language::Language;

const GO: &str = "/usr/lib/go-1.19/bin/go";
const SOURCES: &str = "/usr/share/go-1.19/src";

/// A type switch is not counted, since its `x.(type)` is: `go/ast` makes that a statement. The parser leaves
/// two faults of syntax to the type checker, so they are looked for here.
const JUDGE: &str = r#"
package main

import ("fmt"; "go/ast"; "go/parser"; "go/token"; "os")

func main() {
    for _, path := range os.Args[1:] {
        file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
        var calls, functions, statements int
        ast.Inspect(file, func(node ast.Node) bool {
            if jump, ok := node.(*ast.BranchStmt); ok && jump.Tok == token.GOTO && jump.Label == nil {
                err = fmt.Errorf("goto has no label")
            }
            if field, ok := node.(*ast.Field); ok {
                if generic, ok := field.Type.(*ast.IndexExpr); ok {
                    if _, ok := generic.Index.(*ast.BasicLit); ok { err = fmt.Errorf("a literal is no type") }
                }
            }
            switch node.(type) {
            case *ast.CallExpr: calls++
            case *ast.FuncDecl, *ast.FuncLit: functions++
            case *ast.BlockStmt, *ast.EmptyStmt, *ast.DeclStmt, *ast.CaseClause, *ast.CommClause, *ast.TypeSwitchStmt:
            case ast.Stmt: statements++
            }
            return true
        })
        if err != nil {
            fmt.Printf("! %q\n", err.Error())
            continue
        }
        fmt.Printf("[%d, %d, %d]\n", calls, functions, statements)
    }
}"#;

const COUNTED: &[(&str, &str)] = &[
    ("calls", "Call"),
    ("functions", "function FunctionLiteral"),
    (
        "statements",
        "ExpressionStatement Send Update Assignment if Labeled For Switch TypeSwitch Select Go Defer Return Branch",
    ),
];

const NOT_CHECKED: &[&str] = &[
    "expected expression",
    "must be invoked",
    "must not be parenthesized",
    "expected identifier on left side of :=",
    "expected at most 2 expressions",
    "expected 1 expression",
    "expected 1 or 2 expressions",
    "missing constant value",
    "invalid digit",
];

pub fn run(lab: &Lab) -> Result<()> {
    lab.require(GO, "version", "golang-1.19-go")?;
    let files = lab::files(lab::installed(SOURCES, "golang-1.19-src")?, "go", &["testdata"])?;
    let (source, program) = (lab.scratch("judge.go"), lab.scratch("go-judge"));
    lab.sh.write_file(&source, JUDGE)?;
    cmd!(lab.sh, "{GO} build -o {program} {source}").quiet().run()?;
    let go = Language {
        name: "go",
        judge: &|| lab.sh.cmd(&program),
        counted: COUNTED,
        excuses: NOT_CHECKED,
    };
    go.compare(lab, &files)
}
