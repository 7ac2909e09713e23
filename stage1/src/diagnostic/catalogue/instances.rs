//! Rules with parameters, and their uses.

use xebnf_util::prose::counted;

use crate::base::source::Span;
use crate::diagnostic::{Code, Fault};
use crate::grammar::Instance;

/// `parameters` is none for a name that is no rule with parameters.
pub(crate) fn wrong_arguments(
    name: &str,
    given: usize,
    span: Span,
    parameters: Option<(usize, Span)>,
) -> Fault {
    let Some((count, defined)) = parameters else {
        let help =
            format!("give the rule parameters, as in `{name}<item> : … ;`, or drop the arguments");
        return Fault::new(
            Code::UndefinedName,
            format!("there is no rule `{name}` with parameters"),
            span,
            help,
        );
    };
    let message = format!("`{name}` takes {}, and is given {given}", counted(count, "argument"));
    let help =
        format!("write one for each parameter, as in `{name}<{}>`", vec!["…"; count].join(", "));
    Fault::new(Code::UndefinedName, message, span, help).also(defined, "defined here")
}

pub(crate) fn not_a_symbol(parameter: &str, span: Span, argument: Span) -> Fault {
    let message = format!("the parameter `{parameter}` stands where only a name or a literal can");
    Fault::new(Code::Syntax, message, span, "give it a single token")
        .also(argument, "it is given this")
}

pub(crate) fn endless(name: &str, span: Span, limit: &str) -> Fault {
    let help = "a rule that uses itself with a larger argument has instances without end: pass its parameters on as they are";
    Fault::new(
        Code::Limit,
        format!("the instances of `{name}` pass the limit of {limit}"),
        span,
        help,
    )
}

/// Makes each fault that lies in an instance point at its use too.
pub(crate) fn add_uses(faults: &mut [Fault], instances: &[Instance]) {
    for fault in faults {
        let mut numbers: Vec<_> =
            fault.places.iter_mut().map(|place| std::mem::take(&mut place.0.instance)).collect();
        numbers.dedup();
        for Instance { title, used, .. } in
            numbers.into_iter().filter_map(|number| instances.get(number.checked_sub(1)? as usize))
        {
            let place =
                (Span { instance: 0, ..*used }, format!("in the instance `{}`", shortened(title)));
            if !fault.places.contains(&place) {
                fault.places.push(place);
            }
        }
    }
}

fn shortened(title: &str) -> String {
    title.char_indices().nth(60).map_or(title.into(), |(end, _)| format!("{}…", &title[..end]))
}
