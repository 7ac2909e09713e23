//! Finds the local variables of a Lua file that nothing reads.
//!
//! `lint FILE` reports them, and `lint --fix FILE` prints the file without them. A name that begins
//! with `_` is never reported, nor is a statement with the comment `-- keep` before or after it.

mod fix;
mod scopes;

use std::process::ExitCode;
use std::{env, fs};

use anyhow::{Context, Result, anyhow, bail};
use xebnf::Comments;

use scopes::Local;

xebnf::include_grammar!(lua);

fn main() -> Result<ExitCode> {
    let arguments = Vec::from_iter(env::args().skip(1));
    let (fixes, path) = match &arguments[..] {
        [path] => (false, path),
        [flag, path] if flag == "--fix" => (true, path),
        _ => bail!("usage: lint [--fix] FILE"),
    };
    let text = fs::read_to_string(path).with_context(|| format!("can't read `{path}`"))?;
    let tree = lua::parse(&text).into_result();
    let tree = tree.map_err(|errors| anyhow!("\n{}", errors.draw(path, &text, false)))?;

    let comments = Comments::new(&tree);
    let mut unused = scopes::locals(tree.root());
    unused.retain(|local| !local.is_read && !is_wanted(local, &comments));
    if fixes {
        print!("{}", fix::without(&tree, &unused)?);
        return Ok(ExitCode::SUCCESS);
    }
    for Local { name, .. } in &unused {
        println!("{path}:{}", name.error(format_args!("`{}` is never read", name.text())));
    }
    Ok(if unused.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn is_wanted<'a>(local: &Local<'a>, comments: &Comments<'a>) -> bool {
    let mut own =
        comments.leading(*local.statement).iter().chain(comments.trailing(*local.statement));
    local.name.text().starts_with('_') || own.any(|comment| comment.text().trim_end() == "-- keep")
}
