"""``flowstability links``: link prediction, which ranks the links that were most likely lost."""

import sys
from argparse import Namespace

from .._api.link_ranking import declared_sides, ranked_links
from .._runtime.checks import draw_seed
from .._runtime.words import count_phrase
from .._saving.atomic_write import write_file
from .._saving.csv_text import format_csv
from .inputs import read_network_and_graph
from .link_files import is_declared_directed, read_pairs
from .outputs import MAX_PRINTED_ROWS, check_outputs


def execute(args: Namespace) -> None:
    """Read a network, score its candidate links or given pairs, and write and print them."""
    outputs = check_outputs(args, [args.edges, args.errors, args.pairs])
    network, G = read_network_and_graph(args)
    seed = draw_seed(args.seed)

    pairs = None if args.pairs is None else read_pairs(args, network.nodes)
    is_directed = is_declared_directed(args, network)
    links = ranked_links(network, is_directed, declared_sides(G, network), seed, pairs)

    if outputs.csv_path is not None:
        probabilities = [f"{probability:.4g}" for probability in links["probability"]]
        columns = {**links, "probability": probabilities}
        write_file(outputs.csv_path, format_csv(columns, outputs.raw_names))
        print(f"Wrote {outputs.csv_path}", file=sys.stderr)

    if pairs is None:
        summary = f"{count_phrase(len(links), 'candidate')} for the lost links"
    else:
        summary = f"{count_phrase(len(links), 'pair')} from {args.pairs}"
    print(f"{summary} (seed {seed})", flush=True)
    if len(links):
        table = links.head(MAX_PRINTED_ROWS).to_string(index=False, float_format="{:.3f}".format)
        print(f"\n{table}", flush=True)
