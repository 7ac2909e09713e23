//! Parses a file as a stream that gives so many bytes at each read, and prints how many errors it
//! has. `cargo xtask conformance streams` counts its instructions.
//!
//! ```text
//! stream IMAGE BYTES FILE
//! ```

use std::error::Error;
use std::io::{self, Read};

use xebnf::{Listener, Parser, Source};

struct Pieces<'t> {
    rest: &'t [u8],
    size: u64,
}

impl Read for Pieces<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (&mut self.rest).take(self.size).read(buffer)
    }
}

struct Deaf;

impl Listener for Deaf {}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [image, size, file] = arguments.as_slice() else {
        return Err("usage: stream IMAGE BYTES FILE".into());
    };
    let (parser, text) = (Parser::from_bytes(&std::fs::read(image)?)?, std::fs::read(file)?);
    let source = Source::stream(Pieces { rest: &text, size: size.parse()? });
    println!("{}", parser.listen(source, &mut Deaf).map_or_else(|it| it.errors().len(), |_| 0));
    Ok(())
}
