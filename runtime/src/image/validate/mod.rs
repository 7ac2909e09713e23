//! Checks a decoded image, so that the rest of the runtime can index its tables freely.
//!
//! Afterwards every id names an entry, sorted tables are sorted, chains of completions and resumes end,
//! and every action ends in a final operation. How actions use the stack is checked as they run.

mod general;

use super::*;
use crate::base::platform::prelude::*;

type Checked = Result<(), &'static str>;

fn require(holds: bool, fault: &'static str) -> Checked {
    if holds { Ok(()) } else { Err(fault) }
}

fn rising<T, K: Ord>(items: &[T], key: impl Fn(&T) -> K) -> bool {
    items.windows(2).all(|pair| key(&pair[0]) < key(&pair[1]))
}

pub(crate) fn validate(image: &Image) -> Checked {
    image.check_names()?;
    image.check_scanner()?;
    image.check_actions()?;
    image.check_states()?;
    image.check_recovery()?;
    image.check_insertions()?;
    image.check_general()
}

impl Image {
    fn has_token(&self, token: TokenId) -> bool {
        token.index() < self.tokens.len()
    }

    fn has_state(&self, state: StateId) -> bool {
        state.index() < self.tables.states.len()
    }

    fn has_completion(&self, completion: Option<CompletionId>) -> bool {
        completion.is_none_or(|completion| completion.index() < self.tables.completions.len())
    }

    fn has_role(&self, token: TokenId, role: TokenRole) -> bool {
        self.tokens.get(token.index()).is_some_and(|token| token.role == role)
    }

    fn shifts_nothing(&self, action: ActionId) -> bool {
        let may_shift = |op: &Op| matches!(op, Op::Shift | Op::ByGap(_) | Op::Split(_));
        self.tables.actions.get(action.index()).is_some_and(|ops| !ops.iter().any(may_shift))
    }

    fn check_insertions(&self) -> Checked {
        let is_layout = |token| {
            self.scanner.layout.iter().any(|it| [it.newline, it.indent, it.dedent].contains(&token))
        };
        // One that could follow another would come for ever.
        let has_text = |&token: &TokenId| {
            self.has_token(token) && !self.insertions.iter().any(|it| it.token == token)
        };
        let sound = |Insertion { token, neighbours, .. }: &Insertion| {
            self.has_role(*token, TokenRole::Layout)
                && !is_layout(*token)
                && rising(neighbours, |&it| it)
                && neighbours.iter().all(has_text)
        };
        require(
            self.insertions.len() <= MAX_INSERTIONS && self.insertions.iter().all(sound),
            "a bad insertion",
        )
    }

    fn check_names(&self) -> Checked {
        let fixed = [TokenRole::End, TokenRole::Invalid, TokenRole::Trivia];
        require(self.tokens.len() <= usize::from(u16::MAX), "too many tokens")?;
        require(
            self.tokens.iter().map(|token| token.role).take(3).eq(fixed),
            "a fixed token is missing",
        )?;
        let is_fixed =
            |token: &TokenInfo| matches!(token.role, TokenRole::End | TokenRole::Invalid);
        require(!self.tokens[2..].iter().any(is_fixed), "a fixed token stands twice")?;
        require(
            self.nodes.first().is_some_and(|node| node.role == NodeRole::Visible),
            "no error node",
        )?;
        require(
            self.nodes.is_sorted_by_key(|node| node.role == NodeRole::Hidden),
            "a hidden node before a visible one",
        )?;
        require(self.labels.len() <= usize::from(u16::MAX), "too many labels")?;
        let kinds = self.tokens.len() + self.nodes.len();
        for set in &self.sets {
            let fits = set.last().is_none_or(|&kind| (kind as usize) < kinds);
            require(fits && rising(set, |&kind| kind), "a bad set of kinds")?;
        }
        for node in &self.nodes {
            require(
                node.rule.is_none_or(|rule| rule.index() < self.rules.len()),
                "a node of no rule",
            )?;
            let has_step = |step: &u32| (*step as usize) < node.labelling.len();
            let sound = node.labelling.iter().all(|step| match step {
                LabelStep::Child { kinds, label, next } => {
                    kinds.index() < self.sets.len()
                        && label.is_none_or(|label| label.index() < self.labels.len())
                        && has_step(next)
                }
                LabelStep::Fork(steps) => steps.iter().all(has_step),
                LabelStep::End => true,
            });
            require(sound, "a bad labelling")?;
        }
        require(self.rules.iter().all(|rule| rule.first.index() < self.sets.len()), "a bad rule")?;
        let sound = |start: &Start| {
            start.rule.index() < self.rules.len()
                && self.has_state(start.state)
                && start.mode.index() < self.scanner.modes.len()
                && self
                    .nodes
                    .get(start.root.index())
                    .is_some_and(|root| root.role != NodeRole::Hidden)
        };
        require(!self.starts.is_empty() && self.starts.iter().all(sound), "a bad start")
    }

