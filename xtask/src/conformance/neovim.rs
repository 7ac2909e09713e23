//! The real Neovim, with the set-up from the manual, works on a grammar and on a text in Lua.

use anyhow::{Context, Result, ensure};
use xshell::cmd;

use super::lab::{self, Lab};

/// Prints a line for each step. `vim.lsp.buf` has the commands that Neovim's keys run.
const SCRIPT: &str = r#"
local function soon(holds) vim.wait(20000, holds, 10) end
local function text() return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, true), "|") end
local function go(pattern) vim.fn.cursor(1, 1) vim.fn.search(pattern) end
local function changing(command)
  local before = text()
  command()
  soon(function() return text() ~= before end)
end
local function say(line) io.stdout:write(line, "\n") end

for _, case in ipairs({ { "a grammar é.xebnf", "item\\*" }, { "a text.lua", "return \\zscount" } }) do
  vim.cmd.edit(vim.fn.fnameescape(case[1]))
  soon(function() return #vim.diagnostic.get(0) > 0 end)
  local first = vim.diagnostic.get(0)[1]
  say("marked " .. vim.api.nvim_buf_get_text(0, first.lnum, first.col, first.end_lnum, first.end_col, {})[1])

  vim.fn.cursor(first.lnum + 1, first.col + 1)
  changing(function() vim.lsp.buf.code_action({ apply = true }) end)
  soon(function() return #vim.diagnostic.get(0) == 0 end)
  say("fixed, with " .. #vim.diagnostic.get(0) .. " left")

  go(case[2])
  local line = vim.fn.line(".")
  vim.lsp.buf.definition()
  soon(function() return vim.fn.line(".") ~= line end)
  say("jumped from line " .. line .. " to " .. vim.fn.line("."))

  changing(function() vim.lsp.buf.rename("renamed") end)
  say(text())
  vim.cmd.write()
end
"#;

const GRAMMAR: &str = "list : \"😀\" item* ;\r\nitem : \"😀\" NUMBR ;\r\n";
const TEXT: &str = "local count = 0\nlocal t = { '😀' count }\nreturn count, t.count\n";

const EXPECTED: [&str; 8] = [
    "marked NUMBR",
    "fixed, with 0 left",
    "jumped from line 1 to 2",
    "list : \"😀\" renamed* ;|renamed : \"😀\" NUMBER ;",
    "marked count",
    "fixed, with 0 left",
    "jumped from line 3 to 1",
    "local renamed = 0|local t = { '😀', renamed }|return renamed, t.count",
];

pub fn run(lab: &Lab) -> Result<()> {
    let (sh, folder) = (lab.sh, lab.scratch("neovim"));
    let has_set_up = "lua os.exit(vim.lsp.enable and 0 or 1)";
    ensure!(
        cmd!(sh, "nvim --clean --headless -c {has_set_up}").quiet().run().is_ok(),
        "this needs `nvim` 0.11 or later, as from `micromamba create -p DIR -c conda-forge nvim`"
    );
    let manual = sh.read_file("docs/editors.md")?;
    let set_up = manual.split("```lua").nth(1).and_then(|rest| rest.split("```").next());
    let languages = sh.current_dir().join("grammars/languages");
    let project = format!(
        "[language.lua]\nextensions = ['lua']\ngrammar = '{0}/lua.xebnf'\nqueries = '{0}/queries/lua'\n",
        languages.display()
    );
    for (name, content) in [
        ("init.lua", set_up.context("the manual has no set-up for Neovim")?),
        ("script.lua", SCRIPT),
        ("xebnf.toml", &project),
        ("a grammar é.xebnf", GRAMMAR),
        ("a text.lua", TEXT),
    ] {
        sh.write_file(folder.join(name), content)?;
    }

    let others = std::env::var_os("PATH").unwrap_or_default();
    let path =
        lab.binary().parent().map(Into::into).into_iter().chain(std::env::split_paths(&others));
    let _inside = sh.push_dir(&folder);
    let neovim = cmd!(sh, "nvim -n -i NONE -u init.lua -l script.lua").quiet();
    let neovim = neovim.env("PATH", std::env::join_paths(path)?).env("XDG_STATE_HOME", &folder);
    let said = neovim.read()?;
    let said = said.lines().chain(std::iter::repeat(""));
    let wrong = said.zip(EXPECTED).filter(|(said, expected)| said != expected);
    let wrong =
        Vec::from_iter(wrong.map(|(said, expected)| format!("`{said}`, and not `{expected}`")));
    lab::report("steps go as they should", EXPECTED.len(), &wrong)
}
