//! A description as JSON has it: nested arrays of strings.
//!
//! Every notation makes terms, and `%extends` works on them. `docs/formats.md` lists the heads. Items
//! are in the order written, and a regex's text is what stands between the slashes, unchanged.

use crate::base::source::Span;

/// A string or an array of a description, and where it was written.
#[derive(Clone, Debug)]
pub struct Term {
    pub value: Value,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Value {
    Text(String),
    /// An array: its first string, then the rest.
    List(String, Vec<Term>),
}

impl Term {
    pub fn new_text(text: impl Into<String>, span: Span) -> Self {
        Self { value: Value::Text(text.into()), span }
    }

    pub fn new_list(head: impl Into<String>, items: Vec<Term>, span: Span) -> Self {
        Self { value: Value::List(head.into(), items), span }
    }

    /// `[head, text]`, such as a `NAME` or a `LIT`.
    pub fn new_leaf(head: &str, text: impl Into<String>, span: Span) -> Self {
        Self::new_list(head, vec![Self::new_text(text, span)], span)
    }

    /// `[head, body]`, where `Opt` directly around `Some`, or the reverse, is `Many`.
    pub fn repeated(head: &str, body: Term, span: Span) -> Self {
        match body.value {
            Value::List(inner, items)
                if matches!((head, &*inner), ("Opt", "Some") | ("Some", "Opt")) =>
            {
                Self::new_list("Many", items, span)
            }
            value => Self::new_list(head, vec![Self { value, ..body }], span),
        }
    }

    /// A sequence or a choice, which is its element if it has just one.
    #[cfg(feature = "other-notations")]
    pub fn joined(head: &str, mut items: Vec<Term>, span: Span) -> Self {
        if items.len() == 1 { items.remove(0) } else { Self::new_list(head, items, span) }
    }

    /// Whether the two are the same but for where they were written.
    pub fn is_like(&self, other: &Term) -> bool {
        (self.head(), self.text(), self.items().len())
            == (other.head(), other.text(), other.items().len())
            && self.items().iter().zip(other.items()).all(|(one, other)| one.is_like(other))
    }

    #[cfg(feature = "other-notations")]
    pub fn items_mut(&mut self) -> &mut [Term] {
        match &mut self.value {
            Value::List(_, items) => items,
            Value::Text(_) => &mut [],
        }
    }

    /// An array's first string.
    pub fn head(&self) -> Option<&str> {
        match &self.value {
            Value::List(head, _) => Some(head),
            Value::Text(_) => None,
        }
    }

    /// Whether this is an array with that head.
    pub fn is(&self, head: &str) -> bool {
        self.head() == Some(head)
    }

    /// What follows an array's head; nothing for a string.
    pub fn items(&self) -> &[Term] {
        match &self.value {
            Value::List(_, items) => items,
            Value::Text(_) => &[],
        }
    }

    /// The string, if this is one.
    pub fn text(&self) -> Option<&str> {
        match &self.value {
            Value::Text(text) => Some(text),
            Value::List(..) => None,
        }
    }

    /// The text of `[head, text]`, such as `leaf("Id")` of a `NAME`.
    pub fn leaf(&self, head: &str) -> Option<&str> {
        match self.items() {
            [only] if self.is(head) => only.text(),
            _ => None,
        }
    }
}
