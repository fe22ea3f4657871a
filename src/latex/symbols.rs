//! What LaTeX's commands stand for.

/// Each Greek letter's command. The first of a letter's commands is the one to write.
#[rustfmt::skip]
pub const GREEK: &[(&str, char)] = &[
    ("alpha", 'α'), ("beta", 'β'), ("gamma", 'γ'), ("delta", 'δ'), ("varepsilon", 'ε'), ("epsilon", 'ϵ'),
    ("zeta", 'ζ'), ("eta", 'η'), ("theta", 'θ'), ("vartheta", 'ϑ'), ("iota", 'ι'), ("kappa", 'κ'), ("lambda", 'λ'),
    ("mu", 'μ'), ("nu", 'ν'), ("xi", 'ξ'), ("pi", 'π'), ("rho", 'ρ'), ("varrho", 'ϱ'), ("sigma", 'σ'), ("tau", 'τ'),
    ("upsilon", 'υ'), ("varphi", 'φ'), ("phi", 'ϕ'), ("chi", 'χ'), ("psi", 'ψ'), ("omega", 'ω'), ("Gamma", 'Γ'),
    ("Delta", 'Δ'), ("Theta", 'Θ'), ("Lambda", 'Λ'), ("Xi", 'Ξ'), ("Pi", 'Π'), ("Sigma", 'Σ'), ("Upsilon", 'Υ'),
    ("Phi", 'Φ'), ("Psi", 'Ψ'), ("Omega", 'Ω'), ("ell", 'ℓ'),
];

/// Whether a name is one that authors give to the identity relation.
pub fn is_identity(name: &str) -> bool {
    matches!(name, "id" | "Id" | "ID")
}

/// The character that a command prints, in the notation of `.calc` where that has one.
pub fn character(command: &str) -> Option<char> {
    Some(match command {
        "circ" | "MPcomp" | "cdot" | "cdotp" | "fatsemi" | "fcmp" | "semi" | "comp" => '∘',
        "cap" | "sqcap" => '∩',
        "cup" | "sqcup" => '∪',
        "subseteq" | "sqsubseteq" | "subseteqq" | "le" | "leq" | "leqq" | "leqslant" | "preceq" => '⊆',
        "supseteq" | "sqsupseteq" | "supseteqq" | "ge" | "geq" | "geqq" | "geqslant" | "succeq" => '⊇',
        "subset" => '⊂',
        "supset" => '⊃',
        "ne" | "neq" => '≠',
        "wedge" | "land" => '∧',
        "vee" | "lor" => '∨',
        "Rightarrow" | "Longrightarrow" | "implies" => '⇒',
        "Leftarrow" | "Longleftarrow" | "impliedby" => '⇐',
        "equiv" | "Leftrightarrow" | "Longleftrightarrow" | "iff" => '≡',
        "rightarrow" | "longrightarrow" | "to" => '→',
        "setminus" | "smallsetminus" | "backslash" | "textbackslash" => '\\',
        "slash" | "diagup" => '/',
        "neg" | "lnot" | "sim" => '¬',
        "top" => '⊤',
        "bot" | "perp" | "emptyset" | "varnothing" => '⊥',
        "ast" | "star" => '*',
        "MPrev" | "smile" | "smallsmile" => '˘',
        "dagger" | "dag" => '†',
        "intercal" => '⊺',
        "complement" => '∁',
        "prime" | "textquotesingle" => '\'',
        "forall" => '∀',
        "exists" => '∃',
        "langle" => '⟨',
        "rangle" => '⟩',
        "lparen" => '(',
        "rparen" => ')',
        "lbrack" => '[',
        "rbrack" => ']',
        "mid" | "vert" | "textbar" => '|',
        "colon" => ':',
        "bullet" | "textbullet" => '•',
        "triangleq" | "defeq" | "eqdef" | "defs" | "doteq" => '≜',
        "coloneqq" | "coloneq" | "colonequals" => '≔',
        "textasciicircum" => '^',
        "textasciitilde" => '~',
        "textasciigrave" => '`',
        "textless" => '<',
        "textgreater" => '>',
        "textunderscore" | "_" => '_',
        "#" | "$" | "%" | "&" => command.chars().next()?,
        _ => GREEK.iter().find(|(name, _)| *name == command)?.1,
    })
}

/// What a superscript does to a relation.
pub fn postfix(script: &str) -> Option<char> {
    Some(match script {
        "˘" | "∘" | "∪" | "°" | "T" | "t" | "⊤" | "⊺" | "†" | "-1" | "o" | "op" | "¬" | "⌣" => '˘',
        "*" => '*',
        "+" => '⁺',
        "'" => '\'',
        _ => return None,
    })
}

