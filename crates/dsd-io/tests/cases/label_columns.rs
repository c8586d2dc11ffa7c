//! Which columns of a label file are chosen. A `¦` stands for a tab.

use dsd_io::{Aspect, Columns, IoError, LabelFormat, LabelOptions, Report, Tally};

use crate::support::*;

const NODES: &[&str] = &["TP53", "MDM2", "RB1", "CDK4"];
const GO: &[&str] = &["GO:1=TP53 MDM2", "GO:2=MDM2 RB1"];
const WORDS: &[&str] = &["death=TP53 MDM2", "growth=MDM2 RB1"];

fn read(options: &LabelOptions, text: &str) -> Result<(Vec<String>, Report), IoError> {
    let graph = path_of(NODES);
    let (labels, report) = options.read(input(&text.replace('¦', "\t")), &graph)?;
    Ok((memberships(&labels, &graph), report))
}

#[track_caller]
fn reads(options: &LabelOptions, text: &str, expected: &[&str]) -> Report {
    let (labels, report) = read(options, text).unwrap_or_else(|error| panic!("{error} in {text}"));
    assert_eq!(labels, expected, "in {text}");
    report
}

/// The pairs of `GO` and `WORDS`, each in a row made from `template`.
fn long(header: &str, template: &str) -> String {
    let pairs = [("TP53", 1), ("MDM2", 1), ("MDM2", 2), ("RB1", 2)];
    let row = |(gene, term): (&str, usize)| {
        let row = template
            .replace("$gene", gene)
            .replace("$n", &term.to_string());
        row.replace("$word", ["death", "growth"][term - 1]) + "\n"
    };
    format!("{header}\n{}", pairs.map(row).concat())
}

fn defaults() -> LabelOptions {
    LabelOptions::default()
}

#[test]
fn the_terms_are_found_in_each_database_s_table() {
    for text in [
        long("!gpad-version: 2.0", "UniProtKB:$gene¦¦RO:0002331¦GO:$n¦PMID:1¦ECO:0000314¦¦¦2020-01-01¦UniProt"),
        long("", "UniProtKB¦$gene¦GO:$n¦IDA¦20200101"),
        long("#string_protein_id¦category¦term¦description", "9606.$gene¦Biological Process (Gene Ontology)¦GO:$n¦cell $word"),
        long("Gene stable ID,GO term name,GO domain,GO term accession,HGNC symbol", "E$gene,$word,biological_process,GO:$n,$gene") + "E9,,,,\n",
        long("gene¦category¦ID", "$gene¦curated¦GO:$n"),
        "## emapper\n#query¦seed_ortholog¦evalue¦COG_category¦Description¦GOs¦KEGG_Pathway¦PFAMs\n\
         TP53¦9606.E1¦1e-60¦K¦binds MDM2¦GO:1¦ko04110,map04110¦P53\n\
         MDM2¦9606.E2¦1e-50¦O¦ubiquitin ligase¦GO:1,GO:2¦ko04120¦SWIB\n\
         RB1¦9606.E3¦1e-70¦K¦pocket protein¦GO:2¦-¦RB_A\n\
         CDK4¦9606.E4¦1e-70¦T¦protein kinase¦-¦ko04110¦Pkinase\n## 4 queries\n".into(),
        "Entry¦Gene Names¦Gene Ontology (biological process)¦Gene Ontology (GO)¦Gene Ontology IDs\n\
         P1¦TP53 P53¦death [GO:1]¦death [GO:1]¦GO:1\n\
         P2¦MDM2¦death [GO:1]¦death [GO:1]; growth [GO:2]¦GO:1; GO:2\n\
         P3¦RB1 CDK4¦¦growth [GO:2]¦GO:2\nP4¦CDK4 PSK¦¦¦\nP5¦¦¦growth [GO:2]¦GO:2\n".into(),
        "ID,Description,GeneRatio,pvalue,geneID,Count\nGO:1,death,2/3,0.01,TP53/MDM2,2\nGO:2,growth,3/9,0.02,MDM2/RB1/ZZ1,3\n".into(),
        "ID¦GOTERM_BP_DIRECT\nTP53¦GO:1~cell death, fast,\nMDM2¦GO:1~cell death, fast,GO:2~growth,\nRB1¦GO:2~growth,\n".into(),
        ",term,genes\n0,GO:1,\"['TP53', 'MDM2']\"\n1,GO:2,\"{'MDM2', 'RB1'}\"\n".into(),
        "TP53,GO:1;NA\nMDM2,GO:1;GO:2\nRB1,GO:2;NA\n".into(),
        "GO:1¦GO:2\nTP53¦MDM2\nMDM2¦RB1\n".into(),
        "GO:1¦TP53¦MDM2\nGO:2¦MDM2¦RB1¦ZZ1\n".into(),
    ] {
        reads(&defaults(), &text, GO);
    }
}

#[test]
fn labels_that_are_no_terms_are_found_by_their_heading_or_by_elimination() {
    for text in [
        long(
            "gs_cat,gs_name,gene_symbol,human_gene_symbol,gs_pmid,gs_url",
            "H,$word,$gene,$gene,1$n,http://x/$n",
        ),
        long("gene¦category¦pathway_name", "$gene¦KEGG¦$word"),
        long("", "Y$gene¦$gene¦0.5¦$word"),
        long("", "$gene¦$word¦a note on $gene"),
        "death¦TP53¦TP53¦MDM2\ngrowth¦RB1¦MDM2¦RB1\n".into(),
    ] {
        reads(&defaults(), &text, WORDS);
    }
}