    fn check_scanner(&self) -> Checked {
        let Scanner { states, patterns, modes, layout } = &self.scanner;
        let has_state = |state: ScanStateId| state.index() < states.len();
        require(states.len() <= 1 << 16 && modes.len() <= 1 << 16, "too many scanner states")?;
        for state in states {
            let apart = state.edges.windows(2).all(|pair| pair[0].last < pair[1].first);
            let sound =
                state.edges.iter().all(|edge| edge.first <= edge.last && has_state(edge.target));
            require(apart && sound, "a bad scanner edge")?;
            require(
                state.accepts.iter().all(|id| id.index() < patterns.len()),
                "an unknown pattern",
            )?;
        }
        let is_single = |action: &ModeAction| match action {
            ModeAction::Push(mode) | ModeAction::Switch(mode) => mode.index() < modes.len(),
            ModeAction::Stay | ModeAction::Pop => true,
            ModeAction::Chain(_) | ModeAction::More(_) => false,
        };
        for pattern in patterns {
            let scanned = [TokenRole::Scanned, TokenRole::Trivia]
                .map(|role| self.has_role(pattern.token, role));
            require(scanned.contains(&true), "a pattern for no token")?;
            require(
                pattern.context.is_none_or(|context| has_state(context.start)),
                "a bad context",
            )?;
            let is_sound = match pattern.action {
                ModeAction::Chain(chain) => chain.index() < self.chains.len(),
                ModeAction::More(chain) => chain.index() < self.chains.len() && scanned[1],
                single => is_single(&single),
            };
            require(is_sound, "an unknown mode")?;
        }
        require(self.chains.iter().flatten().all(is_single), "a bad chain")?;
        require(
            self.fallbacks.iter().all(|it| it.1.index() < self.chains.len()),
            "a bad fallback",
        )?;
        require(
            modes.iter().all(|mode| has_state(mode.start) && has_state(mode.line_start)),
            "a bad mode",
        )?;
        let sound = |layout: &Layout| {
            let Layout { newline, indent, dedent, .. } = *layout;
            [newline, indent, dedent].iter().all(|&token| self.has_role(token, TokenRole::Layout))
                // Taken for another, a token would stay due for ever.
                && (newline != indent && indent != dedent && dedent != newline)
                && layout
                    .pairs
                    .iter()
                    .all(|&(opener, closer)| self.has_token(opener) && self.has_token(closer))
        };
        require(layout.as_ref().is_none_or(sound), "a bad layout")?;
        self.check_characters()
    }

    /// No longest match may end inside a character: a state that accepts there must go on to accept
    /// on each byte that can follow.
    fn check_characters(&self) -> Checked {
        const LEADS: [(u8, u8); 4] = [(0, 0x7f), (0xc2, 0xdf), (0xe0, 0xef), (0xf0, 0xf4)];
        let Scanner { states, modes, .. } = &self.scanner;
        let accepts = |state: ScanStateId| !states[state.index()].accepts.is_empty();
        // Each state with the number of bytes that its character still lacks.
        let starts = modes.iter().flat_map(|mode| [(mode.start, 0), (mode.line_start, 0)]);
        let (mut pending, mut seen) = (Vec::from_iter(starts), vec![[false; 4]; states.len()]);
        while let Some((state, lacking)) = pending.pop() {
            if core::mem::replace(&mut seen[state.index()][lacking], true) {
                continue;
            }
            let mut accepted = 0;
            for edge in &states[state.index()].edges {
                let shared =
                    |(first, last): (u8, u8)| (edge.first.max(first)..=edge.last.min(last)).count();
                if lacking == 0 {
                    pending.extend(
                        (0..4)
                            .filter(|&rest| shared(LEADS[rest]) > 0)
                            .map(|rest| (edge.target, rest)),
                    );
                } else if let count @ 1.. = shared((0x80, 0xbf)) {
                    pending.push((edge.target, lacking - 1));
                    accepted += if accepts(edge.target) { count } else { 0 };
                }
            }
            require(
                lacking == 0 || !accepts(state) || accepted == 64,
                "a token that ends inside a character",
            )?;
        }
        Ok(())
    }

