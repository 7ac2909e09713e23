//! What the runtime's example `outline` prints, for tree-sitter. An error is a missing token, or an error
//! node that is in no other.
//!
//! ```text
//! outline LANGUAGE KIND,… FILE…
//! ```

use std::error::Error;

use tree_sitter::Parser;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [language, kinds, files @ ..] = arguments.as_slice() else {
        return Err("usage: outline LANGUAGE KIND,… FILE…".into());
    };
    let language = match language.as_str() {
        "java" => tree_sitter_java::LANGUAGE,
        "javascript" => tree_sitter_javascript::LANGUAGE,
        "lua" => tree_sitter_lua::LANGUAGE,
        "python" => tree_sitter_python::LANGUAGE,
        _ => return Err(format!("there is no language `{language}`").into()),
    };
    let mut parser = Parser::new();
    parser.set_language(&language.into())?;
    for file in files {
        let tree = parser.parse(std::fs::read(file)?, None).ok_or("tree-sitter gave no tree")?;
        let (mut errors, mut nodes) = (0, String::new());
        let mut pending = vec![(tree.root_node(), "", 0, false)];
        while let Some((node, parent, depth, in_error)) = pending.pop() {
            errors += usize::from(!in_error && (node.is_error() || node.is_missing()));
            if node.is_named() && kinds.split(',').any(|kind| kind == node.kind()) {
                nodes += &format!(" {},{},{depth},{parent}", node.start_byte(), node.end_byte());
            }
            let below = |child| (child, node.kind(), depth + 1, in_error || node.is_error());
            pending.extend(node.children(&mut node.walk()).map(below));
        }
        println!("{}{nodes}", errors.max(tree.root_node().has_error().into()));
    }
    Ok(())
}
