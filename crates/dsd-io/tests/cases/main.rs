//! Each oddity of each format, on a small input.

mod containers;
mod databases;
mod edge_lists;
mod graph_files;
mod label_columns;
mod labels;
mod matrices;
mod messages;
mod ontology;
mod species;
mod support;
mod tables;
mod writers;
