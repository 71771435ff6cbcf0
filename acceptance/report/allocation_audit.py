"""Holding an attached allocation against the system that it claims to solve."""

import math
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from acceptance.allocation.design import Design
from acceptance.allocation.result import Allocation
from acceptance.allocation.solver import Solver
from acceptance.allocation.system import COST
from acceptance.report.content import Check

_APART = ("checks", "frontier", "frontier_complete")


def check_result(best: Allocation, document: Mapping[str, Any]) -> list[Check]:
    """The attached design need not be the one found again: it may be another that is just as good."""
    system = best.system
    mixes = [each["mix"] for each in document["subsystems"]]
    if not _allowed(best, mixes):
        return [Check("Optimum", "fail", "The attached design is not one that the system allows.")]
    design = Design.of(system, mixes)
    if design.breaches(system) or (design.reliability, design.cost) != (
        best.design.reliability,
        best.design.cost,
    ):
        return [
            Check("Optimum", "fail", f"The best design is {best}, which the attached one does not equal.")
        ]
    again = Allocation(system, design).to_dict()
    wrong = [key for key in document if key not in _APART and not _same(document[key], again.get(key))]
    wrong += (
        []
        if _on_frontier(best, document["frontier"], complete=document["frontier_complete"])
        else ["frontier"]
    )
    wrong += [] if all(each["passed"] for each in (*again["checks"], *document["checks"])) else ["checks"]
    figures = (
        Check("Figures", "fail", f"These differ when worked out again: {', '.join(wrong)}.")
        if wrong
        else Check("Figures", "pass", "The derivation, the frontier and the requirements come out the same.")
    )
    return [Check("Optimum", "pass", "Solved again, the system has no better design."), figures]


def _allowed(best: Allocation, mixes: list[list[int]]) -> bool:
    subsystems = best.system.subsystems
    return len(mixes) == len(subsystems) and all(
        len(mix) == len(each.choices)
        and all(isinstance(count, int) and count >= 0 for count in mix)
        and each.min_count <= sum(mix) <= each.max_count
        and (each.mixing or max(mix) == sum(mix))
        for each, mix in zip(subsystems, mixes, strict=False)
    )


def _on_frontier(best: Allocation, points: list[dict[str, Any]], *, complete: bool) -> bool:
    """Which points are listed is the writer's choice, so each is proved on its own."""
    solver = Solver(best.system)
    known = {design.to_dict()[COST]: design for design in best.frontier.designs}
    costs = {point[COST] for point in points}
    if complete and any(min(costs) < cost < max(costs) for cost in known.keys() - costs):
        return False
    for point in points:
        limits = {**best.system.limits, COST: Decimal(repr(point[COST]))}
        design = known.get(point[COST]) or solver.most_reliable(limits)
        keys = (COST, "reliability", "unreliability")
        if design is None or not all(_same(point[key], design.to_dict()[key]) for key in keys):
            return False
    return True


def _same(stated: object, true: object) -> bool:
    if isinstance(stated, dict) and isinstance(true, dict):
        return all(_same(each, true.get(key)) for key, each in stated.items())
    if isinstance(stated, list) and isinstance(true, list):
        return len(stated) == len(true) and all(map(_same, stated, true))
    if isinstance(stated, float) and isinstance(true, float):
        # Near 1 it is the distance from 1 that must agree, or nine nines would pass for twelve.
        near_one = 0.5 < true <= 1
        return math.isclose(1 - stated, 1 - true, abs_tol=1e-15) if near_one else math.isclose(stated, true)
    return stated == true
