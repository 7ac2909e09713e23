//! What all parsers to values build, but `serde_json`.

/// A value that borrows its text and decodes nothing.
#[allow(missing_docs)]
pub enum Value<'t> {
    Object(Vec<(&'t str, Value<'t>)>),
    Array(Vec<Value<'t>>),
    String(&'t str),
    Number(&'t str),
    /// `true`, `false` or `null`.
    Word(&'t str),
}
