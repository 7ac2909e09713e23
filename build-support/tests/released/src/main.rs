//! Written against release 0.1.0, and never edited: if it fails, a promise is broken.

#[cfg(test)]
mod compiler;
#[cfg(test)]
mod generated;
#[cfg(test)]
mod runtime;

xebnf::include_grammar!(calc);
xebnf::include_grammar!(pub blobs = "plain");

fn main() {
    println!("{}", calc::parse("let a = 1;").to_sexp());
}
