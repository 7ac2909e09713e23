//! What every contender does, and what it must agree on.

use std::hint::black_box;

/// How much a contender does with a text. Dropping the tree is always included.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Work {
    /// Builds the tree.
    Parse,
    /// Builds the tree, then visits every node and reads the text of every token that the tree keeps.
    Walk,
}

impl Work {
    /// Walks `tree` if that is asked for, and drops it.
    #[inline]
    pub fn on<T>(self, tree: T, walk: impl FnOnce(T, &mut Tally)) -> Tally {
        let tree = black_box(tree);
        let mut tally = Tally::default();
        if self == Work::Walk {
            walk(tree, &mut tally);
        }
        tally
    }
}

/// What a contender leaves its user with. Only those of one sort are compared.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Product {
    /// A tree whose nodes are all of one type.
    Tree,
    /// Values whose types are the language's own, such as an abstract syntax tree.
    Values,
}

/// What a walk saw.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
pub struct Tally {
    /// The count that all contenders must agree on; each language's module says what it counts.
    pub values: usize,
    /// Depends on every text read, so that no read is optimised away.
    pub digest: usize,
}

impl Tally {
    /// Counts a value if `is_value`.
    #[inline]
    pub fn count(&mut self, is_value: bool) {
        self.values += usize::from(is_value);
    }

    /// Reads a token's text.
    #[inline]
    pub fn read(&mut self, text: &str) {
        self.digest += text.len() + text.bytes().next().map_or(0, usize::from);
    }
}

type Run = dyn Fn(&str, Work) -> Option<Tally>;

/// A parser or scanner, ready to be timed.
pub struct Contender {
    /// Its name in tables and on the command line.
    pub name: &'static str,
    /// What it makes of a text.
    pub makes: Product,
    /// Whether it yields anything that can be walked and counted.
    pub walks: bool,
    /// Whether Rust's allocator sees its memory come and go.
    pub rust_heap: bool,
    run: Box<Run>,
}

impl Contender {
    /// `run` gives `None` for a text that it rejects.
    pub fn new(name: &'static str, run: impl Fn(&str, Work) -> Option<Tally> + 'static) -> Self {
        Self { name, makes: Product::Tree, walks: true, rust_heap: true, run: Box::new(run) }
    }

    /// As [`new`](Self::new), for one that makes [`Product::Values`].
    pub fn of_values(
        name: &'static str,
        run: impl Fn(&str, Work) -> Option<Tally> + 'static,
    ) -> Self {
        Self { makes: Product::Values, ..Self::new(name, run) }
    }

    /// Does `work` on `text`, or gives `None` if the text is rejected.
    pub fn run(&self, text: &str, work: Work) -> Option<Tally> {
        black_box((self.run)(black_box(text), work))
    }
}
