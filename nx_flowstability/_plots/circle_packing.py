"""Where the network figure's communities go: force-directed circle packing.

Each community is a disc with a unit of area for each node. The centres zᵢ = (xᵢ, yᵢ) minimise

    E = Σ_{i<j} kᵢⱼ·|zᵢ − zⱼ|²                                   springs between linked discs
      + Σᵢ aᵢ·(xᵢ − tᵢ)² + bᵢ·yᵢ²                                 gravity towards (tᵢ, 0)
      + c·Σ_{i<j} min(rᵢ, rⱼ)²·max(0, rᵢ + rⱼ − |zᵢ − zⱼ|)²       a penalty for overlap

where rᵢ is a disc's radius with its margin. This energy and its constants are ours. It is
minimised by the penalty method: L-BFGS runs several times as the stiffness c rises, so that discs
can pass through each other at first and end up apart.

The targets tᵢ follow the communities' trophic levels [1], so that the net flow runs from left
to right.

References
----------
[1] R. S. MacKay, S. Johnson and B. Sansom, "How directed is a directed network?",
    Royal Society Open Science 7, 201138 (2020).
"""

from typing import NamedTuple

import numpy as np
from scipy import optimize, sparse
from scipy.sparse.csgraph import laplacian
from scipy.sparse.linalg import cg
from scipy.spatial import KDTree

from .._runtime.arrays import Floats, Ints, reciprocal
from .geometry import Discs, Points, from_xy, to_xy, unit_vectors

# So many of the largest discs are tested for overlap against all others. That keeps the radius
# of the neighbour search among the rest small.
_N_LARGE_DISCS = 20
_VERTICAL_GRAVITY = 3.5  # horizontal gravity starts at 1, so the layout is wider than it is high
_UNLINKED_GRAVITY = (0.05, 0.15)  # horizontal and vertical, for a disc without links
_FINAL_STIFFNESSES = (30, 1000, 10_000)  # these push discs apart once they have found their order
# More random starts find a lower energy, but take longer. Many discs get only one.
_MAX_STARTS = 6
_MAX_DISCS_OVER_STARTS = 120
_LBFGS_OPTIONS = {"maxiter": 80, "ftol": 1e-6}  # a picture needs no exact minimum


class _Attraction(NamedTuple):
    """The coefficients of the energy's first two terms."""

    spring_laplacian: sparse.csr_array  # of the spring constants k, shape (n_discs, n_discs)
    target_x: Floats  # t, shape (n_discs,)
    gravity: Floats  # a and b, shape (n_discs, 2)


