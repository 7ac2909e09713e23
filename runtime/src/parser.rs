//! A loaded image.

use std::fmt;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use crate::engine::{Address, Cells};
use crate::error::Spelling;
use crate::image::{
    self, ActionId, Image, ModeAction, ModeId, NodeKindId, NodeRole, State, TokenId, TokenRole,
    Way, WayId,
};
use crate::labelling::Patterns;
use crate::scan::{Bracket, Quick};
use crate::{
    ActionResult, Arguments, Engine, Error, Goal, Kind, Listener, Match, Options, ParseErrors,
    Source, Tokens, Tree,
};

/// A grammar that is ready to parse.
///
/// It is `Send + Sync`, a parse leaves nothing behind in it, and a clone is cheap.
///
/// It comes from [`include_grammar!`](crate::include_grammar), from
/// [`from_bytes`](Self::from_bytes), or from the crate `xebnf-compiler`.
#[derive(Clone)]
pub struct Parser(Arc<Loaded>);

/// A validated image, and the tables that loading expands it to.
pub(crate) struct Loaded {
    pub image: Image,
    pub quick: Quick,
    pub cells: Cells,
    pub patterns: Patterns,
    pub brackets: Vec<Bracket>,
    pub has_extern: bool,
    /// The kinds of nodes from this one on are hidden.
    pub first_hidden: NodeKindId,
    /// For each row, each token's action; or nothing, if that would be large.
    actions: Vec<ActionId>,
    spellings: OnceLock<Vec<Spelling>>,
    way_lengths: OnceLock<Vec<u64>>,
    mode_actions: OnceLock<FxHashMap<(ModeId, TokenId), ModeAction>>,
}

/// Why bytes could not be loaded as a parser.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LoadError {
    /// They do not begin as an image does.
    NotAnImage,
    /// The image is in a format that this release does not know.
    #[non_exhaustive]
    Version {
        /// The image's format.
        found: u16,
        /// The newest format that this release reads.
        supported: u16,
    },
    /// The image is larger than 256 MiB.
    TooLarge,
    /// The image is damaged, as the text says.
    Damaged(String),
}

