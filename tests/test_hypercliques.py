"""max_hyperclique against exhaustive search."""

import random
from itertools import combinations

import pytest

from sage_gdelta import max_hyperclique
from sage_gdelta._base.sage_imports import sage_part

Graph = sage_part("sage.graphs.graph", "Graph", "passagemath-graphs")
Hypergraph = sage_part(
    "sage.combinat.designs.incidence_structures", "IncidenceStructure", "passagemath-graphs"
)


def random_edges(rng, n, sizes, density):
    return {e for size in sizes for e in combinations(range(n), size) if rng.random() < density}


def all_cliques(n, edges, sizes):
    cliques = [()]
    for v in range(n):
        cliques += [
            (*K, v)
            for K in cliques
            if all((*rest, v) in edges for size in sizes for rest in combinations(K, size - 1))
        ]
    return cliques


def check(n, edges, sizes, k):
    found = tuple(max_hyperclique([(v,) for v in range(n)] + list(edges), k))
    cliques = all_cliques(n, edges, sizes)
    assert found in cliques
    assert len(found) == max(map(len, cliques))


@pytest.mark.parametrize("k", [2, 3, 4, 5])
def test_agrees_with_exhaustive_search(k):
    rng = random.Random(k)
    for _ in range(100):
        n = rng.randint(2, 11)
        edges = random_edges(rng, n, range(2, rng.randint(3, 7)), rng.choice([0.5, 0.8, 0.9, 0.98]))
        check(n, edges | {(0, 1)}, range(2, k + 1), k)


@pytest.mark.parametrize("k", [3, 4, 5])
def test_uniform_hypergraphs_agree_with_exhaustive_search(k):
    rng = random.Random(k)
    for _ in range(60):
        n = rng.randint(k, 10)
        edges = random_edges(rng, n, [k], rng.choice([0.1, 0.5, 0.8, 0.95])) | {tuple(range(k))}
        check(n, edges, [k], rng.choice([k, None]))


def test_bitsets_of_several_words():
    rng = random.Random(1)
    check(100, random_edges(rng, 100, [2], 0.9) | random_edges(rng, 100, [3], 0.2), [2, 3], 3)
    G = Graph(list(random_edges(rng, 200, [2], 0.6)))
    clique = max_hyperclique(G)
    assert G.is_clique(clique)
    assert len(clique) == G.clique_number()


def test_large_and_sparse():
    path = [(v, v + 1) for v in range(50000)]
    assert max_hyperclique([*path, (7, 9)]) == [7, 8, 9]


def test_large_edges_that_barely_meet():
    assert len(max_hyperclique([range(50), range(40, 90)])) == 50


def test_any_labels_and_containers():
    labels = ["a", (1, 2), None, frozenset()]
    edges = [set(pair) for pair in combinations(labels, 2)]
    assert set(max_hyperclique(iter(edges))) == set(labels)
    assert max_hyperclique(Hypergraph(["x", "y", "z"], [["y", "z"]])) == ["y", "z"]
    assert max_hyperclique(Graph([(0, 0), (1, 2), (1, 2)], loops=True, multiedges=True)) == [1, 2]
    assert len(max_hyperclique(Graph(3))) == 1
    assert max_hyperclique([]) == []
    assert len(max_hyperclique([(0, 1), (1, 2), (0, 2)], 10**30)) == 2


@pytest.mark.parametrize(
    ("H", "k", "error", "named"),
    [
        (5, None, TypeError, "H"),
        ([1, 2], None, TypeError, "edge of H"),
        ([[[1], [2]]], None, TypeError, "hashable"),
        (Graph([(0, 1)]).to_directed(), None, TypeError, "undirected"),
        (Graph([(0, 1)]).adjacency_matrix(), None, TypeError, "adjacency matrix"),
        ([[0, 1, 1], [1, 0, 1], [1, 1, 0]], None, ValueError, "vertex twice"),
        (list(Graph([(0, 1)]).edges(sort=True)), None, ValueError, "labels=False"),
        ([(0, 1)], 1, ValueError, "k"),
        ([(0, 1)], 2.5, TypeError, "k"),
        (list(combinations(range(41), 40)), None, ValueError, "limit"),
    ],
)
def test_bad_input(H, k, error, named):
    with pytest.raises(error, match=named):
        max_hyperclique(H, k)


@pytest.mark.parametrize("label", [None, 7])
def test_the_label_of_an_edge_is_no_vertex(label):
    G = Graph([(u, v, label) for u, v in combinations(range(5), 2)])
    assert sorted(max_hyperclique(G.edges(sort=True))) == list(range(5))


def test_alarm_interrupts():
    edges = random_edges(random.Random(0), 400, [2], 0.9)
    with pytest.raises(sage_part("cysignals.alarm", "AlarmInterrupt", "cysignals")):
        sage_part("cysignals.alarm", "alarm", "cysignals")(0.5)
        max_hyperclique(edges)
