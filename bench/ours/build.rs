//! Compiles the grammars as a user's build script does.

use xebnf_build::{Builder, Engine};

const LANGUAGES: &str = "../../grammars/languages";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let out = std::env::var("OUT_DIR")?;
    xebnf_build::compile_grammar("../grammars/values.xebnf")?;
    xebnf_build::compile_grammar("../grammars/arithmetic.ebnf")?;
    xebnf_build::compile_grammar(format!("{LANGUAGES}/lua.xebnf"))?;
    for language in ["python", "java", "javascript", "go"] {
        Builder::new().views(false).compile(format!("{LANGUAGES}/{language}.xebnf"))?;
    }
    for engine in [Engine::Ll, Engine::Lr] {
        let builder = Builder::new().engine(engine).views(false).out_dir(format!("{out}/{engine}"));
        builder.compile(format!("{LANGUAGES}/json.xebnf"))?;
        builder.compile_folder("../grammars/records")?;
    }
    Ok(())
}
