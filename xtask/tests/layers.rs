//! The top-level modules of the larger crates import only those declared before them.

use std::path::Path;

use walkdir::WalkDir;

/// Each crate's sources, and the heading of its table in the manual.
const CRATES: [(&str, &str); 4] = [
    ("runtime/src", "## The runtime"),
    ("stage1/src", "## The compiler"),
    ("tools/query/src", "## Queries"),
    ("tools/lsp/src", "## The language server"),
];

fn root() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}

/// The modules that a crate's `lib.rs` declares, in order.
fn layers(folder: &str) -> Vec<String> {
    let text = std::fs::read_to_string(root().join(folder).join("lib.rs")).unwrap();
    let declared =
        text.lines().filter_map(|line| line.trim_start_matches("pub ").strip_prefix("mod "));
    declared.filter_map(|rest| Some(rest.strip_suffix(';')?.to_owned())).collect()
}

/// What follows each `crate::` in code. `depth` is how many modules the file is below its crate.
fn imports(text: &str, depth: usize) -> Vec<String> {
    let code = text
        .lines()
        .take_while(|line| *line != "mod tests {")
        .filter(|line| !line.trim_start().starts_with("//"));
    let code = String::from_iter(code)
        .replace("$crate::", "")
        .replace(&"super::".repeat(depth), "crate::");
    let name = |path: &str| path.chars().take_while(|&c| c.is_alphanumeric() || c == '_').collect();
    code.split("crate::").skip(1).map(name).collect()
}

#[test]
fn imports_go_one_way() {
    for (folder, _) in CRATES {
        let (layers, folder) = (layers(folder), root().join(folder));
        for entry in WalkDir::new(&folder) {
            let path = entry.unwrap().into_path();
            let module = path.strip_prefix(&folder).unwrap().with_extension("");
            let names: Vec<_> = module
                .iter()
                .map(|name| name.to_str().unwrap())
                .filter(|&name| name != "mod")
                .collect();
            let own = layers.iter().position(|layer| names.first() == Some(&&**layer));
            // Unit tests may use the whole crate, and macros name what users see.
            let is_rust = path.extension().is_some_and(|extension| extension == "rs");
            let is_exempt = !is_rust || names.contains(&"tests") || names.contains(&"macros");
            let Some(own) = own.filter(|_| !is_exempt) else { continue };
            for import in imports(&std::fs::read_to_string(&path).unwrap(), names.len()) {
                assert!(
                    layers[..=own].contains(&import),
                    "{} imports `crate::{import}`",
                    path.display()
                );
            }
        }
    }
}

#[test]
fn the_manual_has_the_same_order() {
    let manual = std::fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    for (folder, heading) in CRATES {
        let section = manual.split(heading).nth(1).unwrap();
        let rows = section
            .lines()
            .skip_while(|line| !line.starts_with("| `"))
            .take_while(|line| line.starts_with('|'));
        assert_eq!(Vec::from_iter(rows.map(|row| row.split('`').nth(1).unwrap())), layers(folder));
    }
}
