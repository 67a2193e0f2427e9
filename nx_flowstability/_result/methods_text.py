"""A paragraph for a paper's methods section, with its references, from what a run really did."""

import math
from collections.abc import Sequence

import numpy as np

from .._communities.detection import Detection
from .._communities.time_sweep import MAX_SMALL_NODES
from .._execution.checkpoint import FIRST_RELEASE
from .._network.network import Network
from .._partitions.labels import count_labels
from .._runtime.arrays import Ints
from .._runtime.words import count_phrase
from .._sbm.edgeless_nodes import place_edgeless_nodes
from .._scan.record import Scan
from .._version import __version__
from .display import describe_partition

_REFERENCES = {
    "pedreschi": "N. Pedreschi, R. Lambiotte and A. Bovet, Community detection on directed "
    "networks with missing edges, arXiv:2410.19651 (2024).",
    "bovet": "A. Bovet, J.-C. Delvenne and R. Lambiotte, Flow stability for dynamic community "
    "detection, Science Advances 8, eabj3063 (2022).",
    "louvain": "V. D. Blondel et al., Fast unfolding of communities in large networks, "
    "J. Stat. Mech. P10008 (2008).",
    "leiden": "V. A. Traag, L. Waltman and N. J. van Eck, From Louvain to Leiden: guaranteeing "
    "well-connected communities, Sci. Rep. 9, 5233 (2019).",
    "newman": "M. E. J. Newman, Equivalence between modularity optimization and maximum "
    "likelihood methods for community detection, Phys. Rev. E 94, 052315 (2016).",
    "zhang": "L. Zhang and T. P. Peixoto, Statistical inference of assortative community "
    "structures, Phys. Rev. Research 2, 043271 (2020).",
    "karrer": "B. Karrer and M. E. J. Newman, Stochastic blockmodels and community structure in "
    "networks, Phys. Rev. E 83, 016107 (2011).",
    "peixoto": "T. P. Peixoto, Nonparametric Bayesian inference of the microcanonical stochastic "
    "block model, Phys. Rev. E 95, 012317 (2017).",
}
_COUNTS = "each weight w counted as log(1 + w / median weight) edges"
_COVARIANCES = {
    "exact": "computed exactly",
    "sampled": "estimated from simulated random walkers (the library's own method)",
    "linear": "computed by the linear approximation of the transition matrix",
    "first_order": "computed to first order in the Markov time",
}


class _Paragraph:
    """Sentences, and their references, numbered in the order in which they are cited."""

    def __init__(self) -> None:
        self._sentences: list[str] = []
        self._cited: list[str] = []

    def add(self, sentence: str) -> None:
        self._sentences.append(sentence)

    def cite(self, key: str) -> str:
        if key not in self._cited:
            self._cited.append(key)
        return f"[{self._cited.index(key) + 1}]"

    def __str__(self) -> str:
        references = [f"{self.cite(key)} {_REFERENCES[key]}" for key in self._cited]
        return "\n".join([" ".join(self._sentences), "", *references])


# Multilevel flow stability


def describe_detection(found: Detection) -> str:
    """The paragraph for a run of multilevel flow stability."""
    text = _Paragraph()
    network = found.network
    name = "Δ Flow Stability" if network.has_errors else "Flow Stability"
    text.add(
        f"We found communities in {_network_phrase(network)} by multilevel flow stability, with "
        f"nx-flowstability {__version__} (seed {found.seed})."
    )
    text.add(
        f"It uses the random walks and covariances of {name} {text.cite('pedreschi')}; "
        "the other steps are the library's own, and not part of that published method."
    )
    if found.levels:
        _describe_counts(text, found)
        _describe_sweep(text, found)
        _describe_selection(text, found)
    else:
        text.add("No two nodes are linked, so there was nothing to search.")
    _describe_constraints(text, found)
    text.add(f"The result has {_count_sentence(network, found.labels)}")
    return str(text)


def _describe_counts(text: _Paragraph, found: Detection) -> None:
    """How the weights, the directions and the errors were read."""
    A = found.network.adjacency
    entries = A.tocoo()
    weights = entries.data[entries.row != entries.col]
    if weights.size < A.nnz:
        text.add("Self-loops were left out.")
    if weights.min() == weights.max():
        text.add("All edges had the same weight.")
    else:
        text.add(f"Throughout, {_COUNTS}, scaled to a mean of 1.")
    if found.graph.dispersion_factor > 1:
        text.add("These counts were then scaled up, as they varied less than Poisson counts do.")
    if found.graph.is_two_mode:
        text.add("No node both sent and received edges, so their directions were ignored.")
    _describe_teleportation(text, found.network)