impl Parser {
    /// Loads an image, as `compile_grammar` and `xebnf compile` write it.
    ///
    /// # Errors
    ///
    /// If the bytes are not a whole image that this release can read. One that loads cannot cause a
    /// panic or an endless loop, whoever made it.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, LoadError> {
        Self::from_image(image::decode(bytes)?)
    }

    #[doc(hidden)]
    pub fn from_image(image: Image) -> Result<Self, LoadError> {
        image::validate(&image).map_err(|fault| LoadError::Damaged(format!("it has {fault}")))?;
        Ok(Self(Arc::new(Loaded {
            quick: Quick::new(&image),
            cells: Cells::new(&image),
            patterns: Patterns::default(),
            brackets: Bracket::table(&image),
            first_hidden: NodeKindId::new(
                image.nodes.partition_point(|node| node.role != NodeRole::Hidden),
            ),
            has_extern: image.tokens.iter().any(|token| token.role == TokenRole::Extern),
            actions: dense_actions(&image),
            spellings: OnceLock::new(),
            way_lengths: OnceLock::new(),
            mode_actions: OnceLock::new(),
            image,
        })))
    }

    #[doc(hidden)]
    pub fn image(&self) -> &Image {
        &self.0.image
    }

    #[inline]
    pub(crate) fn loaded(&self) -> &Loaded {
        &self.0
    }

    /// Parses `text` from the default start rule, and repairs its errors. There is always a tree.
    pub fn parse<'t>(&self, text: &'t str) -> Tree<'t> {
        self.options().parse(text)
    }

    /// As [`parse`](Self::parse), for text that is not all UTF-8. Offsets are unchanged, and a
    /// stray byte matches as U+001A does, so `.` and `[^"]` take it.
    pub fn parse_bytes<'t>(&self, bytes: &'t [u8]) -> Tree<'t> {
        self.options().parse_bytes(bytes)
    }

    /// Parses for a [`Listener`], and builds no tree.
    ///
    /// # Errors
    ///
    /// Every error of the text, or of an action.
    pub fn listen<'s>(
        &self,
        source: impl Into<Source<'s>>,
        listener: &mut impl Listener,
    ) -> Result<(), ParseErrors> {
        self.options().listen(source, listener)
    }

    /// Calls `reducer` for each finished node with its children's values, and gives the root's.
    ///
    /// ```
    /// // sum : lhs=sum "+" rhs=NUMBER -> Add | digits=NUMBER -> Number ;
    /// fn add_up(parser: &xebnf::Parser, text: &str) -> Result<u32, xebnf::Error> {
    ///     parser.reduce(text, |node, mut children| match node.name() {
    ///         "Add" => Ok(children.value("lhs")? + children.token("rhs")?.text().parse::<u32>()?),
    ///         _ => Ok(children.token("digits")?.text().parse::<u32>()?),
    ///     })
    /// }
    /// ```
    ///
    /// # Errors
    ///
    /// The first error of the text, or of an action.
    pub fn reduce<'s, V>(
        &self,
        source: impl Into<Source<'s>>,
        reducer: impl FnMut(Match<'_>, Arguments<'_, V>) -> ActionResult<V>,
    ) -> Result<V, Error> {
        self.options().reduce(source, reducer)
    }

    /// Has `begin` make a [`Goal`] for each node, and gives the root's value.
    ///
    /// # Errors
    ///
    /// Every error of the text, or of an action. Where recovery goes on, so do the goals.
    pub fn pursue<'s, G: Goal>(
        &self,
        source: impl Into<Source<'s>>,
        begin: impl FnMut(Match<'_>) -> G,
    ) -> Result<G::Value, ParseErrors> {
        self.options().pursue(source, begin)
    }

    /// Begins a parse with another start rule, recovery or limit, a recogniser or more listeners.
    pub fn options(&self) -> Options<'_> {
        Options::new(self)
    }

    /// Scans `text` without parsing it. The tokens' texts, trivia included, concatenate to it.
    ///
    /// With no parser to ask, a soft token is always its longest match, and `%extern` tokens never
    /// come. [`Tree::leaves`] has the tokens of a real parse.
    pub fn tokens<'a>(&'a self, text: &'a str) -> Tokens<'a> {
        Tokens::new(&self.0, self.0.image.starts[0].mode, text)
    }

    /// The kinds of the tokens that could come at `offset`, for completion in an editor.
    ///
    /// The tokens that end by then are parsed, and their errors repaired. To complete a word that
    /// is being typed, pass its start.
    pub fn expected_at(&self, text: &str, offset: usize) -> Vec<Kind> {
        self.options().expected_at(text, offset)
    }

    /// The engine that its tables are for.
    pub fn engine(&self) -> Engine {
        self.0.image.engine
    }

    /// The names of its start rules; the first is the default.
    pub fn starts(&self) -> impl Iterator<Item = &str> {
        self.0.image.starts.iter().map(|start| &*self.0.image.rules[start.rule.index()].name)
    }

    /// Every kind that its tokens and nodes can have; those of tokens come first.
    pub fn kinds(&self) -> impl Iterator<Item = Kind> {
        let image = &self.0.image;
        let nodes = (image.tokens.len()..)
            .zip(&image.nodes)
            .filter(|(_, node)| node.role != NodeRole::Hidden);
        (0..image.tokens.len())
            .chain(nodes.map(|(index, _)| index))
            .map(|index| Kind::from_raw(index as u32))
    }

    /// The kind with this name: that of a rule, a `-> Kind` or a token, or a literal in double
    /// quotes, as in `"\"+\""`. The grammar's own names come before `EOF`, `INVALID` and `ERROR`.
    pub fn kind(&self, name: &str) -> Option<Kind> {
        let tokens = &self.0.image.tokens;
        let spelled = || {
            tokens.iter().position(|token| {
                token.literal.as_deref().is_some_and(|text| image::quoted(text) == name)
            })
        };
        self.kinds()
            .filter(|&kind| self.kind_name(kind) == name)
            .last()
            .or_else(|| Some(Kind::from_raw(spelled()? as u32)))
    }

    /// The name of a kind, or `""` if it is none of this parser's.
    pub fn kind_name(&self, kind: Kind) -> &str {
        kind.name(&self.0.image)
    }

    /// The text of a kind of token that is a literal, named or not.
    pub fn literal(&self, kind: Kind) -> Option<&str> {
        self.0.image.tokens.get(kind.index())?.literal.as_deref()
    }
}

