//! Generates the modules of some grammars in `grammars/`, of `awkward.xebnf` and of some random ones.
//! Beside each it writes a visitor that calls every accessor, and a reducer with every method.
//!
//! With `XEBNF_ROUNDS` set it takes all of `grammars/`, and more random ones. Those take minutes to compile.

#[path = "../../../runtime/tests/actions/samples.rs"]
mod samples;

use std::path::{Path, PathBuf};
use std::{env, fs};

use xebnf_build::Builder;

const RANDOM_GRAMMARS: usize = 12;
const ALWAYS: [&str; 6] = ["awkward", "json", "lua", "python", "template", "toml"];

fn main() -> anyhow::Result<()> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let mut modules = String::new();
    let mut add = |name: &str, folder: &Path, stem: &str, texts: &[String]| {
        let source = fs::read_to_string(folder.join(format!("{stem}.rs")))?;
        let path = folder.join(format!("{stem}.rs"));
        modules += &format!("/// A grammar.\npub mod {name} {{\ninclude!({path:?});\n}}\n");
        modules += &format!(
            "#[cfg(test)]\n#[allow(clippy::all)]\nmod uses_{name} {{\nuse crate::{name} as lang;\n#[allow(unused_imports)]\nuse {{::xebnf::Token, crate::tests::{{Child, Spans}}}};\n"
        );
        modules += &format!(
            "{}{}{}crate::tests::check!({name}, {texts:?});\n}}\n",
            visitor(&source),
            choices(&source),
            reducer(&source)
        );
        anyhow::Ok(())
    };

    println!("cargo::rerun-if-changed=../../../grammars");
    println!("cargo::rerun-if-env-changed=XEBNF_ROUNDS");
    let rounds: usize = env::var("XEBNF_ROUNDS").map_or(Ok(1), |rounds| rounds.parse())?;
    let mut files = vec![PathBuf::from("awkward.xebnf")];
    for folder in ["../../../grammars", "../../../grammars/languages"] {
        files.extend(fs::read_dir(folder)?.flatten().map(|entry| entry.path()));
    }
    for file in files.iter().filter(|file| xebnf_compiler::Notation::from_path(file).is_some()) {
        let [stem, extension] = [file.file_stem(), file.extension()].map(Option::unwrap_or_default);
        if rounds == 1 && !ALWAYS.iter().any(|it| stem == *it) {
            continue;
        }
        let (name, folder) =
            (format!("{}_{}", stem.display(), extension.display()), out.join(extension));
        builder(["awkward", "lua"].iter().any(|it| stem == *it)).out_dir(&folder).compile(file)?;
        let corpus =
            fs::read_to_string(file.with_file_name("corpus").join(stem).with_extension("txt"));
        add(
            &name,
            &folder,
            &stem.to_string_lossy(),
            &samples::corpus(&corpus.unwrap_or_default()),
        )?;
    }

    let (mut random, mut count) = (fastrand::Rng::with_seed(2), 0);
    while count < RANDOM_GRAMMARS * rounds.min(8) {
        let name = format!("random_{count}");
        let (file, grammar) = (out.join(format!("{name}.xebnf")), samples::grammar(&mut random));
        let Some(texts) = sentences(&grammar, &mut random) else { continue };
        xebnf_compiler::replace_file(&file, grammar.as_bytes())?;
        fs::File::options().write(true).open(&file)?.set_modified(std::time::UNIX_EPOCH)?;
        builder(count.is_multiple_of(4)).compile(&file)?;
        add(&name, &out, &name, &texts)?;
        count += 1;
    }
    Ok(fs::write(out.join("modules.rs"), modules)?)
}

fn builder(has_all: bool) -> Builder {
    Builder::new().view_traits(has_all).visit_enums(has_all)
}

/// Some sentences, if the grammar has no warning and is not trivial.
fn sentences(grammar: &str, random: &mut fastrand::Rng) -> Option<Vec<String>> {
    use xebnf_compiler::{Description, Notation, Options, compile};
    let description = Description::from_text(grammar, Notation::Xebnf).ok()?;
    let parser = compile(&description, &Options::new().deny_warnings(true)).ok()?.into_parser();
    let texts: Vec<_> = (0..20).filter_map(|_| samples::sentence(&parser, random)).collect();
    (texts.len() > 5).then_some(texts)
}

