//! Runs the linter on `sample.lua`.

use std::process::Command;

fn lint(flags: &[&str]) -> (Option<i32>, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lint"));
    let output = command.args(flags).arg("sample.lua").output().unwrap();
    (output.status.code(), String::from_utf8(output.stdout).unwrap())
}

#[test]
fn locals_that_nothing_reads_are_reported() {
    let report = "\
sample.lua:2:7: `limit` is never read
sample.lua:4:14: `rest` is never read
sample.lua:6:16: `helper` is never read
sample.lua:8:9: `inner` is never read
sample.lua:11:7: `shadowed` is never read
sample.lua:16:7: `last` is never read
";
    assert_eq!(lint(&[]), (Some(1), report.into()));
}

#[test]
fn the_fixes_keep_every_comment() {
    let fixed = "\
-- The old limit.
-- in seconds
local spare = {} -- keep
local count, _rest = next(arg)

-- Nobody calls this.

for shadowed = 1, count do print(shadowed, arg.limit) end

repeat local done = io.read() until done

local _last_
_last_ = _last
local file <close> = nil
";
    assert_eq!(lint(&["--fix"]), (Some(0), fixed.into()));
}
