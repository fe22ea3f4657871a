//! The law library, embedded in the binary. Loading it reads its statements and proves nothing.

use std::sync::{Arc, OnceLock};

use super::vocabulary::Vocabulary;
use super::{Module, Source, Theory};

macro_rules! files {
    ($($name:literal)*) => {
        &[$((concat!("library/", $name, ".calc"), include_str!(concat!("../../proofs/library/", $name, ".calc")))),*]
    };
}

/// Paths under `proofs/` and texts, in the order in which they build on each other.
pub const LIBRARY_FILES: &[(&str, &str)] = files! {
    "axioms" "lattices" "heyting" "factors" "converse" "modularity" "closures" "star" "plus" "complements"
    "orders" "coreflexives" "domains" "functions" "vectors" "equivalences" "quotients" "difunctionals"
    "fixed-points" "well-founded" "confluence"
};

pub struct Library {
    pub theory: Theory,
    pub modules: Vec<Module>,
}

pub fn library() -> &'static Library {
    static LIBRARY: OnceLock<Library> = OnceLock::new();
    LIBRARY.get_or_init(|| {
        let mut theory = Theory { vocabulary: Vocabulary::built_in(), ..Theory::default() };
        let modules = LIBRARY_FILES.iter().map(|&(path, text)| {
            let source = Arc::new(Source { path: path.to_owned(), text: text.to_owned(), in_library: true });
            Module::read(source, &mut theory, &mut |_, _| None)
        });
        Library { modules: modules.collect(), theory }
    })
}