def pack_discs(flows: sparse.csr_array, sizes: Ints, margin: float) -> Discs:
    """Place a disc for each community, near those that it is linked with and overlapping none.

    Parameters
    ----------
    flows : sparse array of shape (n_discs, n_discs)
        The total weight from each community to each other one.
    sizes : ndarray of shape (n_discs,)
        The number of nodes in each, which is its disc's area.
    margin : float
        The free space round a disc, roughly as a share of its radius.

    Returns
    -------
    Discs
        Without their margins. The same input always gives the same discs.
    """
    n_discs = sizes.size
    radii = np.sqrt(sizes / np.pi)
    padded_radii = _radii_with_margins(radii, sizes, margin)

    # The energy's constants suit a layout whose squared radii add up to 1.
    scale = np.linalg.norm(padded_radii)
    unit_radii = padded_radii / scale
    attraction = _attraction(flows, unit_radii)

    # Minimise from several random starts, and keep the lowest energy.
    n_starts = np.clip(_MAX_DISCS_OVER_STARTS // n_discs, 1, _MAX_STARTS)
    minima = []
    for start in np.random.default_rng(0).normal(0, 0.5, (n_starts, n_discs, 2)):
        variables = (start * padded_radii[:, None] / scale).ravel()
        minima.append(_minimise_energy(variables, unit_radii, attraction))
    lowest = min(minima, key=lambda minimum: minimum.fun)
    centres = lowest.x.view(complex) * scale**2 / padded_radii

    # Turn the layout round if the net flow runs to the left.
    if _net_inflow(flows) @ centres.real < 0:
        centres = -centres
    return Discs(centres, radii)


def trophic_levels(flows: sparse.csr_array) -> tuple[Floats, float]:
    """Return the trophic levels and the trophic coherence of MacKay, Johnson and Sansom.

    The levels h minimise Σ F[i, j]·(h[j] − h[i] − 1)². So they solve L·h = v, where L is the
    Laplacian of F + Fᵀ and v is the in-strength less the out-strength.

    Parameters
    ----------
    flows : sparse array of shape (n, n)
        The weights F.

    Returns
    -------
    levels : ndarray of shape (n,)
    coherence : float
        1 less that minimum over ΣF. It is 0 if all flow returns to where it came from, and 1 if
        every edge goes up exactly one level.
    """
    net_inflow = _net_inflow(flows)
    undirected = flows + flows.T
    strength = undirected.sum(axis=0)
    is_balanced = (np.abs(net_inflow) <= 1e-9 * strength).all()
    if is_balanced:
        return np.zeros(net_inflow.size), 0.0

    # L is singular. A small ridge gives each component a weighted mean level of 0.
    ridge = np.where(strength == 0, 1.0, 1e-8 * strength)
    system = laplacian(undirected) + sparse.diags_array(ridge)
    jacobi_preconditioner = sparse.diags_array(reciprocal(strength))
    levels, _ = cg(system, net_inflow, M=jacobi_preconditioner, maxiter=1000)
    coherence = float(levels @ net_inflow / flows.sum())
    return levels, coherence


def overlapping_pairs(centres: Points, radii: Floats) -> tuple[Ints, Ints]:
    """Return each pair of overlapping discs once, as two index arrays of shape (n_pairs,)."""
    by_radius = np.argsort(-radii, kind="stable")

    # The candidates are every pair with a large disc, and the small discs that are near each other.
    n_large = min(_N_LARGE_DISCS, radii.size)
    first_rank, second_rank = np.triu_indices(n_large, 1, radii.size)
    first = by_radius[first_rank]
    second = by_radius[second_rank]
    small = by_radius[_N_LARGE_DISCS:]
    if small.size:
        max_distance = 2 * radii[small[0]]
        near = KDTree(to_xy(centres[small])).query_pairs(max_distance, output_type="ndarray")
        first = np.concatenate([first, small[near[:, 0]]])
        second = np.concatenate([second, small[near[:, 1]]])

    overlaps = np.abs(centres[first] - centres[second]) < radii[first] + radii[second]
    return first[overlaps], second[overlaps]


def _net_inflow(flows: sparse.csr_array) -> Floats:
    """Return each community's in-strength less its out-strength."""
    return flows.sum(axis=0) - flows.sum(axis=1)


def _radii_with_margins(radii: Floats, sizes: Ints, margin: float) -> Floats:
    """Return the radii within which no other disc may lie."""
    shares = sizes / sizes.sum()
    # A small disc needs a wider margin for its size, so its radius is averaged with the mean.
    mean_radius = shares @ radii
    widths = np.minimum(np.sqrt(radii * mean_radius), 2.5 * radii)
    # Many discs need narrower margins. Σ shares² is 1 over their effective number.
    narrowing = (shares @ shares) ** 0.14
    return radii + 0.25 + margin * widths * narrowing


def _attraction(flows: sparse.csr_array, radii: Floats) -> _Attraction:
    """Return the springs and the gravity for discs of these radii."""
    mass = radii**2

    # Each disc shares its mass out among its springs. Squaring favours its heaviest links.
    affinity = (flows + flows.T).power(2)
    total_affinity = affinity.sum(axis=1)
    springs = sparse.diags_array(mass * reciprocal(total_affinity)) @ affinity
    spring_laplacian = sparse.csr_array(laplacian(springs + springs.T))

    # Standardise the trophic levels, and clip the outliers.
    levels, coherence = trophic_levels(flows)
    levels -= np.average(levels, weights=mass)
    deviation = np.sqrt(np.average(levels**2, weights=mass)) or 1.0
    level_x = 0.8 * (levels / deviation).clip(-2, 2)

    # Horizontal gravity is the sum of a pull of 1 towards x = 0 and a pull towards the level.
    # The more of the flow runs one way, the stronger the second is.
    horizontal_gravity = 1 + 10 * coherence
    target_x = level_x * (1 - 1 / horizontal_gravity)

    # Discs without links are pulled only weakly, so they end up outside, under no edges.
    is_unlinked = (total_affinity == 0) & (affinity.nnz > 0)
    linked_gravity = (horizontal_gravity, _VERTICAL_GRAVITY)
    gravity = mass[:, None] * np.where(is_unlinked[:, None], _UNLINKED_GRAVITY, linked_gravity)
    return _Attraction(spring_laplacian, target_x, gravity)


def _minimise_energy(
    variables: Floats, radii: Floats, attraction: _Attraction
) -> optimize.OptimizeResult:
    """Run L-BFGS from these variables at each stiffness in turn, and return its last result."""
    first_stiffnesses = np.geomspace(3 / radii.size, 3, 3)
    for stiffness in (*first_stiffnesses, *_FINAL_STIFFNESSES):
        minimum = optimize.minimize(
            _energy_and_gradient,
            variables,
            args=(stiffness, radii, attraction),
            method="L-BFGS-B",
            jac=True,
            options=_LBFGS_OPTIONS,
        )
        variables = minimum.x
    return minimum


def _energy_and_gradient(
    variables: Floats, stiffness: float, radii: Floats, attraction: _Attraction
) -> tuple[float, Floats]:
    """Return the energy E and its gradient by ``variables``, which have shape (2·n_discs,).

    The variables are the x and y of each centre, times the disc's radius. With that scaling,
    small discs converge as quickly as large ones.
    """
    centres = variables.view(complex) / radii

    # Springs and gravity are quadratic forms. Each slope is half of its term's gradient.
    spring_slope = attraction.spring_laplacian @ centres
    from_target = centres - attraction.target_x
    gravity_slope = from_xy(attraction.gravity * to_xy(from_target))
    energy = (np.vdot(centres, spring_slope) + np.vdot(from_target, gravity_slope)).real
    slope = spring_slope + gravity_slope

    # Overlapping discs repel each other along the line between their centres.
    first, second = overlapping_pairs(centres, radii)
    separation = centres[first] - centres[second]
    depth = radii[first] + radii[second] - np.abs(separation)
    repulsion = stiffness * np.minimum(radii[first], radii[second]) ** 2 * depth
    energy += repulsion @ depth
    force_on_first = repulsion * unit_vectors(separation)
    np.subtract.at(slope, first, force_on_first)
    np.add.at(slope, second, force_on_first)

    return float(energy), to_xy(2 * slope / radii).ravel()
