//! The catalogue of faults met on the way from files to a description, whatever the notation.

use std::io;
use std::path::Path;

use xebnf_util::prose::in_thousands;

use crate::base::limits::MAX_ELEMENTS;
use crate::base::limits::MAX_FILE;
use crate::base::limits::MAX_NESTING;
use crate::base::source::Span;
use crate::diagnostic::{Code, Fault};

pub(crate) fn unreadable(span: Span, path: &Path, error: &io::Error) -> Fault {
    let message = format!("can't read `{}`: {error}", path.display());
    Fault::new(Code::Unreadable, message, span, "give the path of a grammar file")
}

pub(crate) fn unknown_extension(
    span: Span,
    path: &Path,
    known: impl Iterator<Item = &'static str>,
) -> Fault {
    let message = match path.extension() {
        Some(extension) => format!("the extension `.{}` names no notation", extension.display()),
        None => format!("`{}` has no extension to name its notation", path.display()),
    };
    let known: Vec<_> = known.map(|known| format!("`.{known}`")).collect();
    let help = format!(
        "use one of {}; the command also takes `--notation EXT`, and an image as `.parser`",
        known.join(", ")
    );
    Fault::new(Code::Unreadable, message, span, help)
}

pub(crate) fn no_snapshot(span: Span, name: &str) -> Fault {
    let message = format!("this build of the compiler can't read {name}");
    Fault::new(Code::Unsupported, message, span, "turn on the default features of xebnf-compiler")
}

#[cfg(not(feature = "other-notations"))]
pub(crate) fn needs_feature(span: Span, name: &str) -> Fault {
    let help = "turn on the feature `other-notations`, or run `xebnf convert` on the file once";
    Fault::new(Code::Unsupported, format!("this build can't read {name}"), span, help)
}

pub(crate) fn file_too_large(span: Span) -> Fault {
    let message = format!("the file is past the limit of {} MiB for a grammar", MAX_FILE >> 20);
    Fault::new(Code::Limit, message, span, "is this the grammar, or a text to parse with it?")
}

pub(crate) fn image_too_large(size: usize, limit: usize) -> Fault {
    let message = format!("the image has {size} bytes, past the limit of {} MiB", limit >> 20);
    Fault::new(Code::Limit, message, Span::default(), "make the grammar smaller")
}

pub(crate) fn image_refused(error: &xebnf::LoadError) -> Fault {
    let message = format!("the runtime refuses this grammar's image: {error}");
    Fault::new(Code::Unsupported, message, Span::default(), "this is a bug: please report it")
}

pub(crate) fn too_deep(span: Span) -> Fault {
    let message = format!("nesting is past the limit of {MAX_NESTING} levels");
    let help = "brackets and postfix operators both count; move the inner part to its own rule";
    Fault::new(Code::Limit, message, span, help)
}

pub fn too_many_elements(span: Span) -> Fault {
    let message =
        format!("the grammar is past the limit of {} elements", in_thousands(MAX_ELEMENTS));
    Fault::new(Code::Limit, message, span, "give repeated parts a rule of their own")
}

pub(crate) fn not_utf8(span: Span, byte: u8) -> Fault {
    let help = "save it as UTF-8, or give the command `--encoding LABEL`, such as `latin1`";
    Fault::new(Code::Syntax, "the file is not UTF-8; is it Latin-1?", span, help)
        .remark(format!("the byte 0x{byte:02X} is no character here"))
}

pub(crate) fn not_utf16(span: Span) -> Fault {
    let message = "the file starts as UTF-16, but has half a character here";
    Fault::new(Code::Syntax, message, span, "save it as UTF-8")
}

pub(crate) fn utf16_without_mark(span: Span) -> Fault {
    let message = "the file looks like UTF-16 without a byte-order mark";
    Fault::new(Code::Syntax, message, span, "save it as UTF-8")
}

pub(crate) fn empty(span: Span) -> Fault {
    let help = "a grammar needs a rule, such as `greeting : \"hello\" WORD ;`";
    Fault::new(Code::Syntax, "the grammar is empty", span, help)
}

pub(crate) fn bad_description(span: Span, expected: &str) -> Fault {
    let help = "a description is nested arrays of strings; `xebnf describe` prints one";
    Fault::new(Code::Syntax, format!("expected {expected}"), span, help)
}

pub(crate) fn extends_itself(span: Span, cycle: &[&Path]) -> Fault {
    let cycle: Vec<_> = cycle.iter().map(|path| path.display().to_string()).collect();
    let help = "move what the files share to one that extends none of them";
    Fault::new(Code::Syntax, "`%extends` leads in a cycle", span, help)
        .note("cycle", cycle.join(" → "))
}

pub(crate) fn extends_too_deep(span: Span) -> Fault {
    let message = format!("the chain of `%extends` is past the limit of {MAX_NESTING} files");
    Fault::new(Code::Limit, message, span, "merge some of the files")
}

pub(crate) fn views_too_large(start: Span) -> Fault {
    let help = "turn them off with `Builder::views(false)`, or make large hidden rules visible";
    Fault::new(Code::Limit, "this grammar's typed views would be too large to compile", start, help)
}

pub(crate) fn same_in_rust(names: [(&str, Span); 2], rust: &str) -> Fault {
    let [(earlier, earlier_span), (later, span)] = names;
    let message = format!("`{earlier}` and `{later}` would both be `{rust}` in Rust");
    Fault::new(Code::DuplicateName, message, span, "rename one of them")
        .also(earlier_span, "the other name")
}

pub(crate) fn replaced_by_base(name: &str, span: Span, old: Span) -> Fault {
    let message = format!("two bases define `{name}`, and the later one replaces the other's");
    let help = "rename one; or, if that is meant, have the later base `%extends` the earlier";
    Fault::new(Code::BaseConflict, message, span, help)
        .remark("this is used in both")
        .also(old, "this is dropped")
}
