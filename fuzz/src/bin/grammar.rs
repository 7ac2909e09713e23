//! Grammar text. The first byte picks the notation; ISO's, W3C's and grmtools' are told from the text.

#![no_main]

use xebnf_compiler::Notation;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let [choice, text @ ..] = bytes {
        let notations = [
            Notation::Ebnf,
            Notation::Xebnf,
            Notation::Coco,
            Notation::Yacc,
            Notation::Antlr,
            Notation::Lex,
        ];
        xebnf_fuzz::try_grammar(text, notations[usize::from(*choice) % notations.len()]);
    }
});
