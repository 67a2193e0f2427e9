"""Where the network picture's communities go: discs, side by side, from upstream to downstream."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import optimize, sparse
from scipy.sparse.csgraph import laplacian
from scipy.sparse.linalg import cg
from scipy.spatial import KDTree

from .._runtime.arrays import Bools, Floats, Ints, reciprocal, sum_by

GOLDEN = np.pi * (3 - np.sqrt(5))  # the angle between a sunflower's seeds, which spread evenly
_LARGE = 20  # discs that are tried against all others; the rest only against those nearby
_FLAT = 3.5  # the pull towards the middle row over that along it, for a wide picture
_STIFF = 30, 1000, 10_000  # how hard discs repel each other once they have found their places


class Discs(NamedTuple):
    """In units of the distance between two nodes."""

    centres: Floats
    radii: Floats


class _Forces(NamedTuple):
    radii: Floats  # with their margins, where all discs together have a radius of 1
    springs: sparse.csr_array  # a Laplacian
    targets: Floats  # the point to which each disc is pulled
    pull: tuple[float, float]  # how hard, along x and y


def place_discs(
    between: sparse.csr_array, sizes: Ints, gap: float, rng: np.random.Generator
) -> Discs:
    """Area is size. Linked discs lie close, none overlap, and the net flow runs to the right.

    ``between`` has the flows, and ``gap`` is the margin of a disc as a share of its radius.
    """
    radii, shares = np.sqrt(sizes / np.pi), sizes / sizes.sum()
    # Small discs need wider margins for their size, and a crowd of discs narrower ones.
    margins = np.minimum(np.sqrt(radii * (shares @ radii)), 2.5 * radii)
    padded = radii + 0.25 + gap * margins * (shares @ shares) ** 0.14
    scale, linked = np.linalg.norm(padded), (between + between.T).sum(axis=0) > 0
    centres = np.zeros((sizes.size, 2))
    if linked.any():
        forces = _forces(between[linked][:, linked], padded[linked] / scale)
        starts = rng.normal(0, 0.5, (np.clip(120 // linked.sum(), 1, 6), linked.sum(), 2))
        soft = np.geomspace(3 / linked.sum(), 3, 3)  # at first they pass through each other
        rests = [_settled(start, forces, [*soft, *_STIFF]) for start in starts]
        centres[linked] = min(rests, key=lambda rest: rest[0])[1]
    if not linked.all():
        centres = _with_unlinked(centres, linked, padded / scale, rng)
    if (between.sum(axis=0) - between.sum(axis=1)) @ centres[:, 0] < 0:
        centres[:, 0] *= -1
    return Discs(scale * centres, radii)


def flow_levels(flows: sparse.csr_array) -> tuple[Floats, float]:
    """Trophic levels, and their coherence: 0 if all flow returns, and 1 if it only steps onwards.

    The levels h make Σ F[i, j]·(h[j] − h[i] − 1)² least (MacKay, Johnson and Sansom 2020).
    """
    surplus, both_ways = flows.sum(axis=0) - flows.sum(axis=1), flows + flows.T
    strength = both_ways.sum(axis=0)
    if (np.abs(surplus) <= 1e-9 * strength).all():
        return np.zeros(surplus.size), 0.0
    # The small ridge gives each component a mean of 0.
    system = laplacian(both_ways) + sparse.diags_array(1e-8 * strength + (strength == 0))
    levels = cg(system, surplus, M=sparse.diags_array(reciprocal(strength)), maxiter=1000)[0]
    return levels, float(levels @ surplus / flows.sum())


def touching(centres: Floats, radii: Floats) -> tuple[Ints, Ints]:
    """Each pair of discs that overlap, once."""
    order = np.argsort(-radii, kind="stable")
    large, small = order[:_LARGE], order[_LARGE:]
    rows, columns = np.triu_indices(large.size, 1, order.size)
    i, j = order[rows], order[columns]
    if small.size:
        near = KDTree(centres[small]).query_pairs(2 * radii[small[0]], output_type="ndarray")
        i, j = np.r_[i, small[near[:, 0]]], np.r_[j, small[near[:, 1]]]
    x, y = centres.T
    close = (x[i] - x[j]) ** 2 + (y[i] - y[j]) ** 2 < (radii[i] + radii[j]) ** 2
    return i[close], j[close]


def _forces(between: sparse.csr_array, radii: Floats) -> _Forces:
    """Each disc is pulled in proportion to its area, and mostly by its heaviest partners."""
    mass, heavy = radii**2, (between + between.T).power(2)
    pulls = sparse.diags_array(mass * reciprocal(heavy.sum(axis=1))) @ heavy
    levels, coherence = flow_levels(between)
    levels -= np.average(levels, weights=mass)
    targets = 0.8 * (levels / (np.sqrt(np.average(levels**2, weights=mass)) or 1.0)).clip(-2, 2)
    springs = sparse.csr_array(laplacian(pulls + pulls.T))
    # The more of the flow runs one way, the more the levels count against the pull to the middle.
    pull = 1 + 10 * coherence
    return _Forces(radii, springs, np.outer(targets * (1 - 1 / pull), [1, 0]), (pull, _FLAT))


def _with_unlinked(
    centres: Floats, linked: Bools, radii: Floats, rng: np.random.Generator
) -> Floats:
    """Discs without links go round the others, where they lie under no edges."""
    reach = (np.abs(centres) + radii[:, None])[linked].max(axis=0, initial=0)
    angles = np.pi / 4 + GOLDEN * np.cumsum(~linked)
    around = (reach + radii[:, None] / 2) * np.c_[np.cos(angles), np.sin(angles)]
    targets = np.where(linked[:, None], centres, around)
    spread = 0.6 * radii[~linked] @ radii[~linked]  # more, the more of the picture they are
    start = targets + ~linked[:, None] * rng.normal(0, spread, targets.shape)
    forces = _Forces(radii, sparse.csr_array((radii.size, radii.size)), targets, (1, 2))
    return _settled(start, forces, _STIFF)[1]


def _settled(centres: Floats, forces: _Forces, stages: Sequence[float]) -> tuple[float, Floats]:
    """The energy and the centres at the nearest rest, as the discs grow stiffer."""
    steps = (centres * forces.radii[:, None]).ravel()
    for stiffness in stages:
        found = optimize.minimize(
            _energy,
            steps,
            (forces, stiffness),
            method="L-BFGS-B",
            jac=True,
            options={"maxiter": 80, "ftol": 1e-6},
        )
        steps = found.x
    return found.fun, steps.reshape(-1, 2) / forces.radii[:, None]


def _energy(steps: Floats, forces: _Forces, stiffness: float) -> tuple[float, Floats]:
    """That of the springs, the pulls to the middle and to the levels, and the overlaps.

    ``steps`` are the centres times the radii, so that small discs settle as quickly as large.
    """
    radii = forces.radii
    centres = steps.reshape(-1, 2) / radii[:, None]
    mass, astray = radii**2, centres - forces.targets
    stretched, pulled = forces.springs @ centres, mass[:, None] * astray * forces.pull
    energy, slope = (centres * stretched + astray * pulled).sum(), stretched + pulled

    i, j = touching(centres, radii)
    apart = centres[i] - centres[j]
    distance = np.hypot(*apart.T) + 1e-12
    depth = radii[i] + radii[j] - distance
    push = stiffness * np.minimum(mass[i], mass[j]) * depth
    for axis, shove in enumerate(apart.T * push / distance):
        slope[:, axis] += sum_by(j, shove, radii.size) - sum_by(i, shove, radii.size)
    return float(energy + push @ depth), 2 * (slope / radii[:, None]).ravel()
