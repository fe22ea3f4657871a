//! `relcalc handout`.

use std::io::Write;
use std::path::{Path, PathBuf};

use codespan_reporting::term::termcolor::NoColor;

use super::files::{self, Disk};
use super::{Error, Outcome};
use crate::check::Options;
use crate::report::terminal;
use crate::teaching::Sheet;
use crate::theory::Source;

#[derive(clap::Args)]
pub struct Arguments {
    /// The teacher's copy, or `-` for standard input; the handout goes to standard output
    #[arg(value_name = "SHEET")]
    sheet: PathBuf,
}

/// Reads the teacher's copy, and warns of what is doubtful in it.
pub fn read_sheet(path: &Path) -> Result<Sheet, Error> {
    let source = Source::new(files::name(path), files::read_text(path)?);
    match Sheet::new(source, &Options { files: &Disk, parallel: true, ..Options::default() }) {
        Ok(sheet) => {
            sheet.doubts().iter().for_each(|doubt| eprintln!("warning: {doubt}"));
            Ok(sheet)
        }
        Err(report) => {
            terminal::human(&report, &mut NoColor::new(std::io::stderr()))?;
            Err(Error::Input(format!("`{}` cannot be used as a sheet", report.path)))
        }
    }
}

pub fn run(arguments: &Arguments) -> Outcome {
    let mut out = super::stdout();
    out.write_all(read_sheet(&arguments.sheet)?.handout().as_bytes())?;
    out.flush()?;
    Ok(true)
}
