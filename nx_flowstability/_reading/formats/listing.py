"""What a graph format lists, and the way from there to names, weights and errors."""

import re
from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from statistics import mode
from typing import Any, NamedTuple

import numpy as np

from ..edges import Edges, kept_apart, summed_edges
from ..problems import BadFile, listed, notice, setting, shown
from ..read_options import ReadOptions
from ..tables.titles import plain, titled
from ..weight_text import checked_amount


class Link(NamedTuple):
    source: Hashable
    target: Hashable
    data: dict[str, Any]
    mutual: bool = False
    relation: str = ""


@dataclass
class Listing:
    """Nodes by their ids in the file, with their attributes, and the links between them."""

    nodes: dict[Any, dict[Any, Any]] = field(default_factory=dict)
    links: list[Link] = field(default_factory=list)
    named_by: str | None = None  # the attribute that holds a node's name, if not its id
    layered: bool = False  # whether each relation is a network of its own, not a kind of edge
    second: int = 0  # of two modes with numbered nodes, the first node of the second

    def edges(self, options: ReadOptions) -> Edges:
        for link in self.links:
            self.nodes.setdefault(link.source, {})
            self.nodes.setdefault(link.target, {})
        for node, data in self.nodes.items() if self.second else ():
            data["bipartite"] = int(node >= self.second)
        links, weight = self._one_relation(options.weight)
        names = self._names()
        number = {node: i for i, node in enumerate(self.nodes)}
        ends = np.array([number[end] for link in links for end in link[:2]], int).reshape(-1, 2)
        attribute, weights = _weight_attribute(links, weight), np.ones(len(links))
        try:
            for at, link in enumerate(links):
                if attribute and (value := link.data.get(attribute)) not in (None, ""):
                    weights[at] = checked_amount(value, "weight")
        except BadFile as fault:
            source, target = (shown(names[node]) for node in ends[at])
            raise BadFile(f"edge {source} to {target}: {fault}") from None
        nodes = dict(zip(names, self.nodes.values(), strict=True))
        attributes = {name: _with_errors(name, data) for name, data in nodes.items() if data}
        if options.two_mode and not all("bipartite" in data for data in nodes.values()):
            names, ends, kinds = kept_apart(names, ends)
            if names != list(nodes) and attributes:
                raise BadFile("some nodes are both sources and targets, so there are no two modes")
            attributes = {name: attributes.get(name, {}) | kinds[name] for name in names}
        mutual = [x.mutual for x in links] if options.undirected is None else options.undirected
        columns = {"weight": attribute} if attribute else {}
        return summed_edges(names, ends, weights, mutual, columns=columns, attributes=attributes)

    def _one_relation(self, weight: Any) -> tuple[list[Link], Any]:
        """The links of the relation that `weight` names, or else all of them."""
        relations = list(dict.fromkeys(link.relation for link in self.links))
        if weight and str(weight) in relations:
            return [link for link in self.links if link.relation == str(weight)], None
        if len(relations) > 1 and weight is not False:
            found = f"there are several relations ({listed(relations)})"
            choose = f"choose one, as with {setting('weight', max(relations[:2], key=bool)[:60])}"
            if self.layered:
                raise BadFile(f"{found}; {choose}, or count all with {setting('weight', False)}")
            notice(f"{found}, which are added up. To keep them apart, {choose}.")
        return self.links, weight

    def _names(self) -> list[str]:
        labels = {node: str(data.pop(self.named_by, node)) for node, data in self.nodes.items()}
        uses = Counter(labels.values())
        names = [text if uses[text] == 1 else f"{text} ({node})" for node, text in labels.items()]
        if len(set(names)) < len(names):
            raise BadFile(f"several nodes would be called {shown(mode(names))}")
        return names


def numbered_lines(text: str, comments: str = "") -> Iterator[tuple[int, str]]:
    """The lines that are neither blank nor comments, trimmed, each after its number."""
    for number, line in enumerate(text.split("\n"), 1):
        if (line := line.strip()) and line[0] not in comments:
            yield number, line


def whole(word: str) -> int:
    if not re.fullmatch(r"[0-9]{1,18}", word):
        raise BadFile(f"{shown(word)} should be a whole number")
    return int(word)


def _weight_attribute(links: list[Link], weight: str | int | None) -> str | None:
    if weight is False:
        return None
    present = sorted({key for link in links for key in link.data}, key=str)
    at = titled("weight", list(map(str, present)), None if weight is None else str(weight))
    if at is None and weight is not None:
        have = listed(present) or "none"
        raise BadFile(f"no edge has the attribute {shown(weight)}; they have {have}")
    return None if at is None else present[at]


def _with_errors(name: str, data: dict[str, Any]) -> dict[str, Any]:
    for role in ("error", "in_error"):
        # GML keys may not hold an underscore in some programs, and Gephi capitalises titles.
        key = next((k for k in [role, *data] if k in data and plain(str(k)) == plain(role)), None)
        if key is not None and (value := data.pop(key)) not in (None, ""):
            try:
                data[role] = checked_amount(value, role)
            except BadFile as fault:
                raise BadFile(f"node {shown(name)}: {fault}") from None
    return data
