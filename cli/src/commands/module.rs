//! `xebnf module`.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use clap::Args;
use xebnf_compiler::{ModuleSettings, generate_rust, module_name};

use crate::grammar::{GrammarArguments, Ready};
use crate::outcome::{Failure, Outcome, Status};
use crate::{console, input, output};

/// The first line of a module, by which it is told from a file that the user wrote.
const MARK: &str = "//! Written by `xebnf module`";

/// What `include_grammar!` says outside a module, and what keeps `cargo fmt` from making it stale.
const ATTRIBUTES: &str =
    "#![cfg_attr(rustfmt, rustfmt::skip)]\n#![allow(unreachable_pub, non_snake_case)]";

/// Write a grammar's image and its Rust module, for a crate without a build script
#[derive(Args)]
#[command(after_help = "Examples:\n  xebnf module lang.xebnf\n  xebnf module lang.xebnf --check")]
pub struct Module {
    #[command(flatten)]
    grammar: GrammarArguments,
    /// The folder for NAME.rs and NAME.parser
    #[arg(short, long, value_name = "FOLDER", default_value = "src")]
    output: PathBuf,
    /// The module's name [default: the grammar's stem]
    #[arg(long)]
    name: Option<String>,
    /// Write nothing, and fail if a file is missing or differs
    #[arg(long)]
    check: bool,
    /// Leave out the typed views, the visitor and the reducer
    #[arg(long)]
    no_views: bool,
    /// Make views `Eq` and `Hash`, and let them turn `into` their enums and nodes
    #[arg(long, conflicts_with = "no_views")]
    view_traits: bool,
    /// Give the visitor methods for the enum of each rule
    #[arg(long, conflicts_with = "no_views")]
    visit_enums: bool,
    /// Make every warning an error
    #[arg(long)]
    deny_warnings: bool,
}

impl Module {
    pub fn run(self) -> Outcome {
        let name = self.name()?;
        let ready = self.grammar.ready(self.deny_warnings)?;
        let Ready::Compiled(compiled, description) = &ready else {
            return Err(self.grammar.only_an_image());
        };
        ready.report_warnings();
        let image_file = format!("{name}.parser");
        let settings = ModuleSettings {
            without_views: self.no_views,
            has_view_traits: self.view_traits,
            visits_enums: self.visit_enums,
        };
        let items = generate_rust(description, compiled, &image_file, settings)?;
        let rust =
            format!("{MARK}: the parser for the grammar `{name}`.\n\n{ATTRIBUTES}\n\n{items}");

        let [rust_path, image_path] =
            [format!("{name}.rs"), image_file].map(|file| self.output.join(file));
        let old_rust = present(&rust_path)?.map(|bytes| without_editors_marks(&bytes));
        let old_image = present(&image_path)?;
        if old_rust.as_ref().is_some_and(|old| !old.is_empty() && !old.starts_with(MARK)) {
            return Err(Failure::Misuse(format!(
                "`{}` was not written by this command, so it is left as it is; choose another \
                 `--name` or `--output`",
                rust_path.display()
            )));
        }
        let files = [
            (image_path, old_image, compiled.image()),
            (rust_path, old_rust.map(String::into_bytes), rust.as_bytes()),
        ];
        let mut status = Status::Fine;
        for (path, old, new) in files.iter().filter(|(_, old, new)| old.as_deref() != Some(new)) {
            if self.check {
                let state = if old.is_some() { "is stale" } else { "is missing" };
                let advice = "run the command without `--check`";
                console::report(&console::error(&format!(
                    "`{}` {state}; {advice}",
                    path.display()
                )));
                status = Status::Faulty;
            } else {
                output::create_folder(&self.output)?;
                output::write(path, new, description.files())?;
            }
        }
        Ok(status)
    }

    fn name(&self) -> Result<String, Failure> {
        match &self.name {
            Some(name) if module_name(name) == *name => Ok(name.clone()),
            Some(name) => Err(Failure::Misuse(format!(
                "`{name}` can't be the name of a module; `{}` can",
                module_name(name)
            ))),
            None if input::is_stdin(&self.grammar.path) => {
                Err(Failure::misuse("a grammar from standard input needs a `--name`"))
            }
            None => Ok(module_name(
                &self.grammar.path.file_stem().unwrap_or_default().to_string_lossy(),
            )),
        }
    }
}

/// The bytes of a file, if it exists.
fn present(path: &Path) -> Result<Option<Vec<u8>>, Failure> {
    match fs::metadata(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        _ => input::read(path, input::MAX_TEXT).map(Some),
    }
}

/// Git and editors may add carriage returns and a byte-order mark, which rustc ignores too.
fn without_editors_marks(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).trim_start_matches('\u{feff}').replace("\r\n", "\n")
}
