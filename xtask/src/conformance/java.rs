//! `javac`'s parser, on the sources of the JDK and on changed copies of them.

use anyhow::Result;
use xshell::cmd;

use super::lab::{self, Lab};
use super::language::Language;

const SOURCES: &str = "/usr/lib/jvm/openjdk-17/lib/src.zip";

/// The expressions in the head of a `for`, and after a case's arrow, are statements only to `javac`.
const JUDGE: &str = r#"
import com.sun.source.tree.*;
import com.sun.source.util.*;
import java.util.*;
import javax.tools.*;

public class Judge extends TreeScanner<Void, Tree> {
    int[] counts = new int[3];

    @Override public Void scan(Tree tree, Tree parent) {
        if (tree != null) switch (tree.getKind()) {
            case METHOD_INVOCATION -> counts[0]++;
            case METHOD, LAMBDA_EXPRESSION -> counts[1]++;
            case BLOCK, CASE, EMPTY_STATEMENT, VARIABLE, CLASS, INTERFACE, ENUM, RECORD, ANNOTATION_TYPE -> {}
            case EXPRESSION_STATEMENT -> counts[2] += parent instanceof CaseTree arm && arm.getBody() == tree
                || parent instanceof ForLoopTree loop && loop.getStatement() != tree ? 0 : 1;
            default -> counts[2] += tree instanceof StatementTree ? 1 : 0;
        }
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
            System.out.println(first.map(it -> "! " + it.getCode()).orElse(Arrays.toString(judge.counts)));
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

const NOT_CHECKED: &[&str] = &[];

pub fn run(lab: &Lab) -> Result<()> {
    lab.require("javac", "-version", "openjdk-17-jdk-headless")?;
    let (archive, folder) = (lab::installed(SOURCES, "openjdk-17-source")?, lab.scratch("jdk"));
    let (source, classes) = (lab.scratch("Judge.java"), lab.scratch("judge"));
    lab.sh.write_file(&source, JUDGE)?;
    cmd!(lab.sh, "javac -d {classes} {source}").quiet().run()?;
    {
        let _inside = lab.sh.push_dir(lab.sh.create_dir(&folder)?);
        cmd!(lab.sh, "jar --extract --file {archive}").quiet().run()?;
    }
    let java = Language {
        name: "java",
        judge: &|| cmd!(lab.sh, "java -XX:TieredStopAtLevel=1 -Xss64m -cp {classes} Judge"),
        counted: COUNTED,
        excuses: NOT_CHECKED,
    };
    java.compare(lab, &lab::files(&folder, "java", &[])?)
}
