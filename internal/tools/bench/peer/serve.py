"""Answer shortest-path questions with the library that the argument names.

Everything is little-endian binary. Standard input holds the numbers of vertices
and arcs, the compressed rows, then (source, target) questions, where a target
of -1 means every vertex. The first output is a line with the library's version;
each answer is the seconds that the library took, then the distances.
"""
import importlib
import sys
import time
from typing import Callable, Sequence

import numpy as np

Ask = Callable[[int, int], Sequence[float]]


def read(kind: str, count: int) -> np.ndarray:
    return np.frombuffer(sys.stdin.buffer.read(np.dtype(kind).itemsize * count), kind).copy()


def scipy(offsets: np.ndarray, heads: np.ndarray, weights: np.ndarray) -> Ask:
    from scipy.sparse import csgraph, csr_matrix

    matrix = csr_matrix((weights, heads, offsets), shape=(len(offsets) - 1,) * 2)

    def ask(source: int, target: int) -> Sequence[float]:
        distances = csgraph.dijkstra(matrix, indices=source)
        return distances if target < 0 else [distances[target]]

    return ask


def igraph(offsets: np.ndarray, heads: np.ndarray, weights: np.ndarray) -> Ask:
    from igraph import Graph

    tails = np.repeat(np.arange(len(offsets) - 1), np.diff(offsets))
    graph = Graph(len(offsets) - 1, zip(tails.tolist(), heads.tolist()), directed=True)
    graph.es["weight"] = weights.tolist()
    distances = getattr(graph, "distances", None) or graph.shortest_paths
    return lambda source, target: distances(source, None if target < 0 else target, weights="weight")[0]


def main(name: str) -> None:
    print(importlib.import_module(name).__version__, flush=True)
    vertices, arcs = read("<i8", 2).tolist()
    ask = {"scipy": scipy, "igraph": igraph}[name](read("<u4", vertices + 1), read("<u4", arcs), read("<f8", arcs))
    while question := read("<i8", 2).tolist():
        start = time.perf_counter()
        distances = ask(*question)
        seconds = time.perf_counter() - start
        sys.stdout.buffer.write(np.append(seconds, distances).astype("<f8").tobytes())
        sys.stdout.buffer.flush()


main(sys.argv[1])
