//! Runs the Java parser that ANTLR generates for a grammar.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use xshell::cmd;

use super::super::lab::Lab;

/// Takes `trees` or `times`, a grammar, a start rule, a scratch folder, and files on standard input. It
/// prints a line for each file: its tree or `!`, or the nanoseconds of its quickest parse once warm.
const JUDGE: &str = r#"
import java.io.*;
import java.net.*;
import java.nio.charset.*;
import java.nio.file.*;
import java.util.*;
import java.util.regex.*;
import org.antlr.v4.runtime.*;
import org.antlr.v4.runtime.misc.ParseCancellationException;
import org.antlr.v4.runtime.tree.*;

public class Judge extends BaseErrorListener {
    static Class<?> lexer, parser;
    static String start;

    @Override public void syntaxError(Recognizer<?, ?> it, Object found, int line, int column, String message, RecognitionException cause) {
        throw new ParseCancellationException();
    }

    static void generate(Path grammar, Path out) throws Exception {
        var name = grammar.getFileName().toString().replace(".g4", "");
        var source = new String(Files.readAllBytes(grammar), StandardCharsets.UTF_8);
        var vocabulary = Pattern.compile("(?m)^[^/\\n]*tokenVocab\\s*=\\s*'?(\\w+)").matcher(source);
        var isSplit = vocabulary.find();
        var arguments = new ArrayList<>(List.of("-o", out.toString(), "-Xexact-output-dir", "-no-listener", "-encoding", "UTF-8"));
        arguments.addAll(List.of("-lib", grammar.getParent().toString(), grammar.toString()));
        if (isSplit) arguments.add(grammar.resolveSibling(vocabulary.group(1) + ".g4").toString());
        new org.antlr.v4.Tool(arguments.toArray(String[]::new)).processGrammarsOnCommandLine();
        var javac = new ArrayList<>(List.of("-nowarn", "-proc:none", "-encoding", "UTF-8", "-d", out.toString()));
        Files.list(out).map(Path::toString).filter(it -> it.endsWith(".java")).forEach(javac::add);
        javax.tools.ToolProvider.getSystemJavaCompiler().run(null, null, null, javac.toArray(String[]::new));
        var loader = new URLClassLoader(new URL[] { out.toUri().toURL() });
        var isCombined = Files.exists(out.resolve(name + "Lexer.java"));
        lexer = loader.loadClass(isCombined ? name + "Lexer" : vocabulary.group(1));
        parser = loader.loadClass(Files.exists(out.resolve(name + "Parser.java")) ? name + "Parser" : name);
    }

    /** Null if the text has an error, or the start rule leaves some of it unread. */
    static ParseTree parse(String text) throws Exception {
        var scanner = (Lexer) lexer.getConstructor(CharStream.class).newInstance(CharStreams.fromString(text));
        var tokens = new CommonTokenStream(scanner);
        var reader = (Parser) parser.getConstructor(TokenStream.class).newInstance(tokens);
        for (Recognizer<?, ?> it : List.of(scanner, reader)) {
            it.removeErrorListeners();
            it.addErrorListener(new Judge());
        }
        var isReserved = Arrays.stream(parser.getMethods()).noneMatch(it -> it.getName().equals(start));
        var rule = parser.getMethod(isReserved ? start + "_" : start);
        try {
            var tree = (ParseTree) rule.invoke(reader);
            return tokens.LA(1) == Token.EOF ? tree : null;
        } catch (java.lang.reflect.InvocationTargetException | ParseCancellationException error) {
            return null;
        }
    }

    static void print(ParseTree tree, StringBuilder out) {
        if (tree instanceof TerminalNode leaf) {
            if (leaf.getSymbol().getType() == Token.EOF) return;
            out.append(" \"");
            for (char c : leaf.getText().toCharArray()) {
                int escape = "\"\\\n\r\t\b\f".indexOf(c);
                out.append(escape >= 0 ? "\\" + "\"\\nrtbf".charAt(escape) : c < ' ' ? String.format("\\u%04x", (int) c) : c);
            }
            out.append('"');
            return;
        }
        out.append(" (").append(tree.getClass().getSimpleName().replaceAll("Context$", ""));
        for (int child = 0; child < tree.getChildCount(); child++) print(tree.getChild(child), out);
        out.append(')');
    }

    static String read(String path) throws IOException {
        try {
            return Files.readString(Path.of(path)).replaceFirst("^\uFEFF", "");
        } catch (CharacterCodingException error) {
            return new String(Files.readAllBytes(Path.of(path)), "windows-1252");
        }
    }

