//! Directed graphs, given as each vertex's successors. Nothing here recurses.

use std::collections::VecDeque;

use crate::base::token_set::TokenSet;

/// The strongly connected components, each after all that it leads to (Tarjan 1972).
pub fn components(successors: &[Vec<u32>]) -> Vec<Vec<u32>> {
    let mut found = Vec::new();
    each_component(successors, |component| found.push(component.to_vec()));
    found
}

/// Visits what [`components`] would return.
pub fn each_component(successors: &[Vec<u32>], mut visit: impl FnMut(&[u32])) {
    search(successors, &mut visit);
}

fn search(successors: &[Vec<u32>], visit: &mut dyn FnMut(&[u32])) {
    const UNSEEN: u32 = 0;
    const DONE: u32 = u32::MAX;
    // The lowest height of `open` that a vertex is known to reach.
    let mut low = vec![UNSEEN; successors.len()];
    let mut open = Vec::new();
    // A vertex, its height in `open`, and its next edge.
    let mut path: Vec<(usize, u32, usize)> = Vec::new();
    for root in 0..successors.len() {
        let mut entering = (low[root] == UNSEEN).then_some(root);
        loop {
            if let Some(vertex) = entering.take() {
                open.push(vertex as u32);
                low[vertex] = open.len() as u32;
                path.push((vertex, low[vertex], 0));
            }
            let Some(&mut (vertex, height, ref mut edge)) = path.last_mut() else { break };
            if let Some(&next) = successors[vertex].get(*edge) {
                if low[next as usize] == UNSEEN {
                    entering = Some(next as usize);
                } else {
                    low[vertex] = low[vertex].min(low[next as usize]);
                    *edge += 1;
                }
                continue;
            }
            path.pop();
            if low[vertex] == height {
                let component = &open[height as usize - 1..];
                for &member in component {
                    low[member as usize] = DONE;
                }
                visit(component);
                open.truncate(height as usize - 1);
            }
        }
    }
}

/// Adds to each set those of all the vertices that it leads to (DeRemer and Pennello 1982).
pub fn close_sets(successors: &[Vec<u32>], sets: &mut [TokenSet]) {
    each_component(successors, |component| {
        let (head, others) = (component[0] as usize, &component[1..]);
        let mut union = std::mem::take(&mut sets[head]);
        // In a cycle every member is some member's successor, so its own set is added too.
        for &member in component {
            for &next in &successors[member as usize] {
                union.add(&sets[next as usize]);
            }
        }
        for &other in others {
            sets[other as usize].clone_from(&union);
        }
        sets[head] = union;
    });
}

/// For each component that has a cycle, its vertices in rising order and a shortest cycle that
/// begins at the lowest. The components are in the order of their lowest vertices.
pub fn cycles(successors: &[Vec<u32>]) -> Vec<(Vec<u32>, Vec<u32>)> {
    let mut found = Vec::new();
    let mut came_from = vec![None; successors.len()];
    each_component(successors, |component| {
        if let [only] = component
            && !successors[*only as usize].contains(only)
        {
            return;
        }
        let mut members = component.to_vec();
        members.sort();
        let head = members[0];
        let mut queue = VecDeque::from([head]);
        while let Some(vertex) = queue.pop_front() {
            for &next in &successors[vertex as usize] {
                if came_from[next as usize].is_none() && members.binary_search(&next).is_ok() {
                    came_from[next as usize] = Some(vertex);
                    queue.push_back(next);
                }
            }
        }
        let before = |&vertex: &u32| came_from[vertex as usize].filter(|_| vertex != head);
        let mut cycle: Vec<u32> = std::iter::successors(came_from[head as usize], before).collect();
        cycle.reverse();
        found.push((members, cycle));
    });
    found.sort();
    found
}

#[cfg(test)]
mod tests {
    use xebnf::image::TokenId;

    use super::*;

    fn knot() -> Vec<Vec<u32>> {
        vec![vec![1], vec![2, 3], vec![1], vec![], vec![4, 0]]
    }

    #[test]
    fn components_come_after_what_they_lead_to() {
        assert_eq!(components(&knot()), [vec![3], vec![1, 2], vec![0], vec![4]]);
    }

    #[test]
    fn a_cycle_begins_at_its_lowest_vertex() {
        assert_eq!(cycles(&knot()), [(vec![1, 2], vec![1, 2]), (vec![4], vec![4])]);
    }

    #[test]
    fn a_set_gains_all_that_it_leads_to() {
        let mut sets: Vec<_> = (0..5).map(|index| TokenSet::of(TokenId::new(index))).collect();
        close_sets(&knot(), &mut sets);
        assert_eq!(sets.iter().map(TokenSet::len).collect::<Vec<_>>(), [4, 3, 3, 1, 5]);
    }
}
