//! What people's mistakes cost in real files: how many errors, and how many functions lose their place in
//! the tree. tree-sitter gets the same texts.
//!
//! The variable `CASE` narrows the run to the languages whose names hold its text.

mod kinds;
mod score;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use fastrand::Rng;

use super::lab::{self, Lab};
use super::{java, javascript, lua, python};
use kinds::{Change, HALF_TYPED, Kind, SLIPS, Source, WRECKS};
use score::{COLUMNS, Outline, Outliner, Score, outlines};

const FILES: usize = 100;
const SIZES: std::ops::Range<usize> = 1_000..40_000;
/// Of each kind. Those that leave a correct text do not count.
const COPIES: usize = 300;

const LEAST_SINGLE_IN_PYTHON: f64 = 96.0;
const LEAST_SINGLE_IF_HALF_TYPED: f64 = 90.0;
const MOST_MEAN: f64 = 1.2;
const MOST_WORST: usize = 8;
const MOST_MEDIAN_OF_WRECKS: usize = 3;
const LEAST_KEPT: f64 = 98.0;
const MOST_WHILE_TYPING: usize = 3;

struct Language {
    name: &'static str,
    corpus: fn(&Lab) -> Result<Vec<PathBuf>>,
    statements: &'static str,
    /// Our kinds, and tree-sitter's.
    functions: [&'static str; 2],
    /// A function to type, without strings or comments. It goes above one that begins with the same word.
    typed: &'static str,
}

const LANGUAGES: &[Language] = &[
    Language {
        name: "python",
        corpus: python::corpus,
        statements: "ExpressionStatement,Assignment,Return,Raise,If,While,For,With,Try,FunctionDefinition",
        functions: ["FunctionDefinition", "function_definition"],
        typed: "def total(items, limit=10):
    sum = 0
    for item in items[1:]:
        if item.size(limit) > 0:
            sum += {1: item}[1]
    return max(sum, (1, 2))",
    },
    Language {
        name: "lua",
        corpus: lua::corpus,
        statements: "Assignment,CallStatement,Local,Function,LocalFunction,If,While,NumericFor,GenericFor",
        functions: ["Function,LocalFunction", "function_declaration"],
        typed: "local function total(items, limit)
  local sum = 0
  for _, item in ipairs(items) do
    if item:size({ limit }) > 0 then
      sum = sum + item[1]
    end
  end
  return sum
end",
    },
    Language {
        name: "java",
        corpus: |lab| java::corpus(lab, &["java.base/java/util", "java.base/java/io"]),
        statements: "ExpressionStatement,variables,Return,If,While,For,ForEach,Try,throw",
        functions: ["method,constructor", "method_declaration,constructor_declaration"],
        typed: "public int total(List<Item> items, int limit) {
    int sum = 0;
    for (Item item : items) {
        if (item.size(limit) > 0) {
            sum += item.parts[1];
        }
    }
    return sum;
}",
    },
    Language {
        name: "javascript",
        corpus: javascript::corpus,
        statements: "ExpressionStatement,variables,Return,If,While,For,ForOf,Try,Throw,function",
        functions: ["function,ClassMethod", "function_declaration,method_definition"],
        typed: "function total (items, { limit }) {
  let sum = 0
  for (const item of items) {
    if (item.size([limit]) > 0) {
      sum += item.map((part) => part[1])
    }
  }
  return sum
}",
    },
];

struct Trial<'t> {
    lab: &'t Lab<'t>,
    language: &'t Language,
    /// Ours, and tree-sitter.
    parsers: [Outliner<'t>; 2],
    sources: Vec<Source>,
    /// By parser, then by source.
    functions: [Vec<Outline>; 2],
}

pub fn run(lab: &Lab) -> Result<()> {
    let ours = lab::build(lab.sh, &["--package", "xebnf", "--example", "outline"])?;
    let peer = lab::build(lab.sh, &["--manifest-path", "bench/Cargo.toml", "--bin", "outline"])?;
    let (wanted, mut checks) = (std::env::var("CASE").unwrap_or_default(), Vec::new());
    for language in LANGUAGES.iter().filter(|language| language.name.contains(&wanted)) {
        let image = lab.compile(language.name)?;
        let parsers = [(&*ours, image.as_os_str()), (&*peer, language.name.as_ref())];
        let found = Trial::new(lab, language, parsers, &image)?.judge()?;
        checks.extend(
            found.into_iter().map(|(claim, holds)| (format!("{}: {claim}", language.name), holds)),
        );
    }
    let missed: Vec<_> =
        checks.iter().filter(|check| !check.1).map(|check| check.0.clone()).collect();
    lab::report("figures are reached", checks.len(), &missed)
}

