//! What a document defines, claims and calculates, in `.calc` text. Whatever cannot be read is
//! reported here, with its reason.

mod theorem;

use rustc_hash::{FxHashMap, FxHashSet};

use super::atoms::{Atom, Shown};
use super::calculation::{Calculation, Step, conjunction, given};
use super::definitions::Definitions;
use super::document::{Block, Document};
use super::formula::{self, Names, Unreadable};
use super::layout::{self, Chain};
use super::sources::Sources;
use super::text::Text;
use crate::check::Options;
use crate::kernel::Sort;
use crate::report::{Diagnostic, Severity};
use crate::syntax::ast::Span;
use crate::syntax::symbols::{DECLARATION_KEYWORDS, EXERCISE};
use theorem::Statement;

const DIRECTIVES: &str = "write `macro`, `definition`, `import`, `assume`, `skip`, `theorem`, `lemma` or `axiom`";

/// A formula that the document asserts.
pub struct Claim {
    /// Its name in `.calc`, and the one that the document prints.
    pub name: String,
    pub printed: String,
    pub label: Option<String>,
    /// Whether a counterexample is an error. It is not where unread words may hold a condition.
    pub is_binding: bool,
    /// What stands before and after the name, if a comment declares it.
    pub heading: Option<(String, String)>,
    pub statement: Text,
    pub span: Span,
    /// The labels that the text before it refers to.
    pub mentions: Vec<String>,
}

pub enum Unit<H = Text> {
    /// `.calc` text from a comment.
    Declaration(Text),
    /// An exercise that is answered with a counterexample.
    Refutation(Text),
    /// By its position among the claims.
    Claim(usize),
    Calculation(Calculation<H>),
    /// A claim, with the calculations and the closing hint of the `proof` that follows it.
    Proof(usize, Vec<Calculation<H>>, Option<(H, Span)>),
}

/// Places in the document that bear on what a diagnostic says.
#[derive(Default)]
pub struct Places {
    /// Each `?` that is in math mode.
    pub holes_in_math: Vec<Span>,
    /// The connectives in proofs of statements whose words were not read.
    pub steps_under_words: Vec<Span>,
}

pub struct Outline {
    pub places: Places,
    pub definitions: Definitions,
    pub claims: Vec<Claim>,
    pub units: Vec<Unit>,
    /// What a hint calls the thing with each label.
    pub references: FxHashMap<String, String>,
    /// How many formulas are displayed without a label, and so assert nothing.
    pub unlabelled: usize,
}

impl Names for Outline {
    fn parameters(&self, name: &str) -> Option<usize> {
        self.definitions.parameters(name)
    }

    fn reference(&self, label: &str) -> Option<&str> {
        self.references.get(label).map(String::as_str)
    }
}

/// What comments say about the next display.
#[derive(Default)]
struct Instructions {
    skip: bool,
    define: bool,
    heading: Option<(String, Span)>,
    assumptions: Vec<Text>,
}

struct Reader<'r> {
    document: &'r Document,
    sources: &'r Sources<'r>,
    diagnostics: &'r mut Vec<Diagnostic>,
    outline: Outline,
    units: Vec<Unit<Vec<Atom>>>,
    names: FxHashSet<String>,
    instructions: Instructions,
    mentions: Vec<String>,
    statement: Option<Statement<'r>>,
    /// The unit of the claim that a `proof` would be of, if one came now.
    subject: Option<usize>,
    /// Whether the latest theorem, until its proof ends, has words that were not read.
    is_under_words: bool,
}

fn first_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    (word, rest.trim_start())
}

/// Whether a comment is a heading such as `lemma (3) "a phrase"`, with no statement of its own.
fn is_heading(text: &str) -> bool {
    !text.split('"').step_by(2).any(|outside| outside.contains(':'))
}

pub fn read(document: &Document, sources: &Sources, options: &Options, diagnostics: &mut Vec<Diagnostic>) -> Outline {
    let definitions = Definitions::new(sources.path());
    let outline = Outline {
        places: Places::default(),
        definitions,
        claims: Vec::new(),
        units: Vec::new(),
        references: FxHashMap::default(),
        unlabelled: 0,
    };
    let (units, names, instructions, mentions) = Default::default();
    let mut reader = Reader {
        document,
        sources,
        diagnostics,
        outline,
        units,
        names,
        instructions,
        mentions,
        statement: None,
        subject: None,
        is_under_words: false,
    };
    let displays = reader.definitions(options);
    reader.blocks(displays);
    reader.finish()
}

