//! Texts. The first byte picks the grammar, and the second the engine and the recovery.

#![no_main]

use std::sync::LazyLock;

use xebnf::{Parser, Source};
use xebnf_compiler::{Description, Options, compile};
use xebnf_fuzz::{ENGINES, RECOVERIES, Reader, Trickle, assert_lossless, try_edit, try_text};

const GRAMMARS: [&str; 12] = [
    "grammars/languages/go.xebnf",
    "grammars/languages/java.xebnf",
    "grammars/languages/javascript.xebnf",
    "grammars/languages/json.xebnf",
    "grammars/languages/lua.xebnf",
    "grammars/languages/python.xebnf",
    "grammars/languages/template.xebnf",
    "grammars/languages/toml.xebnf",
    "stage1/tests/frozen/1/conflicts.ebnf",
    "stage1/tests/frozen/1/rules.xebnf",
    "stage1/tests/frozen/1/tokens.ebnf",
    "stage1/tests/frozen/2/general.xebnf",
];

/// Each grammar under the engines that take it.
static PARSERS: LazyLock<[Vec<Parser>; 12]> = LazyLock::new(|| {
    GRAMMARS.map(|path| {
        let path = format!("{}/../{path}", env!("CARGO_MANIFEST_DIR"));
        let description = Description::from_file(path).expect("the grammar is sound");
        let compiled = ENGINES.map(|engine| compile(&description, &Options::new().engine(engine)));
        compiled.into_iter().flatten().map(|compiled| compiled.into_parser()).collect()
    })
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [grammar, choice, text @ ..] = bytes else { return };
    let parsers = &PARSERS[usize::from(*grammar) % GRAMMARS.len()];
    let parser = &parsers[usize::from(choice / 3) % parsers.len()];
    let tree = try_text(parser, text, RECOVERIES[usize::from(choice % 3)]);
    assert_lossless(&tree);
    let edited = try_edit(parser, tree.text(), RECOVERIES[usize::from(choice % 3)]);
    assert_eq!(format!("{edited:?}"), format!("{tree:?}"));
    let streamed = parser.listen(Source::byte_stream(Trickle(text)), &mut Reader);
    let first = streamed.err().map(|errors| errors.errors()[0].span().start);
    assert_eq!(first, tree.errors().first().map(|error| error.span().start));
});
