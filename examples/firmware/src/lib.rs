//! Runs the commands that a device gets over a serial line, with `alloc` and without `std`.
//!
//! The crate builds for a target such as `thumbv7em-none-eabihf` as it is. The program that links
//! it brings the allocator and the panic handler.

#![no_std]

extern crate alloc;

use alloc::string::{String, ToString};

use commands::{Command, SetLevel};
use xebnf::Token;

xebnf::include_grammar!(commands);

/// The levels of 32 pins, one a bit, after `script` has run on `pins`.
///
/// # Errors
///
/// The words to send back, if the script has a syntax error or names a pin that is not there.
pub fn run(script: &str, mut pins: u32) -> Result<u32, String> {
    let tree = commands::parse(script).into_result().map_err(|errors| errors.to_string())?;
    for command in tree.root().command() {
        match command {
            Command::Set(set) => match set.level() {
                SetLevel::High(_) => pins |= bit(set.pin())?,
                SetLevel::Low(_) => pins &= !bit(set.pin())?,
            },
            Command::Toggle(toggle) => {
                for pin in toggle.pins() {
                    pins ^= bit(pin)?;
                }
            }
        }
    }
    Ok(pins)
}

fn bit(pin: Token<'_>) -> Result<u32, String> {
    let bit = pin.text().parse().ok().and_then(|number| 1u32.checked_shl(number));
    bit.ok_or_else(|| pin.error("there is no such pin").to_string())
}

#[cfg(test)]
mod tests {
    use super::run;

    #[test]
    fn commands_change_the_pins() {
        assert_eq!(run("set 0 high; set 3 low; toggle 1, 2;", 0b1100), Ok(0b0011));
    }

    #[test]
    fn an_error_has_its_place() {
        assert_eq!(run("toggle 1, 32;", 0).unwrap_err(), "1:11: there is no such pin");
    }
}
