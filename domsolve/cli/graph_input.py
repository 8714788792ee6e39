"""From parsed arguments to graphs."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

from .. import formats
from ..formats.source import source_name
from ..graph import Graph
from . import say


def items_of(args: Namespace) -> Iterator[Graph | formats.Lines]:
    length = getattr(args, "length", None)  # it and --decimal are flags of a problem
    items = formats.read(
        args.graph,
        args.input_format,
        args.encoding,
        directed=args.directed,
        header=args.header,
        columns=args.columns,
        sheet=args.sheet,
        ignore_extra_columns=args.ignore_extra_columns,
        length=length,
        decimal=getattr(args, "decimal", None),
    )

    def trimmed(item: Graph | formats.Lines) -> Graph | formats.Lines:
        """The attributes of edges hold on to the file's text."""
        if isinstance(item, Graph) and item.edge_data and not length:
            if getattr(args, "radius", None) is not None:
                names = ", ".join(map(str, islice(item.edge_data.columns, 5)))
                say(f"note: the radius counts edges; --length would measure it by one of: {names}")
        return item if length or isinstance(item, formats.Lines) else replace(item, edge_data=None)

    return map(trimmed, items)


def graph_or_stream(args: Namespace) -> Graph | Iterator[Graph | formats.Lines]:
    """The graph, if there is just one. graph6 on standard input is always a stream."""
    items = items_of(args)
    if (first := next(items, None)) is None:
        say(f"note: {source_name(args.graph)} is empty, so there are no graphs")
        return items
    if isinstance(first, formats.Lines) and (
        args.graph == "-" or len(first.text.data.split(None, 1)) > 1
    ):
        return chain([first], items)
    graphs = formats.each_graph(chain([first], items))
    some = list(islice(graphs, 2))
    return announced(args, some[0]) if len(some) == 1 else chain(some, graphs)


def one_graph(args: Namespace) -> Graph:
    return announced(args, formats.only_graph(args.graph, items_of(args)))


def announced(args: Namespace, graph: Graph) -> Graph:
    """Whoever watches can tell at once that a file was misread."""
    if graph.format and sys.stderr.isatty():
        n, m, link = len(graph), graph.number_of_edges(), "arc" if graph.directed else "edge"
        size = f"{n:,} {'vertex' if n == 1 else 'vertices'}, {m:,} {link}{'s' * (m != 1)}"
        say(f"{source_name(args.graph)}: read as {graph.format}: {size}")
    return graph
