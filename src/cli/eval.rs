//! `relcalc eval`.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::{Error, Outcome, expression, files};
use crate::draw::{Panel, Picture};
use crate::graph::{self, Edge, Graph, Matrix, Nodes, Truth, edges};
use crate::kernel::{Head, Name, Sort, Term};
use crate::syntax::{self, Encoding};

#[derive(clap::Args)]
#[command(after_help = "Exit status: 0 on success, 1 if a formula is false, 2 if it cannot be evaluated.")]
pub struct Arguments {
    /// A term, such as 'R* & (R~)*', or a formula, such as 'R;R <= R'
    expression: String,
    /// Give a variable the edges in a file: CSV, TSV or separated by spaces; `-` is standard input
    #[arg(long = "let", value_name = "NAME=FILE", value_parser = binding)]
    bindings: Vec<(Name, PathBuf)>,
    /// How to write the value of a term
    #[arg(long, value_enum, default_value_t = Format::Pairs)]
    format: Format,
    /// The first row of each file names its columns [default: work it out]
    #[arg(long, conflicts_with = "no_header")]
    header: bool,
    /// The first row of each file is an edge
    #[arg(long)]
    no_header: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// An edge list in CSV
    Pairs,
    /// The number of pairs
    Count,
    /// The classes of an equivalence, one to a line
    Classes,
    /// A matrix
    Matrix,
    /// A graph for Graphviz
    Dot,
    /// A picture
    Svg,
}

fn binding(text: &str) -> Result<(Name, PathBuf), String> {
    let (name, path) = text.split_once('=').ok_or("write a variable, `=` and a file, as in R=edges.csv")?;
    match expression::read(name).as_ref().map(Term::head) {
        Ok(Head::Var(name)) => Ok((name.clone(), path.into())),
        _ => Err(format!("`{name}` cannot be the name of a variable")),
    }
}

pub fn run(arguments: &Arguments) -> Outcome {
    let term = expression::read(&arguments.expression)?;
    let show = expression::printer(&arguments.expression);
    if term.sort() == Sort::Formula && arguments.format != Format::Pairs {
        return Err(Error::Usage("a formula is true or false; `--format` is for the value of a term".into()));
    }
    let graph = read(arguments, &term)?;
    let (mut out, mut holds) = (super::stdout(), true);
    if term.sort() == Sort::Relation {
        let value = graph.value(&term).map_err(|error| refusal(&error))?;
        write(&value, &graph.nodes, show(&term), arguments.format, &mut out)?;
    } else {
        let truth = graph.truth(&term).map_err(|error| refusal(&error))?;
        holds = truth == Truth::Holds;
        writeln!(out, "{holds}")?;
        if let Truth::Fails(Some(((i, j), inside, outside))) = truth {
            writeln!(
                out,
                "  ({},{}) is in {} and not in {}",
                graph.nodes[i],
                graph.nodes[j],
                show(&inside),
                show(&outside)
            )?;
        }
    }
    out.flush()?;
    Ok(holds)
}

fn refusal(error: &graph::Error) -> Error {
    Error::Usage(error.to_string())
}

fn read(arguments: &Arguments, term: &Term) -> Result<Graph, Error> {
    let bindings = &arguments.bindings;
    if let Some(name) = term.variables().into_iter().find(|name| bindings.iter().all(|(given, _)| given != name)) {
        return Err(refusal(&graph::Error::Unknown(name)));
    }
    if bindings.iter().filter(|(_, path)| path == Path::new(files::STDIN)).count() > 1 {
        return Err(Error::Usage("only one variable can be read from standard input".into()));
    }
    let header = (arguments.header || arguments.no_header).then_some(arguments.header);
    let (mut nodes, mut relations) = (Nodes::default(), Vec::new());
    for (name, path) in bindings {
        if relations.iter().any(|(earlier, _)| earlier == name) {
            return Err(Error::Usage(format!("{name} is given twice")));
        }
        relations.push((name.clone(), read_edges(path, header, &mut nodes)?));
    }
    let graph = Graph::new(nodes, relations);
    if graph.nodes.is_empty() {
        return Err(Error::Usage("there are no nodes; give a file that has an edge with --let NAME=FILE".into()));
    }
    if let Some([one, other]) = graph.lookalikes() {
        eprintln!("note: `{one}` and `{other}` are different nodes");
    }
    Ok(graph)
}

fn read_edges(path: &Path, header: Option<bool>, nodes: &mut Nodes) -> Result<Vec<Edge>, Error> {
    let (file, bytes) = (files::name(path), files::read(path)?);
    let text = syntax::decode(&bytes).map_err(|error| Error::Usage(format!("{file}: {}", error.message)))?;
    let mut list = edges::read(&text, header, nodes).map_err(|error| Error::Usage(format!("{file}: {error}")))?;
    if Encoding::detect(&bytes) == Encoding::Windows1252 {
        list.notes.push("read as Windows-1252; if its names come out wrong, save it as UTF-8".into());
    }
    if list.edges.is_empty() {
        list.notes.push("there are no edges in it".into());
    }
    for note in list.notes {
        eprintln!("note: {file}: {note}");
    }
    Ok(list.edges)
}

fn write(value: &Matrix, nodes: &[String], title: String, format: Format, out: &mut impl Write) -> Result<(), Error> {
    let cells: Vec<_> = nodes.iter().map(|name| edges::cell(name)).collect();
    let picture = |most_nodes: usize, most_pairs: usize| {
        if nodes.len() > most_nodes || value.count() > most_pairs {
            return Err(Error::Usage(format!(
                "{} pairs on {} nodes are too many for this format, whose limit is {most_pairs} on {most_nodes}; \
                 use `--format pairs` or `--format count`",
                value.count(),
                nodes.len(),
            )));
        }
        Ok(Picture {
            points: nodes.to_vec(),
            panels: vec![Panel { title, pairs: value.pairs().collect(), mark: None }],
        })
    };
    match format {
        Format::Pairs => {
            writeln!(out, "from,to")?;
            let mut lines = String::new();
            for (i, from) in cells.iter().enumerate() {
                lines.clear();
                value.successors(i).for_each(|j| lines.extend([from, ",", &cells[j], "\n"]));
                out.write_all(lines.as_bytes())?;
            }
        }
        Format::Count => writeln!(out, "{}", value.count())?,
        Format::Classes => {
            let fault = || Error::Usage("this relation has no classes: it is not both symmetric and transitive".into());
            for class in value.classes().ok_or_else(fault)? {
                writeln!(out, "{}", class.iter().map(|&k| cells[k].as_str()).collect::<Vec<_>>().join(","))?;
            }
        }
        Format::Matrix => write!(out, "{}", picture(1_000, 1_000_000)?.matrices())?,
        Format::Dot => write!(out, "{}", picture(graph::MAX_NODES, 1_000_000)?.dot())?,
        Format::Svg => write!(out, "{}", picture(300, 5_000)?.svg())?,
    }
    Ok(())
}
