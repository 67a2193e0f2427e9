"""The chance of each unseen link, by a mixture of proposals that is tried on hidden links."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.special import expit

from .._runtime.arrays import Floats, Ints, reciprocal, sum_by
from .lost_counts import lost_links
from .proposals import PATHS, Ground, ground_of, propose

_HIDDEN = 0.15  # the share of the seen links that a trial hides
_SAMPLE = 2000  # hidden links that are enough to fit the shares of the proposals
_GUESSES = 200_000  # of a trial, that are enough to calibrate
_FEWEST = 30  # seen links from which anything is learned
_CANDIDATES = 4, 12  # for each lost link, and for each node
_EFFORT = 12, 2e6  # links followed in one step: for each candidate, and in all at least
_BY_DEGREE = np.eye(len(PATHS) + 1)[0]


@dataclass(frozen=True, eq=False)
class Damage:
    """The links seen, without loops, and how many more left and reached each node."""

    seen: sparse.csr_array
    frail: sparse.csr_array  # those of them that are like the lost ones, for trials to hide
    out: Floats
    into: Floats | None
    side: Floats
    is_undirected: bool

    @cached_property
    def ground(self) -> Ground:
        return ground_of(self.seen, self.into, self.side)

    @cached_property
    def limits(self) -> tuple[Ints, Ints]:
        """Each node's number of candidates, and its effort. Both grow with the links seen."""
        out, n = self.out, self.side.size
        scale = min(1.0, (2 * self.seen.nnz + 10 * n + 1e5) / max(out.sum(), 1))
        keep = np.minimum(np.ceil(_CANDIDATES[0] * scale * out) + _CANDIDATES[1] * (out > 0), n)
        effort = keep * max(_EFFORT[0], _EFFORT[1] / max(keep.sum(), 1))
        return keep.astype(np.int64), effort.astype(np.int64)

    def rates(self, shares: Floats) -> sparse.coo_array:
        """``c[i]·Q[i, j]`` for the candidates, scaled towards the targets' losses if known."""
        out, into, n = self.out, self.into, self.side.size
        best, totals = propose(self.ground, shares, *self.limits)
        Q = best.tocoo()
        Q.data *= (out * reciprocal(totals))[Q.row]
        if into is not None and into.any():
            # Only halfway, since the candidates are not all that a node may have lost.
            wanted = into * out.sum() / into.sum()
            scaled = Q.data * np.sqrt(wanted * reciprocal(sum_by(Q.col, Q.data, n)))[Q.col]
            Q.data = np.where(sum_by(Q.row, scaled)[Q.row] > 0, scaled, Q.data)  # if none fits
        Q = ((Q + Q.T) / 2).tocoo() if self.is_undirected else Q
        Q.eliminate_zeros()
        return Q

    def hiding(self, rng: np.random.Generator) -> tuple["Damage", sparse.csr_array]:
        """The same with a few more links lost, and those links."""
        hidden = sparse.csr_array(sparse.triu(self.frail) if self.is_undirected else self.frail)
        hidden.data = hidden.data * (rng.random(hidden.nnz) < _HIDDEN)
        hidden = hidden + hidden.T if self.is_undirected else hidden.copy()
        hidden.eliminate_zeros()
        seen, into = self.seen - hidden, self.into
        # Their number is guessed from their weight, as that of the links really lost is.
        out = self.out + lost_links(seen, hidden.sum(axis=1)).links
        if into is not None:
            into = into + lost_links(seen.T.tocsr(), hidden.sum(axis=0)).links
        return replace(self, seen=seen, out=out, into=into), hidden


Trial = tuple[Damage, sparse.csr_array]


