"""The check that an output's name does not promise another format than the file will have."""

from pathlib import PurePath

from .._api.exporting import export_format
from .._runtime.warn import warn

_IMAGE_SUFFIXES = (".png", ".pdf", ".svg", ".eps", ".jpg", ".jpeg", ".tif", ".tiff", ".webp")
_GRAPH_EXPORT_SUFFIXES = (".gexf", ".graphml", ".html")
# Programs open a file by these suffixes. Others, such as .txt, .dat or .out, promise no format.
_FORMAT_SUFFIXES = {
    *_IMAGE_SUFFIXES,
    *_GRAPH_EXPORT_SUFFIXES,
    *(".csv", ".tsv", ".json", ".jsonl", ".xml", ".htm", ".yaml", ".yml"),
    *(".xlsx", ".xls", ".ods", ".parquet", ".feather", ".arrow", ".sqlite"),
    *(".gml", ".gdf", ".dot", ".gv", ".paj", ".mtx", ".sif", ".cyjs"),
    *(".npz", ".npy", ".pkl", ".pickle", ".h5", ".hdf5", ".mat", ".rds"),
    *(".zip", ".bz2", ".xz", ".zst", ".7z", ".tar"),
}
# What each flag writes, and the suffixes that fit it
_FORMAT_BY_FLAG = {
    "--csv": ("CSV", (".csv",)),
    "-o": ("JSON", (".json", ".jsonl")),
    "--checkpoint": ("lines of JSON", (".jsonl", ".json")),
}


def check_suffix(flag: str, path: str, can_export: bool) -> None:
    """Raise a ValueError if ``flag`` cannot write the format that the suffix of ``path`` names.

    ``can_export`` says whether the subcommand has ``--export``, to which the message may point.
    """
    if flag == "--plot":
        if not path.lower().endswith(_IMAGE_SUFFIXES):
            suffixes = ", ".join(_IMAGE_SUFFIXES)
            raise ValueError(f"--plot {path}: the name must end in one of {suffixes}")
        return
    if flag == "--export":
        try:
            export_format(path)
        except ValueError as error:
            raise ValueError(f"--export {error}") from None
        return

    file_format, own_suffixes = _FORMAT_BY_FLAG[flag]
    suffix = PurePath(path.lower().removesuffix(".gz")).suffix
    if suffix in own_suffixes or suffix not in _FORMAT_SUFFIXES:
        return
    message = f"{flag} {path} writes {file_format}, not {suffix}: end the name in {own_suffixes[0]}"

    # Only this program reads a checkpoint, and readers of .tsv can be told of the commas.
    if flag == "--checkpoint" or (flag, suffix) == ("--csv", ".tsv"):
        warn(f"{message}.")
        return
    if suffix == ".csv":
        message += ", or give it to --csv"
    elif can_export and suffix in _GRAPH_EXPORT_SUFFIXES:
        message += ", or give it to --export"
    elif can_export and suffix in _IMAGE_SUFFIXES:
        message += ", or give it to --plot"
    raise ValueError(message)
