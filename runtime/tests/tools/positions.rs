//! Offsets, and lines with columns in each unit.

use fastrand::Rng;
use xebnf::{ColumnUnit, LineIndex};

#[test]
fn a_position_that_is_not_in_the_text_is_moved_back_or_refused() {
    let index = LineIndex::with_unit("\u{feff}a😀\r\n\nb", ColumnUnit::Utf16);
    let offsets = [(1, 1), (1, 3), (1, 99), (2, usize::MAX), (3, 2), (4, 1), (0, 1), (2, 0)]
        .map(|(line, column)| index.offset(line, column));
    assert_eq!(offsets, [Some(3), Some(4), Some(8), Some(10), Some(12), None, None, None]);
    assert_eq!(LineIndex::new("").offset(1, 1), Some(0));
}

#[test]
fn positions_convert_both_ways() {
    let random = &mut Rng::with_seed(19);
    let units = [
        (ColumnUnit::Character, (|_| 1) as fn(char) -> usize),
        (ColumnUnit::Utf8, char::len_utf8),
        (ColumnUnit::Utf16, char::len_utf16),
    ];
    // Both texts are longer than the index's strides, and the second has one line.
    for pieces in [&["a", "é", "→", "😀", "\n", "\r\n", "\ra"][..], &["é", "→", "😀"]] {
        let text: String = (0..2200).map(|_| *random.choice(pieces).unwrap()).collect();
        for (unit, width) in units {
            let (index, mut position) = (LineIndex::with_unit(&text, unit), (1, 1));
            for (offset, c) in text.char_indices().chain([(text.len(), ' ')]) {
                let ends_pair = c == '\n' && text[..offset].ends_with('\r');
                if !ends_pair && (!(9..2040).contains(&(offset % 2048)) || random.u8(..50) == 0) {
                    assert_eq!(index.position(offset), position);
                    assert_eq!(index.offset(position.0, position.1 + width(c) - 1), Some(offset));
                }
                position = match c {
                    _ if ends_pair => position,
                    '\n' | '\r' => (position.0 + 1, 1),
                    _ => (position.0, position.1 + width(c)),
                };
            }
        }
    }
}