def _describe_sweep(text: _Paragraph, found: Detection) -> None:
    """The Markov times, and the refinement of their partitions."""
    scan = found.initial_scan
    if scan is not None:
        covariance = _COVARIANCES.get(scan.method, f"computed by the method {scan.method!r}")
        settings = ", ".join(f"{name}={value!r}" for name, value in vars(scan.options).items())
        text.add(
            f"The search started from the best partition (t = {scan.times[scan.best]:.3g}) of a "
            f"scan at {_times_phrase(scan.times)}, whose covariances were {covariance} "
            f"({settings})."
        )
    if found.times:
        text.add(
            f"At {_times_phrase(found.times)}, the Louvain method {text.cite('louvain')} "
            "maximised the sum of the forward and backward covariances within communities."
        )
        text.add(
            "These were taken to first order in time while the communities were many, and were "
            "exact for the Markov chain between them once they were few; no walkers were simulated "
            "for them."
        )
    refinement = (
        "Each partition was refined under the degree-corrected planted partition model "
        f"{text.cite('newman')}"
    )
    if found.graph.n_nodes > MAX_SMALL_NODES and not all(x.is_refined for x in found.levels):
        refinement += ", in full only if it was among the best"
    elif not all(level.is_refined for level in found.levels):
        refinement += ", if it was near the scale of the earlier partition"
    text.add(f"{refinement}.")


def _describe_selection(text: _Paragraph, found: Detection) -> None:
    """Which partition won, and by what rule."""
    if found.sbm_partitions:
        text.add(
            "None of them was selected: a partition under the directed, degree-corrected "
            f"stochastic block model {text.cite('peixoto')}, found by merging and refining "
            "blocks, described the network far better and won. It therefore has no Markov time."
        )
        winner = found.sbm_partitions[-1]
        if count_labels(place_edgeless_nodes(found.graph, winner)) < count_labels(winner):
            text.add("Nodes that had lost all their edges were placed by their errors alone.")
        return

    where = " for the largest connected component" if found.graph.n_components > 1 else ""
    if found.is_largest_whole:
        text.add(f"No split shortened the description length {text.cite('zhang')}{where}.")
    else:
        text.add(
            f"The partition of Markov time {found.selected_time:.3g} was selected{where}. The "
            "criterion was by how much a partition shortened the network's description length "
            f"{text.cite('zhang')}, divided by the square root of the partition's entropy, and "
            "weighted by how little it changed across Markov times."
        )
    if where:
        text.add("Each other component was split, or left whole, by its own description length.")
    if found.has_split_cliques:
        text.add("Communities that were only unions of cliques were split into them.")
    if found.graph.is_symmetric:
        text.add("No block model of sources and sinks was tried, as no edge had a direction.")
    else:
        text.add(
            "A directed stochastic block model, which can find groups of sources and sinks, was "
            "considered too, but did not win over this partition."
        )
    if found.lacks_structure:
        text.add(
            "No partition described the network better than its degrees alone, so the result is "
            "only a best guess."
        )


def _describe_constraints(text: _Paragraph, found: Detection) -> None:
    """Each constraint that the user set, and whether they changed the selected partition."""
    request = found.request
    constraints = []
    if request.n_communities is not None:
        constraints.append(f"to have exactly {count_phrase(request.n_communities, 'community')}")
    if request.min_size > 1:
        constraints.append(
            f"to have at least {request.min_size} nodes in each community that is not a whole "
            "component"
        )
    if request.max_size is not None:
        nodes = count_phrase(request.max_size, "node")
        constraints.append(f"to have at most {nodes} in each community")
    if request.known is not None:
        nodes = count_phrase(np.count_nonzero(request.known >= 0), "node")
        labels = count_phrase(count_labels(request.known), "label")
        constraints.append(f"to agree with the known labels of {nodes} ({labels})")
    if request.previous is not None:
        nodes = count_phrase(np.count_nonzero(request.previous >= 0), "node")
        constraints.append(f"to stay near an earlier partition of {nodes}")
    if constraints:
        effect = "changed it" if found.is_changed_by_constraints else "left it as it was"
        text.add(
            f"The partition was then constrained {', and '.join(constraints)}, which {effect}."
        )


# Scans


def describe_scan(scan: Scan, shown: int | None = None) -> str:
    """The paragraph for a scan, and for the time of index ``shown`` if that is not the best."""
    text = _Paragraph()
    network = scan.network
    is_imputed = scan.options.landing == "learned" if scan.is_imputed is None else scan.is_imputed
    if scan.is_temporal:
        subject = f"the time-stamped events among {count_phrase(len(network.nodes), 'node')}"
        method = f"temporal flow stability {text.cite('bovet')}"
    else:
        subject = _network_phrase(network)
        name = "Δ Flow Stability" if network.has_errors and not is_imputed else "Flow Stability"
        method = f"{name} {text.cite('pedreschi')}"
    text.add(
        f"We found communities in {subject} by {method}, with nx-flowstability {scan.version} "
        f"(seed {scan.seed})."
    )
    if _may_be_temporal(scan):
        text.add(
            "[This result's file does not say whether it is of time-stamped events. If it is, the "
            f"method was temporal flow stability {text.cite('bovet')}, and the network their sum.]"
        )

    _describe_walks(text, scan, is_imputed)
    _describe_search(text, scan)
    _describe_best_time(text, scan)
    if shown is not None and shown != scan.best:
        labels = scan.labels[shown].astype(np.int64)
        count = _count_sentence(network, labels)
        text.add(f"We report t = {scan.times[shown]:.3g} instead, which has {count}")
    return str(text)


