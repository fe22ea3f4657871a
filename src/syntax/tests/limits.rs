use super::{read, show};
use crate::syntax::limits::{MAX_DECLARATION_LENGTH, MAX_DEPTH, MAX_HINT_LENGTH, MAX_NESTING, MAX_SYMBOLS};
use crate::syntax::parse;

fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

#[test]
fn depth_is_allowed_up_to_the_limit_and_refused_past_it() {
    on_a_small_stack(|| {
        let shapes =
            [("¬", ""), ("", "*"), ("R∘", ""), ("R ⇒ ", ""), ("f(", ")"), ("R∘(", ")"), ("¬(", ")"), ("⟨μX :: ", "⟩")];
        let limits = shapes.map(|shape| (shape, MAX_DEPTH)).into_iter().chain([(("(", ")"), MAX_NESTING)]);
        for ((before, after), limit) in limits {
            let nest = |count| read(&format!("{}R{}", before.repeat(count), after.repeat(count)));
            let printed = show(&nest(limit).unwrap());
            assert_eq!(show(&read(&printed).unwrap()), printed);
            for count in [limit + 1, 20_000] {
                assert_eq!(nest(count).unwrap_err().code, "limit", "{before}R{after}");
            }
        }
    });
}

#[test]
fn width_and_length_are_limited() {
    let doubled = (0..=MAX_SYMBOLS.ilog2()).fold("R".to_owned(), |half, _| format!("({half}∘{half})"));
    assert!(read(&doubled).unwrap_err().message.contains("symbols"));
    let hinted = |length| parse(&format!("lemma a: true by {{{}}}", "∘".repeat(length))).errors;
    assert_eq!(hinted(MAX_HINT_LENGTH), []);
    assert_eq!(hinted(MAX_HINT_LENGTH + 1)[0].code, "limit");
    let huge = parse(&format!("lemma a: {} lemma b: true", "(".repeat(MAX_DECLARATION_LENGTH)));
    assert_eq!((huge.declarations.len(), huge.errors.len(), huge.errors[0].code), (2, 1, "limit"));
    assert_eq!(parse(&format!("lemma a: true --{}", "(".repeat(MAX_DECLARATION_LENGTH))).errors, []);
}

#[test]
fn thousands_of_errors_are_each_reported() {
    for broken in ["lemma a: R by { open ", "lemma a: ((R ", "lemma a \"open:\n", "also R ∼ ", "theorem "] {
        assert_eq!(parse(&broken.repeat(5000)).errors.len(), 5000, "{broken}");
    }
}
