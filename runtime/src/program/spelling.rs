//! What a token's spelling says about its part in a language.
//!
//! No grammar declares its brackets or separators, but nearly all spell them alike. Only the choice
//! among equally good repairs and the wording of messages lean on this.

use crate::image::{Image, TokenId, TokenRole};

const PAIRS: [[u8; 2]; 3] = [*b"()", *b"[]", *b"{}"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Spelling {
    /// A bracket, known by the character that closes it.
    Opener(u8),
    Closer(u8),
    Separator,
    /// Any other literal without a letter.
    Sign,
    /// Any other literal, as `end` or `#endif`.
    Keyword,
    /// A token with many spellings.
    Value,
    /// One with none: layout, or the end of the text.
    Blank,
}

impl Spelling {
    pub fn of(image: &Image, token: TokenId) -> Self {
        let info = image.token(token);
        let text = match (&info.literal, info.role) {
            (Some(text), _) => text,
            (None, TokenRole::Layout | TokenRole::End) => return Self::Blank,
            (None, _) => return Self::Value,
        };
        let bracket = |[opener, closer]: [u8; 2]| match [opener, closer]
            .map(|wanted| text.bytes().any(|byte| byte == wanted))
        {
            [true, false] => Some(Self::Opener(closer)),
            [false, true] => Some(Self::Closer(closer)),
            _ => None,
        };
        match text.as_str() {
            "," | ";" | "\n" => Self::Separator,
            _ if text.bytes().all(|byte| byte.is_ascii_alphabetic()) => Self::Keyword,
            _ => match PAIRS.into_iter().find_map(bracket) {
                Some(bracket) => bracket,
                None if text.contains(char::is_alphabetic) => Self::Keyword,
                None => Self::Sign,
            },
        }
    }

    /// Whether it ends a construct or an item of a list.
    pub fn ends(self) -> bool {
        matches!(self, Self::Closer(_) | Self::Separator | Self::Blank)
    }
}

impl Image {
    /// The keyword among `candidates` that `word` nearly spells, if it was scanned as a `token` that is no literal.
    pub(crate) fn misspelt(
        &self,
        token: TokenId,
        word: &str,
        mut candidates: impl Iterator<Item = TokenId>,
    ) -> Option<TokenId> {
        if self.token(token).literal.is_some() || !word.starts_with(char::is_alphabetic) {
            return None;
        }
        candidates.find(|&id| self.token(id).literal.as_deref().is_some_and(|is| is_near(word, is)))
    }
}

/// Whether `word` is `keyword` but for letter case or one slip. Short words are too much alike for
/// anything but a swap to mean something.
fn is_near(word: &str, keyword: &str) -> bool {
    let slack = if word.is_ascii() && keyword.is_ascii() { 1 } else { 4 };
    if word.len().abs_diff(keyword.len()) > slack
        || !share_an_end(word, keyword)
        || word == keyword
        || !keyword.starts_with(char::is_alphabetic)
        || !word.chars().all(char::is_alphanumeric)
    {
        return false;
    }
    let (mut left, mut right) = (word, keyword);
    while let Some((a, b)) = left.chars().next().zip(right.chars().next())
        && is_same(a, b)
    {
        (left, right) = (&left[a.len_utf8()..], &right[b.len_utf8()..]);
    }
    let rest_is_same = |skip_left, skip_right| {
        let (mut left, mut right) = (left.chars().skip(skip_left), right.chars().skip(skip_right));
        left.all(|a| right.next().is_some_and(|b| is_same(a, b))) && right.next().is_none()
    };
    let swapped = left.chars().take(2).zip([1, 0].into_iter().map(|at| right.chars().nth(at)));
    let is_long = word.chars().count().max(keyword.chars().count()) >= 4;
    left.is_empty() && right.is_empty()
        || is_long && (rest_is_same(1, 1) || rest_is_same(1, 0) || rest_is_same(0, 1))
        || swapped.filter(|&(a, b)| b.is_some_and(|b| is_same(a, b))).count() == 2
            && rest_is_same(2, 2)
}

/// One slip keeps a word's first letter or its last, unless it swaps the two.
fn share_an_end(word: &str, keyword: &str) -> bool {
    let ends = |text: &str| text.chars().next().zip(text.chars().next_back());
    ends(word).zip(ends(keyword)).is_some_and(|((first, last), (own_first, own_last))| {
        is_same(first, own_first) || is_same(last, own_last) || is_same(first, own_last)
    })
}

/// Whether one sign is the other typed once too often or once too seldom, as `=` is for `==`.
pub(crate) fn is_stutter(found: &str, sign: &str) -> bool {
    let first = found.bytes().next().filter(u8::is_ascii_punctuation);
    found.len().abs_diff(sign.len()) == 1
        && found.bytes().chain(sign.bytes()).all(|byte| Some(byte) == first)
}

fn is_same(a: char, b: char) -> bool {
    if a.is_ascii() { a.eq_ignore_ascii_case(&b) } else { a.to_lowercase().eq(b.to_lowercase()) }
}

#[cfg(test)]
mod tests {
    use super::is_near;

    #[test]
    fn one_slip_is_near() {
        for word in ["retrun", "Return", "retur", "returnn", "eturn", "retern"] {
            assert!(is_near(word, "return"), "{word}");
        }
        assert!(is_near("erturn", "return") && is_near("retunr", "return"));
        assert!(is_near("fi", "if") && is_near("ÄNDERE", "ändere") && is_near("andere", "ändere"));
        for (word, keyword) in
            [("return", "return"), ("rtrun", "return"), ("it", "if"), ("foo", "for")]
        {
            assert!(!is_near(word, keyword), "{word}");
        }
    }
}
