//! Makes input where none is given: valid, and the same on every run.

use fastrand::Rng;

use crate::input::Input;
use crate::{Feature, Language};

const SIZE: usize = 1_000_000;

/// A JSON text of 100 bytes.
pub(crate) const SMALL_JSON: &str = r#"{"id": 48213, "name": "Lighthouse", "tags": ["sea", "stone"], "height": 27.5, "lit": true, "x":null}"#;

const WORDS: [&str; 16] = [
    "a",
    "i",
    "n",
    "x1",
    "key",
    "item",
    "left",
    "total",
    "index",
    "format",
    "result",
    "letter",
    "printer",
    "max_depth",
    "line_count",
    "currentValue",
];

pub(crate) fn inputs(language: Language) -> Vec<Input> {
    let json = |name, item| Input::generated(name, json_array(&pieces(SIZE, item)));
    match language {
        Language::Json => vec![json("numbers", ring), json("records", record), json("prose", post)],
        Language::Arithmetic | Language::Lua | Language::Python => {
            vec![Input::generated("generated", repeated(language, SIZE, 1))]
        }
        Language::Java | Language::JavaScript | Language::Go => Vec::new(),
    }
}

/// One text that holds the same `size` bytes or so `times` over.
pub(crate) fn repeated(language: Language, size: usize, times: usize) -> String {
    let repeat = |piece| vec![pieces(size, piece); times].concat();
    match language {
        Language::Json => json_array(&repeat(record)),
        Language::Arithmetic => repeat(arithmetic_statement).concat(),
        Language::Lua => repeat(lua_function).concat(),
        Language::Python => repeat(python_function).concat(),
        Language::Java => repeat(java_class).concat(),
        Language::JavaScript | Language::Go => String::new(),
    }
}

/// The same records for every feature, each with its fields in an order of its own.
pub(crate) fn records(feature: Feature) -> String {
    let mut rng = Rng::with_seed(1);
    let name = |rng: &mut Rng| match (rng.u32(..10), pick(rng, &["box", "width", "title"])) {
        (0, keyword) if feature == Feature::Soft => keyword.to_owned(),
        (0, keyword) => keyword.to_uppercase(),
        _ => word(rng).to_owned(),
    };
    let mut record = || {
        let mut fields = [
            format!("width = {}", number(&mut rng)),
            format!("height = {}", number(&mut rng)),
            format!("colour = {}", name(&mut rng)),
            format!("title = \"{}\"", phrase(&mut rng, 3)),
        ];
        rng.shuffle(&mut fields);
        match feature {
            Feature::Layout => format!("box {}\n  {}\n", name(&mut rng), fields.join("\n  ")),
            _ => format!("box {} {{\n  {};\n}}\n", name(&mut rng), fields.join(";\n  ")),
        }
    };
    (0..10_000).map(|_| record()).collect()
}

fn pieces(size: usize, piece: fn(&mut Rng) -> String) -> Vec<String> {
    let mut rng = Rng::with_seed(1);
    let (mut pieces, mut bytes) = (Vec::new(), 0);
    while bytes < size {
        let piece = piece(&mut rng);
        bytes += piece.len();
        pieces.push(piece);
    }
    pieces
}

fn json_array(items: &[String]) -> String {
    format!("[\n{}\n]\n", items.join(",\n"))
}

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.u32(..choices.len() as u32) as usize]
}

fn word(rng: &mut Rng) -> &'static str {
    pick(rng, &WORDS)
}

/// From one to `most` items.
fn several(rng: &mut Rng, most: u32, separator: &str, item: impl Fn(&mut Rng) -> String) -> String {
    (0..rng.u32(1..=most)).map(|_| item(rng)).collect::<Vec<_>>().join(separator)
}

fn phrase(rng: &mut Rng, most: u32) -> String {
    several(rng, most, " ", |rng| word(rng).to_owned())
}

