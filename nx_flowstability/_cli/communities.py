"""``flowstability communities``: from a file to its best partition."""

from argparse import Namespace

from .._communities.request import Request
from .._communities.run import find_communities
from .._partitions.labels import count
from .._runtime.words import counted
from .inputs import given, read_network
from .outputs import Answer, Outputs


def execute(args: Namespace) -> None:
    """Check all that can be checked, read, find, and deliver."""
    request = Request(**given(args, ["n_communities", "min_size", "seed", "n_jobs", "progress"]))
    outputs = Outputs.checked(args, [args.edges, args.errors])
    network = read_network(args)
    found = find_communities(network, request)
    headline = (
        f"{counted(count(found.labels), 'community')} among {counted(len(network.nodes), 'node')} "
        f"(seed {found.seed})"
    )
    outputs.deliver(Answer(network, found.labels, found.seed, headline))