impl<'t> Trial<'t> {
    fn new(
        lab: &'t Lab<'t>,
        language: &'t Language,
        parsers: [Outliner<'t>; 2],
        image: &Path,
    ) -> Result<Self> {
        let mut files = (language.corpus)(lab)?;
        files.retain(|file| lab.sh.read_file(file).is_ok_and(|text| SIZES.contains(&text.len())));
        Rng::with_seed(1).shuffle(&mut files);
        files.truncate(FILES);
        let mut sources = Vec::new();
        for (file, outline) in
            files.iter().zip(outlines(lab, parsers[0], language.statements, &files)?)
        {
            let mut source = Source {
                text: lab.sh.read_file(file)?,
                tokens: lab.tokens(image, file)?,
                statements: Vec::new(),
            };
            let statements = outline.nodes.iter().filter(|node| source.begins_line(node.0));
            source.statements = statements.map(|node| node.0..node.1).collect();
            sources.push(source);
        }
        let [ours, theirs] =
            [0, 1].map(|side| outlines(lab, parsers[side], language.functions[side], &files));
        Ok(Self { lab, language, parsers, sources, functions: [ours?, theirs?] })
    }

    /// Prints the figures, and gives each claim with whether it holds.
    fn judge(&self) -> Result<Vec<(String, bool)>> {
        println!("  {:28}{COLUMNS}  |{COLUMNS}  (xebnf | tree-sitter)", self.language.name);
        let (mut all, mut checks) = (<[Score; 2]>::default(), Vec::new());
        for (kind, is_slip) in
            SLIPS.iter().map(|it| (it, true)).chain(WRECKS.iter().map(|it| (it, false)))
        {
            let scores = self.score(kind)?;
            let ours = &scores[0];
            if ours.errors.len() < COPIES / 10 {
                continue;
            }
            println!(
                "    {:21} {:4}{}  |{}",
                kind.name,
                ours.errors.len(),
                ours.row(),
                scores[1].row()
            );
            if !is_slip {
                checks.push((
                    format!("the median of `{}`", kind.name),
                    ours.ranks()[0] <= MOST_MEDIAN_OF_WRECKS,
                ));
                continue;
            } else if kind.name == HALF_TYPED.name {
                checks.push((
                    "one error for a half-typed line".into(),
                    ours.single() >= LEAST_SINGLE_IF_HALF_TYPED,
                ));
            }
            all.iter_mut().zip(&scores).for_each(|(all, score)| all.join(score));
        }
        let (ours, typing) = (&all[0], self.type_function()?);
        println!("    {:21} {:4}{}  |{}", "all slips", ours.errors.len(), ours.row(), all[1].row());
        println!("    typing a function gives at most {typing} errors");
        checks.extend(
            (self.language.name == "python")
                .then(|| ("one error".into(), ours.single() >= LEAST_SINGLE_IN_PYTHON)),
        );
        checks.extend([
            ("the mean".into(), ours.mean() <= MOST_MEAN),
            ("the worst".into(), ours.ranks()[1] <= MOST_WORST),
            ("the functions that are kept".into(), ours.kept() >= LEAST_KEPT),
            ("the errors while typing".into(), typing <= MOST_WHILE_TYPING),
        ]);
        Ok(checks)
    }

    /// Writes a copy of a source for each change.
    fn write(&self, changes: &[(usize, Change)]) -> Result<Vec<PathBuf>> {
        let write = |(number, (source, (span, new))): (usize, &(usize, Change))| {
            let (mut text, path) = (
                self.sources[*source].text.clone(),
                self.lab.scratch(&format!("mistake-{number}")),
            );
            text.replace_range(span.clone(), new);
            self.lab.sh.write_file(&path, text)?;
            Ok(path)
        };
        changes.iter().enumerate().map(write).collect()
    }

    fn score(&self, kind: &Kind) -> Result<[Score; 2]> {
        let mut rng = Rng::with_seed(2);
        let change = |_| {
            let source = rng.usize(..self.sources.len());
            Some((source, (kind.make)(&self.sources[source], &mut rng)?))
        };
        let changes: Vec<_> = (0..20 * COPIES).filter_map(change).take(COPIES).collect();
        let files = self.write(&changes)?;
        let ours = outlines(self.lab, self.parsers[0], self.language.functions[0], &files)?;
        let wrong = files
            .iter()
            .zip(&ours)
            .filter(|(_, outline)| outline.errors > 0)
            .map(|(file, _)| file.clone());
        let theirs = outlines(
            self.lab,
            self.parsers[1],
            self.language.functions[1],
            &Vec::from_iter(wrong),
        )?;
        let mut scores = <[Score; 2]>::default();
        for (((source, change), ours), theirs) in
            changes.iter().zip(&ours).filter(|it| it.1.errors > 0).zip(&theirs)
        {
            scores[0].add(&self.functions[0][*source], change, ours);
            scores[1].add(&self.functions[1][*source], change, theirs);
        }
        Ok(scores)
    }

    /// The most errors on the way, in the middle of a few files.
    fn type_function(&self) -> Result<usize> {
        let word = self.language.typed.split(' ').next().unwrap_or_default();
        let place = |(index, outline): (usize, &Outline)| {
            let source = &self.sources[index];
            let mut later = outline.nodes[outline.nodes.len() / 2..].iter().map(|node| node.0);
            Some((
                index,
                later.find(|&start| {
                    source.begins_line(start) && source.text[start..].starts_with(word)
                })?,
            ))
        };
        let mut changes = Vec::new();
        for (index, start) in self.functions[0].iter().enumerate().filter_map(place).take(5) {
            let line = self.sources[index].line_start(start);
            let indentation = &self.sources[index].text[line..start];
            let typed = self.language.typed.replace('\n', &format!("\n{indentation}"));
            let prefix =
                |length| (index, (line..line, format!("{indentation}{}\n\n", &typed[..length])));
            changes.extend((1..=typed.len()).map(prefix));
        }
        let outlines = outlines(self.lab, self.parsers[0], "", &self.write(&changes)?)?;
        outlines.iter().map(|outline| outline.errors).max().context("there is no place to type")
    }
}
