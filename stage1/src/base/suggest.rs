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
                let distance = strsim::osa_distance(&wanted, &candidate.to_lowercase());
                if distance < too_far {
                    (too_far, best) = (distance, Some(candidate));
                }
            }
        }
        best
    }
}
