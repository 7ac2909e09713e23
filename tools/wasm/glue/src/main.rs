//! Does the work of the `wasm-bindgen` command, whose version must be exactly that of the library in
//! the module. One lock file holds both here, so there is no command to install.

use anyhow::{Result, bail};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<()> {
    let arguments = Vec::from_iter(std::env::args_os().skip(1));
    let [module, folder] = &arguments[..] else { bail!("usage: xebnf-wasm-glue MODULE FOLDER") };
    let mut bindgen = Bindgen::new();
    bindgen.input_path(module).out_name("xebnf").web(true)?.typescript(true);
    bindgen.demangle(false).remove_name_section(true);
    bindgen.omit_default_module_path(true).generate(folder)
}
