//! In every notation, how a file was saved does not matter, and nesting has the same limit.

use super::*;

#[test]
fn every_way_of_saving_gives_one_image() {
    for (clean, notation) in [
        ("// größe\ns : 'a' & größe ;\ngröße :\n  'é' ;\n", Notation::Xebnf),
        (include_str!("samples/Pascal.atg"), Notation::Coco),
        (include_str!("samples/calc.y"), Notation::Yacc),
        (include_str!("samples/Markup.g4"), Notation::Antlr),
        (include_str!("samples/iso.ebnf"), Notation::Ebnf),
        (include_str!("samples/w3c.ebnf"), Notation::Ebnf),
    ] {
        let image = |bytes: &[u8]| {
            let description = Description::from_bytes(bytes, notation, "a b").unwrap();
            compile(&description, &Options::new()).unwrap().image().to_vec()
        };
        let (marked, expected) = (format!("\u{feff}{clean}"), image(clean.as_bytes()));
        for bytes in [
            clean.replace('\n', "\r\n").into_bytes(),
            clean.replace('\n', "\r").into_bytes(),
            clean.replace("\n ", "\n\u{a0}\t").into_bytes(),
            clean.trim_end().into(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            marked.clone().into_bytes(),
        ] {
            assert!(image(&bytes) == expected, "{notation:?}");
        }
    }
}

#[test]
fn every_way_of_saving_a_scanner_gives_one_image() {
    for clean in [include_str!("samples/words.l"), include_str!("samples/typed.l")] {
        let image = |text: &str| {
            compile_files(&[("p.y", "%%\ns : '+' ;"), ("p.l", text)], Some("p.l"))
                .unwrap()
                .image()
                .to_vec()
        };
        for text in [
            clean.replace('\n', "\r\n"),
            clean.replace('\n', "\r"),
            clean.replace('\n', " \n"),
            clean.trim_end().into(),
            format!("\u{feff}{clean}"),
        ] {
            assert!(image(&text) == image(clean), "{text:?}");
        }
    }
}

#[test]
fn a_rule_may_nest_100_deep() {
    for (before, opener, after, notation) in [
        ("COMPILER s PRODUCTIONS s = ", "( \"b\" ", " . END s.", Notation::Coco),
        ("grammar g; s : ", "( 'b' ", " ;", Notation::Antlr),
        ("s = ", "( \"b\", ", " ;", Notation::Ebnf),
        ("s ::= ", "( \"b\" ", "", Notation::Ebnf),
    ] {
        let faults = |depth| {
            let text = format!("{before}{}'a'{}{after}", opener.repeat(depth), ")".repeat(depth));
            let faults = Grammar(&text, notation).faults();
            Vec::from_iter(faults.iter().map(|fault| fault.ends_with(" limit")))
        };
        assert_eq!([faults(100), faults(101)], [vec![], vec![true]], "{before}");
    }
}
