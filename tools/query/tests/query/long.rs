//! Long lists and deep trees. Work is counted by the limit of a search, and never timed.

use crate::JSON;

const LENGTH: usize = 5_000;

/// The matches and the captures in all, with no more work than the children themselves allow.
fn count(query: &str, text: &str) -> (usize, usize) {
    let (query, tree) = (JSON.read(query).unwrap(), JSON.parser.parse(text));
    let found = query.search(tree.root()).limit(16).run().unwrap();
    (found.len(), found.iter().map(|it| it.captures().len()).sum())
}

#[test]
fn the_work_on_a_long_list_is_linear() {
    let (n, text) = (LENGTH, format!("[[{}1], 2]", "1,".repeat(LENGTH - 1)));
    for (query, expected) in [
        ("(array (array _* @all))", (1, 2 * n + 1)),
        ("(array (array ((NUMBER) @n . \",\")+))", (1, n - 1)),
        ("(array (NUMBER) @a (NUMBER))", (n - 1, n - 1)),
        ("(array (NUMBER) @a . (NUMBER) @b)", (n - 1, 2 * n - 2)),
        ("(array (NUMBER) @a (NUMBER) @b (STRING))", (0, 0)),
        ("(array (array (NUMBER) @a (NUMBER) @b) (STRING))", (0, 0)),
        ("(array (NUMBER) @a (NUMBER) @b (#eq? @b \"7\"))", (0, 0)),
        ("(array _* @a \"]\" @b .)", (2, 2 * n + 1 + 5)),
        ("(array [(array (NUMBER) @a) (array (_) @a . \",\" @b . (_) .)])", (n, n + 1)),
    ] {
        assert_eq!(count(query, &text), expected, "{query}");
    }
}

#[test]
fn too_many_ways_are_an_error_at_the_node() {
    let query = JSON.read("(NUMBER) @n\n(array [_ @a _ @b]+)").unwrap();
    let tree = JSON
        .parser
        .parse("\n [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20]");
    assert_eq!(
        query.search(tree.root()).limit(10_000).run().unwrap_err().to_string(),
        "2:2: the pattern in line 2 of the query matches here in too many ways, past the limit of \
         10,000 captures"
    );
}

#[test]
fn a_deep_tree_takes_no_stack() {
    let text = format!("{}{}", "[".repeat(20_000), "]".repeat(20_000));
    let tree = JSON.parser.options().nesting_limit(100_000).parse(&text).into_result().unwrap();
    let query = JSON.read("(array (array) @inner)").unwrap();
    assert_eq!(query.search(tree.root()).run().unwrap().len(), 19_999);
    assert_eq!(query.search(tree.root()).within(20_000..20_001).run().unwrap().len(), 19_999);
}
