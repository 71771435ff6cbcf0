"""Two-stage plans: search both sizes, both accept numbers and the first reject number.

Given the two sizes and the final accept number, each first accept number has one best first reject number:
the least that keeps α. That leaves three dimensions. A zooming grid finds a good plan in them, and branch and
bound then proves it best or finds a better one: longer stages only ever lower the chance of accepting, so a
whole box of sizes is bounded by taking α at its smallest corner and β at its largest.
"""

import math
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from acceptance import ties
from acceptance.design.problem import REMEMBERED, Problem
from acceptance.plan.boundary import MAX_FAILURES, Boundary, Stage
from acceptance.plan.models import Array, Hypergeometric, Law, law_at_rate
from acceptance.plan.plan import Plan

# In table entries (boxes × failure counts): what the proof may take, what is held in memory at once, and what
# one call of the evaluator is worth.
_WORK = 5e6
_CHUNK = 200_000
_EVALUATION = 5000


class _Candidates(NamedTuple):
    """For a `box`, first-stage numbers that may keep the risks, and the least that they can cost."""

    box: Array
    accept: Array
    reject: Array
    bound: Array


def design(problem: Problem) -> Plan | None:
    """The two-stage plan of least expected size with whole stages; one stage if no second can help."""
    search = _searched(problem)
    # The search pays for whole stages, but a plan for looks also rejects at each look within a stage.
    proven = None if problem.look else search.proven
    origin = {"objective": problem.objective, "length_cap": problem.cap, "proven_best": proven}
    return problem.plan(search.stages, "two-stage", **origin) if search.stages else None


def staircase(problem: Problem) -> Boundary | None:
    """The staircase of `design`."""
    stages = _searched(problem).stages
    return Boundary.of_stages(stages) if stages else None


@lru_cache(maxsize=REMEMBERED)
def _searched(problem: Problem) -> "_Search":
    return _Search(problem)


