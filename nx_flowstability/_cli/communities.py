"""``flowstability communities``: from a file to its best partition."""

from argparse import Namespace

from .._communities.run import find_communities
from .._communities.sizes import Sizes
from .._partitions.labels import count
from .._runtime.words import counted
from .inputs import given, read_network
from .outputs import Answer, Outputs


def execute(args: Namespace) -> None:
    """Check all that can be checked, read, find, and deliver."""
    sizes = given(args, ["n_communities", "min_size"])
    Sizes(**sizes)
    outputs = Outputs.checked(args, [args.edges, args.errors])
    network = read_network(args)
    found = find_communities(network, **sizes, **given(args, ["seed", "n_jobs", "progress"]))
    headline = (
        f"{counted(count(found.labels), 'community')} among {counted(len(network.nodes), 'node')} "
        f"(seed {found.seed})"
    )
    outputs.deliver(Answer(network, found.labels, found.seed, headline))
