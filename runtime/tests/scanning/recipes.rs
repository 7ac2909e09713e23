use super::*;

/// A recipe is a grammar, a text and its tree.
fn each_gives_its_tree(page: &str, engine: Option<Engine>) {
    let page = read(page);
    let blocks: Vec<_> = page.split("```").skip(1).step_by(2).collect();
    assert!(!blocks.is_empty());
    for recipe in blocks.chunks(3) {
        let [grammar, text, sexp] = [(0, "ebnf\n"), (1, "text\n"), (2, "sexp\n")]
            .map(|(index, tag)| recipe[index].strip_prefix(tag).unwrap().trim_end());
        assert_eq!(parser(grammar, Notation::Ebnf, engine).parse(text).to_sexp(), sexp);
    }
}

#[test]
fn each_recipe_for_tokens_gives_its_tree_in_every_engine() {
    for engine in [Engine::Ll, Engine::Lr, Engine::Glr] {
        each_gives_its_tree("docs/tokens.md", Some(engine));
    }
}

#[test]
fn each_recipe_for_glr_gives_its_tree() {
    each_gives_its_tree("docs/glr.md", None);
}
