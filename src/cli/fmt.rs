//! `relcalc fmt`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::{Error, Outcome, files};
use crate::format::format;
use crate::report::{Report, terminal};
use crate::syntax::{self, Notation};
use crate::theory::Source;

#[derive(clap::Args)]
pub struct Arguments {
    /// Files or directories of .calc files to rewrite, or `-` to copy standard input to standard output
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Change nothing; list the files that would change, and fail if there are any
    #[arg(long)]
    check: bool,
    /// Write symbols in Unicode: R˘∘S ⊆ ⊤
    #[arg(long, conflicts_with = "ascii")]
    unicode: bool,
    /// Write symbols in ASCII: R~;S <= top
    #[arg(long)]
    ascii: bool,
}

pub fn run(arguments: &Arguments) -> Outcome {
    // A path that cannot be read costs the others nothing.
    let (mut success, mut failure) = (true, None);
    for path in files::expand(&arguments.paths)? {
        match format_file(&path, arguments) {
            Ok(formatted) => success &= formatted,
            Err(error) => failure.replace(error).into_iter().for_each(|earlier| eprintln!("error: {earlier}")),
        }
    }
    failure.map_or(Ok(success), Err)
}

fn format_file(path: &Path, arguments: &Arguments) -> Outcome {
    let name = files::name(path);
    if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("tex")) {
        return Err(Error::Usage(format!("`{name}` is LaTeX, and only .calc files can be formatted")));
    }
    let bytes = files::read(path)?;
    let text = syntax::decode(&bytes).map_err(|error| Error::Input(format!("{name}: {}", error.message)))?;
    let notation = arguments.ascii.then_some(Notation::Ascii).or(arguments.unicode.then_some(Notation::Unicode));
    let formatted = match format(&text, notation) {
        Ok(formatted) => formatted,
        Err(errors) => {
            let diagnostics = errors.into_iter().map(Into::into).collect();
            let report = Report::new(Source::new(&name, text), Vec::new(), diagnostics, Vec::new());
            terminal::human(&report, &mut codespan_reporting::term::termcolor::NoColor::new(io::stderr()))?;
            eprintln!("{name} was left as it is");
            return Ok(false);
        }
    };
    if arguments.check {
        let same = text.split_inclusive('\n').zip(formatted.split_inclusive('\n')).take_while(|(old, new)| old == new);
        if formatted != text {
            writeln!(io::stdout(), "{name}:{}: not formatted", same.count() + 1)?;
        }
        return Ok(formatted == text);
    }
    if path == Path::new(files::STDIN) {
        io::stdout().write_all(formatted.as_bytes())?;
    } else if formatted != text {
        files::rewrite(path, &bytes, &formatted)?;
    }
    Ok(true)
}
