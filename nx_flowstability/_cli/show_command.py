"""``flowstability show``: the outputs of a result that was saved."""

from argparse import Namespace

from .._api.loading import load
from .._result.by_time import time_index
from .outputs import check_outputs, output_scan, with_attributes

_PRINTED_DIGITS = (3, 4, 5, 6)  # the figures show three digits of a time, and the tables six


def execute(args: Namespace) -> None:
    """Load a result, and write and print it at the time that was asked for."""
    outputs = check_outputs(args, [args.result])
    result = load(args.result)
    outputs = with_attributes(outputs, result._scan.network, {})
    time = result.best_time if args.time is None else _match_time(args.time, result.times)
    output_scan(outputs, result, time)


def _match_time(typed: float, times: list[float]) -> float:
    """Return the scanned time that the user means, who may have copied it in its rounded form."""
    candidates = [
        time
        for time in times
        if any(float(f"{time:.{digits}g}") == typed for digits in _PRINTED_DIGITS)
    ]
    if candidates:
        return min(candidates, key=lambda time: abs(time - typed))
    try:
        return times[time_index(typed, times)]
    except KeyError as error:
        raise ValueError(*error.args) from None  # which main reports as bad input
