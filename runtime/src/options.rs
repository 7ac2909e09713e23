//! The choices for one parse.

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;
use std::ops::Range;

use crate::actions::{
    Audience, Goals, Hearing, Origin, Reduce, Reduction, Sink, Tracer, Untyped, checked_tokens,
    decode,
};
use crate::drive::{Driver, parse_brief};
use crate::error::{Place, Report};
use crate::scan::{Input, Outside, Stream, TokenList};
use crate::{
    ActionResult, Arguments, Detail, Error, ErrorKind, Goal, Kind, Listener, Match, ParseErrors,
    Parser, Recognizer, Recovery, Source, Step, Tree,
};

/// Offsets in a tree have 32 bits.
const MOST_BYTES: usize = u32::MAX as usize;

/// One parse, with its choices. It comes from [`Parser::options`].
///
/// ```
/// use xebnf::{Parser, Recovery, UnknownStart};
///
/// fn is_expression(parser: &Parser, text: &str) -> Result<bool, UnknownStart> {
///     let options = parser.options().start("expr")?.recovery(Recovery::None).nesting_limit(200);
///     Ok(options.parse(text).errors().is_empty())
/// }
/// ```
#[must_use]
pub struct Options<'a> {
    parser: &'a Parser,
    settings: Settings,
    recovery: Option<Recovery>,
    recognizer: Option<&'a mut dyn Recognizer>,
    audience: Audience<'a>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    /// An entry of the image's starts.
    pub start: usize,
    pub recovery: Recovery,
    pub text_limit: usize,
    pub nesting_limit: usize,
    pub error_limit: usize,
}

/// The grammar has no start rule of that name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownStart {
    name: String,
    known: Vec<String>,
}

impl<'a> Options<'a> {
    pub(crate) fn new(parser: &'a Parser) -> Self {
        let settings = Settings {
            start: 0,
            recovery: Recovery::Repair,
            text_limit: MOST_BYTES,
            nesting_limit: 1_000_000,
            error_limit: 1000,
        };
        Self { parser, settings, recovery: None, recognizer: None, audience: Audience::default() }
    }

    /// Starts at another of the rules that `%start` names.
    ///
    /// # Errors
    ///
    /// If `%start` does not name it.
    pub fn start(mut self, rule: &str) -> Result<Self, UnknownStart> {
        let unknown = || UnknownStart {
            name: rule.into(),
            known: self.parser.starts().map(String::from).collect(),
        };
        self.settings.start =
            self.parser.starts().position(|known| known == rule).ok_or_else(unknown)?;
        Ok(self)
    }

    /// Generated code has types for one start rule of one grammar, whatever the caller chose.
    pub(crate) fn bound_to(mut self, parser: &'a Parser, start: usize) -> Self {
        (self.parser, self.settings.start) = (parser, start);
        self
    }

    /// Sets what happens at an error. The default is to repair it, and in a stream to stop. A
    /// reducer always stops.
    pub fn recovery(mut self, recovery: Recovery) -> Self {
        self.recovery = Some(recovery);
        self
    }

    /// Sets the most bytes that a text may have. The default, 4 GiB less one, is also the highest.
    ///
    /// A stream may have any length. There it is the most that is read ahead, as for one token.
    pub fn text_limit(mut self, bytes: usize) -> Self {
        self.settings.text_limit = bytes.min(MOST_BYTES);
        self
    }

    /// Sets the most constructs that may be open at once. The default is 1,000,000.
    pub fn nesting_limit(mut self, constructs: usize) -> Self {
        self.settings.nesting_limit = constructs.min(MOST_BYTES / 2);
        self
    }

    /// Sets the most errors that are recorded, which is at least one. The default is 1,000.
    pub fn error_limit(mut self, errors: usize) -> Self {
        self.settings.error_limit = errors.max(1);
        self
    }

    /// Supplies the code that recognises the grammar's `%extern` tokens.
    pub fn recognizer(mut self, recognizer: &'a mut dyn Recognizer) -> Self {
        self.recognizer = Some(recognizer);
        self
    }

    /// Attaches a listener, beside any others. It hears the parse, whatever that makes: a tree too.
    pub fn listener(mut self, listener: &'a mut dyn Listener) -> Self {
        self.audience.add(listener);
        self
    }