    fn check_actions(&self) -> Checked {
        let Tables { actions, groups, .. } = &self.tables;
        require(actions.first().is_some_and(Vec::is_empty), "no rejecting action")?;
        for (index, ops) in actions.iter().enumerate().skip(1) {
            let ends =
                ops.iter().position(|op| op.is_final()).is_some_and(|at| at + 1 == ops.len());
            require(
                ends && ops.iter().filter(|&&op| op == Op::Shift).count() <= 1,
                "a malformed action",
            )?;
            let sound = ops.iter().enumerate().all(|(at, &op)| match op {
                Op::Call(state) | Op::Go(state) | Op::Collapse { state, .. } => {
                    self.has_state(state)
                }
                Op::Node(kind) | Op::Enter(kind) => kind.index() < self.nodes.len(),
                Op::Member { group, member, otherwise } => {
                    groups
                        .get(group.index())
                        .is_some_and(|group| usize::from(member) < group.members.len())
                        && otherwise.index() < index
                        && !ops[..at].contains(&Op::Shift)
                }
                Op::CloseGroup(group) => group.index() < groups.len(),
                Op::Reduce(nonterminal) => nonterminal.0 < 1 << 24,
                Op::Accept => !ops.contains(&Op::Shift),
                Op::ByGap(choice) | Op::Split(choice) => {
                    self.choices.get(choice.index()).is_some_and(|all| {
                        let fits = if op == Op::ByGap(choice) {
                            all.len() == Gap::ALL.len()
                        } else {
                            self.general.is_some()
                        };
                        fits && ops.len() == 1 && all.iter().all(|action| action.index() < index)
                    })
                }
                Op::Hold
                | Op::Begin
                | Op::Drop(_)
                | Op::Link(_)
                | Op::Shift
                | Op::OpenGroup
                | Op::Return => true,
            });
            require(sound, "an action with a bad index")?;
        }
        Ok(())
    }

    fn check_states(&self) -> Checked {
        let Tables { states, rows, actions, groups, resumes, .. } = &self.tables;
        for Row { entries, default } in rows {
            let sound = entries
                .iter()
                .all(|&(token, action)| self.has_token(token) && action.index() < actions.len());
            require(
                sound && rising(entries, |entry| entry.0) && self.shifts_nothing(*default),
                "a bad row",
            )?;
        }
        for state in states {
            require(state.row.index() < rows.len(), "a state without a row")?;
            let sound = state.gotos.iter().all(|&(nonterminal, action)| {
                nonterminal.0 < 1 << 24 && self.shifts_nothing(action)
            });
            require(sound && rising(&state.gotos, |goto| goto.0), "a bad goto")?;
            let sound = state.exits.iter().all(|exit| {
                self.has_completion(exit.completion)
                    && exit.group.is_none_or(|group| group.index() < groups.len())
                    && self.shifts_nothing(exit.action)
            });
            require(sound, "a bad exit")?;
            require(
                state.resume.is_none_or(|resume| resume.index() < resumes.len()),
                "an unknown resume",
            )?;
            require(
                state.expected_rules.iter().all(|rule| rule.index() < self.rules.len()),
                "an unknown rule",
            )?;
        }
        Ok(())
    }

    fn check_recovery(&self) -> Checked {
        let Tables { groups, resumes, completions, .. } = &self.tables;
        for Group { members, .. } in groups {
            require(
                members.len() <= 64
                    && members.iter().all(|&completion| self.has_completion(completion)),
                "a bad group",
            )?;
        }
        for (index, resume) in resumes.iter().enumerate() {
            let ends = resume.outer.is_none_or(|outer| outer.index() < index);
            require(
                ends && resume.tokens.index() < self.sets.len() && self.has_state(resume.state),
                "a bad resume",
            )?;
        }
        let sound = completions.iter().enumerate().all(|(index, completion)| match *completion {
            Completion::Token(token) => self.has_token(token),
            Completion::Both(first, second) => first.index().max(second.index()) < index,
        });
        require(sound, "a bad completion")
    }
}
