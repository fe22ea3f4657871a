use super::{complaint, read, show};
use crate::syntax::ast::{ExprKind, Span, Unary};
use crate::syntax::parse_expression;
use crate::syntax::symbols::{SPELLINGS, Symbol};

#[test]
fn precedence_and_spellings() {
    for (text, printed) in [
        ("R;(S->T*)&S<=T*", "R∘(S→T*) ∩ S ⊆ T*"),
        ("(R ∪ (S ∩ (T∘U)))", "R ∪ S ∩ T∘U"),
        ("(R∘S)∘T = R∘(S∘T)", "R∘S∘T = R∘(S∘T)"),
        ("¬(R˘) = (¬R)˘", "¬R˘ = (¬R)˘"),
        ("R˘* = R*˘ ∪ R~~", "(R˘)* = (R*)˘ ∪ R˘˘"),
        ("a ⇒ b ⇒ c", "a ⇒ (b ⇒ c)"),
        ("a ⇐ b ⇐ c", "(a ⇐ b) ⇐ c"),
        ("a ≡ b ⇒ c ≡ d", "(a ≡ b ⇒ c) ≡ d"),
        (r"R/S=T/\R\S!=!T\/true", r"R/S = T ∧ R\S ≠ ¬T ∨ true"),
        ("Rᵀᵀ⨾S⁻¹·T°", "R˘˘∘S˘∘T˘"),
        ("𝒜∘α∘R'∘R₁∘R2∘отношение∘topology∘I1∘proofs", "𝒜∘α∘R'∘R₁∘R2∘отношение∘topology∘I1∘proofs"),
        ("is-total (R,S->T)--comment", "is-total(R, S→T)"),
        ("(mu)∘μ∘(νX)∘f(mu, nu)", "mu∘μ∘νX∘f(mu, nu)"),
        ("(mu X::I|R;X)* = ⟨ν Y :: Y⟩", "⟨μX :: I ∪ R∘X⟩* = ⟨νY :: Y⟩"),
        ("(forall X, Y :: (∃Z :: (μW :: W) = Z))", "⟨∀X :: ⟨∀Y :: ⟨∃Z :: ⟨μW :: W⟩ = Z⟩⟩⟩"),
        ("𝑅∗\u{A0}◦\u{200B}𝑆⋆ ⩽ ⟨\u{B5}𝑋 ∷ 𝑋′⟩", "R*∘S* ⊆ ⟨μX :: X'⟩"),
    ] {
        assert_eq!(read(text).map(|expr| show(&expr)).as_deref(), Ok(printed), "{text}");
    }
}

#[test]
fn the_grammar_reads_every_spelling_in_the_table() {
    for spelling in SPELLINGS {
        let written = |sign: &str| match spelling.symbol {
            Symbol::Constant(_) => sign.to_owned(),
            Symbol::Unary(Unary::Not) => format!("{sign}R"),
            Symbol::Unary(_) => format!("R{sign}"),
            Symbol::Binary(_) => format!("R{sign}S"),
            Symbol::Binder(_) => format!("⟨{sign} X :: X⟩"),
        };
        for sign in spelling.all() {
            let expr = read(&written(sign)).unwrap();
            assert!(!matches!(expr.kind, ExprKind::Name(_)), "{sign}");
            assert_eq!(show(&expr).replace(' ', ""), written(spelling.unicode).replace(' ', ""));
        }
    }
}