fn number(rng: &mut Rng) -> String {
    match rng.u32(..4) {
        0 => format!("{}.{}", rng.u32(..100), rng.u32(..1000)),
        1 => rng.u32(..100_000).to_string(),
        _ => rng.u32(..20).to_string(),
    }
}

fn ring(rng: &mut Rng) -> String {
    let point = |rng: &mut Rng| format!("[{},{}]", rng.f64() * -180.0, rng.f64() * 90.0);
    format!("[{}]", several(rng, 200, ",", point))
}

fn record(rng: &mut Rng) -> String {
    indented_object(rng, 1)
}

fn indented_object(rng: &mut Rng, depth: usize) -> String {
    let indent = "  ".repeat(depth);
    let members = several(rng, 8, ",\n", |rng| {
        let value = match rng.u32(..8) {
            0 if depth < 4 => indented_object(rng, depth + 1),
            1 => format!("[{}]", several(rng, 5, ", ", number)),
            2 => pick(rng, &["true", "false", "null", "[]"]).to_owned(),
            3 | 4 => number(rng),
            _ => format!("\"{}\"", phrase(rng, 3)),
        };
        // serde_json keeps only one member for each key, and would count fewer values.
        format!("{indent}  \"{}_{:x}\": {value}", word(rng), rng.u32(..))
    });
    format!("{{\n{members}\n{indent}}}")
}

fn post(rng: &mut Rng) -> String {
    let text = several(rng, 8, " ", |rng| {
        phrase(rng, 8)
            + pick(rng, &[".", ",", "\\n", " \\\"so\\\"", " café", " 東京の空", " \\u2014"])
    });
    format!("{{\"id\": {}, \"text\": \"{text}\"}}", rng.u32(..))
}

fn arithmetic_statement(rng: &mut Rng) -> String {
    let value = expression(rng, 4, &["+", "+", "-", "*", "*", "/", "^"]);
    if rng.u32(..4) == 0 {
        format!("print {value};\n")
    } else {
        format!("let {} = {value};\n", word(rng))
    }
}

/// An expression of arithmetic, Lua, Python or Java, given that language's operators.
fn expression(rng: &mut Rng, depth: u32, operators: &[&str]) -> String {
    let inner = |rng: &mut Rng| expression(rng, depth - 1, operators);
    match rng.u32(..if depth == 0 { 3 } else { 12 }) {
        0 => number(rng),
        1 | 2 => word(rng).to_owned(),
        3 => format!("-{}", word(rng)),
        4 => format!("{}({})", word(rng), several(rng, 3, ", ", inner)),
        5 | 6 => format!("({})", inner(rng)),
        _ => format!("{} {} {}", inner(rng), pick(rng, operators), inner(rng)),
    }
}

fn lua_function(rng: &mut Rng) -> String {
    let (comment, name, parameter) = (phrase(rng, 10), word(rng), word(rng));
    format!("-- {comment}\nfunction M.{name}(self, {parameter})\n{}\nend\n\n", lua_block(rng, 1))
}

fn lua_block(rng: &mut Rng, depth: usize) -> String {
    let indent = "  ".repeat(depth);
    let body = |rng: &mut Rng| format!("\n{}\n{indent}", lua_block(rng, depth + 1));
    several(rng, 5, "\n", |rng| {
        let name = word(rng);
        let value = expression(rng, 2, &["+", "-", "*", "..", "==", "~=", "<", "and", "or"]);
        let statement = match rng.u32(..if depth < 4 { 10 } else { 6 }) {
            0 | 1 => format!("local {name} = {value}"),
            2 => format!("self.{name}[{}] = {value}", word(rng)),
            3 => format!("{name}:{}(\"{}\", {value})", word(rng), phrase(rng, 4)),
            4 => format!("{name} = {{ {} = {value}, '{}' }}", word(rng), word(rng)),
            5 => format!("-- {}", phrase(rng, 10)),
            6 => format!("if {value} then{}else{}end", body(rng), body(rng)),
            7 => format!("if not {name} then return {value} end"),
            8 => format!("for _, {name} in ipairs({}) do{}end", word(rng), body(rng)),
            _ => format!("while {value} do{}end", body(rng)),
        };
        format!("{indent}{statement}")
    })
}