/// For a command that only affects the layout: how many arguments go with it.
pub fn layout(command: &str) -> Option<usize> {
    Some(match command {
        "," | ";" | ":" | "!" | " " | "/" | ">" | "<" | "+" | "-" | "=" | "@" | "quad" | "qquad" | "enspace"
        | "enskip" | "thinspace" | "medspace" | "thickspace" | "negthinspace" | "space" | "nobreakspace" | "hfill"
        | "hfil" | "push" | "pop" | "pushtabs" | "poptabs" | "displaystyle" | "textstyle" | "scriptstyle"
        | "scriptscriptstyle" | "tiny" | "scriptsize" | "footnotesize" | "small" | "normalsize" | "large" | "Large"
        | "normalfont" | "rmfamily" | "sffamily" | "ttfamily" | "bfseries" | "itshape" | "upshape" | "slshape"
        | "scshape" | "em" | "boldmath" | "relax" | "protect" | "xspace" | "strut" | "mathstrut" | "limits"
        | "nolimits" | "allowbreak" | "nobreak" | "noindent" | "centering" | "raggedright" | "leavevmode"
        | "smallskip" | "medskip" | "bigskip" | "qed" | "qedhere" | "qedsymbol" | "Box" | "square" | "blacksquare"
        | "displaybreak" | "pagebreak" | "nopagebreak" | "allowdisplaybreaks" | "MoveEqLeft" | "hline"
        | "ignorespaces" | "unskip" | "middle" | "big" | "Big" | "bigg" | "Bigg" | "bigl" | "Bigl" | "biggl"
        | "Biggl" | "bigr" | "Bigr" | "biggr" | "Biggr" | "bigm" | "Bigm" | "mathbin" | "mathrel" | "mathop"
        | "mathord" | "mathopen" | "mathclose" | "mathpunct" | "mathinner" | "lefteqn" | "shoveleft" | "shoveright"
        | "smash" | "mathrlap" | "mathllap" | "mathclap" | "boxed" | "underline" | "vcenter" => 0,
        "ms" | "setms" | "hspace" | "vspace" | "mspace" | "phantom" | "hphantom" | "vphantom" | "color"
        | "textcolor" | "noalign" | "index" | "footnote" | "cite" | "citep" | "citet" => 1,
        "rule" | "setlength" | "addtolength" | "multicolumn" => 2,
        _ => return None,
    })
}

/// For a command whose last argument is text: how many come before it.
pub fn text_box(command: &str) -> Option<usize> {
    Some(match command {
        "text" | "mbox" | "hbox" | "makebox" | "fbox" | "rlap" | "llap" | "textrm" | "textsf" | "texttt" | "textit"
        | "textbf" | "textsl" | "textsc" | "textup" | "textnormal" | "emph" => 0,
        "parbox" | "raisebox" | "scalebox" => 1,
        _ => return None,
    })
}

/// Whether a command sets its argument as one name.
pub fn is_font(command: &str) -> bool {
    let family = command.strip_prefix("math").unwrap_or_default();
    matches!(family, "rm" | "sf" | "it" | "bf" | "tt" | "normal" | "cal" | "scr" | "frak" | "bb" | "bbm" | "ds")
        || matches!(command, "operatorname" | "boldsymbol" | "bm")
}

/// A letter in a font that makes it another variable, or a constant.
pub fn styled(font: &str, letter: char) -> char {
    let shifted = |first: char| char::from_u32(first as u32 + letter as u32 - 'A' as u32).unwrap_or(letter);
    let among = |plain: &str, special: &str| plain.find(letter).and_then(|k| special.chars().nth(k));
    match font {
        _ if !letter.is_ascii_uppercase() => letter,
        "mathcal" | "mathscr" => among("BEFHILMR", "ℬℰℱℋℐℒℳℛ").unwrap_or_else(|| shifted('𝒜')),
        "mathfrak" => among("CHIRZ", "ℭℌℑℜℨ").unwrap_or_else(|| shifted('𝔄')),
        "mathbb" | "mathbbm" | "mathds" => among("ILOCHNPQRZ", "I⊤⊥ℂℍℕℙℚℝℤ").unwrap_or_else(|| shifted('𝔸')),
        _ => letter,
    }
}

/// A letter under one of the accents of text mode.
pub fn accented(accent: &str, letter: char) -> char {
    let (plain, marked) = match accent {
        "\"" => ("aeiouAEIOU", "äëïöüÄËÏÖÜ"),
        "'" => ("aeiouAEIOU", "áéíóúÁÉÍÓÚ"),
        "`" => ("aeiouAEIOU", "àèìòùÀÈÌÒÙ"),
        "^" => ("aeiouAEIOU", "âêîôûÂÊÎÔÛ"),
        _ => ("anoANO", "ãñõÃÑÕ"),
    };
    plain.find(letter).and_then(|k| marked.chars().nth(k)).unwrap_or(letter)
}

/// How an environment that displays formulas is set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setting {
    /// In math mode, with one number.
    Equation,
    /// In math mode, with a number for each row.
    Rows,
    /// In math mode, without numbers.
    Plain,
    /// In text mode, with formulas between dollars.
    Text,
}

/// For an environment that displays formulas: how it is set, and how many arguments it takes.
pub fn display(environment: &str) -> Option<(Setting, usize)> {
    let stem = environment.trim_end_matches('*');
    let (setting, arguments) = match stem {
        "equation" | "multline" | "dmath" => (Setting::Equation, 0),
        "align" | "flalign" | "eqnarray" | "gather" => (Setting::Rows, 0),
        "alignat" | "xalignat" | "IEEEeqnarray" => (Setting::Rows, 1),
        "displaymath" => (Setting::Plain, 0),
        "mpdisplay" => return Some((Setting::Text, 4)),
        "calculation" | "calc" | "displayedformula" => return Some((Setting::Text, 0)),
        _ => return None,
    };
    Some((if stem == environment { setting } else { Setting::Plain }, arguments))
}

/// For an environment that arranges rows inside a display: how many arguments it takes.
pub fn arrangement(environment: &str) -> Option<usize> {
    match environment {
        "split" | "aligned" | "gathered" | "multlined" | "lgathered" | "tabbing" => Some(0),
        "array" | "alignedat" | "tabular" | "minipage" => Some(1),
        _ => None,
    }
}
