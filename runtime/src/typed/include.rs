//! Brings the modules that `xebnf-build` writes into a crate.

/// Declares the module that `xebnf_build::compile_grammar` wrote for a grammar.
///
/// `include_grammar!(lang)` declares `mod lang` for `lang.xebnf`. A stem that is no identifier is
/// made one: `my-log` is `my_log`, `3d` is `_3d` and `type` is `type_`. Attributes and a visibility
/// may come first. To choose another name, give the stem after `=`, as in
/// `include_grammar!(pub log = "my-log")`.
///
/// | item | is |
/// |---|---|
/// | `parser()` | the [`Parser`](crate::Parser), loaded once |
/// | `parse(text)` | the tree, as a [`Parsed`](crate::typed::Parsed) |
/// | `parse_shared(string)` | the tree, as a [`Shared`](crate::typed::Shared) |
/// | a type for each kind and choice | the [views](crate::typed) |
/// | `Visitor`, `visit(view, visitor)` | a walk with a method for each kind |
/// | `Reducer`, `reduce(source, reducer)` | a value for each node, with no tree |
/// | `parse_with`, `parse_shared_with`, `reduce_with` | the same with [`Options`](crate::Options) |
/// | `parse_RULE`, `parse_RULE_shared`, `reduce_RULE` | the same for each of several start rules |
/// | `kind::NAME`, `token::NAME` | the [`Kind`](crate::Kind) of each node and token |
/// | `IMAGE` | the image's bytes |
#[macro_export]
macro_rules! include_grammar {
    ($(#[$attribute:meta])* $visibility:vis $name:ident) => {
        $crate::include_grammar!($(#[$attribute])* $visibility $name = ::core::stringify!($name));
    };
    ($(#[$attribute:meta])* $visibility:vis $name:ident = $stem:expr) => {
        $(#[$attribute])*
        #[doc = ""]
        #[doc = ::core::concat!("The parser for the grammar `", $stem, "`.")]
        #[allow(unreachable_pub)]
        #[allow(non_snake_case)]
        $visibility mod $name {
            ::core::include!(::core::concat!(
                ::core::env!("OUT_DIR", "call `xebnf_build::compile_grammar` in build.rs"),
                "/",
                $stem,
                ".rs"
            ));
        }
    };
}
