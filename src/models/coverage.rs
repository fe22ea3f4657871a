//! What a search that found nothing has ruled out.

use std::fmt;

/// Reads as a clause, such as "there is no counterexample on 1 to 4 points, and a partial search
/// found none on 5 or 6 points".
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Coverage {
    /// The sizes that have no counterexample.
    pub complete: Vec<usize>,
    /// The sizes on which the budget ran out.
    pub partial: Vec<usize>,
}

impl Coverage {
    /// Entry k says whether k + 1 points were covered completely.
    pub(super) fn new(covered: Vec<bool>) -> Self {
        let (mut complete, mut partial) = (Vec::new(), Vec::new());
        for (points, covered) in (1..).zip(covered) {
            if covered { &mut complete } else { &mut partial }.push(points);
        }
        Self { complete, partial }
    }
}

impl fmt::Display for Coverage {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (sizes(&self.complete), sizes(&self.partial)) {
            (Some(complete), None) => write!(f, "there is no counterexample on {complete}"),
            (Some(complete), Some(partial)) => {
                write!(f, "there is no counterexample on {complete}, and a partial search found none on {partial}")
            }
            (None, Some(partial)) => write!(f, "a partial search found no counterexample on {partial}"),
            (None, None) => write!(f, "no counterexample was looked for"),
        }
    }
}

fn sizes(sizes: &[usize]) -> Option<String> {
    Some(match sizes {
        [] => return None,
        [1] => "1 point".into(),
        [only] => format!("{only} points"),
        [first, _, .., last] if last - first + 1 == sizes.len() => format!("{first} to {last} points"),
        [most @ .., last] => {
            format!("{} or {last} points", most.iter().map(usize::to_string).collect::<Vec<_>>().join(", "))
        }
    })
}
