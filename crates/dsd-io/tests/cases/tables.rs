//! Pairs, partitions and points.

use dsd_io::dsd_graph::Partition;
use dsd_io::{Columns, TableOptions, Tally, read_pairs, read_partition, read_points};

use crate::support::*;

#[test]
fn pairs_keep_their_order_and_repeats() {
    let graph = path_of(&["TP53", "MDM2", "=X"]);
    for text in [
        "MDM2 TP53\nMDM2 TP53\n=X =X\n",
        "node_a\tnode_b\tdistance\nMDM2\tTP53\t1\nMDM2\tTP53\t1\n'=X\t'=X\tNA\n",
        "node,rank,neighbor\nMDM2,1,TP53\nMDM2,2,TP53\n=X,1,=X\n",
    ] {
        assert_eq!(
            read_pairs(input(text), &graph).unwrap(),
            [(1, 0), (1, 0), (2, 2)],
            "{text}"
        );
    }
    fails(
        read_pairs(input("foo;bar\nMDM2;TP53\n"), &graph),
        &["line 1", "\"foo\""],
    );
    fails(
        read_pairs(input("MDM2 TP53\nMDM2 tp53\n"), &graph),
        &["line 2", "did you mean \"TP53\""],
    );
    assert_eq!(
        read_pairs(input("SRC DST\n"), &path_of(&["SRC", "DST"])).unwrap(),
        [(0, 1)]
    );
}

#[test]
fn a_partition_needs_each_node_once() {
    let graph = path_of(&["NA", "B", "C"]);
    for text in [
        "C x\nB NA\nNA x\n",
        "node\tcluster\nNA\t1\nB\tNA\nC\t1\n",
        "Cluster,Gene\nx,NA\nNA,B\nx,C\n",
        "\"\",\"x\"\n\"NA\",1\n\"B\",NA\n\"C\",1\n",
    ] {
        assert_eq!(
            read_partition(input(text), &graph).unwrap(),
            Partition::partial([Some(0), None, Some(0)]),
            "{text}"
        );
    }
    fails(
        read_partition(input("NA 1\nB 1\n"), &graph),
        &["\"C\" is missing"],
    );
    fails(
        read_partition(input("NA 1\nB 1\nC 2\nB 2\n"), &graph),
        &["line 4", "\"B\"", "line 2"],
    );
    fails(
        read_partition(input("Z 1\nNA 1\nB 1\nC 2\n"), &graph),
        &["line 1", "no node \"Z\""],
    );
    fails(
        read_partition(input("NA 1\nB 1\nC\n"), &graph),
        &["line 3", "no cluster"],
    );
}

#[test]
fn a_partition_of_a_network_serves_its_component() {
    let (network, part) = (path_of(&["A", "B", "C", "D"]), path_of(&["D", "B"]));
    let (partition, report) = TableOptions::default()
        .read_partition(input("A 1\nB 2\nD 3\n"), &network, &part)
        .unwrap();
    assert_eq!(
        (partition, report.count(Tally::OutsideNetwork)),
        (Partition::new([0, 1]), 1)
    );
}

#[test]
fn points_may_have_names_and_a_header() {
    for (text, names) in [
        ("1.5 -2\n3 4\n", ["0", "1"]),
        ("x,y\n1.5,-2\n3,4\n", ["0", "1"]),
        ("1,5;-2\n3;4\n", ["0", "1"]),
        ("p\t1.5\t-2\nq\t3\t4\n", ["p", "q"]),
        ("id,x,y\n7,1.5,-2\n5,3,4\n", ["7", "5"]),
        ("\"\",\"x\",\"y\"\n\"1\",1.5,-2\n\"2\",3,4\n", ["1", "2"]),
        ("\"PC1\" \"PC2\"\n\"p\" 1.5 -2\n\"q\" 3 4\n", ["p", "q"]),
    ] {
        let points = read_points(input(text)).unwrap();
        assert_eq!(points.names, names, "{text}");
        assert_eq!(
            points.coordinates.as_slice(),
            [1.5, 3.0, -2.0, 4.0],
            "{text}"
        );
    }
    let chosen = TableOptions::default().columns(Columns::new(["y"]));
    assert_eq!(
        chosen
            .read_points(input("x,y,kind\n1,2,a\n3,4,a\n"))
            .unwrap()
            .0
            .coordinates
            .as_slice(),
        [2.0, 4.0]
    );
    fails(read_points(input("1 2\n3 nan\n")), &["line 2", "finite"]);
    fails(read_points(input("1 2\n3 4\n5\n")), &["line 3", "column 2"]);
    fails(
        read_points(input("p 1 2\np 3 4\n")),
        &["line 2", "also on line 1"],
    );
}
