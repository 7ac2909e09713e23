//! Every path of the scanner gives the tokens that its exact path does.
//!
//! `Parser::tokens` scans token by token, and a parse in blocks. Those come from lanes if the text
//! is long, and the grammar has a keyword or the tokens are dense.

use fastrand::Rng;
use xebnf::image::ScanStateId;
use xebnf::{Recovery, Token};

use super::*;

/// Declarations, what the rule then takes, and pieces of text that try them.
const FEATURES: &[(&str, &str, &[&str])] = &[
    ("%token NAME /[a-z][a-z0-9]*/ ;", "NAME", &["a", "iffy", "x1", "els"]),
    (r"%token GREEK /\p{Greek}+/ ;", "GREEK", &["λ", "λογος"]),
    ("", r#""if" | "else" | "elseif""#, &["if", "else", "elseif", "elsei"]),
    ("", r#""." | "..." | "=" | "===""#, &[".", "..", "...", "=", "=="]),
    (r"%token REAL /[0-9]+(\.[0-9]+)?/ not before /[a-z]/ ;", "REAL", &["1", "12.5", "3.", "4a"]),
    (r#"%token TEXT /"([^"\\\n]|\\.)*"/ ;"#, "TEXT", &["\"", "\"a b\"", "\"é\\\"語\"", "\\"]),
    ("%token RAW /`[^`]*`/ ;", "RAW", &["`", "``"]),
    (r#"%token LONG fenced("[{}[", "]{}]", /=*/) ;"#, r#"LONG | "[""#, &["[", "[[ ]]", "[=[\"]=]"]),
    (r#"%skip NOTE nested("(*", "*)") ;"#, r#""(" | "*""#, &["(", "*", "(* (* \" *) *)"]),
    (r"%skip LINE /--[^\n]*/ ;", r#""-""#, &["-", "-- it's \" é\n", "--"]),
    (r"%skip BLOCK /<<[^<]*</ ;", r#""<""#, &["<", "<<<", "<< if é <"]),
    (r"%skip TILDES /~+/ ; %token WAVE /~+:[a-z]/ ;", "WAVE", &["~", "~~", "~~:a", "~:"]),
    (r"%skip AND /&/ before /&/ ;", r#""&""#, &["&", "&&", "&&&"]),
    (
        r#"%skip ASIDE "$" -> push(aside) ; %mode aside { %skip REST /[^$]*\$/ -> pop ; }"#,
        r#"",""#,
        &[",", "$$", "$ if $"],
    ),
    (r"%token HEAD /^#+/ ; %token TAIL /!$/ ;", r##"HEAD | TAIL | "#" | "!""##, &["#", "##", "!"]),
    ("%token CALL /@[a-z]+/ before /\\(/ ;", r#"CALL | "@""#, &["@f(", "@f"]),
    (r#"%soft ">>" ;"#, r#"">" | "%" ">>""#, &[">", ">>", "% >>"]),
    (
        r#"%token "{" -> push(inner) ;
           %mode inner { %token "}" -> pop ; %token INSIDE /[^}]+/ ; }"#,
        r#""{" [ INSIDE ] "}""#,
        &["{}", "{ if \" }"],
    ),
];

/// The same parser with a copy of its automaton for the starts of lines. The quick paths do not know
/// where lines start, so they leave every token to the exact one.
fn exact_twin(parser: &Parser) -> Parser {
    let mut image = parser.image().clone();
    let scanner = &mut image.scanner;
    let copy_of = |state: ScanStateId| ScanStateId::new(state.index() + scanner.states.len());
    let mut copies = scanner.states.clone();
    for edge in copies.iter_mut().flat_map(|state| &mut state.edges) {
        edge.target = copy_of(edge.target);
    }
    for mode in &mut scanner.modes {
        mode.line_start = copy_of(mode.line_start);
    }
    scanner.states.extend(copies);
    Parser::from_image(image).unwrap()
}

/// A parser for any row of tokens with some of the features, and pieces of text that try those.
pub fn with_features(rng: &mut Rng) -> (Parser, Vec<&'static str>) {
    let mut grammar = String::from(r"%skip SPACE /[ \n]+/ ;");
    let (mut choices, mut pieces) = (vec![r#"";""#], vec![";", " ", "  ", "\n"]);
    for (declaration, choice, own) in FEATURES.iter().filter(|_| rng.bool()) {
        grammar += declaration;
        choices.push(choice);
        pieces.extend(*own);
    }
    grammar += &format!("s : [{{ {} }}] ;", choices.join(" | "));
    let parser = xebnf_compiler::parser_from_text(&grammar, Notation::Ebnf);
    (parser.unwrap_or_else(|diagnostics| panic!("{diagnostics}")), pieces)
}

/// Compares two lists of tokens, and gives their length.
#[track_caller]
fn compare<'a>(seed: u64, lists: [impl Iterator<Item = Token<'a>>; 2]) -> usize {
    let [found, expected] =
        lists.map(|list| Vec::from_iter(list.map(|token| format!("{token:?}"))));
    let same =
        found.iter().zip(&expected).take_while(|(found, expected)| found == expected).count();
    assert_eq!(found.get(same), expected.get(same), "with seed {seed}");
    same
}

#[test]
fn all_paths_give_the_same_tokens() {
    let mut compared = 0;
    for seed in 0..80 {
        let rng = &mut Rng::with_seed(seed);
        let (parser, pieces) = with_features(rng);
        let exact = exact_twin(&parser);
        // A parser builds its lanes for its first long text.
        parser.parse(&";".repeat(40_000));
        for length in [rng.usize(..40), rng.usize(..2_000), rng.usize(2_000..12_000)] {
            // A text without errors is scanned in the largest blocks.
            let is_clean = |piece: &&str| exact.parse(piece).errors().is_empty();
            let mut pieces: Vec<_> = pieces.iter().map(|piece| piece.to_string()).collect();
            if rng.bool() {
                pieces.retain(|piece| is_clean(&piece.as_str()));
                pieces.iter_mut().for_each(|piece| piece.push(';'));
            }
            let mut text = String::new();
            while text.len() < length {
                let times = if rng.u16(..300) == 0 { rng.usize(..600) } else { 1 };
                text += &rng.choice(&pieces).unwrap().repeat(times);
            }
            // Repairing a long text of errors takes long, and tries no other path.
            let recovery = if length < 1_000 { Recovery::Repair } else { Recovery::Resync };
            let trees = [&parser, &exact].map(|one| one.options().recovery(recovery).parse(&text));
            compared += compare(seed, trees.each_ref().map(|tree| tree.leaves()));
            compare(seed, [parser.tokens(&text), exact.tokens(&text)]);
        }
    }
    assert!(compared > 100_000, "only {compared} tokens were compared");
}

#[test]
fn lanes_without_room_for_every_token_or_state() {
    let rng = &mut Rng::with_seed(1);
    // Few letters leave room for the states of all the words, and many do not.
    for (letters, length, count) in [('a'..='d', 7, 13_000), ('0'..='Z', 4, 3_000)] {
        let mut word = || String::from_iter((0..length).map(|_| rng.char(letters.clone())));
        let mut words = Vec::from_iter((0..count).map(|_| word()));
        words.sort();
        words.dedup();
        let choices = words.join(r#"" | ""#);
        let grammar =
            format!(r#"%skip SPACE / +/ ; %token NAME /[0-z]+/ ; s : ( NAME | "{choices}" )* ;"#);
        let parser = parser(&grammar, Notation::Ebnf, Some(Engine::Ll));
        rng.shuffle(&mut words);
        // Only a long text has the lanes built.
        let words = [&words[..]; 3].concat();
        let text = words.join(" ");
        let tree = parser.parse(&text);
        let literals = tree.root().children().map(|token| parser.literal(token.kind()));
        assert!(literals.eq(words.iter().map(|word| Some(word.as_str()))));
    }
}

/// A parser with modes, soft tokens and mostly layout, and a text for it that is mostly correct.
pub fn with_layout(round: usize, rng: &mut Rng) -> (Parser, String) {
    let layout = r#"%layout NEWLINE INDENT DEDENT except "(" ")" "|" "|" ;
        s : line* ; line : word+ NEWLINE [ INDENT line+ DEDENT ] ;"#;
    let words = r##"%soft "if" ">>" "||" ; %skip JOIN /\\\n/ ; %skip NOTE /#[^\r\n]*/ ;
        %token "{" -> push(inner) ;
        %mode inner { %token "}" -> pop ; %token "if" ; %token ID ; %token "." ; %skip GAP /[ \n]+/ ; }
        word : "if" | "@" "||" | "." ID | "(" word* ")" | "|" ID "|" | "%" ">>" | ">" | "{" ( "if" | "." ID )* "}" ;"##;
    let pieces = [
        "if",
        ".if",
        ". if",
        ".a",
        "(\n if)",
        "( # )\n)",
        "|if|",
        "|a\n||b|",
        "%>>",
        ">>",
        "{.if\nif}",
        "\\\n",
        "\t",
        "\u{c}",
    ];
    let rules = if round.is_multiple_of(3) { "s : word* ;" } else { layout };
    let spaces = [r"/[ \t\f\r\n]+/", r"/[ \t\f]+|\r?\n/", r"/\s/"][round / 3 % 3];
    let grammar = format!("{rules} {words} %skip SPACE {spaces} ;");
    let parser = parser(&grammar, Notation::Ebnf, rng.choice([Engine::Ll, Engine::Lr]));
    let (mut text, mut depth) = (String::new(), 0);
    for _ in 0..rng.usize(..300) {
        text += &" ".repeat(2 * depth + usize::from(rng.u16(..400) == 0));
        text += ">";
        (0..rng.u8(..6)).for_each(|_| text.extend([" ", rng.choice(pieces).unwrap()]));
        text += rng.choice(["\n", "\n", "\r\n", " # é\n\n", "\n   # c\n"]).unwrap();
        depth = rng.usize(..=depth + 1);
    }
    (parser, text)
}

/// A traced parse takes one token at a time, and never scans ahead.
#[test]
fn blocks_have_the_layout_modes_and_soft_tokens_of_single_steps() {
    let (rng, mut correct) = (&mut Rng::with_seed(1), 0);
    for round in 0..60 {
        let (parser, text) = with_layout(round, rng);
        let mut unheard = |_: &xebnf::Step<'_>| ();
        let trees = [parser.parse(&text), parser.options().trace(&mut unheard).parse(&text)];
        compare(round as u64, trees.each_ref().map(|tree| tree.leaves()));
        assert_eq!(trees[0].to_sexp(), trees[1].to_sexp());
        correct += usize::from(trees[0].errors().is_empty());
    }
    assert!((15..55).contains(&correct), "{correct} texts were correct");
}
