//! Brings contenders and inputs together, and checks that they agree before anything is measured.

use anyhow::{Result, bail, ensure};
use peers::{Contender, Work};

use crate::input::{self, Input, Text};
use crate::options::{Options, Suite};
use crate::{Language, Ours, generate};

pub(crate) struct Race {
    pub suite: Suite,
    pub language: Language,
    pub ours: Vec<Contender>,
    /// The first is always there: it shields the others from deep nesting.
    pub peers: Vec<Contender>,
    pub inputs: Vec<Input>,
}

impl Race {
    /// The races of a suite that compares contenders, one a language.
    pub fn of(suite: Suite, ours: &dyn Ours, options: &Options) -> Result<Vec<Self>> {
        let race = |&language| Self::new(suite, language, ours, options);
        let mut races = Self::languages(suite).iter().map(race).collect::<Result<Vec<_>>>()?;
        races.retain(|race| !race.inputs.is_empty());
        Ok(races)
    }

    pub fn languages(suite: Suite) -> &'static [Language] {
        match suite {
            Suite::Json | Suite::Small => &[Language::Json],
            Suite::Arithmetic => &[Language::Arithmetic],
            Suite::Lua => &[Language::Lua],
            Suite::Python => &[Language::Python],
            Suite::Scan => &[Language::Json, Language::Arithmetic, Language::Lua],
            Suite::General => &[Language::Java, Language::JavaScript, Language::Go],
            Suite::Heap => &Language::GENERATED,
            _ => &[],
        }
    }

    pub fn new(
        suite: Suite,
        language: Language,
        ours: &dyn Ours,
        options: &Options,
    ) -> Result<Self> {
        check_names(ours, options)?;
        let (ours, mut peers) = match suite {
            Suite::Scan => (vec![ours.scanner(language)?], Vec::from_iter(language.peer_scanner())),
            _ => (options.narrow(ours.parsers(language)?), language.peers()),
        };
        let first = peers[0].name;
        peers.retain(|peer| peer.name == first || options.includes(peer.name));
        let inputs = match suite {
            Suite::Small => vec![Input::generated("100 bytes", generate::SMALL_JSON.to_owned())],
            _ => input::find_or_generate(&options.files, language)?,
        };
        Ok(Self { suite, language, ours, peers, inputs })
    }

    /// xebnf's contenders, then the peers.
    pub fn contenders(&self) -> impl Iterator<Item = &Contender> {
        self.ours.iter().chain(&self.peers)
    }

    /// Leaves out the texts that the peers don't agree on. That xebnf differs from them all is an error.
    pub fn checked(mut self) -> Result<Self> {
        for mut input in std::mem::take(&mut self.inputs) {
            for text in std::mem::take(&mut input.texts) {
                match agreed(&self.peers, &text) {
                    Ok(values) => {
                        self.check_ours(&text, values)?;
                        input.texts.push(text);
                    }
                    Err(reason) => eprintln!("left out {}: {reason}", text.origin),
                }
            }
            if input.bytes() > 0 {
                self.inputs.push(input);
            }
        }
        ensure!(!self.inputs.is_empty(), "no {} input is left to measure", self.language.name());
        Ok(self)
    }

    fn check_ours(&self, text: &Text, agreed: Option<usize>) -> Result<()> {
        for contender in &self.ours {
            let (name, origin) = (contender.name, &text.origin);
            let Some(tally) = contender.run(&text.content, Work::Walk) else {
                bail!("{name} rejects {origin}, which every peer accepts");
            };
            if let Some(values) = agreed.filter(|&values| values != tally.values) {
                bail!("{name} counts {} values in {origin}, and every peer {values}", tally.values);
            }
        }
        Ok(())
    }
}

/// The count of values that the peers agree on, if any of them counts.
fn agreed(peers: &[Contender], text: &Text) -> Result<Option<usize>> {
    let mut first = None;
    for peer in peers {
        let Some(tally) = peer.run(&text.content, Work::Walk) else {
            bail!("{} rejects it", peer.name);
        };
        if peer.walks {
            let (name, values) = *first.get_or_insert((peer.name, tally.values));
            let found = tally.values;
            ensure!(found == values, "{} counts {found} values and {name} {values}", peer.name);
        }
    }
    Ok(first.map(|(_, values)| values))
}

/// A misspelt name would otherwise drop a contender without a word.
fn check_names(ours: &dyn Ours, options: &Options) -> Result<()> {
    if options.with.is_empty() {
        return Ok(());
    }
    let mut known = Vec::new();
    for language in Language::ALL {
        let all = ours.parsers(language)?.into_iter().chain(language.peers());
        known.extend(all.chain(language.peer_scanner()).map(|contender| contender.name));
    }
    known.sort_unstable();
    known.dedup();
    match options.with.iter().find(|name| !known.contains(&name.as_str())) {
        Some(name) => bail!("no contender is called `{name}`; there are {}", known.join(", ")),
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use peers::Tally;

    use super::{Contender, Input, Language, Race, Suite};

    fn race(texts: &[&str], values: usize) -> anyhow::Result<Race> {
        let ours = vec![Contender::new("xebnf", move |_, _| Some(Tally { values, digest: 0 }))];
        let inputs = texts.iter().map(|&text| Input::generated(text, text.to_owned())).collect();
        let language = Language::Json;
        Race { suite: Suite::Json, language, ours, peers: language.peers(), inputs }.checked()
    }

    #[test]
    fn texts_that_peers_reject_or_differ_on_are_left_out() {
        let race = race(&["[1,]", "[1,2]", r#"{"a":1,"a":2}"#], 3).unwrap();
        assert_eq!(race.inputs.iter().map(|input| &input.name).collect::<Vec<_>>(), ["[1,2]"]);
    }

    #[test]
    fn a_wrong_count_of_ours_is_an_error() {
        assert_eq!(
            race(&["[1,2]"], 2).err().unwrap().to_string(),
            "xebnf counts 2 values in the generated input `[1,2]`, and every peer 3"
        );
    }
}
