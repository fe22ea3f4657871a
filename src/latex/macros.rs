//! Expands the document's own macros and environments, and follows `\input`. What a macro adds
//! has the span of its call; its arguments keep their own.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::lexer::{self, Kind, LONGEST_OPTION, Token, spelling};
use super::mapping::{Macro, Mapping};
use super::sources::Sources;
use super::symbols;
use crate::report::Diagnostic;
use crate::syntax::ast::Span;

/// The most tokens that one call may give rise to, through however many macros.
const MAX_EXPANSION: usize = 100_000;
/// The most tokens that macros may read and write in a whole document.
const MAX_WORK: usize = 10_000_000;

/// Commands that are read for what they mean, however a document or its packages draw them.
const FIXED: &[&str] = &[
    "MPcomp",
    "MPrev",
    "ms",
    "setms",
    "push",
    "pop",
    "qedhint",
    "refutedby",
    "begin",
    "end",
    "label",
    "ref",
    "eqref",
    "tag",
    "text",
    "section",
    "chapter",
    "appendix",
    "[",
    "]",
    "\\",
    "{",
    "}",
];

struct Expander<'e, 's> {
    sources: &'e mut Sources<'s>,
    diagnostics: &'e mut Vec<Diagnostic>,
    /// What is yet to be read, the next token last.
    input: Vec<Token>,
    output: Vec<Token>,
    macros: FxHashMap<Rc<str>, Rc<Macro>>,
    mapped: FxHashMap<Rc<str>, Rc<Macro>>,
    /// What has been spent on the call at each place in the source.
    spent: FxHashMap<Span, usize>,
    work: usize,
}

