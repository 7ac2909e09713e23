//! Python 3. A walk counts the keywords `def` and `return`.

use pyo3::prelude::*;

use crate::{Contender, Tally, tree_sitter};

/// The parsers.
pub fn parsers() -> Vec<Contender> {
    vec![ast(), tree_sitter::contender(&tree_sitter_python::LANGUAGE.into(), &["def", "return"])]
}

/// CPython's own parser, in this process. The collector is off, which only favours it.
fn ast() -> Contender {
    let parse = Python::attach(|python| -> PyResult<_> {
        python.import("gc")?.call_method0("disable")?;
        python.import("warnings")?.call_method1("simplefilter", ("ignore",))?;
        Ok(python.import("ast")?.getattr("parse")?.unbind())
    });
    let parse = parse.expect("the interpreter has its standard library");
    let mut contender = Contender::new("ast.parse", move |text, _| {
        Python::attach(|python| parse.call1(python, (text,)).ok().map(|_| Tally::default()))
    });
    (contender.walks, contender.rust_heap) = (false, false);
    contender
}

#[cfg(test)]
mod tests {
    use crate::Work;

    #[test]
    fn all_reject_an_unclosed_bracket() {
        for parser in super::parsers() {
            assert!(parser.run("def f():\n  return 1\n", Work::Parse).is_some(), "{}", parser.name);
            assert_eq!(parser.run("f(\n", Work::Parse), None, "{}", parser.name);
        }
    }
}
