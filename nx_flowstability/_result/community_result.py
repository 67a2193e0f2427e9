"""``CommunityResult``: the public, read-only view of a run of multilevel flow stability."""

import html
import operator
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import pandas as pd

from .._analysis.community_names import name_members
from .._analysis.partition_tables import NamedPartition, community_frame
from .._communities.detection import Detection
from .._communities.level_list import ListedLevel, list_levels
from .._partitions.labels import count_labels
from .._partitions.mappings import as_sets
from .._runtime.arrays import Ints
from .display import TABLE_COUNTS_ALL, describe_partition
from .methods_text import describe_detection

# These keep the display to about one screen.
_MAX_SHOWN_COMMUNITIES = 8
_MAX_MEMBERS_CHARS = 44


class CommunityResult:
    """The communities of a network, with the levels that they were selected from.

    It comes from :func:`detect_communities`: do not make one yourself. Iterating over it gives
    the communities, so it can be passed wherever a partition is taken.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_flowstability import detect_communities
    >>> result = detect_communities(nx.karate_club_graph(), seed=0)
    >>> result.levels["n_communities"].tolist()
    [4, 3, 2]
    >>> [len(community) for community in result.communities]
    [18, 16]
    >>> len(result.partition(0))
    4
    """

    def __init__(self, found: Detection) -> None:
        self._found = found

    def __iter__(self) -> Iterator[set[Any]]:
        return iter(as_sets(self._found.network.nodes, self._found.labels))

    def __len__(self) -> int:
        return count_labels(self._found.labels)

    def __repr__(self) -> str:
        title, notes, tables = self._display()
        parts = [title, *(table.to_string(index=False) for table in tables), "\n".join(notes)]
        return "\n".join(line.rstrip() for line in "\n\n".join(parts).rstrip().splitlines())

    def _repr_html_(self) -> str:
        title, notes, tables = self._display()
        parts = [f"<p><strong>{html.escape(title)}</strong></p>"]
        parts += [table.to_html(index=False, border=0) for table in tables]
        parts += [f"<p>{html.escape(note)}</p>" for note in notes]
        # The classes keep MathJax from reading the dollars in a node's name.
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'

    @property
    def communities(self) -> Any:
        """What :func:`flow_stability_communities` returns: a list of sets, largest first."""
        return self._as_partition(self._found.labels)

    @property
    def seed(self) -> int:
        """The seed that repeats this result. It was drawn if none was given."""
        return self._found.seed

    @property
    def levels(self) -> pd.DataFrame:
        """A row for each partition on offer, finest first.

        ``markov_time`` is the first time at which it was found. It is missing for a partition
        that came from the block model or from your constraints. ``n_communities`` counts isolated
        nodes too. ``score`` is by the rule that made the selection, as a share of the winner's,
        so it is below 1 for an answer that your constraints have changed. Exactly one row is
        ``selected``.
        """
        columns = {
            "markov_time": [level.time for level in self._levels],
            "n_communities": [count_labels(level.labels) for level in self._levels],
            "score": [float(level.score) for level in self._levels],
            "selected": [level.is_selected for level in self._levels],
        }
        return pd.DataFrame(columns).rename_axis("level")

    def partition(self, i: int) -> Any:
        """Row `i` of :attr:`levels`, in the form of :attr:`communities`."""
        n_levels = len(self._levels)
        if not -n_levels <= operator.index(i) < n_levels:
            raise IndexError(f"There is no level {i}: they run from 0 to {n_levels - 1}.")
        return self._as_partition(self._levels[i].labels)

    def methods(self) -> str:
        """A paragraph on what this run did, with its references, to paste into a paper."""
        return describe_detection(self._found)

    @cached_property
    def _levels(self) -> list[ListedLevel]:
        """On a large network this refines the other levels, so it waits until they are wanted."""
        return list_levels(self._found)

    def _as_partition(self, labels: Ints) -> Any:
        return as_sets(self._found.network.nodes, labels)

    def _display(self) -> tuple[str, list[str], list[pd.DataFrame]]:
        """A title, notes, and the tables of the levels and of the largest communities, as text."""
        found = self._found
        count, note = describe_partition(found.network, found.labels)
        title = f"Multilevel flow stability: {count} (seed {found.seed})"
        notes = [f"{note} {TABLE_COUNTS_ALL}"] if note else []
        if found.sbm_partitions:
            notes.append("The block model's partition won, and has no Markov time.")
        if found.is_changed_by_constraints:
            notes.append("Your constraints changed the selected partition.")

        levels = self.levels.reset_index()
        levels["markov_time"] = ["-" if pd.isna(t) else f"{t:.3g}" for t in levels["markov_time"]]
        levels["score"] = [f"{score:.2f}" for score in levels["score"]]
        levels["selected"] = ["yes" if selected else "" for selected in levels["selected"]]
        if len(self) == 0:
            return title, notes, [levels]

        table = community_frame(NamedPartition(found.network, found.labels, range(len(self))))
        largest = table.head(_MAX_SHOWN_COMMUNITIES)[["size", "role", "top_nodes"]].reset_index()
        largest["top_nodes"] = [name_members(x, _MAX_MEMBERS_CHARS) for x in largest["top_nodes"]]
        if len(table) > len(largest):
            notes.insert(0, f"These are the {len(largest)} largest: community_table lists all.")
        return title, notes, [levels, largest]
