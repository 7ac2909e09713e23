//! Reports the conflicts that neither precedence nor a declaration has settled.
//!
//! Those with one cause are one message ([`causes`]), which shows the one nearest to the start:
//! a text that leads to it ([`path`]), how each side would go on ([`texts`]), and if one is found a
//! sentence that both can read ([`ambiguity`]). A grammar with no conflict pays for none of this.

mod ambiguity;
pub(super) mod ambiguous;
mod causes;
pub(super) mod dead;
mod endless;
mod explain;
mod hiding;
mod operators;
mod path;
mod reduce;
mod shift;
mod soft;
mod texts;

use super::Lr;
use crate::diagnostic::Fault;
use explain::Explainer;

pub(super) fn find(lr: &Lr<'_>) -> Vec<Fault> {
    // Errors come first, since all share the budget for examples.
    let mut explainer = Explainer::new(lr);
    let mut faults = endless::find(&mut explainer);
    faults.extend(shift::unknown_groups(&mut explainer));
    faults.extend(reduce::find(&mut explainer));
    faults.extend(shift::find(&mut explainer));
    faults
}