    public static void main(String[] arguments) throws Exception {
        var out = new PrintStream(System.out, true, StandardCharsets.UTF_8);
        System.setOut(System.err);
        generate(Path.of(arguments[1]), Files.createTempDirectory(Path.of(arguments[3]), "antlr"));
        start = arguments[2];
        var texts = new ArrayList<String>();
        for (var path : new String(System.in.readAllBytes(), StandardCharsets.UTF_8).split("\n")) texts.add(read(path));
        if (arguments[0].equals("trees")) {
            for (var text : texts) {
                var tree = parse(text);
                var line = new StringBuilder();
                if (tree != null) print(tree, line);
                out.println(tree == null ? "!" : line.substring(1));
            }
            return;
        }
        var quickest = new long[texts.size()];
        Arrays.fill(quickest, Long.MAX_VALUE);
        for (long round = 0, end = System.nanoTime() + 10_000_000_000L; round < 5 || System.nanoTime() < end; round++) {
            for (int file = 0; file < quickest.length; file++) {
                long before = System.nanoTime();
                parse(texts.get(file));
                quickest[file] = Math.min(quickest[file], System.nanoTime() - before);
            }
        }
        for (long time : quickest) out.println(time);
    }
}"#;

/// The seconds that ANTLR gets for one grammar's trees. The examples that it does not come to are not judged.
const PATIENCE: u32 = 100;
const TIMED_OUT: i32 = 124;

pub struct Judge<'l> {
    lab: &'l Lab<'l>,
    java: PathBuf,
    classes: String,
}

impl<'l> Judge<'l> {
    /// Finds ANTLR's jar and its Java by the program `antlr4`, as conda-forge installs them.
    pub fn new(lab: &'l Lab<'l>) -> Result<Self> {
        let path = std::env::var_os("PATH").unwrap_or_default();
        let has_jar =
            |bin: &PathBuf| bin.join("antlr4").exists() && bin.join("../lib/antlr4.jar").exists();
        let bin = std::env::split_paths(&path).find(has_jar);
        let bin =
            bin.context("`antlr4` is not on the path; from conda-forge: micromamba install antlr")?;
        let (jar, source, folder) =
            (bin.join("../lib/antlr4.jar"), lab.scratch("Judge.java"), lab.scratch("antlr-judge"));
        lab.sh.write_file(&source, JUDGE)?;
        cmd!(lab.sh, "{bin}/javac -cp {jar} -d {folder} {source}").quiet().run()?;
        Ok(Self {
            lab,
            java: bin.join("java"),
            classes: format!("{}:{}", jar.display(), folder.display()),
        })
    }

    fn run(
        &self,
        task: &str,
        flags: &[&str],
        grammar: &Path,
        start: &str,
        files: &[PathBuf],
    ) -> Result<String> {
        let (Self { lab, java, classes }, scratch) = (self, self.lab.scratch(""));
        let patience = (if task == "trees" { PATIENCE } else { 10 * PATIENCE }).to_string();
        let listed = String::from_iter(files.iter().map(|file| format!("{}\n", file.display())));
        let judge = cmd!(
            lab.sh,
            "timeout {patience} {java} -Xss512m {flags...} -cp {classes} Judge {task} {grammar} {start} {scratch}"
        );
        let output = judge.stdin(listed).quiet().ignore_status().output()?;
        ensure!(matches!(output.status.code(), Some(0 | TIMED_OUT)), "ANTLR makes no parser of it");
        Ok(String::from_utf8(output.stdout)?.rsplit_once('\n').unwrap_or_default().0.into())
    }

    /// Each file's tree, if it has no error. ANTLR takes many minutes for all, so they are kept in `target/`.
    pub fn trees(
        &self,
        grammar: &Path,
        start: &str,
        files: &[PathBuf],
    ) -> Result<Vec<Option<String>>> {
        let mut key = DefaultHasher::new();
        (JUDGE, start).hash(&mut key);
        for file in
            super::super::lab::files(&grammar.with_file_name(""), "g4", &[])?.iter().chain(files)
        {
            std::fs::read(file)?.hash(&mut key);
        }
        let kept = format!("target/antlr/{:x}", key.finish());
        if !self.lab.sh.path_exists(&kept) {
            let flags = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"];
            self.lab.sh.write_file(&kept, self.run("trees", &flags, grammar, start, files)?)?;
        }
        Ok(self
            .lab
            .sh
            .read_file(kept)?
            .split_terminator('\n')
            .map(|line| (line != "!").then(|| line.to_owned()))
            .collect())
    }

    /// The nanoseconds that all files take.
    pub fn time(&self, grammar: &Path, start: &str, files: &[PathBuf]) -> Result<f64> {
        let times = self.run("times", &[], grammar, start, files)?;
        ensure!(times.lines().count() == files.len(), "ANTLR takes too long");
        times.lines().map(|line| Ok(line.parse::<f64>()?)).sum()
    }
}