/// The text between each `start` and the next `end`.
fn between<'a>(text: &'a str, start: &'a str, end: &'a str) -> impl Iterator<Item = &'a str> {
    text.split(start).skip(1).filter_map(move |rest| Some(rest.split_once(end)?.0))
}

fn visitor(source: &str) -> String {
    let mut out = String::from("impl<'a> lang::Visitor<'a> for crate::tests::Tally {\n");
    for method in between(source, "fn enter_", " -> ") {
        let view = between(method, "node: ", ")").next().unwrap_or_default();
        if !source.contains(&format!("pub struct {view}")) {
            continue;
        }
        let header = format!("\n    impl<'a> {view} {{");
        let accessors =
            between(source, &header, "\n    }").flat_map(|all| between(all, "/// Its `", " {"));
        let calls = accessors.filter_map(|accessor| {
            let (written, signature) = accessor.split_once('`')?;
            let (name, result) = signature.split_once("pub fn ")?.1.split_once("(self) -> ")?;
            let is_one = !["::core", "[", "typed::Many"].iter().any(|it| result.starts_with(it))
                && !result.ends_with(">>");
            let (open, close) = if is_one { ("[", "]") } else { ("", "") };
            let children = format!("{open}node.{name}(){close}.into_iter()");
            Some(format!("({written:?}, {children}.map(|it| it.place()).collect()),"))
        });
        let (calls, method): (String, _) =
            (calls.collect(), method.replace("node: ", "node: lang::"));
        out += &format!(
            "fn enter_{method} -> ::xebnf::typed::Flow {{ self.view(*node, &[{calls}]) }}\n"
        );
    }
    out + "}\n"
}

/// Lets the tests see through the enums that a reducer is handed.
fn choices(source: &str) -> String {
    let mut out = String::new();
    for name in between(source, "__view!(tokens ", "{").map(str::trim) {
        out += &format!("crate::tests::spans!(lang::{name}<'_>, it => (*it).spans());\n");
    }
    for choice in
        between(source.split_once("pub mod choice").unwrap_or_default().1, "pub enum ", "}")
    {
        let (name, body) = choice.split_once('<').unwrap_or_default();
        let lifetime = if body.starts_with('\'') { "'_, " } else { "" };
        let variants = body.lines().map(str::trim).filter(|line| !line.starts_with("///"));
        let arms = variants.filter_map(|line| line.split_once('('));
        let arms: String =
            arms.map(|(variant, _)| format!("Self::{variant}(it) => it.spans(),")).collect();
        let path = format!("lang::choice::{name}<{lifetime}crate::tests::Tally>");
        out += &format!("crate::tests::spans!({path}, it => match it {{ {arms} }});\n");
    }
    out
}

fn reducer(source: &str) -> String {
    let declaration = between(source, "pub trait Reducer", "\n    }").next().unwrap_or_default();
    let mut out = String::from("impl lang::Reducer for crate::tests::Tally {\n");
    out += "type Error = ::std::convert::Infallible;\n";
    out += "fn before(&mut self, node: ::xebnf::Match<'_>) { self.begin(node) }\n";
    for class in between(declaration, "\n        type ", ";").skip(1) {
        out += &format!("type {class} = crate::tests::Value;\n");
    }
    let required = declaration.split_once("{}").unwrap_or_default().1;
    for method in between(required, "\n        fn ", "Self::Error>;") {
        let names = method.lines().filter_map(|line| Some(line.split_once(": ")?.0.trim()));
        let names = Vec::from_iter(names.map(|name| name.rsplit(' ').next().unwrap_or(name)));
        let spans =
            names.iter().map(|name| format!("({name:?}, crate::tests::Spans::spans({name})),"));
        let (spans, verb) = match method.contains("(&self") {
            true => ("token".into(), "of_token"),
            false => (format!("vec![{}]", spans.collect::<String>()), "of_node"),
        };
        let method = method.replace("super::views::", "lang::").replace("super::", "lang::");
        out += &format!("fn {method}Self::Error> {{ Ok(self.{verb}({spans})) }}\n");
    }
    out + "}\n"
}
