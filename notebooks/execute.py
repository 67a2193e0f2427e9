"""Execute the notebooks, and fail on any error. They are not changed unless --store is given."""

import argparse
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode

_CELL_SECONDS = 600  # to end a hang, not to time the cell


def executed(path: Path) -> NotebookNode:
    """The notebook with fresh outputs, from a kernel of its own and without timestamps."""
    notebook = nbformat.read(path, as_version=4)
    client = NotebookClient(
        notebook,
        timeout=_CELL_SECONDS,
        kernel_name="python3",
        record_timing=False,
        coalesce_streams=True,
        resources={"metadata": {"path": str(path.parent)}},
    )
    for cell in client.execute().cells:
        if "outputs" in cell:  # a progress bar erases itself, and leaves blanks
            cell.outputs = [x for x in cell.outputs if x.get("text", "no stream").strip()]
    return notebook


def stderr_of(notebook: NotebookNode) -> str:
    """Warnings, progress bars and the like, which can hold the paths of this machine."""
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    return "".join(output.text for output in outputs if output.get("name") == "stderr")


def store(notebook: NotebookNode, path: Path) -> None:
    """Write the outputs back, if they are fit to keep."""
    if stderr_of(notebook):  # a first run says that it compiles, and a second has no need to
        notebook = executed(path)
    if text := stderr_of(notebook):
        raise ValueError(f"Not stored, because a cell wrote to standard error:\n{text}")
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    nbformat.write(notebook, path)


def main() -> int:
    """Run every notebook, even after one has failed, and return the exit status."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="*", type=Path, help="notebooks; by default all")
    parser.add_argument("--store", action="store_true", help="write the outputs back")
    arguments = parser.parse_args()
    status = 0
    for path in arguments.paths or sorted(Path(__file__).parent.glob("*.ipynb")):
        try:
            notebook = executed(path)
            if arguments.store:
                store(notebook, path)
        except (
            CellExecutionError,
            CellTimeoutError,
            DeadKernelError,
            OSError,
            ValueError,
        ) as error:
            print(f"{path.name}: failed\n{error}", file=sys.stderr)
            status = 1
        else:
            print(f"{path.name}: {'stored' if arguments.store else 'ran'}", flush=True)
    return status


if __name__ == "__main__":
    sys.exit(main())
