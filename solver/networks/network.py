"""An immutable weighted network under the user's own node ids."""

from __future__ import annotations

import difflib
import numbers
import warnings
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, islice
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse import csgraph

from solver.errors import InputError, NetworkCutWarning
from solver.networks.spelling import folded
from solver.support.arrays import Floats, Ints
from solver.support.display import MOST_ROWS, html_table

if TYPE_CHECKING:
    import networkx as nx

Node = Hashable

_MOST_COLUMNS = 8  # in a notebook, where more would scroll


def counted(number: int, noun: str) -> str:
    """`number` with its noun.

    >>> counted(1, "node"), counted(1200, "node")
    ('1 node', '1,200 nodes')
    """
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def self_weights_of(n: int, positions: ArrayLike, weights: ArrayLike) -> tuple[Floats, list[str]]:
    """The self-weights of `n` nodes with self-loops at these positions, and notes on them.

    >>> self_weights_of(3, [2, 2], [1.0, 0.5])
    (array([0. , 0. , 1.5]), ['Kept 2 self-loops as self-weight, apart from the edges.'])
    """
    at, given = np.asarray(positions, dtype=np.int64), np.asarray(weights, dtype=float)
    good = np.isfinite(given) & (given > 0)
    notes = []
    if kept := int(good.sum()):
        notes.append(f"Kept {counted(kept, 'self-loop')} as self-weight, apart from the edges.")
    if dropped := len(good) - kept:
        notes.append(f"Dropped {counted(dropped, 'self-loop')} with no finite weight above zero.")
    return np.bincount(at[good], given[good], n).astype(float), notes


def _is_half(square: sparse.csr_array) -> bool:
    """Whether all entries lie on one side of the diagonal, or on it."""
    return not (sparse.triu(square, 1).nnz and sparse.tril(square, -1).nnz)


