//! Sets of tokens, as bits.

use xebnf::image::TokenId;

/// A set of tokens. It stores only the words from its lowest member to its highest, so that a
/// grammar with thousands of tokens does not pay for all of them in each small set.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct TokenSet {
    first_word: usize,
    /// Neither the first nor the last is zero.
    words: Vec<u64>,
}

impl TokenSet {
    pub fn of(token: TokenId) -> Self {
        Self { first_word: token.index() / 64, words: vec![1 << (token.index() % 64)] }
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    pub fn len(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn contains(&self, token: TokenId) -> bool {
        self.word(token.index() / 64) >> (token.index() % 64) & 1 == 1
    }

    /// Adds `token`, and says whether it is new.
    pub fn insert(&mut self, token: TokenId) -> bool {
        let new = !self.contains(token);
        let word = token.index() / 64;
        self.cover(word, word + 1);
        self.words[word - self.first_word] |= 1 << (token.index() % 64);
        new
    }

    /// Adds all of `other`, and says whether any was new.
    pub fn add(&mut self, other: &Self) -> bool {
        if other.is_empty() {
            return false;
        }
        self.cover(other.first_word, other.first_word + other.words.len());
        let mut new = 0;
        for (mine, theirs) in
            self.words[other.first_word - self.first_word..].iter_mut().zip(&other.words)
        {
            new |= theirs & !*mine;
            *mine |= theirs;
        }
        new != 0
    }

    pub fn intersection(&self, other: &Self) -> Self {
        self.filtered(|index| other.word(index))
    }

    pub fn difference(&self, other: &Self) -> Self {
        self.filtered(|index| !other.word(index))
    }

    pub fn intersects(&self, other: &Self) -> bool {
        (self.first_word..).zip(&self.words).any(|(index, word)| word & other.word(index) != 0)
    }

    /// Its members in classes, such that each of `sets` has all of a class or none of it.
    pub fn classes<'s>(&self, sets: impl IntoIterator<Item = &'s Self>) -> Vec<Self> {
        let mut classes = Vec::from_iter((!self.is_empty()).then(|| self.clone()));
        for set in sets {
            for index in 0..classes.len() {
                if classes[index].intersects(set) && !classes[index].is_subset(set) {
                    classes.push(classes[index].difference(set));
                    classes[index] = classes[index].intersection(set);
                }
            }
        }
        classes
    }

    fn is_subset(&self, other: &Self) -> bool {
        (self.first_word..).zip(&self.words).all(|(index, word)| word & !other.word(index) == 0)
    }

    /// The members, in rising order.
    pub fn iter(&self) -> impl Iterator<Item = TokenId> + '_ {
        let mut index = 0;
        let mut rest = self.words.first().copied().unwrap_or(0);
        std::iter::from_fn(move || {
            while rest == 0 {
                index += 1;
                rest = *self.words.get(index)?;
            }
            let bit = rest.trailing_zeros() as usize;
            rest &= rest - 1;
            Some(TokenId::new((self.first_word + index) * 64 + bit))
        })
    }

    fn word(&self, index: usize) -> u64 {
        self.words.get(index.wrapping_sub(self.first_word)).copied().unwrap_or(0)
    }

    fn cover(&mut self, start: usize, end: usize) {
        if self.words.is_empty() {
            self.first_word = start;
        } else if start < self.first_word {
            self.words.splice(0..0, std::iter::repeat_n(0, self.first_word - start));
            self.first_word = start;
        }
        if end > self.first_word + self.words.len() {
            self.words.resize(end - self.first_word, 0);
        }
    }

    fn filtered(&self, mask: impl Fn(usize) -> u64) -> Self {
        let mut kept = Self::default();
        for (index, word) in (self.first_word..).zip(&self.words) {
            let word = word & mask(index);
            if word != 0 {
                kept.cover(index, index + 1);
                kept.words[index - kept.first_word] = word;
            }
        }
        kept
    }
}

impl FromIterator<TokenId> for TokenSet {
    fn from_iter<I: IntoIterator<Item = TokenId>>(tokens: I) -> Self {
        let mut set = Self::default();
        for token in tokens {
            set.insert(token);
        }
        set
    }
}