def _may_be_temporal(scan: Scan) -> bool:
    """Whether a result that does not record it has the settings that a scan of events has."""
    return (
        scan.is_temporal is None
        and scan.version != FIRST_RELEASE
        and (scan.options.dangling, scan.options.initial) == ("stay", "uniform")
        and scan.method in ("exact", "sampled")
        and scan.network.in_error is None
    )


def _describe_walks(text: _Paragraph, scan: Scan, is_imputed: bool) -> None:
    """The weights, the errors, the pruning and the start of the two walks."""
    start = "uniformly" if scan.options.initial == "uniform" else "from their stationary state"
    text.add(
        f"Random walks along and against the edges started {start}, and used the weights as given."
    )
    if scan.network.has_errors and is_imputed:
        source = "from the observed events" if scan.is_temporal else "by link prediction"
        text.add(
            f"{_errors_phrase(scan.network)}, and that weight was imputed {source} (the library's "
            "own method), so no walker teleported."
        )
    else:
        _describe_teleportation(text, scan.network)

    if scan.options.dangling == "stay":
        if not scan.is_temporal:
            text.add("Nodes with no way out kept their walkers, in place of the published pruning.")
    else:
        forward = count_phrase(np.count_nonzero(scan.forward[0] < 0), "node")
        backward = np.count_nonzero(scan.backward[0] < 0)
        text.add(
            f"Pruning removed {forward} from the forward walk, and {backward:,} from the backward."
        )


def _describe_search(text: _Paragraph, scan: Scan) -> None:
    """The covariances, their optimisation and the refinement."""
    options = scan.options
    covariance = _COVARIANCES.get(scan.method, f"computed by the method {scan.method!r}")
    if scan.method == "linear":
        covariance += f", with a stationary time of {options.stationary_time:g}"
    text.add(f"Their covariances were {covariance}, at {_times_phrase(scan.times)}.")

    if options.optimizer == "leidenalg":
        optimiser = f"the Leiden algorithm {text.cite('leiden')}"
    else:
        optimiser = (
            f"the library's own search, based on the Louvain {text.cite('louvain')} and Leiden "
            f"{text.cite('leiden')} algorithms"
        )
    runs = "" if options.tries is None else f" ({count_phrase(options.tries, 'run')} at each time)"
    text.add(
        f"Each walk was partitioned by {optimiser}{runs}, and the forward and backward partitions "
        "were intersected."
    )
    if options.refine is not None:
        moved = "all nodes" if options.refine == "all" else "the pruned nodes"
        text.add(
            f"As an addition of the library's, {moved} were then moved to their most probable "
            f"community under a degree-corrected stochastic block model {text.cite('karrer')}, in "
            f"which {_COUNTS}."
        )


def _describe_best_time(text: _Paragraph, scan: Scan) -> None:
    """The selected time, and its rule."""
    best_time = f"t = {scan.times[scan.best]:.3g}"
    if len(scan.times) > 1 and scan.options.select == "mdl":
        text.add(
            f"The time {best_time} was selected for the shortest description length under a "
            f"stochastic block model {text.cite('peixoto')}, in which {_COUNTS}; that rule is the "
            "library's own."
        )
    elif len(scan.times) > 1:
        text.add(
            f"The time {best_time} was selected for the least normalised variation of information "
            f"to the next partition {text.cite('pedreschi')}, among the times that a rule of the "
            "library's own does not count as trivial."
        )
    labels = scan.labels[scan.best].astype(np.int64)
    text.add(f"Its partition has {_count_sentence(scan.network, labels)}")


# Phrases that both share


def _describe_teleportation(text: _Paragraph, network: Network) -> None:
    if network.has_errors:
        text.add(
            f"{_errors_phrase(network)}, and walkers teleported in place of following the lost "
            "edges."
        )
    else:
        text.add("No errors (known losses of edges) were used.")


def _errors_phrase(network: Network) -> str:
    phrases = []
    for errors, direction in ((network.error, "outgoing"), (network.in_error, "incoming")):
        if errors is not None and errors.any():
            nodes = count_phrase(np.count_nonzero(errors), "node")
            phrases.append(f"the lost {direction} weight of {nodes}")
    return f"Errors gave {' and '.join(phrases)}"


def _network_phrase(network: Network) -> str:
    A = network.adjacency
    nodes = count_phrase(len(network.nodes), "node")
    if (A != A.T).nnz > 0:
        return f"a directed network of {nodes} and {count_phrase(A.nnz, 'edge')}"
    n_edges = (A.nnz + np.count_nonzero(A.diagonal())) // 2
    return f"an undirected network of {nodes} and {count_phrase(n_edges, 'edge')}"


def _times_phrase(times: Sequence[float]) -> str:
    if math.isclose(times[0], times[-1]):
        return f"the Markov time {times[0]:.3g}"
    return f"{len(times)} Markov times from {times[0]:.3g} to {times[-1]:.3g}"


def _count_sentence(network: Network, labels: Ints) -> str:
    count, note = describe_partition(network, labels)
    return f"{count}. {note}".rstrip()
