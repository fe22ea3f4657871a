use fastrand::Rng;

use super::*;
use crate::kernel::Term;
use crate::models::Model;
use crate::models::tests::{random_formula, random_relation};

fn random_matrix(rng: &mut Rng, nodes: usize, degree: usize) -> Matrix {
    let mut matrix = Matrix::empty(nodes);
    (0..nodes * degree).for_each(|_| matrix.insert(rng.usize(..nodes), rng.usize(..nodes)));
    matrix
}

#[test]
fn agrees_with_the_plain_evaluator() {
    let (mut rng, names) = (Rng::with_seed(3), ["R".into(), "S".into()]);
    for round in 0..600 {
        let points = 1 + round % 9;
        let mut nodes = Nodes::default();
        let numbers: Vec<_> = (0..points).map(|k| nodes.number(&k.to_string()).unwrap()).collect();
        let relations: Vec<(Name, Vec<_>)> = names
            .iter()
            .map(|name: &Name| (name.clone(), random_matrix(&mut rng, points, 1).pairs().collect()))
            .collect();
        let edges = |pairs: &[(usize, usize)]| pairs.iter().map(|&(i, j)| (numbers[i], numbers[j])).collect();
        let graph = Graph::new(nodes, relations.iter().map(|(name, pairs)| (name.clone(), edges(pairs))).collect());
        let (model, term) = (Model::new(points, &relations), random_relation(&mut rng, &names, 4));
        assert_eq!(Some(graph.value(&term).unwrap().pairs().collect()), model.pairs(&term));
        if points <= 2 {
            let formula = random_formula(&mut rng, &names, 3);
            assert_eq!(Some(graph.truth(&formula).unwrap() == Truth::Holds), model.holds(&formula));
        }
    }
}

#[test]
fn large_operations_meet_their_definitions() {
    let mut rng = Rng::with_seed(4);
    for (nodes, left, right) in [(64, 1, 1), (130, 2, 60), (129, 60, 1), (150, 16, 16), (200, 1, 1)] {
        let (a, b) = (random_matrix(&mut rng, nodes, left), random_matrix(&mut rng, nodes, right));
        let (mut composed, mut mirrored) = (Matrix::empty(nodes), Matrix::empty(nodes));
        for (i, k) in a.pairs() {
            mirrored.insert(k, i);
            b.successors(k).for_each(|j| composed.insert(i, j));
        }
        assert_eq!((a.compose(&b).0, a.converse()), (composed, mirrored));
        assert_eq!(a.clone().complement().count(), nodes * nodes - a.count());
        let mut acyclic = Matrix::empty(nodes);
        a.pairs().filter(|(i, j)| i > j).for_each(|(i, j)| acyclic.insert(i, j));
        for start in [a, acyclic] {
            let squared = (0..8).fold(start.clone(), |paths, _| paths.cellwise(&paths.compose(&paths).0, |a, b| a | b));
            assert_eq!(start.plus().0, squared);
        }
    }
}

/// The edges, the number of nodes and the notes; or the error.
fn read(text: &str, header: Option<bool>) -> String {
    let mut nodes = Nodes::default();
    let list = match edges::read(text, header, &mut nodes) {
        Ok(list) => list,
        Err(error) => return error.to_string(),
    };
    let graph = Graph::new(nodes, vec![("R".into(), list.edges)]);
    let value = graph.value(&Term::var("R")).unwrap();
    let pairs: Vec<_> = value.pairs().map(|(i, j)| format!("{}>{}", graph.nodes[i], graph.nodes[j])).collect();
    format!("{} on {}{}", pairs.join(" "), graph.nodes.len(), list.notes.join(" "))
}

#[test]
fn every_way_of_saving_gives_the_same_graph() {
    for text in [
        "a,b\nb,c",
        "a;b\r\nb;c\r\n;\r\n",
        "sep=;\na;b\rb;c",
        "a\tb\t\nb\tc\t\n",
        "# it's a \"graph\", with comments\n  a   b \n\nb\tc\n",
        "\"a\", \"b\"\n b ,c,,\n",
        "Source,Target\na,b\nb,c",
        "Calls made in March\n\nid,to_node,From Node,weight\n1,b,a,0.5\n2,c,b",
        "from to\na b\nb c",
    ] {
        assert_eq!(read(text, None), "a>b b>c on 3", "{text:?}");
    }
    assert_eq!(read("u v\n10 2\n2 1\n7", None), "2>1 10>2 on 4");
    assert_eq!(read("New York,\"Paris, TX\"\nRome,", None), "New York>Paris, TX on 3");
}

#[test]
fn a_guess_is_never_silent() {
    assert!(read("pupil,tutor\na,b", None).starts_with("a>b pupil>tutor on 4line 1 is read as an edge"));
    assert_eq!(read("pupil,tutor\na,b", Some(true)), "a>b on 2");
    assert_eq!(read("from,to\na,b", Some(false)), "a>b from>to on 4");
    assert!(read("a b 1\nb c 2", None).ends_with("only the first two of the 3 columns are read"));
}

#[test]
fn faults_name_their_line() {
    assert!(read("a b\n\nNew York b", None).starts_with("line 3: this row has 3 columns"));
    assert!(read("a,b\n,c", None).starts_with("line 2: this edge has no first node"));
    assert!(read("a,b\nb,c\nc d", None).starts_with("line 3: this row has a different separator"));
    assert!(read("a,b\nb,\"c\nc,d\n", None).starts_with("line 2: a name runs over"));
    let chain: Vec<_> = (0..MAX_NODES).map(|k| format!("{k} {}", k + 1)).collect();
    assert_eq!(read(&chain.join("\n"), None), Error::TooManyNodes.to_string());
}

#[test]
fn written_names_stay_text_and_read_back() {
    assert_eq!(["=1+1", "-5"].map(edges::cell), ["'=1+1", "-5"]);
    for name in ["=1+1", "'=1", "#1", "a,\"b\"", "x;y", "@a,b"] {
        assert_eq!(read(&format!("from,to\n{0},{0}", edges::cell(name)), None), format!("{name}>{name} on 1"));
    }
}

#[test]
fn arrows_are_edges() {
    for text in ["a -> b\nb -> c", "a->b;\nb→c;", "b <- a\n\"b\" --> \"c\"\nc", "from -> to\na\t->\tb\nb => c"] {
        assert_eq!(read(text, None), "a>b b>c on 3", "{text:?}");
    }
    assert_eq!(read("New York -> \"Paris, TX\"", None), "New York>Paris, TX on 2");
    assert_eq!(read("p->next,q--r", None), "p->next>q--r on 2");
    assert_eq!(read(&format!("from,to\n{},c", edges::cell("a -> b")), None), "a -> b>c on 2");
    for (row, fault) in [
        ("b -- c", "no one direction"),
        ("b <-> c", "no one direction"),
        ("b -> c -> d", "one edge in a row"),
        ("b -> c, d", "one edge in a row"),
        ("b ->", "one edge in a row"),
        ("b -> c 3", "weight"),
        ("b c", "different separator"),
    ] {
        let found = read(&format!("a -> b\n{row}"), None);
        assert!(found.starts_with("line 2: ") && found.contains(fault), "{row}: {found}");
    }
    assert!(read("a -- b", None).contains("no one direction"));
}
