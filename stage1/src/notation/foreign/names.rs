//! Gives each name of another notation a spelling that ours allows, and makes up new names.

use std::collections::{HashMap, HashSet};

#[derive(Default)]
pub struct Names {
    changed: HashMap<String, String>,
    /// Each name in use, and the last number that was put after it.
    taken: HashMap<String, usize>,
}

impl Names {
    /// Takes every name as written, so that one which needs no change keeps its spelling.
    pub fn new<'n>(written: impl IntoIterator<Item = &'n str>) -> Self {
        let valid: HashSet<_> = written.into_iter().filter(|name| is_valid(name)).collect();
        Self { changed: HashMap::new(), taken: valid.into_iter().map(|n| (n.into(), 1)).collect() }
    }

    /// Our spelling of `written`: `if-statement` and `<if statement>` become `if_statement`.
    pub fn ours(&mut self, written: &str) -> String {
        if is_valid(written) {
            return written.into();
        }
        if !self.changed.contains_key(written) {
            let name = self.fresh(written);
            self.changed.insert(written.into(), name);
        }
        self.changed[written].clone()
    }

    /// A valid name that nothing else has, as much like `wish` as can be.
    pub fn fresh(&mut self, wish: &str) -> String {
        let words: Vec<_> = wish.split(|c| !is_inner(c)).filter(|word| !word.is_empty()).collect();
        let mut stem = words.join("_").trim_start_matches('.').to_owned();
        if !is_valid(&stem) {
            stem.insert(0, 'n');
        }
        let mut name = stem.clone();
        while self.taken.contains_key(&name) {
            let number = self.taken.entry(stem.clone()).or_default();
            *number += 1;
            name = format!("{stem}_{number}");
        }
        self.taken.insert(name.clone(), 1);
        name
    }
}

fn is_inner(c: char) -> bool {
    c == '.' || regex_syntax::is_word_character(c)
}

/// Whether our notations can write `name`.
pub fn is_valid(name: &str) -> bool {
    name.starts_with(|c: char| c.is_alphabetic() || c == '_') && name.chars().all(is_inner)
}