impl Loaded {
    pub fn state(&self, address: Address) -> &State {
        &self.image.tables.states[self.cells.state(address).index()]
    }

    pub fn action(&self, address: Address, token: TokenId) -> ActionId {
        let row = self.state(address).row.index();
        if self.actions.is_empty() {
            return self.image.tables.rows[row].action(token);
        }
        self.actions[row * self.image.tokens.len() + token.index()]
    }

    /// By token.
    pub fn spellings(&self) -> &[Spelling] {
        let all = || self.image.token_ids().map(|id| Spelling::of(&self.image, id)).collect();
        self.spellings.get_or_init(all)
    }

    /// How many tokens a way has. One that never comes counts for more than any other way.
    pub fn way_length(&self, way: WayId) -> u64 {
        let lengths = self.way_lengths.get_or_init(|| {
            let mut lengths: Vec<u64> = Vec::new();
            for way in &self.image.tables.ways {
                lengths.push(match *way {
                    Way::Token(token) if self.image.token(token).role == TokenRole::Never => {
                        1 << 32
                    }
                    Way::Token(_) => 1,
                    Way::Both(first, second) => {
                        lengths[first.index()].saturating_add(lengths[second.index()])
                    }
                });
            }
            lengths
        });
        lengths[way.index()]
    }

    /// What `token` would do if it were scanned in `mode`.
    pub fn mode_action(&self, mode: ModeId, token: TokenId) -> ModeAction {
        let scanner = &self.image.scanner;
        let actions = self.mode_actions.get_or_init(|| {
            let mut actions = FxHashMap::default();
            for (id, mode) in
                (0..).map(ModeId::new).zip(&scanner.modes).filter(|_| scanner.modes.len() > 1)
            {
                let mut seen = rustc_hash::FxHashSet::default();
                let mut pending = vec![mode.line_start];
                while let Some(state) = pending.pop() {
                    let state = &scanner.states[state.index()];
                    pending.extend(
                        state
                            .edges
                            .iter()
                            .map(|edge| edge.target)
                            .filter(|&target| seen.insert(target)),
                    );
                    let patterns =
                        state.accepts.iter().map(|pattern| &scanner.patterns[pattern.index()]);
                    actions.extend(patterns.map(|pattern| ((id, pattern.token), pattern.action)));
                }
            }
            actions
        });
        actions.get(&(mode, token)).copied().unwrap_or(ModeAction::Stay)
    }
}

/// Recovery runs on the interpreter, which would spend a tenth of its time searching rows.
fn dense_actions(image: &Image) -> Vec<ActionId> {
    const MOST: usize = 1 << 18;
    let (rows, width) = (&image.tables.rows, image.tokens.len());
    let mut actions = Vec::new();
    if rows.len() <= MOST / width {
        actions.reserve_exact(rows.len() * width);
        for row in rows {
            let start = actions.len();
            actions.resize(start + width, row.default);
            for &(token, action) in &row.entries {
                actions[start + token.index()] = action;
            }
        }
    }
    actions
}

impl fmt::Debug for Parser {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let starts: Vec<_> = self.starts().collect();
        f.debug_struct("Parser")
            .field("engine", &self.engine())
            .field("starts", &starts)
            .finish_non_exhaustive()
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotAnImage => {
                f.write_str("this is not a parser image: `xebnf compile` makes one from a grammar")
            }
            Self::Version { found, supported } => write!(
                f,
                "the image has format version {found}, and this xebnf reads version {supported}: \
                 upgrade xebnf, or compile the grammar again with this release"
            ),
            Self::TooLarge => f.write_str("the image is larger than the limit of 256 MiB"),
            Self::Damaged(fault) => {
                write!(f, "the image is damaged ({fault}): compile the grammar again")
            }
        }
    }
}

impl std::error::Error for LoadError {}
