//! Unit-reduction elimination: skips the LR reductions that make no node, where the goto is known.
//!
//! ```text
//! call : _expr "(" ")" ;     _expr : _atom | … ;     _atom : ID | … ;
//!
//! as compiled:  ─ shift ID ─▶ row A ─ on "(": reduce _atom, goto, reduce _expr, goto ─▶ row C ─ shift "("
//! as program:    ─ shift ID ─▶ copy of row A ─ on "(": shift "("
//! ```
//!
//! The cell that shifts `ID` pushes a frame with its own state, so the gotos that follow are known at
//! load time. That cell is redirected to a copy of row A, in which each such reduction is replaced by
//! the action that it would lead to. The copy stands for the same state.

use core::ops::Range;

use super::cells::Cell;
use super::cells::flag::*;
use crate::base::platform::prelude::*;

/// The most reductions that one cell passes over.
const LONGEST_CHAIN: usize = 8;

/// The most cells in copies. Rows come nearest first, so the common ones are served.
const MOST_CELLS: usize = 1 << 17;

/// Appends the copies to `cells`, in which `rows` are sorted.
pub(super) fn eliminate(cells: &mut Vec<Cell>, rows: &[Range<usize>], tokens: usize) {
    let limit = cells.len() + MOST_CELLS;
    let may_gain = |row: &Range<usize>| cells[row.start..][..tokens].iter().any(is_bare_reduction);
    let worthwhile: Vec<_> = rows.iter().filter(|row| may_gain(row)).collect();
    let mut copies = Vec::new();
    for row in rows {
        copies.clear();
        for index in row.clone() {
            let Cell { next, growth, flags, .. } = cells[index];
            let leaves_own_frame = growth == i8::from(flags & GOTO == 0);
            if !leaves_own_frame || flags & (END | SLOW) != 0 {
                continue;
            }
            let Ok(found) = worthwhile.binary_search_by_key(&(next as usize), |row| row.start)
            else {
                continue;
            };
            if let Some(&(_, copy)) = copies.iter().find(|copy: &&(u32, u32)| copy.0 == next) {
                cells[index].next = copy;
            } else if cells.len() + worthwhile[found].len() <= limit {
                let copy = cells.len();
                cells.extend_from_within(worthwhile[found].clone());
                for token in 0..tokens {
                    cells[copy + token] = onward(cells, row, cells[copy + token], token);
                }
                cells[index].next = copy as u32;
                copies.push((next, copy as u32));
            }
        }
    }
}

fn is_bare_reduction(cell: &Cell) -> bool {
    cell.flags == END && cell.growth == 0
}

/// A cell that does what `cell` and its sequels do to `token`, if the top frame is `top`'s.
fn onward(cells: &[Cell], top: &Range<usize>, mut cell: Cell, token: usize) -> Cell {
    for _ in 0..LONGEST_CHAIN {
        let goto = cells[top.clone()].get(cell.next as usize).filter(|_| is_bare_reduction(&cell));
        let Some(&goto) = goto.filter(|goto| goto.flags & GOTO != 0) else { break };
        if goto.flags != GOTO {
            cell = Cell { flags: goto.flags & !GOTO, ..goto };
            continue;
        }
        let then = cells[goto.next as usize + token];
        // A frame that is pushed must hold the state that was passed over.
        let is_possible = then.flags & SLOW == 0 && then.growth <= 0;
        let Some(growth) = then.growth.checked_add(goto.growth).filter(|_| is_possible) else {
            break;
        };
        cell = Cell { growth, ..then };
    }
    cell
}
