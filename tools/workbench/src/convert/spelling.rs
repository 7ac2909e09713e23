//! Declares the soft tokens that a specification leaves to be worked out.

use xebnf::image::TokenId;
use xebnf_compiler::Description;
use xebnf_compiler::internals::ast::{Declaration, Item};

use super::{Draft, build, catalogue};

pub(super) fn rewrite(draft: &mut Draft, description: &Description) {
    let Some(grammar) = description.analysis().0.map(|it| &it.grammar).filter(|it| it.is_spelt)
    else {
        return;
    };
    let soft =
        (0..grammar.tokens.len()).map(TokenId::new).filter(|&token| grammar[token].info.soft);
    draft.items.retain(|item| !matches!(item.declaration, Declaration::Soft(_)));
    draft.items.push(Item::new(Declaration::Soft(
        soft.map(|token| build::symbol(&grammar[token])).collect(),
    )));
    draft.losses.extend(
        grammar
            .respelt
            .first()
            .map(|&token| catalogue::respelt(&grammar[token].info.name, grammar[token].span)),
    );
}