#[test]
fn errors_point_at_the_cause_and_explain_it() {
    for (text, place, explanation) in [
        ("R;S\\T", "\\", "`(R;S)\\T` or `R;(S\\T)`"),
        ("R/S/T", "/", "`(R/S)/T` or `R/(S/T)`"),
        ("U ∩ R∘S∘T→V*", "→", "`(R∘S∘T)→V*` or `R∘S∘(T→V*)`"),
        ("R ⊆ S = T", "=", "`R ⊆ S ∧ S = T`"),
        ("a ⇒ b ⇐ c", "⇐", "`(a ⇒ b) ⇐ c` or `a ⇒ (b ⇐ c)`"),
        ("a ⇐ b ⇒ c", "⇒", "`(a ⇐ b) ⇒ c` or `a ⇐ (b ⇒ c)`"),
        ("R S", "S", "composition is written `R∘S`"),
        ("(R S)", "S", "expected an operator between `R` and `S`"),
        ("R.S", ".", "composition is `∘`"),
        ("R∼", "∼", "`∼` (U+223C)"),
        ("R ⊂ S", "⊂", "U+2282"),
        ("R − S", "−", "U+2212"),
        ("Rᶜ", "ᶜ", "`¬R`"),
        ("R\u{1B}", "\u{1B}", "control character U+001B"),
        ("R∘Т", "Т", "(U+0422) looks like the Latin letter `T`"),
        ("⟨∀Χ :: true⟩", "Χ", "U+03A7"),
        ("R-S", "R-S", "`R ∩ ¬S`"),
        ("~R", "~", "goes after its operand"),
        ("R ∩", "∩", "expected a relation or a formula after `∩`"),
        ("R∘(S ∩ T", "(", "never closed"),
        ("R∘S)", ")", "closes no bracket"),
        ("⟨μX :: X)", ")", "expected `⟩`"),
        ("(mu X. X)", ".", "expected `::`"),
        ("⟨μI :: I⟩", "μI", "as in `⟨μX :: …⟩`"),
        ("∀X :: X = X", "∀", "`⟨∀X :: …⟩`"),
        ("R ∩ proof", "proof", "the keyword `proof`"),
        ("", "", "expected a relation"),
    ] {
        let found = complaint(text, &read(text).unwrap_err());
        assert!(found.starts_with(&format!("[{place}]")) && found.contains(explanation), "{text}: {found}");
    }
}

#[test]
fn spans_refer_to_the_whole_text_as_written() {
    let text = "{ by (𝑅∗)◦⟨𝜇𝑋 :: 𝑋⟩ }";
    let expr = parse_expression(text, Span::new(4, text.len() - 1)).unwrap();
    let ExprKind::Binary(_, left, right) = &expr.kind else { panic!("{expr:?}") };
    let ExprKind::Binder(_, variable, _) = &right.kind else { panic!("{right:?}") };
    assert_eq!([left.span, right.span, variable.span].map(|span| &text[span.range()]), ["(𝑅∗)", "⟨𝜇𝑋 :: 𝑋⟩", "𝑋"]);
}

#[test]
fn habits_from_other_notations_get_their_own_advice() {
    let (and, or, implies) = (r"`∧` or `/\`", r"`∨` or `\/`", "`⇒` or `==>`");
    for (text, advice) in [
        ("R <= S & S <= T ==> R <= T", and),
        ("R ⊆ (S ∪ T) ∩ S ⊆ T", and),
        ("R <= S | S <= R", or),
        ("R ⊆ S ∪ S ⊆ R", or),
        ("R <= S -> S >= R", implies),
        ("R <= S -> R;T <= S;T", implies),
        ("R;T <= S;T -> R <= S", implies),
        ("R <= S -> R & T <= S", implies),
        ("if R <= S then S >= R", "`A ==> B`"),
        ("R <= S and S <= T", and),
        ("R <= S && S <= T", and),
        ("R <= S or S <= T", or),
        ("R <= S || S <= T", or),
        ("R + S = S + R", "`∪` or `|`"),
        ("R U S = S U R", "`∪` or `|`"),
        (r"R \cap S <= R", "`∩` or `&`"),
        (r"R;T \cup S = R", "`∪` or `|`"),
        ("R is transitive", "`transitive(R)`"),
        ("(R;S)' = S';R'", "`˘` or `~` for converse"),
        ("R&S <= (lower bound) R", "in braces"),
        ("R&S <= (meet) R", "in braces"),
    ] {
        let found = super::outline(&format!("theorem t: {text}")).pop().unwrap();
        assert!(found.contains(advice) && !found.contains("never `R S`"), "{text}: {found}");
    }
    for (text, advice) in [
        ("R = (S T) U", "never `R S`"),
        ("R U = S", "never `R S`"),
        ("R <= S -> R;T", "needs parentheses"),
        ("R ⊆ (S ∩ T) ⊆ S", "`R ⊆ (S ∩ T) ∧ (S ∩ T) ⊆ S`"),
    ] {
        assert!(complaint(text, &read(text).unwrap_err()).contains(advice), "{text}");
    }
}
