use std::sync::LazyLock;

use super::*;

static PARSER: LazyLock<Parser> = LazyLock::new(|| language("lua"));

#[test]
fn odd_but_valid_texts_are_accepted() {
    verdicts(
        &PARSER,
        true,
        &[
            "",
            ";;",
            "return;",
            "# any first line\nx = 1",
            "x =\n#t",
            "x = 0x.8p-1 + 3. + .5e+3 + 0xe+1",
            r#"x = "\255\2a\0\x41\u{7FFFFFFF}\'""#,
            "x = 'a\\z\n  b\\\r\nc'",
            "x = [==[ ]] ]=] ]==]",
            "--[==[ ]] ]==] x = 1 --[= no fence",
            "x = 1 .. 2",
            "x = {1; 2,}",
            "f{}''[[]]:g()",
        ],
    );
}

#[test]
fn faults_are_rejected() {
    verdicts(
        &PARSER,
        false,
        &[
            "x",
            "x.y",
            "f() = 1",
            "(x) = 1",
            "x = 1..2",
            "x = 3y = 4",
            "x = 0x",
            r"x = '\256'",
            r"x = '\q'",
            r"x = '\u{80000000}'",
            "x = 'a\nb'",
            "x = [==[ ]=]",
            "--[[ open",
            "return 1 x = 2",
            "x = {,}",
            "function f(..., a) end",
            "function a:b.c() end",
            "for a, b = 1, 2 do end",
            "f(1,)",
            "x = 1\n#!a",
        ],
    );
}
