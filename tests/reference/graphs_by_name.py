"""A graph as plain sets of names, to compare graphs whose nodes come in different orders."""


def edge_set(graph):
    """The edges as pairs of names; an undirected edge appears both ways."""
    names = graph.names.tolist()
    pairs = {(names[tail], names[head]) for tail, head in graph.edges().tolist()}
    return pairs if graph.directed else both_ways(pairs)


def both_ways(pairs):
    return {pair for a, b in pairs if a != b for pair in ((a, b), (b, a))}


def described(graph):
    return graph.directed, set(graph.names.tolist()), edge_set(graph)
