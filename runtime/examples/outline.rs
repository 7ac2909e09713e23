//! Parses files with an image, and prints a line for each: how many errors it has, and its nodes of some
//! kinds as `start,end,depth,parent`. `cargo xtask conformance` measures with it what a mistake costs a tree.
//!
//! ```text
//! outline IMAGE KIND,… FILE…
//! ```

use std::error::Error;

use xebnf::Parser;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [image, kinds, files @ ..] = arguments.as_slice() else {
        return Err("usage: outline IMAGE KIND,… FILE…".into());
    };
    let parser = Parser::from_bytes(&std::fs::read(image)?)?;
    let kinds: Vec<_> = kinds.split(',').filter_map(|name| parser.kind(name)).collect();
    for file in files {
        let text = std::fs::read_to_string(file)?;
        let tree = parser.parse(&text);
        let mut line = tree.errors().len().to_string();
        for node in tree.root().descendants().filter(|node| kinds.contains(&node.kind())) {
            let depth = std::iter::successors(node.parent(), |above| above.parent()).count();
            let parent = node.parent().map_or("", |parent| parent.name());
            line += &format!(" {},{},{depth},{parent}", node.span().start, node.span().end);
        }
        println!("{line}");
    }
    Ok(())
}
