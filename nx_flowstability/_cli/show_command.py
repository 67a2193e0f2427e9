"""``flowstability show``: the outputs of a result that was saved."""

from argparse import Namespace

from .._api.loading import load
from .._result.by_time import position_of
from .outputs import Outputs


def execute(args: Namespace) -> None:
    """Load, and deliver the time that was asked for."""
    outputs = Outputs.checked(args, [args.result])
    result = load(args.result)
    wanted = result.best_time if args.time is None else args.time
    # The figures print three digits of a time, and the tables six.
    alike = [t for t in result.times if any(float(f"{t:.{n}g}") == wanted for n in range(3, 7))]
    try:
        position = position_of(
            min(alike, key=lambda t: abs(t - wanted), default=wanted), result.times
        )
    except KeyError as error:
        raise ValueError(*error.args) from None
    outputs.deliver_scan(result, result.times[position])