def chances_of(damage: Damage, rng: np.random.Generator) -> tuple[sparse.coo_array, bool]:
    """The candidates' chances, and whether the seen links told more than the in-degrees do."""
    links, shares = damage.frail.nnz, _BY_DEGREE
    if damage.seen.nnz >= _FEWEST:
        trials = [damage.hiding(rng) for _ in range(np.clip(4 * _SAMPLE // links, 1, 4))]
        shares = _fitted_shares(trials, rng)
    is_learned, Q = bool(shares[1:].any()), damage.rates(shares)
    if is_learned:
        offset, slope = _calibration(damage, trials, shares)
        Q.data = expit(offset + slope * np.log(Q.data))
    else:
        Q.data = -np.expm1(-Q.data)
    return Q, is_learned


def _fitted_shares(trials: list[Trial], rng: np.random.Generator) -> Floats:
    """The mixture under which the hidden links are likeliest, by EM."""
    at_link, in_all = np.hstack([_proposed(*trial, rng) for trial in trials])
    shares = np.ones(len(PATHS) + 1)
    for _ in range(50):
        explained = shares * (reciprocal(at_link @ shares) @ at_link)
        shares = (explained + 1e-9) / (reciprocal(in_all @ shares) @ in_all + 1e-9)
        shares /= shares.sum()
    shares[1:] *= explained[1:] > 0.01 * explained.sum()  # the others are not worth their time
    return shares


def _proposed(trial: Damage, hidden: sparse.csr_array, rng: np.random.Generator) -> Floats:
    """For hidden links and each proposal: its value at the link, and its total at the source."""
    ground, effort, links = trial.ground, trial.limits[1], hidden.tocoo()
    is_asked = (rng.random(effort.size) * hidden.nnz < _SAMPLE) & (np.diff(hidden.indptr) > 0)
    rows, columns = links.row[is_asked[links.row]], links.col[is_asked[links.row]]
    values = np.zeros((2, rows.size, len(PATHS) + 1))
    for k, alone in enumerate(np.eye(len(PATHS) + 1) if rows.size else ()):
        keep = is_asked * (np.minimum(effort, effort.size) if k else 1)
        Q, totals = propose(ground, alone, keep, effort)
        values[0, :, k] = Q[rows, columns] if k else (ground.popularity * ground.pull)[columns]
        values[1, :, k] = totals[rows]
    return values


def _calibration(damage: Damage, trials: list[Trial], shares: Floats) -> Floats:
    """The line from a log rate to log odds, by Fisher scoring, with a prior at the identity.

    A trial's good guesses include links that were really lost, which it cannot confirm. So
    a guess is expected to be a hidden link only by those links' share in all that it lacks.
    """
    hides = _HIDDEN * np.diff(damage.frail.indptr)
    share = hides * reciprocal(hides + damage.out)
    parts = [np.zeros((3, 0))]
    for trial, hidden in trials:
        if trial.into is None:  # so each source's guesses stand alone, and some are enough
            stride = 1 + trial.limits[0].sum() // _GUESSES
            trial = replace(trial, out=trial.out * (np.arange(share.size) % stride == 0))
        Q = trial.rates(shares)
        known = np.sqrt(share[Q.row] * share[Q.col]) if damage.is_undirected else share[Q.row]
        if Q.nnz:
            every = slice(None, None, 1 + Q.nnz // _GUESSES)
            is_hidden = hidden[Q.row[every], Q.col[every]] > 0
            parts.append(np.array([np.log(Q.data[every]), known[every], is_hidden]))
    logs, known, is_hidden = np.hstack(parts)
    X, prior = np.c_[np.ones(logs.size), logs], np.array([0.0, 1.0])
    line = prior.copy()
    for _ in range(12):
        p = expit(X @ line)
        weight = (1 - p) / (1 - known * p + 1e-12)
        gradient = ((is_hidden - known * p) * weight) @ X - 2 * (line - prior)
        change = np.linalg.solve(
            (X.T * (known * p * (1 - p) * weight)) @ X + 2 * np.eye(2), gradient
        )
        line += change / max(1.0, 2 * np.abs(change).max())
    return np.array([line[0], max(line[1], 0.1)])
