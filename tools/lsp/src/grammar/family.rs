//! The files that share a grammar's names: those that it extends, and those that extend it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use walkdir::WalkDir;
use xebnf::Tree;
use xebnf_compiler::Notation;

use super::mentions::{self, Mention};
use crate::files::{Content, Files, key};

/// Folders that tools fill, and that may be large.
const UNSEARCHED: [&str; 2] = ["target", "node_modules"];

/// One file of a grammar, as it stands.
pub(super) struct Member {
    pub path: PathBuf,
    pub text: String,
    /// The one that its text is in, whatever its extension says.
    pub notation: Notation,
    pub tree: Option<Tree<'static>>,
    pub mentions: Vec<Mention>,
}

pub(super) fn is_own(notation: Notation) -> bool {
    matches!(notation, Notation::Ebnf | Notation::Xebnf)
}

impl Member {
    pub fn read(files: &Files, path: &Path) -> Option<Self> {
        let notation = match files.open.get(path).map(|open| &open.content) {
            Some(&Content::Grammar(notation, _)) => notation,
            _ => Notation::from_path(path)?,
        };
        let text = files.text(path).ok()?.into_owned();
        let notation = notation.of_text(&text);
        let tree = notation.parser().map(|parser| parser.parse(&text).into_owned());
        let mentions = match tree.as_ref().filter(|_| is_own(notation)) {
            Some(tree) => mentions::of_tree(tree),
            None => mentions::of_description(&files.describe(path), path),
        };
        Some(Self { path: path.into(), text, notation, tree, mentions })
    }
}

/// The file at `path`, and then all that it extends.
pub(super) fn lineage(files: &Files, path: &Path) -> Vec<PathBuf> {
    let description = files.describe(path);
    let bases = description.files().iter().skip(1).map(|base| key(base));
    std::iter::once(path.into()).chain(bases).collect()
}

/// Every file of each grammar in which a name means what `mention` does in the file at `path`.
///
/// Two grammars share a name if a file that is in both mentions it. So two dialects share the rules
/// of their base, and not those that each has added.
pub(super) fn sharing(files: &Files, path: &Path, mention: &Mention) -> Vec<Member> {
    let mut others = Vec::from_iter(dialects(files, path).iter().map(|it| lineage(files, it)));
    let (mut members, mut shared) = (BTreeMap::new(), BTreeSet::new());
    let mut pending = lineage(files, path);
    while let Some(file) = pending.pop() {
        if members.contains_key(&file) {
            continue;
        }
        let Some(member) = Member::read(files, &file) else { continue };
        if member.mentions.iter().any(|other| other.is_like(mention)) && shared.insert(file.clone())
        {
            pending.extend(others.extract_if(.., |lineage| lineage.contains(&file)).flatten());
        }
        members.insert(file, member);
    }
    members.into_values().collect()
}

/// The files that extend another: those that are open, under a root of the workspace, or beside `path`.
fn dialects(files: &Files, path: &Path) -> BTreeSet<PathBuf> {
    let beside = path
        .parent()
        .filter(|_| path.is_absolute())
        .map(|folder| WalkDir::new(folder).max_depth(1));
    let is_searched = |entry: &walkdir::DirEntry| {
        let name = entry.file_name().to_string_lossy();
        entry.depth() == 0 || !name.starts_with('.') && !UNSEARCHED.contains(&&*name)
    };
    let walks = files.roots.keys().map(WalkDir::new).chain(beside);
    let saved = walks.flat_map(|walk| walk.into_iter().filter_entry(is_searched).flatten());
    let saved = saved
        .map(|entry| entry.into_path())
        .filter(|it| Notation::from_path(it).is_some_and(is_own) && it.is_file());
    let open = files.open.iter().filter(|(_, open)| matches!(open.content, Content::Grammar(..)));
    let all = saved.map(|it| key(&it)).chain(open.map(|(path, _)| path.clone()));
    all.filter(|it| files.text(it).is_ok_and(|text| text.contains("%extends"))).collect()
}
