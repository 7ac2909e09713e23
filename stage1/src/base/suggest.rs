//! Finds the name that a misspelt one was meant to be.

/// All searches for one grammar share this many steps, so that many undefined names among many
/// defined ones do not cost their product.
const BUDGET: usize = 10_000_000;

#[derive(Default)]
pub struct Suggester {
    spent: usize,
}

impl Suggester {
    /// The first of the nearest `candidates`, letter case aside, if it is near enough.
    pub fn nearest<'c>(
        &mut self,
        name: &str,
        candidates: impl IntoIterator<Item = &'c str>,
    ) -> Option<&'c str> {
        let wanted = name.to_lowercase();
        let length = wanted.chars().count();
        // Replacing every character is no likeness.
        let mut too_far = (length.div_ceil(3) + 1).min(length);
        let mut best = None;
        for candidate in candidates {
            self.spent = self.spent.saturating_add(candidate.len());
            if self.spent > BUDGET || too_far == 0 {
                break;
            }
            let other = candidate.chars().count();
            if other.abs_diff(length) >= too_far {
                continue;
            }
            self.spent = self.spent.saturating_add(other.saturating_mul(length));
            if self.spent <= BUDGET {
                let distance = distance(&wanted, &candidate.to_lowercase());
                if distance < too_far {
                    (too_far, best) = (distance, Some(candidate));
                }
            }
        }
        best
    }
}

/// The fewest insertions, deletions, replacements and swaps of neighbours, none on top of another.
/// A crate for this would stand in the way of the compiler in every user's first build.
fn distance(one: &str, other: &str) -> usize {
    let (one, other): (Vec<_>, Vec<_>) = (one.chars().collect(), other.chars().collect());
    let (mut older, mut above): (Vec<usize>, Vec<_>) = (Vec::new(), (0..=other.len()).collect());
    for i in 0..one.len() {
        let mut row = vec![i + 1];
        for j in 0..other.len() {
            let replaced = above[j] + usize::from(one[i] != other[j]);
            let mut least = replaced.min(above[j + 1] + 1).min(row[j] + 1);
            if i > 0 && j > 0 && one[i] == other[j - 1] && one[i - 1] == other[j] {
                least = least.min(older[j - 1] + 1);
            }
            row.push(least);
        }
        older = std::mem::replace(&mut above, row);
    }
    above[other.len()]
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_distance_is_that_of_strsim() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut word = || (0..rng.usize(..7)).map(|_| ['a', 'b', 'é'][rng.usize(..3)]).collect();
        for _ in 0..2000 {
            let (one, other): (String, String) = (word(), word());
            assert_eq!(super::distance(&one, &other), strsim::osa_distance(&one, &other));
        }
    }
}
