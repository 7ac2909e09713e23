//! Numbers and lists, as the messages of the runtime and of the compiler write them.

use alloc::string::{String, ToString};

/// `number` with its thousands set apart.
pub fn in_thousands(number: u64) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", in_thousands(number / 1000), number % 1000),
    }
}

/// As in `a, b or c`.
pub fn listed(items: &[String], joint: &str) -> String {
    match items {
        [others @ .., last] if !others.is_empty() => {
            format!("{} {joint} {last}", others.join(", "))
        }
        _ => items.concat(),
    }
}

/// As in `1 file` and `2 files`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
