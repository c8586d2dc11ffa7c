"""Leiden modules under a size limit, as a partition file for `dsd evaluate clusters`.

Usage: leiden.py EDGE_LIST SEED [MAX_SIZE] > modules.tsv
"""

import gzip
import math
import random
import sys

import igraph

MIN_SIZE = 3


def read(path: str) -> igraph.Graph:
    """The largest component, with no loops and the largest weight of each repeated pair."""
    with gzip.open(path, "rt") if path.endswith(".gz") else open(path) as lines:
        rows = [line.split() for line in lines]
    edges = [(row[0], row[1], float(row[2]) if len(row) > 2 else 1.0) for row in rows]
    graph = igraph.Graph.TupleList(edges, weights=True).simplify(combine_edges="max")
    return graph.connected_components().giant()


def split(graph: igraph.Graph, max_size: int) -> list[igraph.Graph]:
    """Communities by modularity, or equal parts where Leiden finds none.

    A higher resolution would break such a near-clique into single nodes, and cost Leiden its nodes.
    """
    found = graph.community_leiden("modularity", "weight", n_iterations=10)
    if len(found) > 1:
        return list(found.subgraphs())
    count = math.ceil(graph.vcount() / max_size)
    return [graph.subgraph(range(first, graph.vcount(), count)) for first in range(count)]


def main() -> None:
    random.seed(int(sys.argv[2]))
    max_size = int(sys.argv[3]) if len(sys.argv) > 3 else 100
    pending = split(read(sys.argv[1]), max_size)
    number = 0
    print("node\tcluster")
    while pending:
        part = pending.pop()
        if part.vcount() > max_size:
            pending += split(part, max_size)
            continue
        number += 1
        for name in part.vs["name"]:
            print(name, number if part.vcount() >= MIN_SIZE else "NA", sep="\t")


if __name__ == "__main__":
    main()
