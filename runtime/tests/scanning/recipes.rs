use super::*;

#[test]
fn each_recipe_gives_its_tree_in_both_engines() {
    let page = read("docs/tokens.md");
    let blocks: Vec<_> = page.split("```").skip(1).step_by(2).collect();
    assert!(!blocks.is_empty());
    for recipe in blocks.chunks(3) {
        let [grammar, text, sexp] = [(0, "ebnf\n"), (1, "text\n"), (2, "sexp\n")]
            .map(|(index, tag)| recipe[index].strip_prefix(tag).unwrap().trim_end());
        for engine in [Engine::Ll, Engine::Lr] {
            let parser = parser(grammar, Notation::Ebnf, Some(engine));
            assert_eq!(parser.parse(text).to_sexp(), sexp);
        }
    }
}
