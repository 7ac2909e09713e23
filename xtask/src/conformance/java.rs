//! `javac`'s parser, on the sources of the JDK and on changed copies of them.

use std::path::PathBuf;

use anyhow::Result;
use xshell::cmd;

use super::lab::{self, Lab};
use super::language::Language;

const SOURCES: &str = "/usr/lib/jvm/openjdk-17/lib/src.zip";

/// The expressions in the head of a `for`, and after a case's arrow, are statements only to `javac`. Its
/// parser lets an operation be assigned to, and a local variable have any modifier after `final`. The
/// language does not, so those are looked for here.
const JUDGE: &str = r#"
import com.sun.source.tree.*;
import com.sun.source.util.*;
import java.util.*;
import javax.tools.*;

public class Judge extends TreeScanner<Void, Tree> {
    int[] counts = new int[3];
    String fault;

    @Override public Void scan(Tree tree, Tree parent) {
        if (tree != null) switch (tree.getKind()) {
            case METHOD_INVOCATION -> counts[0]++;
            case METHOD, LAMBDA_EXPRESSION -> counts[1]++;
            case BLOCK, CASE, EMPTY_STATEMENT, VARIABLE, CLASS, INTERFACE, ENUM, RECORD, ANNOTATION_TYPE -> {}
            case EXPRESSION_STATEMENT -> counts[2] += parent instanceof CaseTree arm && arm.getBody() == tree
                || parent instanceof ForLoopTree loop && loop.getStatement() != tree ? 0 : 1;
            default -> counts[2] += tree instanceof StatementTree ? 1 : 0;
        }
        var target = tree instanceof AssignmentTree plain ? plain.getVariable()
            : tree instanceof CompoundAssignmentTree compound ? compound.getVariable() : null;
        if (target instanceof BinaryTree || target instanceof UnaryTree || target instanceof TypeCastTree
            || target instanceof ConditionalExpressionTree || target instanceof InstanceOfTree) fault = "an operation is assigned to";
        if (tree instanceof VariableTree local && (parent instanceof StatementTree || parent instanceof CaseTree) && !(parent instanceof ClassTree)
            && !Set.of(javax.lang.model.element.Modifier.FINAL).containsAll(local.getModifiers().getFlags())) fault = "a local variable has a field's modifier";
        return super.scan(tree, tree);
    }

    public static void main(String[] paths) throws Exception {
        var compiler = ToolProvider.getSystemJavaCompiler();
        var files = compiler.getStandardFileManager(null, null, java.nio.charset.StandardCharsets.UTF_8);
        for (var path : paths) {
            var errors = new DiagnosticCollector<JavaFileObject>();
            var task = compiler.getTask(null, files, errors, List.of("-proc:none"), null, files.getJavaFileObjects(path));
            var judge = new Judge();
            judge.scan(((JavacTask) task).parse(), null);
            var first = errors.getDiagnostics().stream().filter(it -> it.getKind() == Diagnostic.Kind.ERROR).findFirst();
            if (first.isPresent()) {
                var text = java.nio.file.Files.readString(java.nio.file.Path.of(path)) + "\n";
                int at = (int) first.get().getPosition();
                var line = text.substring(text.lastIndexOf('\n', at - 1) + 1, text.indexOf('\n', at));
                System.out.println("! " + first.get().getCode() + " at " + text.substring(at, at + 1).strip() + " in " + line);
            } else {
                System.out.println(judge.fault != null ? "! " + judge.fault : Arrays.toString(judge.counts));
            }
        }
    }
}"#;

const COUNTED: &[(&str, &str)] = &[
    ("calls", "call"),
    ("functions", "method constructor compact_constructor lambda"),
    (
        "statements",
        "Labeled Yield ExpressionStatement If While Do For ForEach SwitchStatement Try Synchronized Assert \
         Return Break Continue throw",
    ),
];

/// A constructor in an interface is taken for a field, whose name is then expected at the `(`.
const NOT_CHECKED: &[&str] = &[
    "invalid.meth.decl.ret.type.req",
    "compiler.err.expected at (",
    "restricted.type.not.allowed",
    "invalid.yield",
    "non-sealed",
    "repeated.modifier",
    "mod.not.allowed.here",
    "int.number.too.large",
];

/// The sources in these folders of the archive or, given none, all.
pub fn corpus(lab: &Lab, folders: &[&str]) -> Result<Vec<PathBuf>> {
    lab.require("javac", "-version", "openjdk-17-jdk-headless")?;
    let (archive, folder) = (lab::installed(SOURCES, "openjdk-17-source")?, lab.scratch("jdk"));
    let _inside = lab.sh.push_dir(lab.sh.create_dir(&folder)?);
    cmd!(lab.sh, "jar --extract --file {archive} {folders...}").quiet().run()?;
    let tops = if folders.is_empty() { &[""] } else { folders };
    let files = tops.iter().map(|top| lab::files(&folder.join(top), "java", &[]));
    Ok(files.collect::<Result<Vec<_>>>()?.concat())
}

pub fn run(lab: &Lab) -> Result<()> {
    let (files, source, classes) =
        (corpus(lab, &[])?, lab.scratch("Judge.java"), lab.scratch("judge"));
    lab.sh.write_file(&source, JUDGE)?;
    cmd!(lab.sh, "javac -d {classes} {source}").quiet().run()?;
    let java = Language {
        name: "java",
        judge: &|| {
            cmd!(
                lab.sh,
                "java -XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Xss64m -cp {classes} Judge"
            )
        },
        counted: COUNTED,
        excuses: NOT_CHECKED,
    };
    java.compare(lab, &files)
}
