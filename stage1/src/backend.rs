//! From an analysis to an image: builds the scanner, chooses an engine and builds its tables.

use xebnf::Parser;
use xebnf::image::{Engine, Image};

use crate::analysis::{Analysed, Analysis, check};
use crate::diagnostic::{Code, Fault, Severity, catalogue};
use crate::grammar::Grammar;
use crate::scanner;
use crate::tables::lr::{self, Conflicts, Lr};
use crate::tables::{self, ll};

pub struct Assembled {
    pub image: Image,
    /// How many LR states there are, before and after those that only reduce are fused.
    pub states: Option<usize>,
    pub fused_states: Option<usize>,
    pub conflicts: Option<Conflicts>,
    #[cfg(feature = "workbench")]
    pub contested: Vec<String>,
    /// Why the other engine was not chosen.
    pub ruled_out: Vec<Fault>,
}

/// An engine, and what it has to say about the grammar.
struct Choice<'g> {
    pub engine: Engine,
    /// Under `lalr` and `lr`, unless a limit was passed.
    pub lr: Option<Lr<'g>>,
    faults: Vec<Fault>,
}

/// Adds the rest of the grammar's faults to those of its analysis, and returns its image unless one
/// is an error.
pub fn assemble(
    analysis: &Analysis,
    engine: Option<Engine>,
    faults: &mut Vec<Fault>,
) -> Option<Assembled> {
    let assembled = assemble_image(analysis, engine, faults);
    catalogue::instances::add_uses(faults, &analysis.grammar.instances);
    assembled
}

/// The engine that is fixed, by `asked` or else by the grammar, and what speaks against it.
fn fixed_engine(
    grammar: &Grammar,
    asked: Option<Engine>,
    faults: &[Fault],
) -> (Option<Engine>, Option<Fault>) {
    let needs_glr =
        grammar.glr_if_needed && faults.iter().any(|fault| fault.code == Code::CyclicRule);
    match (asked.or(grammar.engine), grammar.splits.first(), grammar.guards().next()) {
        (None | Some(Engine::Glr), Some(_), _) => (Some(Engine::Glr), None),
        (Some(engine), Some(&(_, span)), _) => {
            (Some(Engine::Glr), Some(catalogue::tables::split_under(engine, span)))
        }
        // No author has written the guards of a specification, and `ll` runs it without them.
        (Some(Engine::Ll), _, Some((_, span))) if !grammar.is_spelt => {
            (None, Some(catalogue::tables::guard_under_ll(span)))
        }
        (engine, ..) => (engine.or(needs_glr.then_some(Engine::Glr)), None),
    }
}

fn assemble_image(
    analysis: &Analysis,
    engine: Option<Engine>,
    faults: &mut Vec<Fault>,
) -> Option<Assembled> {
    let Analysis { grammar, lexicon, sets, shortest, .. } = analysis;
    let (engine, refusal) = fixed_engine(grammar, engine, faults);
    faults.extend(refusal);
    for cycle in faults.iter_mut().filter(|fault| fault.code == Code::CyclicRule) {
        cycle.severity = severity_of_cycles(engine).unwrap_or(cycle.severity);
    }
    let is_allowed = (engine == Some(Engine::Glr)
        || engine != Some(Engine::Ll) && grammar.is_like_yacc())
        && grammar.allows(Code::CyclicRule, &[]);
    faults.retain(|fault| fault.code != Code::CyclicRule || !is_allowed);
    let suits_lr = suits_lr(faults);
    let scanner = scanner::build(grammar, lexicon, faults);
    if let Some(scanner) = scanner.as_ref().filter(|_| !has_error(faults)) {
        faults.extend(scanner::traps::find(grammar, sets, lexicon, scanner));
    }
    if !suits_lr && engine != Some(Engine::Ll) {
        return None;
    }

    let (analysed, fixed) = (analysis.parts(), engine);
    let (Choice { engine, lr, faults: conflicts }, ruled_out) = choose(analysed, fixed);
    if let Err(cancelled) = tables::LimitExceeded::if_cancelled(grammar) {
        faults.push(catalogue::tables::excess(grammar, cancelled));
        return None;
    }
    let suggests_glr = grammar.glr_if_needed && fixed.is_none();
    faults.extend(conflicts.into_iter().map(|fault| {
        match suggests_glr && fault.code.is_conflict() {
            true => catalogue::tables::or_glr(fault),
            false => fault,
        }
    }));
    faults.extend(tables::label_clashes::find(analysed, engine == Engine::Glr));
    let conflicts = lr.as_ref().map(Lr::conflicts);
    if let Some(Conflicts { shift_reduce, reduce_reduce }) = conflicts {
        let found = [(Code::ShiftReduce, shift_reduce), (Code::ReduceReduce, reduce_reduce)];
        for (code, count) in found {
            if grammar.expected.contains(&(code, count as u64)) {
                faults.retain(|fault| fault.code != code || fault.is_error());
            }
        }
    }
    // While a conflict is still reported, what it costs would only be an echo.
    if !faults.iter().any(|fault| fault.is_error() || fault.code.is_conflict()) {
        let losses = lr.as_ref().map_or_else(|| check::losses(grammar, sets, shortest), Lr::losses);
        faults.extend(losses.faults(grammar, sets));
    }
    let keywords =
        scanner.as_ref().map(|scanner| check::keywords(grammar, scanner)).unwrap_or_default();
    match &lr {
        Some(lr) => faults.extend(lr.soft_conflicts(keywords)),
        None => check::soft(grammar, sets, shortest, keywords, faults),
    }
    let scanner = scanner.filter(|_| !has_error(faults))?;
    let soft = if engine == Engine::Glr {
        scanner::rivals::soft_tokens(grammar, &scanner)
    } else {
        Vec::new()
    };
    let built = lr.as_ref().map_or_else(|| ll::build(analysed), |lr| lr.build(&soft));
    let image = built.and_then(|built| tables::image(analysed, engine, scanner, lexicon, built));
    let image =
        image.map_err(|excess| faults.push(catalogue::tables::excess(grammar, excess))).ok()?;
    if let Some(lr) =
        lr.as_ref().filter(|_| engine == Engine::Glr && !grammar.allows(Code::Ambiguous, &[]))
    {
        faults.extend(
            Parser::from_image(image.clone()).iter().flat_map(|parser| lr.ambiguities(parser)),
        );
    }
    let (states, fused_states) = lr.as_ref().map(Lr::state_counts).unzip();
    Some(Assembled {
        image,
        states,
        fused_states,
        conflicts,
        #[cfg(feature = "workbench")]
        contested: lr.as_ref().map(Lr::contested).unwrap_or_default(),
        ruled_out,
    })
}

