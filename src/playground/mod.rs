//! What the playground in `web/` asks of the checker: a request in JSON, and an answer in JSON.
//!
//! `web/src/protocol.ts` has the same types. They are no part of the public interface, as the page
//! and the module are always built together. Offsets count UTF-16 units, as a browser does.

mod course;
#[cfg(feature = "playground")]
mod exports;
mod feedback;
mod offsets;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::check::{self, Checked, Memo, Options, explain};
use crate::syntax::ast::Span;
use crate::syntax::symbols::{self, SPELLINGS};
use crate::syntax::{self, Lines, Notation};
use crate::theory::{Defined, Entry, Module, Source, Theory};
use offsets::Offsets;

/// For how many checks a result is kept unused, so that undoing an edit costs nothing.
const MEMO_LIFETIME: u32 = 30;

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Request {
    Catalogue,
    Check { work: Work },
    Search { work: Work, query: String },
    Expand { work: Work, at: usize },
    Format { text: String, ascii: bool },
    Decode { bytes: Vec<u8> },
}

/// The text in the editor.
#[derive(Deserialize)]
struct Work {
    text: String,
    /// The exercise of the course that it answers.
    exercise: Option<String>,
}

/// A law or a definition, as a list shows it.
#[derive(Serialize)]
struct Fact {
    name: String,
    statement: String,
    phrases: Vec<String>,
    tags: Vec<&'static str>,
}

/// Answers requests, and remembers what it has checked.
#[derive(Default)]
pub struct Session {
    memo: Memo,
}

impl Session {
    /// `{"value": …}`, or `{"error": "…"}` with a message for the user.
    pub fn respond(&self, request: &[u8]) -> String {
        let request = serde_json::from_slice(request).map_err(|error| format!("unreadable request: {error}"));
        match request.and_then(|request| self.answer(request)) {
            Ok(value) => json!({ "value": value }),
            Err(error) => json!({ "error": error }),
        }
        .to_string()
    }

    fn answer(&self, request: Request) -> Result<Value, String> {
        match request {
            Request::Catalogue => Ok(catalogue()),
            Request::Check { work } => {
                self.memo.sweep(MEMO_LIFETIME);
                Ok(json!(feedback::of(&self.check(&work)?, work.exercise.as_deref())))
            }
            Request::Search { work, query } => Ok(json!(search(&work.read()?.0, &query)?)),
            Request::Expand { work, at } => self.expand(&work, at),
            Request::Format { text, ascii } => format(&text, ascii).map(Value::from),
            Request::Decode { bytes } => syntax::decode(&bytes).map(Value::from).map_err(|error| error.message),
        }
    }

    fn options(&self) -> Options<'_> {
        Options { detailed: true, memo: Some(&self.memo), ..Options::default() }
    }

    fn check(&self, work: &Work) -> Result<Checked, String> {
        let (theory, module) = work.read()?;
        let report = check::module(&theory, &module, &self.options());
        Ok(Checked { theory, module, report, imports: Vec::new() })
    }

    /// The edit that turns a step into steps of one law each.
    fn expand(&self, work: &Work, at: usize) -> Result<Value, String> {
        let (text, offsets) = (&work.text, Offsets::new(&work.text));
        let expansion = explain::expand(&self.check(work)?, &self.options(), offsets.byte(at))
            .map_err(|error| error.to_string())?;
        let before = text[..expansion.span.start].rsplit('\n').next().unwrap_or_default();
        let margin = &before[..before.len() - before.trim_start().len()];
        let steps = expansion.replacement(notation(text), margin).ok_or(if expansion.fits_in_place {
            "this step uses one law already"
        } else {
            "this step needs a lemma of its own to be spelt out, which `relcalc explain` writes"
        })?;
        Ok(json!(offsets.edit("Expand", expansion.span, &steps)))
    }
}

impl Work {
    /// Reads the statements, after whatever the course gives for the exercise.
    fn read(&self) -> Result<(Theory, Module), String> {
        let mut theory = self.exercise.as_deref().map_or_else(|| Ok(Theory::new()), course::given_for)?;
        let module = Module::read(Source::new("proof.calc", &self.text), &mut theory, &mut |path, _| {
            let error = crate::report::Diagnostic::error("import", "the playground cannot import files", path.span);
            Some(error.note("paste the file's text in here; the law library needs no import"))
        });
        Ok((theory, module))
    }
}

impl Fact {
    fn law(entry: &Entry) -> Self {
        let tags = [
            (entry.is_axiom, "axiom"),
            (entry.is_silent, "silent"),
            (entry.exercise.is_some(), "exercise"),
            (entry.exercise.is_none() && !entry.in_library(), "yours"),
        ];
        Self {
            name: entry.name().to_string(),
            statement: entry.origin.text(),
            phrases: entry.phrases.iter().map(ToString::to_string).collect(),
            tags: tags.into_iter().filter_map(|(applies, tag)| applies.then_some(tag)).collect(),
        }
    }

    fn definition(defined: &Defined) -> Self {
        let statement = defined.origin.text().trim_start_matches("definition").trim_start().to_owned();
        Self { name: defined.definition.name().to_string(), statement, phrases: Vec::new(), tags: vec!["definition"] }
    }
}

fn notation(text: &str) -> Notation {
    if text.is_ascii() { Notation::Ascii } else { Notation::Unicode }
}

/// All that the page needs to know once.
fn catalogue() -> Value {
    let spellings = SPELLINGS.iter().map(|s| json!({ "name": s.name, "unicode": s.unicode, "ascii": s.ascii }));
    let keywords = [symbols::DECLARATION_KEYWORDS, symbols::INNER_KEYWORDS, symbols::CLAUSE_WORDS];
    json!({
        "symbols": spellings.collect::<Vec<_>>(),
        "keywords": keywords.concat().into_iter().chain([symbols::EXERCISE, "counterexample"]).collect::<Vec<_>>(),
        "library": search(&Theory::new(), "").unwrap_or_default(),
        "course": course::exercises(),
    })
}

fn search(theory: &Theory, query: &str) -> Result<Vec<Fact>, String> {
    let found = theory.scope().search(query).map_err(|error| format!("cannot read the query: {}", error.message))?;
    let laws = found.laws.into_iter().map(|entry| Fact::law(entry));
    let facts: Vec<_> = laws.chain(found.definitions.into_iter().map(Fact::definition)).collect();
    if facts.is_empty() {
        let doubts = theory.scope().doubts(query, Span::new(0, query.len()));
        let advice = doubts.first().map(|(_, remark)| format!("; {remark}")).unwrap_or_default();
        return Err(format!("no law matches{advice}"));
    }
    Ok(facts)
}

fn format(text: &str, ascii: bool) -> Result<String, String> {
    crate::format::format(text, Some(if ascii { Notation::Ascii } else { Notation::Unicode })).map_err(|errors| {
        let cause = errors.first().map(|error| {
            let (line, _) = Lines::new(text).position(error.span.start);
            format!("; line {line}: {}", error.message)
        });
        format!("the text was left as it is{}", cause.unwrap_or_default())
    })
}