class _Search:
    """A box is a row of five: the range of the first size, that of the total, and the final accept."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._most = math.floor(problem.cap / problem.tick + 1e-9)
        self.stages = [problem.fixed] if problem.fallback else []
        self._cost = problem.fixed.size if self.stages else math.inf
        self._best_box: Array | None = None
        self._work = 0.0
        self._grain = 1e-8 * problem.fixed.size
        self._zoom()
        self.proven = problem.fixed.reject <= 150 and self._prove()

    @property
    def _to_beat(self) -> float:
        """A bound from here up can at best tie with the plan in hand."""
        return self._cost * (1 - 1e-9)

    def _zoom(self) -> None:
        problem = self._problem
        size, failures = problem.fixed.size / problem.tick, problem.fixed.reject
        per_tick = failures / size
        across = np.linspace(-1, 1, 11 if failures < 300 else 7)
        offsets = np.stack(np.meshgrid(across, across, [-1, 0, 1])).reshape(3, -1).T
        longest = min(self._most, 1.6 * size)
        # The third axis is the final accept number, less the fixed test's failure rate times the total.
        centre = np.array([0.55 * size, (0.95 * size + longest) / 2, -1])
        radius = np.array([0.42 * size, abs(longest - 0.95 * size) / 2, 0.15 * math.sqrt(failures)])
        for _ in range(9):
            first, total, spare = (centre + offsets * np.maximum(radius, 1)).T
            total = np.minimum(total, self._most)
            boxes = np.round([first, first, total, total, spare + per_tick * total]).T.astype(int)
            self._try(np.unique(_valid(boxes), axis=0), tries=5)
            if self._best_box is not None:
                first, _, total, _, accept = self._best_box
                centre = np.array([first, total, accept - per_tick * total])
            radius *= 0.55

    def _prove(self) -> bool:
        problem, self._work = self._problem, 0
        # With a larger final accept number the second stage never rejects, and so is of no use.
        finals = np.count_nonzero(np.cumsum(problem.bad.distribution(problem.cap)) < 1 - 1e-12) + 1
        boxes = _valid(np.array([[1, self._most, 2, self._most, accept] for accept in range(finals)]))
        while len(boxes):
            single = (boxes[:, 0] == boxes[:, 1]) & (boxes[:, 2] == boxes[:, 3])
            if self._work + len(boxes) * boxes[:, 4].max() > _WORK:
                return False
            self._try(boxes[single])
            boxes = boxes[~single]
            found = self._candidates(boxes)
            promising = boxes[found.box[ties.ranking(found.bound, self._grain, 200)]]
            self._try(np.unique(_valid(_middles(promising)), axis=0), tries=5)
            boxes = _valid(_halves(boxes[np.unique(found.box[found.bound < self._to_beat])]))
        return self._work <= _WORK

    def _try(self, points: Array, tries: int | None = None) -> None:
        """Put the most promising plans at these exact sizes through the evaluator."""
        problem, found = self._problem, self._candidates(points)
        for index in ties.ranking(found.bound, self._grain, tries):
            if self._work > _WORK:
                break
            if found.bound[index] >= self._to_beat:
                continue
            point, accept = points[found.box[index]], int(found.accept[index])
            sizes = problem.exposure(np.array([point[0], point[2] - point[0]])).tolist()
            first, second = map(int, sizes) if problem.good.discrete else sizes
            stages = [
                Stage(first, accept if accept >= 0 else None, int(found.reject[index])),
                Stage(second, int(point[4]), int(point[4]) + 1),
            ]
            boundary = Boundary.of_stages(stages)
            self._work += _EVALUATION
            if problem.keeps(boundary) and ties.less(cost := problem.cost(boundary, stages), self._cost):
                self.stages, self._cost, self._best_box = stages, cost, point

    def _candidates(self, boxes: Array) -> _Candidates:
        found = [_Candidates(*np.zeros((4, 0), dtype=int))]
        size = max(_CHUNK // (int(boxes[:, 4].max(initial=0)) + 2), 1)
        for start in range(0, len(boxes), size):
            part = self._bound(boxes[start : start + size])
            found.append(part._replace(box=part.box + start))
        return _Candidates(*map(np.concatenate, zip(*found, strict=True)))

    def _bound(self, boxes: Array) -> _Candidates:
        problem, final = self._problem, boxes[:, 4:]
        short, long, least, most = (problem.exposure(boxes[:, [column]]) for column in range(4))
        # Leave out the counts that neither stage comes near.
        fewest = _fewest(problem.good, short)
        width = (
            int((final - fewest - _fewest(problem.good, np.minimum(least - short, most - long))).max()) + 1
        )
        counts = fewest + np.arange(max(width, 1))
        self._work += counts.size

        def tables(law: Law, first: Array, total: Array) -> tuple[Array, Array]:
            """P(fewer than x failures in the first stage), and the same with the second then passing."""
            chance = law.probability(first, counts)
            return _running(chance), _running(chance * law.finish(first, total - first, final, counts))

        good, good_passing = tables(problem.good, short, least)
        bad, bad_passing = tables(problem.bad, long, most)
        lanes = 4.0 * np.arange(len(boxes))[:, None]  # Keeps rows apart, so that one search serves them all.
        needed = 1 - problem.alpha - 1e-10 - good + good_passing
        reject = (
            np.searchsorted((good_passing + lanes).ravel(), needed + lanes)
            - lanes.astype(int) // 4 * good.shape[1]
        )
        reject = np.maximum(reject, np.arange(1, good.shape[1] + 1))
        box, accept = np.nonzero((reject < good.shape[1]) & (reject + fewest <= final + 1))
        reject = reject[box, accept]
        beta = bad[box, accept] + bad_passing[box, reject] - bad_passing[box, accept]
        box, accept, reject = (column[beta <= problem.beta + 1e-10] for column in (box, accept, reject))

        def going_on(law: Law) -> Array:
            rows, place = np.unique(box, return_inverse=True)
            at_short, at_long = (
                _running(law.probability(size[rows], counts[rows])) for size in (short, long)
            )
            return np.asarray(np.maximum(at_long[place, reject] - at_short[place, accept], 0))

        slowest = (
            law_at_rate(problem.requirement, problem.middle_rate) if problem.objective == "worst" else None
        )
        chance = sum(share * going_on(law) for share, law in problem.mixture(slowest))
        bound = short[box, 0] + (least - short)[box, 0] * chance
        found = _Candidates(box, accept + fewest[box, 0] - 1, reject + fewest[box, 0], bound)
        found = _Candidates(*(column[bound < self._to_beat] for column in found))
        if slowest and found.box.size * counts.shape[1] < 2 * _CHUNK:
            box = found.box
            chance = _peak_going_on(slowest, short[box], long[box], counts[box], found.accept, found.reject)
            return found._replace(
                bound=np.maximum(found.bound, short[box, 0] + (least - short)[box, 0] * chance)
            )
        return found


def _peak_going_on(law: Law, short: Array, long: Array, counts: Array, accept: Array, reject: Array) -> Array:
    """A lower bound on P(accept < failures < reject), at the rate where the two ends are equally likely."""
    accept, reject, before = accept[:, None], reject[:, None], short - law.discrete
    low, high = (
        np.maximum(accept, 0),
        np.maximum(np.minimum(reject - 1, before if law.discrete else np.inf), 0),
    )
    low = np.minimum(low, high)
    odds = np.exp((law.log_paths(before, low) - law.log_paths(before, high)) / np.maximum(high - low, 1))
    rate = odds / (1 + odds) if law.discrete else odds
    if isinstance(law, Hypergeometric):
        defectives = np.ceil(ties.snapped((low + high - 1) / 2 + rate * (law.lot - before)))
        rate = np.clip(defectives, 0, law.lot) / law.lot
    peak = replace(law, rate=np.where(accept < 0, 0, rate))  # type: ignore[arg-type]
    unrejected = peak.probability(long, counts) * (counts < reject)
    accepted = peak.probability(short, counts) * (counts <= accept)
    return np.asarray(np.maximum((unrejected - accepted).sum(axis=1), 0))


def _fewest(law: Law, exposure: Array) -> Array:
    mean = law.rate * exposure
    return np.asarray(np.maximum(mean - 8 * np.sqrt(mean), 0), dtype=int)


def _running(terms: Array) -> Array:
    return np.hstack([np.zeros((len(terms), 1)), np.cumsum(terms, axis=1)])


def _valid(boxes: Array) -> Array:
    """Trim boxes so that the first stage is shorter than the total, and drop the empty ones."""
    boxes[:, 1] = np.minimum(boxes[:, 1], boxes[:, 3] - 1)
    boxes[:, 2] = np.maximum(boxes[:, 2], boxes[:, 0] + 1)
    sized = (boxes[:, 0] >= 1) & (boxes[:, 0] <= boxes[:, 1]) & (boxes[:, 2] <= boxes[:, 3])
    return np.asarray(boxes[sized & (boxes[:, 4] >= 0) & (boxes[:, 4] < MAX_FAILURES)])


def _middles(boxes: Array) -> Array:
    return np.asarray((boxes + boxes[:, [1, 0, 3, 2, 4]]) // 2)


def _halves(boxes: Array) -> Array:
    """Split each box across its longer side."""
    rows, side = np.arange(len(boxes)), 2 * (boxes[:, 3] - boxes[:, 2] > boxes[:, 1] - boxes[:, 0])
    lower, upper, middle = boxes.copy(), boxes.copy(), _middles(boxes)[rows, side]
    lower[rows, side + 1], upper[rows, side] = middle, middle + 1
    return np.vstack([lower, upper])