/// The tokens of a document with no macro left in them. `mappings` override its own.
pub fn expand(
    mut tokens: Vec<Token>,
    mappings: &[Mapping],
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Token> {
    tokens.reverse();
    let (macros, mapped, spent) = Default::default();
    let mut expander =
        Expander { sources, diagnostics, input: Vec::new(), output: Vec::new(), macros, mapped, spent, work: 0 };
    let given = mappings.iter().filter_map(Mapping::definition);
    expander.mapped.extend(given.map(|(name, meaning)| (name, Rc::new(meaning))));
    expander.load(tokens);
    expander.run(0);
    expander.output
}

fn command(name: &str, span: Span) -> Token {
    Token { kind: Kind::Command(name.into()), span }
}

fn grouped(tokens: impl IntoIterator<Item = Token>, span: Span) -> impl Iterator<Item = Token> {
    [Token { kind: Kind::Open, span }].into_iter().chain(tokens).chain([Token { kind: Kind::Close, span }])
}

pub fn is_connective(token: &Token) -> bool {
    let character = if let Kind::Character(c) = token.kind { Some(c) } else { None };
    token.command().and_then(symbols::character).or(character).is_some_and(super::atoms::is_connective)
}

impl Expander<'_, '_> {
    /// Puts a file, last token first, before what is left. Its mappings hold from here on.
    fn load(&mut self, reversed: Vec<Token>) {
        for token in reversed.iter().rev() {
            let Kind::Directive(text) = &token.kind else { continue };
            match text.strip_prefix("macro ").map(str::parse::<Mapping>) {
                Some(Ok(mapping)) => {
                    if let Some((name, meaning)) = mapping.definition() {
                        self.mapped.entry(name).or_insert_with(|| Rc::new(meaning));
                    }
                }
                Some(Err(usage)) => self.diagnostics.push(Diagnostic::error("directive", usage, token.span)),
                None => {}
            }
        }
        self.input.extend(reversed);
    }

    /// Expands until only `floor` tokens are left.
    fn run(&mut self, floor: usize) {
        while self.input.len() > floor && self.work <= MAX_WORK {
            let Some(token) = self.input.pop() else { return };
            let Kind::Command(name) = token.kind.clone() else {
                self.output.push(token);
                continue;
            };
            let span = token.span;
            if let Some(meaning) = self.mapped.get(&name).cloned() {
                self.call(&name, &meaning, span);
            } else if let Some(meaning) = self.macros.get(&name).cloned() {
                self.call(&name, &meaning, span);
            } else if !self.obey(&name, span, floor) {
                // `\let` keeps the built-in meaning of a command under a name that nothing can redefine.
                self.output.push(name.strip_prefix("built-in ").map_or(token, |name| command(name, span)));
            }
            if self.work > MAX_WORK {
                let message = format!("the macros of this document expand to more than {MAX_WORK} tokens");
                self.diagnostics.push(Diagnostic::error("limit", message, span));
                self.input.clear();
            }
        }
    }

    /// Carries out a command that defines, includes or leaves out, if `name` is one.
    fn obey(&mut self, name: &str, span: Span, floor: usize) -> bool {
        match name {
            "newcommand" | "renewcommand" | "providecommand" | "DeclareRobustCommand" => {
                self.accept('*');
                let defined = spelling(&self.argument());
                let meaning = self.signature_and_body();
                let is_taken = self.macros.contains_key(&*defined) || symbols::character(&defined).is_some();
                if name != "providecommand" || !is_taken {
                    self.define(&defined, meaning);
                }
            }
            "NewDocumentCommand" | "RenewDocumentCommand" | "DeclareDocumentCommand" => self.document_command(),
            "DeclareMathOperator" => {
                self.accept('*');
                let defined = spelling(&self.argument());
                let body = [command("operatorname", span)].into_iter().chain(grouped(self.argument(), span)).collect();
                self.define(&defined, Macro { body, ..Macro::default() });
            }
            "newenvironment" | "renewenvironment" => {
                self.accept('*');
                let (defined, opening) = (spelling(&self.argument()), self.signature_and_body());
                let closing = Macro { body: self.argument(), ..Macro::default() };
                // A definition that opens a display says more than the environment's name does.
                let opens_display = spelling(&opening.body).contains("eqnarray")
                    || spelling(&opening.body).contains("align")
                    || opening.body.iter().any(|token| token.command() == Some("["));
                let is_known = symbols::display(&defined).is_some() && (!opens_display || defined == "mpdisplay");
                if !is_known && !super::document::is_structural(&defined) {
                    self.define(&format!("begin {defined}"), opening);
                    self.define(&format!("end {defined}"), closing);
                }
            }
            "def" | "gdef" | "edef" | "xdef" => self.primitive_definition(),
            "let" => self.alias(),
            "begin" | "end" => return self.environment(name, span),
            "iffalse" => self.skip_branch(),
            "input" | "include" | "subfile" => self.include(span),
            "usepackage" | "RequirePackage" if floor == 0 => self.packages(span),
            _ => return false,
        }
        true
    }

    fn define(&mut self, name: &str, meaning: Macro) {
        // A known symbol that the document draws for itself is still that symbol.
        let draws = |token: &Token| {
            matches!(token.command(), Some("oalign" | "ooalign" | "tikz" | "rotatebox" | "mathchoice" | "mathpalette"))
        };
        let is_drawn = symbols::character(name).is_some() && meaning.body.iter().any(draws);
        if !FIXED.contains(&name) && !is_drawn {
            self.macros.insert(name.into(), Rc::new(meaning));
        }
    }

    fn skip_spaces(&mut self) {
        while self.input.pop_if(|token| token.kind == Kind::Space).is_some() {}
    }

    fn accept(&mut self, character: char) -> bool {
        self.skip_spaces();
        self.input.pop_if(|token| token.is(character)).is_some()
    }

    /// The tokens before the next `end` outside braces, which is dropped.
    fn until(&mut self, end: &Kind, limit: usize) -> Option<Vec<Token>> {
        let length = lexer::extent(self.input.iter().rev().take(limit), |token| token.kind == *end);
        self.work += length.unwrap_or(limit.min(self.input.len()));
        let mut taken = self.input.split_off(self.input.len() - length?);
        self.input.pop();
        taken.reverse();
        Some(taken)
    }

    fn argument(&mut self) -> Vec<Token> {
        self.skip_spaces();
        match self.input.pop_if(|token| token.kind != Kind::Close) {
            Some(Token { kind: Kind::Open, span }) => self.until(&Kind::Close, usize::MAX).unwrap_or_else(|| {
                self.diagnostics.push(Diagnostic::error("unreadable", "this `{` is never closed", span));
                Vec::new()
            }),
            token => token.into_iter().collect(),
        }
    }

    fn option(&mut self) -> Option<Vec<Token>> {
        self.accept('[').then(|| self.until(&Kind::Character(']'), LONGEST_OPTION))?
    }

    fn signature_and_body(&mut self) -> Macro {
        let count = self.option().and_then(|count| spelling(&count).parse().ok()).unwrap_or(0).min(9);
        let default = self.option();
        Macro { parameters: vec![None; count], default, body: self.argument() }
    }

    /// Only mandatory arguments are followed, after at most one with a default.
    fn document_command(&mut self) {
        let (name, signature, body) = (spelling(&self.argument()), self.argument(), self.argument());
        let mut signature = lexer::Cursor(&signature);
        signature.skip_spaces();
        let default = signature.accept('O').then(|| signature.argument().to_vec());
        let mandatory = spelling(signature.0).replace([' ', '+'], "");
        if mandatory.chars().all(|kind| kind == 'm') {
            let parameters = vec![None; mandatory.len() + usize::from(default.is_some())];
            self.define(&name, Macro { parameters, default, body });
        }
    }

    fn primitive_definition(&mut self) {
        self.skip_spaces();
        let Some(name) = self.input.pop() else { return };
        let mut parameters = Vec::new();
        while let Some(token) = self.input.pop_if(|token| !matches!(token.kind, Kind::Open | Kind::Close)) {
            match (token.kind, parameters.last_mut()) {
                (Kind::Parameter(_), _) => parameters.push(None),
                (Kind::Space, _) => {}
                (kind, Some(last @ None)) => *last = Some(kind),
                _ => {}
            }
        }
        let body = self.argument();
        if let Some(name) = name.command().filter(|&name| name != "csname") {
            self.define(name, Macro { parameters, default: None, body });
        }
    }

    fn alias(&mut self) {
        let name = spelling(&self.argument());
        self.accept('=');
        self.skip_spaces();
        let Some(token) = self.input.pop() else { return };
        match token.command().and_then(|old| self.mapped.get(old).or_else(|| self.macros.get(old))) {
            Some(_) if FIXED.contains(&&*name) => {}
            Some(meaning) => drop(self.macros.insert(name.into(), meaning.clone())),
            None => {
                let frozen = token.command().map(|old| command(&format!("built-in {old}"), token.span));
                self.define(&name, Macro { body: vec![frozen.unwrap_or(token)], ..Macro::default() });
            }
        }
    }

    /// Expands `\begin{name}` or `\end{name}`, if the document defines it.
    fn environment(&mut self, side: &str, span: Span) -> bool {
        self.skip_spaces();
        let ahead: Vec<_> = self.input.iter().rev().take(64).take_while(|t| t.kind != Kind::Close).cloned().collect();
        let name = format!("{side} {}", spelling(&ahead));
        let Some(meaning) = self.mapped.get(&*name).or_else(|| self.macros.get(&*name)).cloned() else { return false };
        let last = self.argument().last().map_or(span, |token| token.span);
        self.call(&name, &meaning, if last.start > span.start { Span::new(span.start, last.end + 1) } else { span });
        true
    }

    /// Leaves out the text up to the `\else` or `\fi` of an `\iffalse`.
    fn skip_branch(&mut self) {
        let mut depth = 0_usize;
        let length = self.input.iter().rev().position(|token| match token.command() {
            Some("fi" | "else") if depth == 0 => true,
            Some(name) => {
                let opens = name.starts_with("if") && !matches!(name, "iff" | "ifthenelse");
                depth = depth + usize::from(opens) - usize::from(name == "fi");
                false
            }
            None => false,
        });
        self.work += length.unwrap_or(self.input.len());
        self.input.truncate(self.input.len() - length.map_or(0, |length| length + 1));
    }

    fn include(&mut self, span: Span) {
        self.skip_spaces();
        let is_bare = self.input.last().is_some_and(|token| token.kind != Kind::Open);
        let written =
            if is_bare { self.until(&Kind::Space, LONGEST_OPTION).unwrap_or_default() } else { self.argument() };
        let name = spelling(&written);
        let tokens = self
            .sources
            .input(&format!("{name}.tex"), span)
            .or_else(|reason| if name.contains('.') { self.sources.input(&name, span) } else { Err(reason) });
        match tokens {
            Ok(tokens) => self.load(tokens.into_iter().rev().collect()),
            Err(reason) => self.diagnostics.push(
                Diagnostic::warning("unreadable", format!("cannot input `{name}`: {reason}"), span)
                    .note("its macros are unknown, and its displays are not checked"),
            ),
        }
    }

    /// Takes the definitions of the packages that lie beside the document.
    fn packages(&mut self, span: Span) {
        self.option();
        for name in spelling(&self.argument()).split(',') {
            let Ok(tokens) = self.sources.input(&format!("{}.sty", name.trim()), span) else { continue };
            // A package's code is more than we can follow, so it may neither print nor eat the document.
            let (rest, printed) = (std::mem::replace(&mut self.input, vec![command("relax", span)]), self.output.len());
            self.load(tokens.into_iter().rev().collect());
            self.run(1);
            let declared = self.output.split_off(printed).into_iter();
            self.output.extend(declared.filter(|token| matches!(token.kind, Kind::Directive(_))));
            self.input = rest;
        }
    }

    fn call(&mut self, name: &str, meaning: &Macro, span: Span) {
        let at_call = |token: &Token| Token { kind: token.kind.clone(), span };
        let mut arguments = Vec::new();
        for (k, end) in meaning.parameters.iter().enumerate() {
            arguments.push(match (&meaning.default, end) {
                (Some(default), _) if k == 0 => self.option().unwrap_or_else(|| default.iter().map(at_call).collect()),
                (_, Some(end)) => self.until(end, MAX_EXPANSION).unwrap_or_default(),
                _ => self.argument(),
            });
        }
        let argument = |token: &Token| if let Kind::Parameter(k) = token.kind { arguments.get(k) } else { None };
        let size: usize = meaning.body.iter().map(|token| argument(token).map_or(1, Vec::len)).sum();
        let spent = self.spent.entry(span).or_default();
        *spent += size + 1;
        if *spent > MAX_EXPANSION {
            let reason = format!("`\\{name}` calls itself, or expands to more than {MAX_EXPANSION} tokens");
            // Whatever else the call left behind goes with it.
            while self.input.pop_if(|token| token.span == span).is_some() {}
            return self.output.push(Token { kind: Kind::Broken(reason.into()), span });
        }
        self.work += size + 1;
        // The arguments of these say all that there is to say of a step, however it is drawn.
        let is_step = matches!(name, "just" | "hint")
            && !self.mapped.contains_key(name)
            && (arguments.len() == 2 || (arguments.len() == 1 && !meaning.body.iter().any(is_connective)));
        let expansion: Vec<_> = if is_step {
            let name = if arguments.len() == 2 { "built-in just" } else { "built-in hint" };
            [command(name, span)].into_iter().chain(arguments.into_iter().flat_map(|a| grouped(a, span))).collect()
        } else {
            meaning
                .body
                .iter()
                .flat_map(|token| argument(token).cloned().unwrap_or_else(|| vec![at_call(token)]))
                .collect()
        };
        self.input.extend(expansion.into_iter().rev());
    }
}
