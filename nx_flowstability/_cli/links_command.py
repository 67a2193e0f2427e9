"""``flowstability links``: from a file to the links that were most likely lost."""

import sys
from argparse import Namespace

from .._api.link_ranking import ranked_links
from .._runtime.checks import draw_seed
from .._runtime.words import count_phrase
from .._saving.atomic_write import write_file
from .csv_text import as_csv
from .inputs import read_with_graph
from .outputs import Outputs

_LISTED = 20


def execute(args: Namespace) -> None:
    """Check all that can be checked, read, rank, and deliver."""
    Outputs.checked(args, [args.edges, args.errors])
    (network, G), seed = read_with_graph(args), draw_seed(args.seed)
    links = ranked_links(network, args.undirected is False, G.nodes(data="bipartite"), seed)
    if args.csv is not None:
        chances = [f"{p:.4g}" for p in links["probability"]]
        write_file(args.csv, as_csv({**links, "probability": chances}, args.raw_names))
        print(f"Wrote {args.csv}", file=sys.stderr)
    print(f"{count_phrase(len(links), 'candidate')} for the lost links (seed {seed})", flush=True)
    if len(links):
        table = links.head(_LISTED).to_string(index=False, float_format="{:.3f}".format)
        print(f"\n{table}", flush=True)
