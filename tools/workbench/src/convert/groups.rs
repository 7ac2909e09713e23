//! Writes any-order groups out as EBNF.
//!
//! A group becomes a choice of its next member, followed by the same for those that are left, so
//! it is still known by one token at a time. In a large group, what is left is a hidden rule.

use std::collections::{HashMap, HashSet};

use xebnf::Engine;

use xebnf_compiler::Code;
use xebnf_compiler::internals::ast::{Declaration, Expr, Flag, Item, Repeat, Syntax, Word};
use xebnf_compiler::internals::limits::MAX_ELEMENTS;
use xebnf_compiler::internals::names::Names;
use xebnf_compiler::internals::source::Span;
use xebnf_compiler::internals::{Fault, too_many_elements};

use super::build::{self, choice, labelled, name_of, repeat, sequence};
use super::present::Present;
use super::{Draft, Trial, catalogue};

const MAX_MEMBERS: usize = 6;
/// With more members than this, the orders are too many to read in one rule.
const MOST_IN_PLACE: usize = 3;

fn is_group(expr: &Expr) -> bool {
    matches!(expr.syntax, Syntax::AnyOrder { .. })
}

pub(super) fn write_out(draft: &mut Draft, original: &Trial) -> Result<(), Box<Fault>> {
    if !build::exprs(&draft.items).any(is_group) {
        return Ok(());
    }
    let engine = original.engine.filter(|&engine| engine != Engine::Ll);
    let changing = changing(&draft.items);
    let before = engine.and_then(|engine| conflict_in(&changing, &draft.items, engine));
    let mut writer = Writer {
        present: Present::new(&draft.items),
        names: &mut draft.names,
        owner: String::new(),
        helpers: Vec::new(),
        elements: 0,
    };
    let mut scopes = HashMap::new();
    for mut item in std::mem::take(&mut draft.items) {
        if let Declaration::Rule(rule) = &mut item.declaration {
            if let Some(group) = rule
                .alternatives
                .iter()
                .flat_map(|one| one.body.descendants())
                .find(|expr| is_group(expr) && !rule.parameters.is_empty())
            {
                return Err(catalogue::group_with_parameters(group.span).into());
            }
            writer.owner.clone_from(&rule.name.text);
            rule.alternatives
                .iter_mut()
                .try_for_each(|alternative| writer.body(&mut alternative.body))?;
            build::unwrap_choice(rule);
            let names =
                writer.helpers.iter().filter_map(Item::as_rule).map(|helper| helper.name.clone());
            scopes.insert(writer.owner.clone(), names.collect::<Vec<_>>());
        }
        draft.items.push(item);
        draft.items.append(&mut writer.helpers);
    }
    let Writer { mut present, .. } = writer;
    present.add_rules(&mut draft.items, &mut draft.names, &mut scopes);
    if present.copied > MAX_ELEMENTS {
        return Err(too_many_elements(Span::default()).into());
    }
    draft.losses.append(&mut present.losses);
    widen(&mut draft.items, &scopes);
    let after = || engine.and_then(|engine| conflict_in(&changing, &draft.items, engine));
    let conflict = before.or_else(after);
    draft.losses.extend(conflict.map(catalogue::settled_in_group));
    Ok(())
}

/// What `%greedy` and `%allow` say of a rule holds for the rules that were made of it.
fn widen(items: &mut [Item], scopes: &HashMap<String, Vec<Word>>) {
    for item in items {
        if let Declaration::Greedy { rules: Some(names), .. }
        | Declaration::Split { rules: Some(names), .. }
        | Declaration::Allow { rules: Some(names), .. } = &mut item.declaration
        {
            let more = names.iter().filter_map(|name| scopes.get(&name.text)).flatten();
            names.extend(more.cloned().collect::<Vec<_>>());
        }
    }
}

/// The alternatives that hold a group, also through hidden rules.
fn changing(items: &[Item]) -> Vec<Span> {
    let (mut work, mut users) = (Vec::new(), HashMap::<_, Vec<_>>::new());
    for rule in items.iter().filter_map(Item::as_rule) {
        for arm in &rule.alternatives {
            let user = (&*rule.name.text, arm.span);
            for expr in arm.body.descendants() {
                work.extend(is_group(expr).then_some(user));
                if let Some(hidden) = name_of(expr).filter(|used| used.starts_with('_')) {
                    users.entry(hidden).or_default().push(user);
                }
            }
        }
    }
    let mut spans = HashSet::new();
    while let Some((name, span)) = work.pop() {
        spans.insert(span);
        work.extend(users.remove(name).unwrap_or_default());
    }
    spans.into_iter().collect()
}

/// The place of an LR conflict, settled or not, in one of `alternatives`. A group decides where its
/// members end, and written out it would leave that open, so such a conflict may go another way.
fn conflict_in(alternatives: &[Span], items: &[Item], engine: Engine) -> Option<Span> {
    let mut bare = Draft::new(items.to_vec());
    bare.items.retain(|item| {
        !matches!(
            item.declaration,
            Declaration::Level { .. } | Declaration::Greedy { .. } | Declaration::Allow { .. }
        )
    });
    bare.items.push(Item::new(Declaration::Flag(Flag::Lenient)));
    bare.fix_engine(engine);
    let faults = Trial::of(bare.items).faults;
    let conflicts =
        faults.iter().filter(|f| matches!(f.code, Code::ShiftReduce | Code::ReduceReduce));
    conflicts.flat_map(|fault| &fault.places).map(|place| place.0).find(|place| {
        let holds = |a: &Span| a.file == place.file && a.start <= place.start && place.end <= a.end;
        alternatives.iter().any(holds)
    })
}

