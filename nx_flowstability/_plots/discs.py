"""Where communities go: discs, side by side, from upstream to downstream."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, sparse
from scipy.sparse.csgraph import laplacian
from scipy.sparse.linalg import cg
from scipy.spatial import KDTree

from .._runtime.arrays import Floats, Ints, reciprocal

Points: TypeAlias = NDArray[np.complex128]  # x + iy, so that a product turns them

_LARGE = 20  # discs that are tried against all others; the rest only against those nearby
_FLAT = 3.5  # the pull towards the middle row over that along it, for a wide picture
_STIFF = 30, 1000, 10_000  # how hard discs repel each other once they have found their places


class Discs(NamedTuple):
    """Communities, or the dots of nodes."""

    centres: Points
    radii: Floats


def xy(points: Points) -> Floats:
    """With a last axis for x and y."""
    return np.stack([points.real, points.imag], axis=-1)


def unit(vectors: Points) -> Points:
    """The direction of each, or 0 if it has none."""
    return vectors * reciprocal(np.abs(vectors))


def place_discs(between: sparse.csr_array, sizes: Ints, gap: float) -> Discs:
    """Area is size. Linked discs lie close, none overlap, and the net flow runs to the right.

    ``between`` has the flows, and ``gap`` is the margin of a disc as a share of its radius.
    """
    radii, shares, n = np.sqrt(sizes / np.pi), sizes / sizes.sum(), sizes.size
    # Small discs need wider margins for their size, and a crowd of discs narrower ones.
    margins = np.minimum(np.sqrt(radii * (shares @ radii)), 2.5 * radii)
    padded = radii + 0.25 + gap * margins * (shares @ shares) ** 0.14
    scale, rests = np.linalg.norm(padded), []
    forces = _forces(between, padded / scale)
    for start in np.random.default_rng(0).normal(0, 0.5, (np.clip(120 // n, 1, 6), n, 2)):
        steps = (start * padded[:, None] / scale).ravel()
        for stiffness in (*np.geomspace(3 / n, 3, 3), *_STIFF):  # at first they pass each other
            limits, given = {"maxiter": 80, "ftol": 1e-6}, (stiffness, padded / scale, *forces)
            rest = optimize.minimize(_energy, steps, given, "L-BFGS-B", jac=True, options=limits)
            steps = rest.x
        rests.append(rest)
    centres = min(rests, key=lambda rest: rest.fun).x.view(complex) * scale**2 / padded
    is_reversed = (between.sum(axis=0) - between.sum(axis=1)) @ centres.real < 0
    return Discs(-centres if is_reversed else centres, radii)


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


def touching(centres: Points, radii: Floats) -> tuple[Ints, Ints]:
    """Each pair of discs that overlap, once."""
    order = np.argsort(-radii, kind="stable")
    i, j = order[np.array(np.triu_indices(min(_LARGE, order.size), 1, order.size))]
    if (small := order[_LARGE:]).size:
        near = KDTree(xy(centres[small])).query_pairs(2 * radii[small[0]], output_type="ndarray")
        i, j = np.c_[[i, j], small[near.T]]
    close = np.abs(centres[i] - centres[j]) < radii[i] + radii[j]
    return i[close], j[close]


def _forces(between: sparse.csr_array, radii: Floats) -> tuple[sparse.csr_array, Floats, Floats]:
    """The springs' Laplacian, the x to which each disc is pulled, and how hard along x and y."""
    mass, heavy = radii**2, (between + between.T).power(2)
    springs = sparse.diags_array(mass * reciprocal(heavy.sum(axis=1))) @ heavy
    levels, coherence = flow_levels(between)
    levels -= np.average(levels, weights=mass)
    targets = 0.8 * (levels / (np.sqrt(np.average(levels**2, weights=mass)) or 1.0)).clip(-2, 2)
    # The more of the flow runs one way, the more the levels count against the pull to the middle.
    pull = 1 + 10 * coherence
    # Discs without links are light, so they float to the outside, where they lie under no edges.
    is_light = (heavy.sum(axis=1) == 0) & (heavy.nnz > 0)
    pulls = mass[:, None] * np.where(is_light[:, None], [0.05, 0.15], [pull, _FLAT])
    return sparse.csr_array(laplacian(springs + springs.T)), targets * (1 - 1 / pull), pulls


def _energy(
    steps: Floats, stiffness: float, radii: Floats, springs: sparse.csr_array, x: Floats, by: Floats
) -> tuple[float, Floats]:
    """That of the springs, the pulls and the overlaps, with its gradient.

    ``steps`` are the centres times the radii, so that small discs settle as quickly as large.
    """
    centres = steps.view(complex) / radii
    stretched, pulled = springs @ centres, (by * xy(centres - x)) @ [1, 1j]
    energy = (np.vdot(centres, stretched) + np.vdot(centres - x, pulled)).real
    i, j = touching(centres, radii)
    depth = radii[i] + radii[j] - np.abs(centres[i] - centres[j])
    push, slope = stiffness * np.minimum(radii[i], radii[j]) ** 2 * depth, stretched + pulled
    shove = push * unit(centres[i] - centres[j])
    np.add.at(slope, np.r_[i, j], np.r_[-shove, shove])
    return float(energy + push @ depth), xy(2 * slope / radii).ravel()