/// The usual choice, unless that would refuse a grammar of another notation or some of its texts.
/// Conflicts are then still settled as they would have been, if that leaves no error.
fn choose(analysed: Analysed<'_>, fixed: Option<Engine>) -> (Choice<'_>, Vec<Fault>) {
    let (usual, grammar) = (choose_usual(analysed, fixed), analysed.grammar);
    let fails = has_error(&usual.0.faults);
    if fixed.is_some() || !grammar.glr_if_needed || !fails && grammar.respelt.is_empty() {
        return usual;
    }
    let settled = (!fails)
        .then(|| try_lr(analysed, Engine::Glr, false))
        .filter(|glr| !has_error(&glr.faults));
    let reasons = usual.0.faults.into_iter().filter(Fault::is_error);
    let reasons = reasons
        .chain(grammar.respelt.first().map(|&token| catalogue::tables::respelt(&grammar[token])));
    (settled.unwrap_or_else(|| try_lr(analysed, Engine::Glr, true)), reasons.collect())
}

/// Unless one is fixed: `ll` with no conflict at all, `lr` with no error, `ll` with no error and no
/// need of precedence, and else `lr` with its errors. The second part is what ruled the other out.
fn choose_usual(analysed: Analysed<'_>, fixed: Option<Engine>) -> (Choice<'_>, Vec<Fault>) {
    if let Some(engine) = fixed.filter(|&engine| engine != Engine::Ll) {
        return (try_lr(analysed, engine, true), Vec::new());
    }
    if let Some((_, span)) = analysed.grammar.guards().next().filter(|_| fixed.is_none()) {
        return (
            try_lr(analysed, Engine::Lr, false),
            vec![catalogue::tables::guard_under_ll(span)],
        );
    }
    let report = check::ll(analysed.grammar, analysed.sets, analysed.shortest);
    let ll = Choice { engine: Engine::Ll, lr: None, faults: report.faults };
    if fixed.is_some() || !report.has_conflict {
        return (ll, Vec::new());
    }
    let lr = try_lr(analysed, Engine::Lr, false);
    if has_error(&lr.faults)
        && !has_error(&ll.faults)
        && !lr.lr.as_ref().is_some_and(Lr::needs_precedence)
    {
        (ll, lr.faults.into_iter().filter(Fault::is_error).collect())
    } else {
        (lr, ll.faults.into_iter().chain(report.settled).collect())
    }
}

fn try_lr(analysed: Analysed<'_>, engine: Engine, is_fixed: bool) -> Choice<'_> {
    match lr::analyse(analysed, engine, is_fixed) {
        Ok(lr) => Choice { engine, faults: lr.faults(), lr: Some(lr) },
        Err(excess) => Choice {
            engine,
            lr: None,
            faults: vec![catalogue::tables::excess(analysed.grammar, excess)],
        },
    }
}

/// `glr` leaves out the trees that go round, and `ll` would never come back. The others depend on the notation.
fn severity_of_cycles(engine: Option<Engine>) -> Option<Severity> {
    match engine {
        Some(Engine::Ll) => Some(Severity::Error),
        Some(Engine::Glr) => Some(Severity::Warning),
        _ => None,
    }
}

fn has_error(faults: &[Fault]) -> bool {
    faults.iter().any(Fault::is_error)
}

/// Whether the faults of the rules leave a grammar that an LR automaton can be built for.
fn suits_lr(faults: &[Fault]) -> bool {
    !faults.iter().any(|fault| {
        fault.is_error() && matches!(fault.code, Code::EndlessRule | Code::CyclicRule | Code::Limit)
    })
}

/// The engine that compiling would use, whatever its conflicts, and LR's automaton if it is one of
/// those. Nothing if the `faults` of the analysis, or a limit, leave no engine.
#[cfg(feature = "workbench")]
pub fn automaton<'g>(
    analysis: &'g Analysis,
    engine: Option<Engine>,
    faults: &[Fault],
) -> Option<(Engine, Option<Lr<'g>>)> {
    let engine = fixed_engine(&analysis.grammar, engine, faults).0;
    let is_harmless =
        |fault: &&Fault| fault.code == Code::CyclicRule && engine == Some(Engine::Glr);
    suits_lr(&Vec::from_iter(faults.iter().filter(|fault| !is_harmless(fault)).cloned()))
        .then_some(())?;
    let Choice { engine, lr, .. } = choose(analysis.parts(), engine).0;
    (lr.is_some() || engine == Engine::Ll).then_some((engine, lr))
}
