//! Typed indices.

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident($repr:ty);)*) => {
        $(xebnf_util::index_type!($(#[$doc])* pub $name($repr));)*
    };
}

ids! {
    /// An entry of `Image::tokens`.
    TokenId(u16);
    /// An entry of `Image::nodes`.
    NodeKindId(u32);
    /// An entry of `Image::rules`.
    RuleId(u32);
    /// An entry of `Image::labels`.
    LabelId(u16);
    /// An entry of `Image::sets`.
    SetId(u32);
    /// An entry of `Scanner::states`.
    ScanStateId(u16);
    /// An entry of `Scanner::patterns`.
    PatternId(u32);
    /// An entry of `Scanner::modes`; 0 is `main`.
    ModeId(u16);
    /// An entry of `Tables::states`.
    StateId(u32);
    /// An entry of `Tables::rows`.
    RowId(u32);
    /// An entry of `Tables::actions`.
    ActionId(u32);
    /// What LR reduces to: a rule, an any-order group or a member of one.
    NonterminalId(u32);
    /// An entry of `Tables::groups`.
    GroupId(u32);
    /// An entry of `Tables::resumes`.
    ResumeId(u32);
    /// An entry of `Tables::completions`.
    CompletionId(u32);
    /// An entry of `Image::choices`.
    ChoiceId(u32);
    /// An entry of `Image::chains`.
    ChainId(u16);
    /// An entry of `General::states`.
    GeneralStateId(u32);
    /// An entry of `General::moves`.
    MovesId(u32);
    /// An entry of `General::transitions`.
    TransitionId(u32);
    /// An entry of `General::lists`.
    ListId(u32);
}

impl TokenId {
    /// The end of the text.
    pub const EOF: Self = Self(0);
    /// Text where no token starts.
    pub const INVALID: Self = Self(1);
    /// A byte-order mark at the start, which is trivia.
    pub const BOM: Self = Self(2);
}

impl NodeKindId {
    /// The node around tokens that recovery skipped.
    pub const ERROR: Self = Self(0);
}

impl ActionId {
    /// The action with no operations, which rejects the token.
    pub const REJECT: Self = Self(0);
}
