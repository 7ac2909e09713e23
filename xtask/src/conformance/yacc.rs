//! The verdicts of the parsers that Bison generates, on random grammars with conflicts, actions in the
//! middle of productions, and rules that are written in several places.

use anyhow::Result;
use fastrand::Rng;
use xshell::cmd;

use super::lab::{self, Lab};

const GRAMMARS: u64 = 400;
const LETTERS: [char; 3] = ['a', 'b', 'c'];
const LONGEST_WORD: usize = 4;

/// Prints a digit for each argument: 1 if it is accepted, 0 if not, and 2 if the parser goes round.
const DRIVER: &str = r#"%%
static const char *next;
int yylex(void) { return *next ? *next++ : 0; }
void yyerror(const char *message) { (void) message; }
int main(int count, char **words) {
    for (int at = 1; at < count; at++) {
        next = words[at];
        steps = 0;
        int result = yyparse();
        putchar(result == 2 || steps > 1000 ? '2' : result ? '0' : '1');
    }
}
"#;
const PROLOGUE: &str =
    "%{\n#include <stdio.h>\nint yylex(void); void yyerror(const char *); static int steps;\n%}";
const COUNT_STEP: &str = "{ if (++steps > 1000) YYABORT; }";

pub fn run(lab: &Lab) -> Result<()> {
    lab.require("bison", "--version", "bison")?;
    lab.require("cc", "--version", "gcc")?;
    let words = words();
    let files: Vec<_> = words.iter().map(|word| lab.scratch(&format!("word-{word}.txt"))).collect();
    for (file, word) in files.iter().zip(&words) {
        lab.sh.write_file(file, word)?;
    }
    let [grammar, source, program] =
        ["random.y", "random.c", "random"].map(|name| lab.scratch(name));
    let (mut tried, mut accepted, mut wrong) = (0, 0, Vec::new());
    for seed in 0..GRAMMARS {
        let rules = random(&mut Rng::with_seed(seed));
        lab.sh.write_file(&grammar, format!("{PROLOGUE}\n{rules}{DRIVER}"))?;
        if cmd!(lab.sh, "bison -Wnone -o {source} {grammar}").quiet().output().is_err() {
            continue;
        }
        cmd!(lab.sh, "cc -w -o {program} {source}").quiet().run()?;
        let theirs = lab.sh.cmd(&program).args(&words).quiet().read()?;
        let report = lab.check(&grammar)?;
        // We refuse a grammar whose parser would make empty nodes for ever.
        if theirs.contains('2') || report.to_string().contains("endless-empty") {
            continue;
        }
        tried += 1;
        accepted += theirs.matches('1').count();
        let ours =
            (!report["engine"].is_null()).then(|| lab.verdicts(&grammar, &files)).transpose()?;
        if ours != Some(theirs.chars().map(|digit| digit == '1').collect()) {
            wrong.push(rules.replace(COUNT_STEP, "").replace('\n', " "));
        }
    }
    println!("  each is given {} words, and {accepted} are accepted in all", words.len());
    lab::report("random grammars give the verdicts of Bison's parser", tried, &wrong)
}

fn words() -> Vec<String> {
    let mut words = vec![String::new()];
    for at in 0.. {
        let Some(word) = words.get(at).filter(|word| word.len() < LONGEST_WORD).cloned() else {
            break;
        };
        words.extend(LETTERS.map(|letter| format!("{word}{letter}")));
    }
    words
}

fn random(rng: &mut Rng) -> String {
    let mut text = String::new();
    for letter in LETTERS {
        let side =
            rng.choice(["left", "right", "nonassoc", "", "", "", "", ""]).unwrap_or_default();
        text.extend((!side.is_empty()).then(|| format!("%{side} '{letter}'\n")));
    }
    text += "%start s\n%%\n";
    let mut heads = vec!["s", "s", "s", "t", "t", "t", "u", "u"];
    rng.shuffle(&mut heads);
    for head in heads {
        let length = rng.choice([0, 1, 1, 1, 2, 2, 2, 3, 3]).unwrap_or_default();
        let symbols = ["'a'", "'a'", "'b'", "'b'", "'c'", "s", "t", "t", "u", "u", "{}"];
        let body: Vec<_> = (0..length).filter_map(|_| rng.choice(symbols)).collect();
        text += &format!("{head} : {} {COUNT_STEP} ;\n", body.join(" "));
    }
    text
}
