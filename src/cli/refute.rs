//! `relcalc refute`.

use std::io::Write;

use super::{Error, Outcome, expression};
use crate::draw::Picture;
use crate::kernel::{Sort, Term};
use crate::models::{self, Counterexample, Coverage, DEFAULT_MAX_POINTS, Effort, MAX_POINTS, Search};
use crate::report::{count, json};

#[derive(clap::Args)]
#[command(after_help = "Exit status: 0 if no counterexample is found, 1 if one is, 2 for bad usage.")]
pub struct Arguments {
    /// The claim, such as 'R;S = S;R' or 'R <= I ==> R;R = R'
    formula: String,
    /// How to show a counterexample
    #[arg(long, value_enum, default_value_t = Format::Pairs)]
    format: Format,
    /// The most points that a counterexample may have
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_POINTS, value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(1..=MAX_POINTS as u64))]
    max_points: usize,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// The relations as sets of pairs, and why the claim fails
    Pairs,
    /// The same, and then each relation as a matrix
    Matrix,
    /// Graphs for Graphviz
    Dot,
    /// A picture
    Svg,
    /// The counterexample, or the sizes that were searched
    Json,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let claim = expression::read(&arguments.formula)?;
    if claim.sort() == Sort::Relation {
        return Err(Error::Usage("this is a relation, not a claim; compare it with another by =, ⊆ or ⊇".into()));
    }
    let outcome = models::refute(&[], &claim, Search { effort: Effort::Thorough, max_points: arguments.max_points });
    let text = match &outcome {
        models::Outcome::Refuted(found) => refuted(found, &claim, arguments)?,
        models::Outcome::Unrefuted(coverage) => unrefuted(coverage, arguments.format),
    };
    let mut out = super::stdout();
    out.write_all(text.as_bytes())?;
    out.flush()?;
    Ok(matches!(outcome, models::Outcome::Unrefuted(_)))
}

fn refuted(found: &Counterexample, claim: &Term, arguments: &Arguments) -> Result<String, Error> {
    let show = expression::printer(&arguments.formula);
    let (lines, picture) = (found.explain(claim, &show), Picture::of(found, claim, &show));
    let doubt = if found.fewest_points { "" } else { " (fewer may do: the search of a smaller size was partial)" };
    let account = format!("false on {}{doubt}\n  {}\n", count(found.points, "point"), lines.join("\n  "));
    Ok(match arguments.format {
        Format::Pairs => account,
        Format::Matrix => format!("{account}\n{}", picture.matrices()),
        Format::Dot => picture.dot(),
        Format::Svg => picture.svg(),
        Format::Json => {
            let counterexample = json::counterexample(&Some(found.clone()), serde_json::value::Serializer);
            let document = serde_json::json!({
                "version": 1,
                "counterexample": counterexample.map_err(std::io::Error::from)?,
                "fewest_points": found.fewest_points,
                "telling_pair": found.telling_pair(claim),
                "explanation": lines,
            });
            format!("{document}\n")
        }
    })
}

fn unrefuted(coverage: &Coverage, format: Format) -> String {
    let verdict = format!("not refuted, which is no proof: {coverage}\n");
    match format {
        Format::Pairs | Format::Matrix => verdict,
        Format::Dot | Format::Svg => {
            eprint!("{verdict}");
            String::new()
        }
        Format::Json => {
            let Coverage { complete, partial } = coverage;
            format!(
                "{}\n",
                serde_json::json!({ "version": 1, "counterexample": null, "complete": complete, "partial": partial })
            )
        }
    }
}
