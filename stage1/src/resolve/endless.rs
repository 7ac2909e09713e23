//! Leaves out the alternatives of a yacc file that never end, as yacc does before it builds states.

use super::{Meaning, Resolver, Usage};
use crate::ast::{Expr, Repeat, Syntax};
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
            let alternatives = definition.written.alternatives.iter().enumerate();
            waiting.push(Vec::from_iter(alternatives.map(|(index, alternative)| {
                let needed = self.needed(&alternative.body);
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
        let starts =
            self.written_starts().into_iter().filter_map(|(name, _)| match self.named(name) {
                Some(Meaning::Rule(rule)) => Some(rule),
                _ => None,
            });
        let mut starts = starts.peekable();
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
            if rule.left_out.len() == rule.written.alternatives.len() {
                self.faults
                    .push(catalogue::left_out(&rule.written.name.text, rule.written.name.span));
            }
        }
    }

    /// The rules that a plain sequence names.
    fn needed(&self, expr: &Expr) -> Vec<usize> {
        match (&expr.syntax, expr.as_symbol().and_then(|symbol| self.meaning(symbol))) {
            (_, Some(Meaning::Rule(rule))) => vec![rule],
            (Syntax::Sequence(_) | Syntax::Label(..) | Syntax::Repeat(Repeat::OneOrMore, _), _) => {
                expr.parts().iter().flat_map(|part| self.needed(part)).collect()
            }
            _ => Vec::new(),
        }
    }
}
