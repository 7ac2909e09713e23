//! Each comment belongs to exactly one node.

use fastrand::Rng;
use xebnf::{Comments, Placement, Tree};

use super::*;

/// For each comment, its placement, and its node's kind and text.
fn owners(parser: &Parser, text: &str) -> Vec<String> {
    let tree = parser.parse(text).into_result().unwrap();
    let shown = |(_, placement, node): (_, Placement, xebnf::Node<'_>)| {
        format!("{placement:?} {} {}", node.name(), node.text().lines().next().unwrap_or(""))
    };
    Comments::new(&tree).iter().map(|it| shown(it).trim_end().into()).collect()
}

#[test]
fn a_statement_has_its_comments_wherever_it_is_in_its_block() {
    for statement in ["Assignment a = 1", "CallStatement f(a)", "Break break"] {
        let own = format!("-- one\n{} -- two\n", statement.split_once(' ').unwrap().1);
        let expected = ["Leading", "Trailing"].map(|it| format!("{it} {statement}"));
        for around in ["@", "x()\n@", "@x()", "do\n@end", "if x then x()\n@x() else end"] {
            assert_eq!(owners(&LUA, &around.replace('@', &own)), expected, "{around}");
        }
    }
}

#[test]
fn an_empty_block_and_a_file_without_tokens_keep_their_comments() {
    for text in [
        "do -- c\nend",
        "do --[[c]] end",
        "function f()\n  -- c\nend",
        "if a then\n  -- c\nelse b() end",
        "if a then b() else\n-- c\nend",
    ] {
        assert_eq!(owners(&LUA, text), ["Inside block"], "{text}");
    }
    assert_eq!(owners(&LUA, "\u{feff}-- a\n-- b"), ["Inside chunk"; 2]);
    assert_eq!(owners(&LUA, "t = { --[[c]] }"), ["Inside table { --[[c]] }"]);
}

#[test]
fn a_separator_hands_the_comment_to_the_item_before_it() {
    let text = "t = {\n  a = 1, -- c\n  2, --[[c]] 3 --[[c]] ,\n  -- c\n}; -- c";
    let expected = [
        "Trailing field a = 1",
        "Leading NUMBER 3",
        "Trailing NUMBER 3",
        "Trailing NUMBER 3",
        "Trailing Assignment t = {",
    ];
    assert_eq!(owners(&LUA, text), expected);
}

#[test]
fn indentation_tells_the_end_of_a_block_from_what_follows() {
    let text = "if a then\n  b()\n  -- c\n-- c\nelse end";
    assert_eq!(owners(&LUA, text), ["Trailing CallStatement b()", "Leading else else"]);
    let text = "if a:\n  # c\n  if b:\n    x = 1 # c\n  # c\n# c\npass\n# c\n";
    let expected = [
        "Leading If if b:",
        "Trailing Assignment x = 1",
        "Trailing If if b:",
        "Leading Pass pass",
        "Trailing Pass pass",
    ];
    assert_eq!(owners(&PYTHON, text), expected);
}

#[test]
fn lists_of_every_sort_pass_a_comment_on() {
    for list in ["item*", "one=item ++ \",\"", "list item ^ item", "item list?"] {
        let grammar = format!(
            r#"%skip S whitespace ; %skip C /#.*\n/ ; s : "[" list "]" ; list : {list} ; item : "!" ID ;"#
        );
        let found = owners(&parser(&grammar), "[\n# c\n!a # c\n]");
        assert_eq!(found, ["Leading item !a", "Trailing item !a"], "{list}");
    }
}

/// A walk finds every comment once, on the side of its node that it is said to be on.
fn check(tree: &Tree<'_>) -> usize {
    let (comments, mut found) = (Comments::new(tree), Vec::new());
    for node in tree.root().descendants() {
        let solid = node.descendants().filter(|it| it.is_token() && !it.text().trim().is_empty());
        let starts = Vec::from_iter(solid.map(|token| token.span().start));
        let all_are = |comments: &[xebnf::Token<'_>], are_before| {
            let mut places = comments.iter().map(|comment| comment.span().start);
            places.all(|at| starts.iter().all(|&start| (at < start) == are_before))
        };
        let (leading, trailing) = (comments.leading(node), comments.trailing(node));
        assert!(all_are(leading, true) && all_are(trailing, false), "{:?}", tree.text());
        found.extend([leading, trailing, comments.inside(node)].concat());
    }
    found.sort_by_key(|comment| comment.span().start);
    let all = tree.leaves().filter(|leaf| leaf.name() == "COMMENT").map(|leaf| leaf.span());
    let all = Vec::from_iter(all);
    assert!(found.iter().map(|it| it.span()).eq(all.iter().cloned()), "{:?}", tree.text());
    assert!(comments.iter().map(|it| it.0.span()).eq(all), "{:?}", tree.text());
    found.len()
}

#[test]
fn a_walk_misses_none_in_random_grammars_and_broken_texts() {
    let (random, mut count) = (&mut Rng::with_seed(19), 0);
    for _ in 0..150 {
        let rules = samples::grammar(random);
        let grammar = format!("%skip SPACE whitespace ; %skip COMMENT block_comment ; {rules}");
        let Ok(parser) = parser_from_text(&grammar, Notation::Xebnf) else { continue };
        for _ in 0..6 {
            let sentence = samples::sentence(&parser, random).unwrap_or_default();
            let mut words = Vec::from_iter(sentence.split_inclusive([' ', '\n']));
            for _ in 0..6 {
                let piece = ["/*c*/", "\n  /*c*/", "/*\n*/\n", "/*c*/\n", "\n", " ( "];
                words.insert(random.usize(..=words.len()), random.choice(piece).unwrap());
            }
            count += check(&parser.parse(&words.concat()));
        }
    }
    assert!(count > 500, "{count}");
}

#[test]
fn a_walk_misses_none_with_layout() {
    let texts = samples::corpus(include_str!("../../../grammars/languages/corpus/python.txt"));
    let commented = texts.iter().map(|text| text.replace('\n', " # c\n   # c\n") + " # c");
    assert!(commented.map(|text| check(&PYTHON.parse(&text))).sum::<usize>() > 50);
}

#[test]
fn depth_costs_no_stack() {
    let text = format!("{}{}", "do -- c\n".repeat(10_000), "end -- c\n".repeat(10_000));
    assert_eq!(Comments::new(&LUA.parse(&text)).iter().count(), 20_000);
}
