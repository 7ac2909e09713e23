//! Runs the command as a user would, in a folder of its own.

mod check;
mod citizen;
mod convert;
mod doc;
mod explain;
mod files;
mod fmt;
mod generate;
mod help;
mod lsp;
mod manual;
mod module;
mod parse;
mod project;
mod query;
mod random;
mod regex;
mod test;

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");
const LIST: &str = r#"list : "[" item=_item ** "," "]" ;  _item : NUMBER | STRING | list ;"#;

struct Folder(TempDir);

#[derive(Debug)]
struct Run {
    status: i32,
    out: String,
    err: String,
}

impl Folder {
    /// A folder with `list.ebnf` in it.
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap()).with("list.ebnf", LIST)
    }

    fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_xebnf"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn run(&self, arguments: &str) -> Run {
        self.pipe("", arguments)
    }

    fn pipe(&self, input: impl AsRef<[u8]>, arguments: &str) -> Run {
        let mut child = self.command(arguments).spawn().unwrap();
        // A command that fails early does not read its input.
        let _ = child.stdin.take().unwrap().write_all(input.as_ref());
        let done = child.wait_with_output().unwrap();
        let [out, err] =
            [done.stdout, done.stderr].map(|b| String::from_utf8_lossy(&b).into_owned());
        Run { status: done.status.code().unwrap(), out, err }
    }
}

impl Run {
    fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }

    #[track_caller]
    fn prints(&self, out: &str) {
        assert_eq!((self.status, &*self.out, &*self.err), (0, out, ""));
    }

    #[track_caller]
    fn fails(&self, status: i32, saying: &str) {
        assert!(self.status == status && self.err.contains(saying), "{self:#?}");
    }
}