#[test]
fn two_plausible_readings_are_refused_and_the_remedy_works() {
    for (text, names) in [
        (
            "gene¦cluster¦process_ids\nTP53¦a¦GO:1\nMDM2¦a¦GO:2\nRB1¦b¦GO:2\n",
            ["(cluster)", "(process_ids)"],
        ),
        (
            "gene¦complex¦family\nTP53¦a¦x\nMDM2¦a¦y\nRB1¦b¦y\n",
            ["(complex)", "(family)"],
        ),
        (
            "gene¦BP¦MF\nTP53¦GO:1¦GO:3\nMDM2¦GO:1;GO:2¦GO:4\nRB1¦GO:2¦GO:3;GO:4\n",
            ["(BP)", "(MF)"],
        ),
    ] {
        fails(
            read(&defaults(), text),
            &[names[0], names[1], "--label-columns 1,2"],
        );
        let (labels, _) = read(&defaults().columns(Columns::new([1, 2])), text).unwrap();
        assert!(labels[0].ends_with("=TP53 MDM2"));
    }
    let pairs = "x¦TP53¦RB1¦GO:1\nx¦MDM2¦CDK4¦GO:1\n";
    fails(
        read(&defaults(), pairs),
        &["column 2", "column 3", "--label-columns"],
    );
    let columns = "death¦growth¦none\nTP53¦MDM2¦ZZ1\nMDM2¦RB1¦ZZ2\n";
    reads(&defaults().format(LabelFormat::Gmx), columns, WORDS);
}

#[test]
fn negated_rows_never_count_whoever_picks_the_columns() {
    for (header, kept, negated) in [
        ("", "$gene¦GO:$n¦enables", "CDK4¦GO:1¦NOT|enables"),
        ("", "$gene¦GO:$n", "CDK4¦GO:1¦NOT"),
        ("", "$gene¦GO:$n", "CDK4¦NOT GO:1"),
        ("gene¦term¦qualifier", "$gene¦GO:$n¦", "CDK4¦GO:1¦not"),
        ("gene¦term¦negated", "$gene¦GO:$n¦False", "CDK4¦GO:1¦True"),
        (
            "gene¦term¦synonyms¦x",
            "$gene¦GO:$n¦NOT¦",
            "CDK4¦GO:1¦¦NOT involved_in",
        ),
    ] {
        let text = long(header, kept) + negated;
        for options in [defaults(), defaults().columns(Columns::new([1, 2]))] {
            assert_eq!(reads(&options, &text, GO).count(Tally::Negated), 1);
        }
    }
}

#[test]
fn evidence_and_aspect_filter_gpad_and_tables() {
    for text in [
        "DB¦TP53¦enables¦GO:1¦PMID:1¦ECO:0000314\nDB¦RB1¦part_of¦GO:2¦PMID:1¦ECO:0007669\nDB¦CDK4¦enables¦GO:3¦GO_REF:1¦ECO:0000307\n",
        "MF¦IDA¦TP53¦GO:1\nCC¦IEA¦RB1¦GO:2\nMF¦ND¦CDK4¦GO:3\n",
    ] {
        reads(&defaults(), text, &["GO:1=TP53", "GO:2=RB1"]);
        reads(&defaults().exclude_evidence(["IEA"]), text, &["GO:1=TP53"]);
        reads(&defaults().aspect(Aspect::Component), text, &["GO:2=RB1"]);
    }
}

#[test]
fn the_nodes_column_is_found_however_late_the_first_node_comes() {
    let outside: String = (0..20_000)
        .map(|row| format!("DB¦P{row}¦Z{row}¦GO:9\n"))
        .collect();
    reads(
        &defaults(),
        &(outside + &long("", "DB¦P$gene¦$gene¦GO:$n")),
        GO,
    );
}

#[test]
fn numbered_labels_of_numbered_nodes_are_told_by_being_few() {
    let graph = dsd_io::dsd_graph::Graph::from_edges(20, []).unwrap();
    for template in [
        "$node $label",
        "$label $node",
        "$node $label 4",
        "$node $label $label",
    ] {
        let row = |node: usize| {
            let row = template.replace("$node", &node.to_string());
            row.replace("$label", &(node % 2).to_string()) + "\n"
        };
        let text: String = (0..20).map(row).collect();
        let labels = dsd_io::read_labels(input(&text), &graph).unwrap();
        let odd: Vec<usize> = (1..20).step_by(2).collect();
        assert_eq!(
            (labels.labels().len(), &labels.labels()[1].members),
            (2, &odd)
        );
    }
}

#[test]
fn labels_that_look_misread_get_a_warning() {
    for (text, warning) in [
        ("TP53¦x\nMDM2¦x\nRB1¦x\nCDK4¦x\n", "the same label"),
        ("TP53¦a\nMDM2¦b\nRB1¦c\nCDK4¦d\n", "no two nodes"),
        ("TP53¦MDM2¦0.5\nMDM2¦RB1¦0.7\n", "names of nodes"),
        (
            "gene¦label¦terms\nTP53¦a¦GO:1\nMDM2¦a¦GO:2\nRB1¦b¦GO:2\n",
            "not from column 3 (terms)",
        ),
    ] {
        has_note(&read(&defaults(), text).unwrap().1, warning);
    }
}
