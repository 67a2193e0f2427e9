"""``flowstability links``: link prediction, which ranks the links that were most likely lost."""

import sys
from argparse import Namespace

from .._api.link_ranking import ranked_links
from .._runtime.checks import draw_seed
from .._runtime.words import count_phrase
from .._saving.atomic_write import write_file
from .._saving.csv_text import format_csv
from .inputs import read_network_and_graph
from .outputs import MAX_PRINTED_ROWS, check_outputs


def execute(args: Namespace) -> None:
    """Check the flags, read a network, rank its candidate links, and write and print them."""
    outputs = check_outputs(args, [args.edges, args.errors])
    network, G = read_network_and_graph(args)
    seed = draw_seed(args.seed)

    is_declared_directed = args.undirected is False  # it is None without either flag
    sides = G.nodes(data="bipartite")
    links = ranked_links(network, is_declared_directed, sides, seed)

    if outputs.csv_path is not None:
        probabilities = [f"{probability:.4g}" for probability in links["probability"]]
        columns = {**links, "probability": probabilities}
        write_file(outputs.csv_path, format_csv(columns, outputs.raw_names))
        print(f"Wrote {outputs.csv_path}", file=sys.stderr)

    print(f"{count_phrase(len(links), 'candidate')} for the lost links (seed {seed})", flush=True)
    if len(links):
        table = links.head(MAX_PRINTED_ROWS).to_string(index=False, float_format="{:.3f}".format)
        print(f"\n{table}", flush=True)