impl Reader<'_> {
    fn unreadable(&mut self, severity: Severity, Unreadable { reason, span }: Unreadable) {
        let what = if severity == Severity::Error { "calculation" } else { "display" };
        let message = format!("cannot read this {what}: {reason}");
        let mut diagnostic = Diagnostic::new(severity, "unreadable", message, span);
        let written = self.sources.text(span);
        let command = written.strip_prefix('\\').and_then(|rest| rest.split(|c: char| !c.is_ascii_alphabetic()).next());
        if let Some(command) = command.filter(|&command| {
            !command.is_empty()
                && command != "begin"
                && (reason.contains('\\') || super::symbols::character(command).is_none_or(|c| "⊂⊃".contains(c)))
        }) {
            diagnostic = diagnostic.note(format!(
                "say what it means with a comment, `% relcalc: macro \\{command} = …`, or with `--macro '\\{command} = …'`"
            ));
        }
        self.diagnostics.push(diagnostic.note("`% relcalc: skip` before a display leaves it out"));
    }

    /// Reads the definitions, which hold throughout. Gives what else is in each display.
    fn definitions(&mut self, options: &Options) -> Vec<Vec<Chain>> {
        let mut displays = Vec::new();
        for block in &self.document.blocks {
            match block {
                Block::Directive(text, span) => match first_word(text.trim_end()) {
                    ("skip", _) => self.instructions.skip = true,
                    ("definition", "") => self.instructions.define = true,
                    ("definition" | "import", _) => {
                        self.outline.definitions.declare(Text::copied(text, span.start), options);
                    }
                    _ => {}
                },
                Block::Display(atoms) => {
                    let Instructions { skip, define, .. } = std::mem::take(&mut self.instructions);
                    let chains = layout::chains(if skip { &[] } else { atoms }).unwrap_or_else(|fault| {
                        let is_calculation = super::rows::looks_like_calculation(atoms)
                            || super::rows::unread_connective(atoms).is_some_and(|sign| sign.span == fault.span);
                        self.unreadable(if is_calculation { Severity::Error } else { Severity::Warning }, fault);
                        Vec::new()
                    });
                    displays.push(chains.into_iter().filter(|chain| !self.define(chain, define)).collect());
                    let holes = atoms.iter().filter(|atom| atom.shown == Shown::Math('?'));
                    self.outline.places.holes_in_math.extend(holes.map(|atom| atom.span));
                }
                Block::EndOfTheorem => self.instructions.skip = false,
                _ => {}
            }
        }
        displays
    }

    /// Whether `chain` is a definition, readable or not.
    fn define(&mut self, chain: &Chain, is_announced: bool) -> bool {
        match chain.steps.is_empty().then(|| self.outline.definitions.display(&chain.first, is_announced)).flatten() {
            None => return false,
            Some(Err(fault)) => self.unreadable(if is_announced { Severity::Error } else { Severity::Warning }, fault),
            Some(Ok(name)) => {
                let cited = chain.labels.iter().map(|(label, ..)| (label.clone(), format!("definition of {name}")));
                self.outline.references.extend(cited);
            }
        }
        true
    }

    fn blocks(&mut self, displays: Vec<Vec<Chain>>) {
        let (mut displays, mut proofs, mut closing) = (displays.into_iter(), Vec::new(), None);
        for block in &self.document.blocks {
            match block {
                Block::Directive(text, span) => self.directive(text, *span),
                Block::Display(..) => {
                    let mut instructions = std::mem::take(&mut self.instructions);
                    let chains = displays.next().unwrap_or_default();
                    if let Some(statement) = &mut self.statement {
                        statement.is_left_out |= chains.is_empty();
                    }
                    for chain in chains {
                        let is_proof = !proofs.is_empty() && self.is_under_words;
                        let steps = chain.steps.iter().filter(|_| is_proof).map(|step| step.span);
                        self.outline.places.steps_under_words.extend(steps);
                        self.chain(chain, &mut instructions);
                    }
                    self.mentions.clear();
                    self.unused(instructions.heading);
                }
                Block::Mention(label) => self.mentions.push(label.clone()),
                Block::Theorem { label, pieces, span } => self.begin_theorem(label.as_ref(), pieces, *span),
                Block::Counterexample(relations, span) => self.counterexample(relations, *span),
                Block::EndOfTheorem => self.theorem(),
                Block::Proof => proofs.push(self.subject.take().filter(|unit| unit + 1 == self.units.len())),
                Block::ClosingHint(hint, span) => closing = Some((hint.clone(), *span)),
                Block::EndOfProof => {
                    if let Some(subject) = proofs.pop().flatten() {
                        self.proof(subject, closing.take());
                    }
                    closing = None;
                    self.is_under_words &= !proofs.is_empty();
                }
            }
        }
        let heading = self.instructions.heading.take();
        self.unused(heading);
    }

    fn unused(&mut self, heading: Option<(String, Span)>) {
        let message = "no formula that can be read is displayed after this heading";
        self.diagnostics.extend(heading.map(|(_, span)| Diagnostic::error("directive", message, span)));
    }

    fn directive(&mut self, text: &str, span: Span) {
        match first_word(text.trim_end()) {
            ("skip", _) => self.instructions.skip = true,
            ("definition" | "import", _) => {}
            ("macro", mapping) if !mapping.is_empty() => {}
            ("assume", formula) => {
                let formula = Text::copied(formula, span.start + text.trim_end().len() - formula.len());
                match self.outline.definitions.sort(&formula) {
                    Ok(Sort::Formula) => self.instructions.assumptions.push(formula),
                    Ok(_) => self.diagnostics.push(Diagnostic::error(
                        "directive",
                        "an assumption is a formula, and this is a relation",
                        span,
                    )),
                    Err(fault) => self.diagnostics.push(Diagnostic::error("directive", fault.reason, fault.span)),
                }
            }
            (keyword, rest) if (DECLARATION_KEYWORDS.contains(&keyword) || keyword == EXERCISE) && !rest.is_empty() => {
                if is_heading(text) {
                    let earlier = self.instructions.heading.replace((text.trim_end().to_owned(), span));
                    self.unused(earlier);
                } else {
                    self.units.push(Unit::Declaration(Text::copied(text, span.start)));
                }
            }
            _ => self.diagnostics.push(
                Diagnostic::error("directive", "this comment asks for nothing that is known", span).note(DIRECTIVES),
            ),
        }
    }

    fn line(&self, atoms: &[Atom], near: Span) -> Result<(Text, Sort), Unreadable> {
        let text = formula::formula(atoms, &self.outline)?;
        if text.is_empty() {
            return Err(Unreadable { reason: "a line is missing beside this connective".into(), span: near });
        }
        let sort = self.outline.definitions.sort(&text)?;
        Ok((text, sort))
    }

    fn chain(&mut self, chain: Chain, instructions: &mut Instructions) {
        let Some(near) = chain.steps.first().map(|step| step.span) else { return self.formula(&chain, instructions) };
        let has_hints = chain.steps.iter().any(|step| !step.hint.is_empty());
        let read = self.line(&chain.first, near).and_then(|(first, sort)| {
            let step = |layout::Step { connective, span, hint, line }| {
                Ok(Step { connective, span, hint, line: self.line(&line, span)?.0 })
            };
            let steps = chain.steps.into_iter().map(step).collect::<Result<_, _>>()?;
            Ok(Calculation { first, sort, steps, assumptions: instructions.assumptions.clone() })
        });
        let calculation = match read {
            Ok(calculation) => calculation,
            Err(fault) => return self.unreadable(if has_hints { Severity::Error } else { Severity::Warning }, fault),
        };
        // A label is on what has been shown up to its row; on the first, it is on the goal.
        let shown = |steps: usize| match (steps, calculation.sort) {
            (0, Sort::Formula) if calculation.steps.last().is_some_and(|step| step.line.as_str() == "true") => {
                Some(calculation.first.clone())
            }
            (0, _) => calculation.result(calculation.steps.len()),
            _ => calculation.result(steps),
        };
        let labelled: Vec<_> = chain.labels.iter().map(|(label, span, steps)| (label, *span, shown(*steps))).collect();
        self.units.push(Unit::Calculation(calculation));
        for (label, span, statement) in labelled {
            match statement {
                Some(statement) => self.claim(&statement, span, Some(label), instructions),
                None => self.unreadable(
                    Severity::Warning,
                    Unreadable { reason: "the steps up to this label point both ways".into(), span },
                ),
            }
        }
    }

    fn formula(&mut self, chain: &Chain, instructions: &mut Instructions) {
        let label = chain.labels.first().map(|(label, ..)| label);
        let is_asserted = label.is_some() || instructions.heading.is_some();
        let near = chain.first[0].span;
        let several = || {
            let conjunct =
                |atoms| self.line(atoms, near).ok().filter(|(_, sort)| *sort == Sort::Formula).map(|(text, _)| text);
            let conjuncts: Option<Vec<_>> = layout::side_by_side(&chain.first).into_iter().map(conjunct).collect();
            Some((conjunction(&conjuncts?)?, Sort::Formula))
        };
        match self.line(&chain.first, near).or_else(|fault| several().ok_or(fault)) {
            Err(fault) => self.unreadable(Severity::Warning, fault),
            Ok((text, Sort::Formula)) if is_asserted => {
                self.claim(&text, text.origin(text.whole()), label, instructions);
                let name = self.outline.claims.last().map(|claim| claim.name.clone()).unwrap_or_default();
                self.outline.references.extend(chain.labels.iter().map(|(label, ..)| (label.clone(), name.clone())));
            }
            Ok((text, _)) if is_asserted => {
                let reason = "it is a relation, and so states nothing".into();
                self.unreadable(Severity::Warning, Unreadable { reason, span: text.origin(text.whole()) });
            }
            Ok((text, sort)) => {
                self.outline.unlabelled += 1;
                if let Some(statement) = self.statement.as_mut().filter(|_| sort == Sort::Formula) {
                    statement.unlabelled.push(given(&text, &instructions.assumptions));
                }
            }
        }
    }

    /// A name that no other claim has: the printed number if a hint can cite that.
    fn name(&mut self, number: Option<&String>, label: &str) -> String {
        let is_citable = |number: &&String| {
            number.starts_with(|c: char| c.is_ascii_digit())
                && number.chars().all(|c| c.is_ascii_alphanumeric() || ".'".contains(c))
        };
        let words: Vec<_> = label.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
        let stem = if words.len() > 1 { words.join("-") } else { format!("eq-{}", words.first().unwrap_or(&"0")) };
        let numbered = (2..).map(|k| format!("{stem}-{k}"));
        let mut wishes = number
            .filter(is_citable)
            .map(|number| format!("({number})"))
            .into_iter()
            .chain([stem.clone()])
            .chain(numbered);
        wishes.find(|name| self.names.insert(name.clone())).unwrap_or_default()
    }

    fn claim(&mut self, formula: &Text, span: Span, label: Option<&String>, instructions: &mut Instructions) {
        let number = label.and_then(|label| self.document.numbers.get(label));
        let (name, printed, heading) = if let Some((heading, _)) = instructions.heading.take() {
            let (named, phrases) = heading.split_at(heading.find('"').unwrap_or(heading.len()));
            let (silent, named) =
                named.strip_prefix("silent ").map_or(("", named), |rest| ("silent ", rest.trim_start()));
            let (keyword, name) = first_word(named.trim_end());
            self.names.insert(name.to_owned());
            self.subject = Some(self.units.len());
            (
                name.to_owned(),
                name.to_owned(),
                Some((format!("{silent}{keyword}"), format!(" {phrases}").trim_end().to_owned())),
            )
        } else {
            let label = label.map_or("", String::as_str);
            (self.name(number, label), number.map_or_else(|| label.to_owned(), |number| format!("({number})")), None)
        };
        self.outline.references.extend(label.map(|label| (label.clone(), name.clone())));
        let (statement, mentions) = (given(formula, &instructions.assumptions), self.mentions.clone());
        self.units.push(Unit::Claim(self.outline.claims.len()));
        self.outline.claims.push(Claim {
            name,
            printed,
            label: label.cloned(),
            is_binding: true,
            heading,
            statement,
            span,
            mentions,
        });
    }

    /// Joins the claim in the unit `subject` to the calculations since, if there is nothing else.
    fn proof(&mut self, subject: usize, closing: Option<(Vec<Atom>, Span)>) {
        let Some([Unit::Claim(claim), rest @ ..]) = self.units.get(subject..) else { return };
        if rest.iter().all(|unit| matches!(unit, Unit::Calculation(_))) && (closing.is_some() || !rest.is_empty()) {
            let claim = *claim;
            let calculations = self
                .units
                .drain(subject..)
                .filter_map(|unit| if let Unit::Calculation(c) = unit { Some(c) } else { None });
            let proof = Unit::Proof(claim, calculations.collect(), closing);
            self.units.push(proof);
        }
    }

    fn finish(mut self) -> Outline {
        let mut undefined = Vec::new();
        let mut hint = |atoms: &[Atom]| formula::hint(atoms, &self.outline, &mut undefined);
        let units = self.units.into_iter().map(|unit| match unit {
            Unit::Declaration(text) => Unit::Declaration(text),
            Unit::Refutation(text) => Unit::Refutation(text),
            Unit::Claim(claim) => Unit::Claim(claim),
            Unit::Calculation(calculation) => Unit::Calculation(calculation.with_hints(&mut hint)),
            Unit::Proof(claim, calculations, closing) => {
                let calculations =
                    calculations.into_iter().map(|calculation| calculation.with_hints(&mut hint)).collect();
                Unit::Proof(claim, calculations, closing.map(|(atoms, span)| (hint(&atoms), span)))
            }
        });
        self.outline.units = units.collect();
        for (label, span) in undefined {
            let why =
                if self.document.labels.contains(&label) { "is on no formula that was read" } else { "is not defined" };
            self.diagnostics.push(Diagnostic::warning(
                "reference",
                format!("the label `{label}` {why}, so this cites nothing"),
                span,
            ));
        }
        self.outline
    }
}
