//! Reads an image's states as they are: each action is the operations of the one machine.

use crate::workings::{Action, State};
use xebnf::image::{self, ActionId, ChoiceId, Exit, Image, Op, TokenId};

use super::states::Automaton;

pub fn automaton(image: &Image) -> Automaton {
    let (firsts, states) = (image.tables.first_tokens(), image.tables.states.iter().enumerate());
    let states = states.map(|(number, one)| state(image, &firsts, number, one));
    Automaton { engine: image.engine, states: states.collect(), productions: Vec::new() }
}

fn state(image: &Image, firsts: &[TokenId], number: usize, state: &image::State) -> State {
    let name = |token: TokenId| image.tokens[token.index()].name.clone();
    let row = &image.tables.rows[state.row.index()];
    let entries = row.entries.iter().map(|&(token, id)| action(image, name(token), id));
    let default =
        (row.default != ActionId::REJECT).then(|| action(image, "(other)".into(), row.default));
    let gotos =
        state.gotos.iter().map(|&(unit, id)| action(image, format!("(unit {})", unit.0), id));
    let guide = |exit: &Exit| match exit.completion {
        Some(way) => Some(firsts[way.index()]),
        None => (image.tables.actions[exit.action.index()] == [Op::Accept]).then_some(TokenId::EOF),
    };
    let mut guides: Vec<_> = state.exits.iter().filter_map(guide).collect();
    guides.sort_unstable();
    guides.dedup();
    State {
        name: number.to_string(),
        items: Vec::new(),
        actions: entries.chain(default).chain(gotos).collect(),
        guides: guides.into_iter().map(name).collect(),
    }
}

fn action(image: &Image, on: String, id: ActionId) -> Action {
    let ops = &image.tables.actions[id.index()];
    let choices = |choice: ChoiceId| {
        let shown = image.choices[choice.index()].iter().map(|&id| {
            // A damaged image may nest them without end.
            match image.tables.actions[id.index()][..] {
                [Op::ByGap(_) | Op::Split(_)] => "(split)".into(),
                _ => match action(image, String::new(), id) {
                    Action { does, state: Some(state), .. } => format!("({does} {state})"),
                    Action { does, .. } => format!("({does})"),
                },
            }
        });
        Vec::from_iter(shown).join(" or ")
    };
    let word = |op: &Op| match *op {
        Op::Call(state) => format!("call (back to {})", state.0),
        Op::Begin => "begin".into(),
        Op::Drop(count) => format!("drop {count}"),
        Op::Link(above) => format!("link {above}"),
        Op::Collapse { count, state } => format!("collapse {count} (as {})", state.0),
        Op::Enter(kind) => format!("enter {}", image.nodes[kind.index()].name),
        Op::Shift => "take".into(),
        Op::Node(kind) => format!("node {}", image.nodes[kind.index()].name),
        Op::OpenGroup => "open a group".into(),
        Op::Member { member, .. } => format!("member {}", u32::from(member) + 1),
        Op::CloseGroup(_) => "close the group".into(),
        Op::Go(_) => "go to".into(),
        Op::Return => "return".into(),
        Op::Reduce(unit) => format!("reduce unit {}", unit.0),
        Op::Accept => "accept".into(),
        Op::Hold => "hold".into(),
        Op::ByGap(choice) => format!("by the gap: {}", choices(choice)),
        Op::Split(choice) => format!("split: {}", choices(choice)),
    };
    let does = if ops.is_empty() {
        "refuse".into()
    } else {
        Vec::from_iter(ops.iter().map(word)).join(", ")
    };
    let state = if let Some(Op::Go(state)) = ops.last() { Some(state.index()) } else { None };
    Action { on, does, state, ..Action::default() }
}
