"""The versions of the saved format, which differ only in the methods and options that they have.

Each method and each option declares the first version that has it, in ``_covariance/registry.py``
and ``_scan/options.py``. Version 2 added the method ``"sampled"``, and version 3 the option
``landing``. A file of any version must open in every later release.
"""

from .._covariance.registry import METHODS
from .._scan.options import KEYWORDS, OPTION_FORMAT_VERSIONS
from .._scan.record import Scan

RESULT_FORMAT = "nx-flowstability result"
LATEST_FORMAT_VERSION = max(
    *(entry.format_version for entry in METHODS.values()), *OPTION_FORMAT_VERSIONS.values()
)


def methods_in_version(version: int) -> list[str]:
    """The methods that a file of this version may name."""
    return [name for name, entry in METHODS.items() if entry.format_version <= version]


def options_in_version(version: int) -> list[str]:
    """The options that a file of this version has, oldest first. Others are at their defaults."""
    names = [name for name, first in OPTION_FORMAT_VERSIONS.items() if first <= version]
    return sorted(names, key=lambda name: OPTION_FORMAT_VERSIONS[name])


def lowest_version_for(scan: Scan) -> int:
    """The lowest version that can hold ``scan``, so that the most releases can open its file."""
    version = METHODS[scan.method].format_version
    for name, first in OPTION_FORMAT_VERSIONS.items():
        if getattr(scan.options, name) != KEYWORDS[name].default:
            version = max(version, first)
    return version