    /// Attaches a listener that only hands each step to `watcher`. The parse is then much slower.
    pub fn trace(mut self, watcher: &'a mut dyn FnMut(&Step<'_>)) -> Self {
        self.audience.tracer = Some(Tracer(watcher));
        self
    }

    /// As [`Parser::parse`].
    pub fn parse(self, text: &str) -> Tree<'_> {
        self.tree(text.into())
    }

    /// As [`Parser::parse_bytes`].
    pub fn parse_bytes(self, bytes: &[u8]) -> Tree<'_> {
        self.tree(decode(bytes))
    }

    fn tree(self, text: Cow<'_, str>) -> Tree<'_> {
        if self.recognizer.is_none()
            && self.audience.detail().is_none()
            && let Some(contents) = parse_brief(self.parser.loaded(), &self.settings, &text)
        {
            return Tree::new(self.parser.clone(), text, contents, Report::default());
        }
        self.driver(Input::whole(text), None).into_tree()
    }

    /// Parses tokens that the caller's own scanner found in `text`, each a kind and its bytes.
    /// Trivia may be among them or left out; [`Kind::INVALID`] is for text that is no token.
    ///
    /// # Errors
    ///
    /// If a kind is not a token's, or the spans are not in order and within the text. Mistakes in
    /// the text are in the tree, as ever.
    pub fn parse_tokens(
        self,
        text: &str,
        tokens: impl IntoIterator<Item = (Kind, Range<usize>)>,
    ) -> Result<Tree<'_>, Error> {
        let list = checked_tokens(self.parser, text, tokens)?;
        Ok(self.driver(Input::whole(text.into()), Some(&list)).into_tree())
    }

    /// As [`Parser::expected_at`]. Nothing can come in a text that is past its limit.
    pub fn expected_at(self, text: &str, offset: usize) -> Vec<Kind> {
        if text.len() > self.settings.text_limit {
            return Vec::new();
        }
        let mut driver = self.driver(Input::whole(text.into()), None);
        loop {
            let next = driver.peek();
            let ends_text = next.start() == text.len();
            if next.end > offset || next.start() >= offset || ends_text || driver.step().is_err() {
                return driver.expected().into_iter().map(Kind::of_token).collect();
            }
        }
    }

    /// As [`Parser::listen`].
    ///
    /// # Errors
    ///
    /// Every error of the text, or of an action.
    pub fn listen<'s>(
        self,
        source: impl Into<Source<'s>>,
        listener: &mut impl Listener,
    ) -> Result<(), ParseErrors> {
        if listener.detail() == Detail::Nodes {
            return self.perform(source.into(), Detail::Nodes, &mut Hearing(listener));
        }
        let Self { parser, settings, recovery, recognizer, audience } = self;
        let (recognizer, audience) = (recognizer.map(|it| it as _), audience.shorten());
        let options = Options { parser, settings, recovery, recognizer, audience };
        options.listener(listener).perform(source.into(), Detail::Nodes, &mut ())
    }

    /// As [`Parser::reduce`].
    ///
    /// # Errors
    ///
    /// The first error of the text, or of an action.
    pub fn reduce<'s, V>(
        self,
        source: impl Into<Source<'s>>,
        reducer: impl FnMut(Match<'_>, Arguments<'_, V>) -> ActionResult<V>,
    ) -> Result<V, Error> {
        self.run_reduction(source.into(), Untyped(reducer, PhantomData))
    }

    /// As [`Parser::pursue`].
    ///
    /// # Errors
    ///
    /// Every error of the text, or of an action.
    pub fn pursue<'s, G: Goal>(
        self,
        source: impl Into<Source<'s>>,
        begin: impl FnMut(Match<'_>) -> G,
    ) -> Result<G::Value, ParseErrors> {
        let mut goals = Goals::new(begin);
        self.perform(source.into(), Detail::Entries, &mut goals)?;
        Ok(goals.into_value().ok_or_else(no_root)?)
    }

    pub(crate) fn run_reduction<R: Reduce>(
        self,
        source: Source<'_>,
        reducer: R,
    ) -> Result<R::Value, Error> {
        let mut reduction = Reduction::new(reducer);
        match self.recovery(Recovery::None).perform(source, Detail::Nodes, &mut reduction) {
            Ok(()) => reduction.into_value().ok_or_else(no_root),
            Err(errors) => Err(errors.into_iter().next().unwrap_or_else(no_root)),
        }
    }

    fn perform(
        self,
        source: Source<'_>,
        detail: Detail,
        sink: &mut impl Sink,
    ) -> Result<(), ParseErrors> {
        let mut supplied = TokenList::default();
        let mut driver = self.open(source, &mut supplied)?;
        driver.serve(detail);
        driver.perform(sink).failure().map_or(Ok(()), Err)
    }

    fn open<'b, 's: 'b>(
        mut self,
        source: Source<'s>,
        supplied: &'b mut TokenList,
    ) -> Result<Driver<'b, 's>, Error>
    where
        'a: 'b,
    {
        Ok(match source.0 {
            Origin::Text(text) => self.driver(Input::whole(text), None),
            Origin::Tokens(text, tokens) => {
                *supplied = checked_tokens(self.parser, text, tokens)?;
                self.driver(Input::whole(text.into()), Some(supplied))
            }
            Origin::Stream { reader, takes_bytes } => {
                self.recovery.get_or_insert(Recovery::None);
                let stream = Stream::new(reader, takes_bytes, self.settings.text_limit);
                let mut driver = self.driver(Input::unread(), None);
                driver.lexer.stream = Some(Box::new(stream));
                driver
            }
        })
    }

    pub(crate) fn driver<'b, 't>(
        self,
        input: Input<'t>,
        supplied: Option<&'b TokenList>,
    ) -> Driver<'b, 't>
    where
        'a: 'b,
    {
        let outside = match (supplied, self.recognizer) {
            (Some(tokens), _) => Outside::Supplied(tokens),
            (None, Some(recognizer)) => Outside::Recognizer(recognizer),
            (None, None) => Outside::None,
        };
        let settings = Settings { recovery: self.recovery.unwrap_or_default(), ..self.settings };
        let Some(detail) = self.audience.detail() else {
            return Driver::new(self.parser, settings, input, outside);
        };
        let mut driver = Driver::new(self.parser, settings, input, outside);
        driver.audience = self.audience.shorten();
        driver.serve(detail);
        driver
    }
}

fn no_root() -> Error {
    let message = "the parse made no root: the parser's image is damaged";
    Error::new(ErrorKind::Usage, Place { span: 0..0, line: 1, column: 1 }, message.into())
}

impl fmt::Debug for Options<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options").field("settings", &self.settings).finish_non_exhaustive()
    }
}

impl fmt::Display for UnknownStart {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "`{}` is not a start rule: use `{}`, or add it to %start",
            self.name,
            self.known.join("`, `")
        )
    }
}

impl std::error::Error for UnknownStart {}
