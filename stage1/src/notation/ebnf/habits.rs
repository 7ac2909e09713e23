//! Knows a syntax error that comes from the notation of another tool, and says how ours has it.

use super::mistakes::Word;

pub(super) const COUNT: &str =
    "a count is written `a<3>`, `a<2,6>` or `a<2,>`, and an instance `list<a, b>`";

/// `before` are the words from the start of the rule or declaration, and `rest` those from the error.
pub(super) fn help(before: &[Word<'_>], rest: &[Word<'_>]) -> Option<&'static str> {
    let (previous, found) = (before.last()?, rest.first()?);
    let in_rule = !before[0].text.starts_with('%');
    Some(match (previous.text, found.text.chars().next()?) {
        _ if in_rule && is_class(before, rest) => {
            "`[ … ]` is an option; a class of characters is a token: `%token NAME /[a-z]+/ ;`"
        }
        ("{", '0'..='9' | ',') if in_rule => COUNT,
        ("%skip", '/' | '"' | '\'') => "a name comes before the pattern: `%skip NAME /…/ ;`",
        ("%token", '/') => "a name comes before the pattern: `%token NAME /…/ ;`",
        ("%fragment", '/' | '"' | '\'') => {
            "a name comes before the pattern: `%fragment name /…/ ;`"
        }
        (regex, _) if regex.starts_with('/') && previous.span.end == found.span.start => {
            after_regex(rest)?
        }
        _ => return None,
    })
}

/// Whether the error is just inside something like `[a-z]`, `[_0-9]` or `[^x]`.
fn is_class(before: &[Word<'_>], rest: &[Word<'_>]) -> bool {
    let Some(opener) = before.iter().rposition(|word| word.text == "[") else { return false };
    let (mut end, mut inside) = (before[opener].span.end, String::new());
    for word in before[opener + 1..].iter().chain(rest.iter().take(3)) {
        if word.span.start != end || word.text == "]" {
            break;
        }
        end = word.span.end;
        inside += word.text;
    }
    let is_range = inside.trim_start_matches('_').chars().nth(1) == Some('-');
    end > rest[0].span.start
        && !inside.starts_with(['"', '\''])
        && (is_range || inside.starts_with(['^', '\\']))
}

/// `rest` touches the slash that ended a regex.
fn after_regex(rest: &[Word<'_>]) -> Option<&'static str> {
    let mut line = rest[1..].iter().take_while(|word| !word.begins_line && word.text != ";");
    if line.any(|word| word.text.starts_with('/')) {
        return Some(r"a `/` ends the regex; write `\/` to match one");
    }
    let are_flags = rest[0].text.chars().all(|c| "gimsux".contains(c));
    are_flags.then_some("flags stand inside the regex, as in `/(?i)select/`")
}