def _check_weight_name(graph: nx.Graph, weight: str | None) -> list[str]:
    """Refuse a named weight that no edge has. The notes say where an edge counts 1 for lack of it.

    "weight" is the default, so a graph without it is merely unweighted.
    """
    if weight is None:
        return []
    keys = Counter(chain.from_iterable(data for *_, data in graph.edges(data=True)))
    if not (lacking := graph.number_of_edges() - keys[weight]):
        return []
    if keys[weight]:
        return [f"Gave weight 1 to {counted(lacking, 'edge')} with no {weight!r}."]
    known = ", ".join(map(repr, islice(keys, 10))) or "none"
    if weight != "weight":
        raise InputError(
            f"No edge has the attribute {weight!r}. The edges have: {known}. "
            "Name one of those, or give weight=None to count every edge as 1."
        )
    return [f"Every edge has weight 1. To weigh them, name one of: {known}."] if keys else []


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """Who follows whom, as an immutable weighted graph.

    Make one with `read_network`, `from_networkx` or `from_scipy`. Every array of values, here and
    in results, is in the order of `nodes`.

    Attributes
    ----------
    nodes : tuple
        Your own ids: text from a file, and row numbers from a matrix.
    adjacency : scipy.sparse.csr_array
        `adjacency[u, v]` is the weight with which `nodes[u]` follows `nodes[v]`.
    directed : bool
        If false, `adjacency` is symmetric.
    labels : tuple of str, or None
        The names that a file gave beside the ids.
    attributes : dict of tuples
        Each attribute's value for every node, with None where it is missing.
    positions : numpy.ndarray or None
        Each node's (x, y) from the file, with NaN where it is missing.
    notes : tuple of str
        What was guessed or dropped in making the network.
    self_weights : numpy.ndarray
        The self-loops, which `adjacency` lacks: the weight that each gives to their own opinion.

    Examples
    --------
    >>> network = Network.from_scipy([[0, 2], [1, 0]])
    >>> network.nodes, network.edge_count, network.directed
    ((0, 1), 2, True)
    """

    nodes: tuple[Node, ...]
    adjacency: sparse.csr_array
    directed: bool
    labels: tuple[str, ...] | None = None
    attributes: Mapping[str, tuple[Any, ...]] = field(default_factory=dict)
    positions: Floats | None = None
    notes: tuple[str, ...] = ()
    _cut_from: Network | None = None
    self_weights: Floats = field(default_factory=lambda: np.zeros(0))

    def __post_init__(self) -> None:
        if not len(self.self_weights):
            object.__setattr__(self, "self_weights", np.zeros(len(self.nodes)))

    @classmethod
    def from_arrays(
        cls,
        nodes: Sequence[Node],
        sources: ArrayLike,
        targets: ArrayLike,
        weights: ArrayLike,
        *,
        directed: bool,
        notes: Iterable[str] = (),
        **details: Any,
    ) -> Network:
        """The whole network with these edges, given by position in `nodes`.

        Self-loops become `self_weights` and repeated edges add up. An undirected edge is given
        once, and an undirected self-loop counts once, as on the diagonal of a matrix.
        """
        n = len(nodes)
        u, v = np.asarray(sources, dtype=np.int32), np.asarray(targets, dtype=np.int32)
        w = np.asarray(weights, dtype=float)
        notes = list(notes)
        loops = u == v
        own, remarks = self_weights_of(n, u[loops], w[loops])
        if remarks:
            notes += remarks
            u, v, w = u[~loops], v[~loops], w[~loops]
        if not len(u):
            raise InputError("The network has no edges between different nodes.")
        if (bad := np.flatnonzero(~(np.isfinite(w) & (w > 0)))).size:
            i = bad[0]
            raise InputError(
                f"The edge from {nodes[u[i]]!r} to {nodes[v[i]]!r} has weight {w[i]:g}. "
                "Weights must be finite and above zero."
            )
        adjacency = sparse.csr_array((w, (u, v)), shape=(n, n))
        if not directed:
            adjacency = adjacency + adjacency.T
        adjacency.sum_duplicates()
        with np.errstate(over="ignore"):
            if not np.isfinite(adjacency.data.sum() + own.sum()):
                raise InputError("The weights are too large to add up. Scale them down.")
        if merged := len(u) - adjacency.nnz // (1 if directed else 2):
            notes.append(f"Merged {counted(merged, 'repeated edge')}, adding up the weights.")
        details = {"self_weights": own} | details
        return cls(tuple(nodes), adjacency, directed, notes=tuple(notes), **details)

    @classmethod
    def from_networkx(
        cls, graph: nx.Graph, *, weight: str | None = "weight", whole: bool = False
    ) -> Network:
        """The network of a networkx graph.

        Parameters
        ----------
        graph : networkx.Graph
            Any kind of graph. An edge u → v means that u follows v, and parallel edges add up.
        weight : str or None, default "weight"
            The edge attribute that holds the weights. An edge without it has weight 1, and None
            gives that to all.
        whole : bool, default False
            Keep every node. Otherwise only the largest strong component is kept, with a warning.

        Returns
        -------
        Network
            It has the graph's node attributes, and `label` gives its labels.

        Raises
        ------
        InputError
            If a weight is not a number above zero, there is no edge, no edge has a `weight` that
            you named, or `whole` is false and no two nodes reach each other.

        Examples
        --------
        >>> import networkx as nx
        >>> Network.from_networkx(nx.karate_club_graph())
        <Network: 34 nodes, 78 edges, undirected>
        """
        if not hasattr(graph, "is_multigraph"):
            raise InputError(f"Expected a networkx graph, not {type(graph).__name__}.")
        nodes = list(graph)
        position = {node: i for i, node in enumerate(nodes)}
        sources, targets, weights = [], [], []
        notes = _check_weight_name(graph, weight)
        for u, v, data in graph.edges(data=True):
            value = 1 if weight is None else data.get(weight, 1)
            try:
                weights.append(float(value))
            except (TypeError, ValueError):
                raise InputError(
                    f"The edge from {u!r} to {v!r} has weight {value!r}, which is not a number."
                ) from None
            sources.append(position[u])
            targets.append(position[v])
        rows = [data for _, data in graph.nodes(data=True)]
        names = dict.fromkeys(name for row in rows for name in row)
        attributes = {str(name): tuple(row.get(name) for row in rows) for name in names}
        labels = None
        if given := attributes.pop("label", None):
            labels = tuple(str(n if t is None else t) for n, t in zip(nodes, given, strict=True))
        network = cls.from_arrays(
            nodes,
            sources,
            targets,
            weights,
            directed=graph.is_directed(),
            labels=labels,
            attributes=attributes,
        )
        return replace(network, notes=(*network.notes, *notes))._kept(whole)

    @classmethod
    def from_scipy(
        cls, matrix: Any, *, directed: bool | None = None, whole: bool = False
    ) -> Network:
        """The network of an adjacency matrix.

        Parameters
        ----------
        matrix : sparse or dense square matrix
            Row u holds the weights with which u follows each node.
        directed : bool, optional
            By default a symmetric matrix is undirected. If false, the matrix may also be only its
            upper or lower half.
        whole : bool, default False
            Keep every node. Otherwise only the largest strong component is kept, with a warning.

        Returns
        -------
        Network
            Its ids are the row numbers.

        Raises
        ------
        InputError
            If the matrix is not square, has a negative entry or no edge, is neither symmetric nor
            a half though `directed` is false, or `whole` is false and no two nodes reach each
            other.

        Examples
        --------
        >>> Network.from_scipy([[0, 1, 0], [0, 0, 1], [1, 0, 0]])
        <Network: 3 nodes, 3 edges, directed>
        """
        try:
            given = matrix if sparse.issparse(matrix) else np.asarray(matrix)
            if given.dtype.kind == "c":
                raise TypeError
            square = sparse.csr_array(given.astype(float))
        except (TypeError, ValueError):
            raise InputError("The adjacency matrix must be a table of real numbers.") from None
        if square.ndim != 2 or square.shape[0] != square.shape[1]:
            raise InputError(f"The adjacency matrix must be square, not of shape {square.shape}.")
        square.eliminate_zeros()
        symmetric = (square != square.T).nnz == 0
        directed = not symmetric if directed is None else bool(directed)
        if not (directed or symmetric or _is_half(square)):
            raise InputError(
                "The matrix is not symmetric, so the network cannot be undirected. Give one half "
                "of it, or make it symmetric, as matrix + matrix.T does."
            )
        edges = sparse.coo_array(sparse.triu(square) if symmetric and not directed else square)
        nodes = range(square.shape[0])
        network = cls.from_arrays(nodes, edges.row, edges.col, edges.data, directed=directed)
        if directed and not whole and _is_half(square):
            raise InputError(
                "No two nodes can reach each other along the arrows, as only half of the matrix is "
                "filled in. Give directed=False if each tie runs both ways, or else whole=True."
            )
        return network._kept(whole)

    def to_networkx(self) -> nx.Graph:
        """The network as a networkx graph, which `from_networkx` turns back into it.

        Returns
        -------
        networkx.Graph or networkx.DiGraph
            Edges have a `weight`, and self-weights are self-loops. Nodes have the attributes of
            which they have a value, and any `label`.

        Examples
        --------
        >>> graph = Network.from_scipy([[3, 2], [1, 0]]).to_networkx()
        >>> sorted(graph.edges(data="weight"))
        [(0, 0, 3.0), (0, 1, 2.0), (1, 0, 1.0)]
        """
        import networkx as nx  # It is slow to import.

        graph, nodes = nx.DiGraph() if self.directed else nx.Graph(), self.nodes
        columns = self._columns()
        graph.add_nodes_from(
            (node, {name: values[i] for name, values in columns.items() if values[i] is not None})
            for i, node in enumerate(nodes)
        )
        links = self.adjacency + sparse.diags_array(self.self_weights)
        edges = sparse.coo_array(links if self.directed else sparse.triu(links))
        triples = zip(edges.row.tolist(), edges.col.tolist(), edges.data.tolist(), strict=True)
        graph.add_weighted_edges_from((nodes[u], nodes[v], w) for u, v, w in triples if w)
        return graph

    def _columns(self) -> dict[str, tuple[Any, ...]]:
        """The labels, if there are any, and the attributes."""
        return ({} if self.labels is None else {"label": self.labels}) | dict(self.attributes)

    def __len__(self) -> int:
        return len(self.nodes)

    def __repr__(self) -> str:
        return f"<{self._summary()}>"

    def _summary(self) -> str:
        kind = "directed" if self.directed else "undirected"
        return f"Network: {len(self):,} nodes, {self.edge_count:,} edges, {kind}"

    def _repr_html_(self) -> str:
        """What a notebook shows: the first few nodes, and the notes."""
        every, shown = self._columns(), range(min(len(self), MOST_ROWS // 2))
        columns = {name: every[name] for name in islice(every, _MOST_COLUMNS)}
        rows = ([self.nodes[i], *(values[i] for values in columns.values())] for i in shown)
        hidden = {"node": len(self) - len(shown), "attribute": len(every) - len(columns)}
        more = " and ".join(counted(n, f"more {noun}") for noun, n in hidden.items() if n)
        notes = [f"And {more}.", *self.notes] if more else self.notes
        return html_table(self._summary(), ["id", *columns], rows, notes)

    def __getstate__(self) -> dict[str, Any]:
        """Pickle the fields alone; cached properties are rebuilt on demand."""
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update({"self_weights": np.zeros(len(state["nodes"]))} | state)

    @property
    def edge_count(self) -> int:
        """The number of edges; an undirected edge counts once."""
        return int(self.adjacency.nnz) // (1 if self.directed else 2)

    @cached_property
    def degrees(self) -> Floats:
        """The total weight with which each node follows others (d, the row sums)."""
        return self.adjacency.sum(axis=1)

    @cached_property
    def names(self) -> tuple[str, ...]:
        """What to call each node on screen: its label, or else its id."""
        return self.labels or tuple(map(str, self.nodes))

    @cached_property
    def strongly_connected(self) -> bool:
        """Whether every node can reach every other along the arrows."""
        return not self.strong_components.any()

    @cached_property
    def strong_components(self) -> Ints:
        """The number of each node's strong component, counted from 0 in the order of `nodes`."""
        n = len(self)
        if not self.directed:  # One search settles it, several times sooner.
            reached = csgraph.breadth_first_order(self.adjacency, 0, return_predecessors=False)
            if len(reached) == n:
                return np.zeros(n, dtype=np.int32)
        count, part = csgraph.connected_components(self.adjacency, connection="strong")
        if count == 1:
            return part
        first = np.full(count, n)
        np.minimum.at(first, part, np.arange(n))
        return (np.cumsum(np.bincount(first, minlength=n), dtype=np.int32) - 1)[first][part]

    @cached_property
    def has_smaller_component(self) -> bool:
        """Whether `largest_component` leaves someone out, and keeps two nodes or more."""
        return 0 < self.strong_components.max() < len(self) - 1

    @property
    def whole(self) -> Network:
        """The network before it was cut to its largest strong component."""
        return self if self._cut_from is None else self._cut_from

    def largest_component(self) -> Network:
        """The largest strong component, with a note of what was left out."""
        return self if self.strongly_connected else self._cut

    def index(self, node: Node) -> int:
        """The position of a node in `nodes`, and so in every array of values.

        Parameters
        ----------
        node : node
            An id, an unambiguous label, or `1` for the id `"1"` and the other way round. If
            no node is spelt exactly so, case, accents and spacing are ignored.

        Returns
        -------
        int
            The position, from 0.

        Raises
        ------
        InputError
            If there is no such node, or several fit. It names the nearest.

        Examples
        --------
        >>> import networkx as nx
        >>> network = Network.from_networkx(nx.Graph([("Ana", "Zoë")]))
        >>> network.index("Zoë"), network.index("zoe")
        (1, 1)
        """
        if (found := self.find(node)) is not None:
            return found
        if self._cut_from is not None and self._cut_from.find(node) is not None:
            raise InputError(
                f"The node {node!r} is outside the largest strong component, so it was left out. "
                "Choose another node, or keep everyone with whole=True (--whole)."
            )
        raise InputError(f"There is no node {node!r}.{self._suggestion(str(node))}")

    def indices(self, nodes: Iterable[Node]) -> list[int]:
        """The positions of `nodes` in the order given, without repeats."""
        if isinstance(nodes, str | bytes) or not isinstance(nodes, Iterable):
            nodes = [nodes]
        return list(dict.fromkeys(self.index(node) for node in nodes))

    def _kept(self, whole: bool) -> Network:
        """What a public constructor returns: all of the network, or a cut that it warns of."""
        if whole or self.strongly_connected:
            return self
        warnings.warn(self._cut_note(self._largest), NetworkCutWarning, stacklevel=3)
        return self._cut

    def subnetwork(self, keep: Ints) -> Network:
        """The nodes at positions `keep`, in that order, and the edges among them."""
        chosen = keep.tolist()

        def pick(values: Sequence[Any]) -> tuple[Any, ...]:
            return tuple(map(values.__getitem__, chosen))

        adjacency = self.adjacency[keep][:, keep]
        adjacency.sort_indices()
        return Network(
            pick(self.nodes),
            adjacency,
            self.directed,
            None if self.labels is None else pick(self.labels),
            {name: pick(values) for name, values in self.attributes.items()},
            None if self.positions is None else self.positions[keep],
            self.notes,
            self_weights=self.self_weights[keep],
        )

    @cached_property
    def _cut(self) -> Network:
        notes = (*self.notes, self._cut_note(self._largest))
        return replace(self.subnetwork(self._largest), notes=notes, _cut_from=self)

    @cached_property
    def _largest(self) -> Ints:
        """The positions in the largest strong component; the earliest, in a tie."""
        part = self.strong_components
        keep = np.flatnonzero(part == np.argmax(np.bincount(part)))
        if len(keep) < 2:
            raise InputError(
                "No two nodes can reach each other along the arrows. Keep everyone with "
                "whole=True (--whole), or treat the network as undirected (--undirected)."
            )
        return keep

    def _cut_note(self, keep: Ints) -> str:
        out = np.delete(np.arange(len(self)), keep)
        named = ", ".join(self.names[i][:40] for i in out[:10])
        more = f" and {len(out) - 10:,} more" if len(out) > 10 else ""
        return (
            f"Kept the largest strong component, {len(keep):,} of {len(self):,} nodes; "
            f"{counted(len(out), 'node')} left out: {named}{more}. "
            f"Answers are for those {len(keep):,} of {len(self):,} people. "
            "Keep everyone with whole=True (--whole)."
        )

    @cached_property
    def by_id(self) -> dict[Node, int]:
        """The position of each id."""
        return {node: i for i, node in enumerate(self.nodes)}

    @cached_property
    def by_text(self) -> dict[str, list[int]]:
        """Ids spelt as text, and labels that are no node's id."""
        ids: dict[str, list[int]] = {}
        labels: dict[str, list[int]] = {}
        for i, node in enumerate(self.nodes):
            ids.setdefault(str(node), []).append(i)
        for i, label in enumerate(self.labels or ()):
            labels.setdefault(label, []).append(i)
        return labels | ids

    def find(self, node: Node) -> int | None:
        """Like `index`, but None where there is no such node."""
        if type(node) is int and 0 <= node < len(self):  # Row numbers need no table of ids.
            at = self.nodes[node]
            if type(at) is int and at == node:
                return node
        try:
            if node in self.by_id:
                return self.by_id[node]
        except TypeError:
            return None
        if not isinstance(node, str | numbers.Integral):
            return None
        if self._cut_from is not None and str(node) in self._cut_from.by_id:
            return self.by_id.get(str(node))  # The id of a node left out is nobody else's label.
        if matches := self.by_text.get(str(node)):
            return self._only(matches, node)
        return self._find_folded(node) if isinstance(node, str) else None

    def _find_folded(self, text: str) -> int | None:
        """Those who were cut away count too, so that their names never stand for someone else."""
        whole = self.whole
        if text in whole.by_text or not (matches := whole._by_folded.get(folded(text))):
            return None
        found = whole._only(matches, text)
        return found if whole is self else self.by_id.get(whole.nodes[found])

    def _only(self, matches: list[int], text: Node) -> int:
        """The one position in `matches`; or `InputError`, naming those whom `text` could mean."""
        if len(matches) == 1:
            return matches[0]

        def described(i: int) -> str:
            node, name = self.nodes[i], self.names[i]
            return repr(node) if name in (text, str(node)) else f"{node!r} ({name})"

        ids = ", ".join(map(described, matches[:5]))
        raise InputError(f"{len(matches)} nodes are called {text!r}. Use an id: {ids}.")

    @cached_property
    def _by_folded(self) -> dict[str, list[int]]:
        """The positions under each `folded` id and label."""
        table: dict[str, list[int]] = {}
        for i, (node, name) in enumerate(zip(self.nodes, self.names, strict=True)):
            for key in {folded(str(node)), folded(name)} - {""}:
                table.setdefault(key, []).append(i)
        return table

    def _suggestion(self, text: str) -> str:
        spellings = {folded(name): name for name in self.by_text}
        wanted, pool = folded(text)[:100], list(spellings)
        if len(pool) > 20_000:  # difflib is slow, and a typing slip seldom hits both ends.
            pool = [t for t in pool if t[:2] == wanted[:2] or t[-2:] == wanted[-2:]][:20_000]
        near = difflib.get_close_matches(wanted, pool, 1, 0.5)
        return f" Did you mean {spellings[near[0]]!r}?" if near else ""
