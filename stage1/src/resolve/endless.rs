//! Leaves out the alternatives of a yacc file that never end, as yacc does before it builds states.

use super::{Meaning, Resolver, Usage, form, text};
use crate::description::Term;
use crate::diagnostic::Code;
use crate::diagnostic::catalogue::rules as catalogue;

impl Resolver<'_> {
    /// Does nothing if a start rule is endless, which is an error in yacc too.
    pub(super) fn leave_out_endless(&mut self) {
        if !self.grammar.is_like_yacc() {
            return;
        }
        // By rule and alternative, how many of the rules that it needs are not yet known to end.
        let (mut waiting, mut users) = (Vec::new(), vec![Vec::new(); self.definitions.len()]);
        for (rule, definition) in self.definitions.iter().enumerate() {
            let alternatives = form::alternatives(definition.body).iter().enumerate();
            waiting.push(Vec::from_iter(alternatives.map(|(index, alternative)| {
                let needed = self.needed(form::marked(alternative).body);
                needed.iter().for_each(|&needed| users[needed].push((rule, index)));
                needed.len()
            })));
        }
        let mut work: Vec<_> =
            (0..waiting.len()).filter(|&rule| waiting[rule].contains(&0)).collect();
        while let Some(rule) = work.pop() {
            for (user, index) in std::mem::take(&mut users[rule]) {
                waiting[user][index] -= 1;
                work.extend((waiting[user][index] == 0).then_some(user));
            }
        }
        let starts = self.all("Start").into_iter().flat_map(Term::items);
        let mut starts = starts
            .flat_map(|start| {
                self.needed(start.items().first().filter(|_| start.is("In")).unwrap_or(start))
            })
            .peekable();
        let first = starts.peek().is_none().then_some(0);
        if starts.chain(first).all(|start| waiting[start].contains(&0)) {
            for (definition, waiting) in self.definitions.iter_mut().zip(waiting) {
                definition.left_out =
                    (0..waiting.len()).filter(|&index| waiting[index] > 0).collect();
                if !waiting.contains(&0) {
                    definition.usage = Usage::Excused;
                }
            }
        }
    }

    pub(super) fn report_endless(&mut self) {
        let is_reported = !self.grammar.allows(Code::EndlessRule, &[]);
        for rule in self.definitions.iter().filter(|_| is_reported) {
            if rule.left_out.len() == form::alternatives(rule.body).len() {
                self.faults.push(catalogue::left_out(text(rule.name), rule.name.span));
            }
        }
    }

    /// The rules that a plain sequence names.
    fn needed(&self, body: &Term) -> Vec<usize> {
        match (body.head(), body.items(), body.is("Id").then(|| self.meaning(body)).flatten()) {
            (.., Some(Meaning::Rule(rule))) => vec![rule],
            (Some("Seq"), parts, _) | (Some("Label"), [_, parts @ ..], _) => {
                parts.iter().flat_map(|part| self.needed(part)).collect()
            }
            _ => Vec::new(),
        }
    }
}