struct Member {
    /// One occurrence that is not empty.
    body: Expr,
    size: u64,
    recurs: bool,
    is_required: bool,
}

struct Group {
    members: Vec<Member>,
    /// One of the members must come, though none is required.
    needs_one: bool,
    span: Span,
    /// The rule for what may follow each set of members.
    rests: HashMap<u32, Expr>,
}

struct Writer<'n> {
    present: Present,
    names: &'n mut Names,
    /// The rule being rewritten, and the rules made for it.
    owner: String,
    helpers: Vec<Item>,
    elements: u64,
}

impl Writer<'_> {
    fn body(&mut self, body: &mut Expr) -> Result<(), Box<Fault>> {
        let had_group = body.parts().last().is_some_and(is_group);
        body.parts_mut().iter_mut().try_for_each(|part| self.body(part))?;
        if let (Syntax::Label(label, inner), true) = (&body.syntax, had_group) {
            *body = labelled(label, (**inner).clone());
        }
        let Syntax::AnyOrder { all: is_all, ref members } = body.syntax else { return Ok(()) };
        if let Some(extra) = members.get(MAX_MEMBERS) {
            return Err(catalogue::too_many_members(members.len(), MAX_MEMBERS, extra.span).into());
        }
        let mut group = Group {
            members: Vec::new(),
            needs_one: !is_all,
            span: body.span,
            rests: HashMap::new(),
        };
        for member in members {
            let (once, mark) = occurrence(member);
            let can_be_empty = self.present.is_nullable(&once);
            group.needs_one &= !can_be_empty;
            let Some(body) = self.present.of(&once, self.names) else { continue };
            let size = body
                .descendants()
                .filter(|it| matches!(it.syntax, Syntax::Symbol(_) | Syntax::Label(..)))
                .count();
            let is_required = is_all && !can_be_empty && mark != Some(Repeat::ZeroOrMore);
            group.members.push(Member {
                body,
                size: size as u64,
                recurs: mark.is_some(),
                is_required,
            });
        }
        *body = self.rest(&mut group, None)?;
        Ok(())
    }

    /// What may follow the members in `seen`; none is before the first.
    fn rest(&mut self, group: &mut Group, seen: Option<u32>) -> Result<Expr, Box<Fault>> {
        if let Some(known) = seen.and_then(|seen| group.rests.get(&seen)) {
            return Ok(known.clone());
        }
        let (span, must_begin, mask) =
            (group.span, seen.is_none() && group.needs_one, seen.unwrap_or(0));
        let (mut again, mut next, mut is_complete) = (Vec::new(), Vec::new(), !must_begin);
        for index in 0..group.members.len() {
            let Member { ref body, size, recurs, is_required } = group.members[index];
            // There is no need to remember a member that may come any number of times.
            let (is_seen, is_free) = (mask & 1 << index != 0, recurs && !is_required);
            self.elements += size;
            if self.elements > MAX_ELEMENTS {
                return Err(too_many_elements(span).into());
            }
            if is_seen || is_free && !must_begin {
                again.extend(recurs.then(|| body.clone()));
                continue;
            }
            is_complete &= !is_required;
            let (body, mask) = (body.clone(), mask | u32::from(!is_free) << index);
            next.push(sequence([body, self.rest(group, Some(mask))?], span));
        }
        let choices = next.len();
        let again =
            (!again.is_empty()).then(|| repeat(Repeat::ZeroOrMore, choice(again, span), span));
        let next = (choices > 0).then(|| choice(next, span));
        let next =
            next.map(|next| if is_complete { repeat(Repeat::Optional, next, span) } else { next });
        let rest = sequence(again.into_iter().chain(next), span);
        let Some(seen) = seen.filter(|_| group.members.len() > MOST_IN_PLACE && choices > 1) else {
            return Ok(rest);
        };
        let name = self.names.fresh(&format!("_{}_rest", self.owner.trim_start_matches('_')));
        self.present.note_rule(&name, &rest);
        let name = Word::new(name, span);
        self.helpers.push(build::rule(name.clone(), vec![rest.into()]));
        Ok(group.rests.entry(seen).or_insert(build::name(name)).clone())
    }
}

/// One occurrence of a member, with its label, and how it may recur.
fn occurrence(member: &Expr) -> (Expr, Option<Repeat>) {
    match &member.syntax {
        Syntax::Recur { body, may_be_absent } => (
            (**body).clone(),
            Some(if *may_be_absent { Repeat::ZeroOrMore } else { Repeat::OneOrMore }),
        ),
        Syntax::Label(label, inner) => match occurrence(inner) {
            (body, mark @ Some(_)) => (labelled(label, body), mark),
            _ => (member.clone(), None),
        },
        _ => (member.clone(), None),
    }
}