fn python_function(rng: &mut Rng) -> String {
    let (about, name, parameter) = (phrase(rng, 10), word(rng), word(rng));
    format!("def {name}(self, {parameter}):\n    \"\"\"{about}\"\"\"\n{}\n\n", python_block(rng, 1))
}

fn python_block(rng: &mut Rng, depth: usize) -> String {
    let indent = "    ".repeat(depth);
    let body = |rng: &mut Rng| format!(":\n{}", python_block(rng, depth + 1));
    several(rng, 5, "\n", |rng| {
        let name = word(rng);
        let value = expression(rng, 2, &["+", "-", "*", "==", "!=", "<", "and", "or"]);
        let statement = match rng.u32(..if depth < 4 { 9 } else { 6 }) {
            0 | 1 => format!("{name} = {value}"),
            2 => format!("self.{name}[{}] = {value}", word(rng)),
            3 => format!("{name}.{}('{}', {value})", word(rng), phrase(rng, 4)),
            4 => format!("{name} = {{'{}': {value}}}  # {}", word(rng), phrase(rng, 6)),
            5 => format!("return {value}"),
            6 => format!("if {value}{}\n{indent}else{}", body(rng), body(rng)),
            7 => format!("for {name} in {}{}", word(rng), body(rng)),
            _ => format!("while {value}{}", body(rng)),
        };
        format!("{indent}{statement}")
    })
}

fn java_class(rng: &mut Rng) -> String {
    let method = |rng: &mut Rng| {
        let (about, name, parameter) = (phrase(rng, 10), word(rng), word(rng));
        let head = format!("public List<String> {name}(Map<String, Item> {parameter})");
        format!("  /** {about} */\n  {head} {{\n{}\n  }}\n", java_block(rng, 2))
    };
    format!("final class Item{} {{\n{}}}\n\n", rng.u16(..), several(rng, 12, "\n", method))
}

fn java_block(rng: &mut Rng, depth: usize) -> String {
    let indent = "  ".repeat(depth);
    let body = |rng: &mut Rng| format!("{{\n{}\n{indent}}}", java_block(rng, depth + 1));
    several(rng, 5, "\n", |rng| {
        let name = word(rng);
        let value = expression(rng, 2, &["+", "-", "*", "==", "!=", "<", "&&", "||"]);
        let statement = match rng.u32(..if depth < 5 { 9 } else { 6 }) {
            0 | 1 => format!("int {name} = {value};"),
            2 => format!("this.{name}[{}] = {value};", word(rng)),
            3 => format!("{name}.{}(\"{}\", {value});", word(rng), phrase(rng, 4)),
            4 => format!("List<Item> {name} = new ArrayList<>({value}); // {}", phrase(rng, 6)),
            5 => format!("return {value};"),
            6 => format!("if ({value}) {} else {}", body(rng), body(rng)),
            7 => format!("for (Item {name} : {}) {}", word(rng), body(rng)),
            _ => format!("while ({value}) {}", body(rng)),
        };
        format!("{indent}{statement}")
    })
}

#[cfg(test)]
mod tests {
    use peers::Work;

    use super::{Language, SMALL_JSON, repeated};

    #[test]
    fn the_small_text_has_100_bytes() {
        assert_eq!(SMALL_JSON.len(), 100);
    }

    #[test]
    fn every_peer_takes_generated_text() {
        for language in Language::GENERATED.into_iter().chain([Language::Java]) {
            let text = repeated(language, 5_000, 2);
            for peer in language.peers() {
                assert!(peer.run(&text, Work::Parse).is_some(), "{} on {text}", peer.name);
            }
        }
    }
}
