//! Measures the playground in Chromium, and the JavaScript package beside `web-tree-sitter`.

use anyhow::{Result, ensure};
use xshell::cmd;

use super::lab::Lab;
use super::lua;
use crate::playground::{Profile, build, build_package, npm};

const PEERS: [&str; 2] = ["web-tree-sitter@0.27.2", "@tree-sitter-grammars/tree-sitter-lua@0.4.1"];

pub fn playground(lab: &Lab) -> Result<()> {
    let browsers = ["chromium-headless-shell", "chromium"];
    let runs = |browser| lab.require(browser, "--version", browser).is_ok();
    ensure!(browsers.into_iter().any(runs), "Chromium is missing; on Debian: apt install chromium");
    build(lab.sh, Profile::Release)?;
    Ok(npm(lab.sh, "run measure --prefix tools/playground").run()?)
}

/// Packs the package, and installs it in a folder outside the checkout.
pub fn package(lab: &Lab) -> Result<()> {
    let (sh, files, image) = (lab.sh, lua::corpus(lab)?, lab.compile("lua")?);
    build_package(sh, Profile::Release)?;
    npm(sh, "exec --prefix tools -- tsc -p tools/wasm/bench").run()?;
    let folder = sh.create_dir(lab.scratch("package"))?;
    let packed = npm(sh, "pack ./tools/wasm --silent --pack-destination").arg(&folder).read()?;
    sh.copy_file("tools/wasm/bench/dist/lua.js", &folder)?;
    sh.copy_file("grammars/languages/lua.xebnf", &folder)?;
    sh.copy_file(&image, &folder)?;

    let _folder = sh.push_dir(&folder);
    sh.write_file("package.json", r#"{ "type": "module" }"#)?;
    sh.write_file("files.json", serde_json::to_string(&files)?)?;
    let trees = files.iter().map(|file| {
        Ok(lab.xebnf().args(["parse", "--format", "sexp"]).arg(&image).arg(file).read()?)
    });
    sh.write_file("trees.json", serde_json::to_string(&trees.collect::<Result<Vec<_>>>()?)?)?;
    let install = npm(sh, "install --silent --ignore-scripts --no-audit --no-fund");
    install.arg(format!("./{packed}")).args(PEERS).run()?;
    Ok(cmd!(sh, "node lua.js").run()?)
}
