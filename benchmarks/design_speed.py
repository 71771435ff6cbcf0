"""The designers against their peers, at scale, and at ten times the usual size."""

from collections.abc import Callable, Iterator
from functools import partial

from acceptance import Plan, Requirement, design_plan, tabulated_plan
from acceptance.design import two_stage, wald
from acceptance.design.optimal import designer
from acceptance.explain.marks import plain as in_words
from acceptance.explain.plan.words import PlanWords
from acceptance.figures import figure, percent
from acceptance.plan import models
from benchmarks.measure import ACCEPTANCE, against_scipy, duration, process, race, seconds, table

HEADERS = (
    "Case",
    "Ours",
    "Peer",
    "Times faster",
    "Our α / β",
    "Peer's α / β",
    "Our length",
    "Peer's",
)
KINDS = ("single-stage", "two-stage", "wald", "optimal")
Row = tuple[object, ...]


def cold(work: Callable[[], Plan]) -> Plan:
    """Our work, with nothing remembered from the call before."""
    for cached in (
        models._poisson_step,
        models._binomial_step,
        designer.design,
        two_stage._searched,
        wald._tuned,
    ):
        cached.cache_clear()
    return work()


def row(
    name: str,
    work: Callable[[], Plan],
    peer: Callable[[], object],
    theirs: tuple[float, ...],
    length: str,
) -> Row:
    """`theirs` is the peer's α, β and length; `length` names ours."""
    (ours, peers), plan = race(partial(cold, work), peer), work()
    risks = [
        f"{percent(a or 0, 4)} / {percent(b, 4)}" for a, b in ((plan.true_alpha, plan.true_beta), theirs[:2])
    ]
    our_length = plan.max_length if length == "fixed" else plan.expected_length.of(length)
    lengths = figure(our_length, 5), figure(theirs[2], 5)
    return name, duration(ours), duration(peers), figure(peers / ours, 3), *risks, *lengths


def against_kiefer_weiss(good: float, bad: float, alpha: float, beta: float, cap: int) -> Iterator[Row]:
    from sequential_analysis.design import kiefer_weiss_plan

    # The peer at its defaults, its quickest way, for both objectives.
    peer = partial(kiefer_weiss_plan, good, bad, alpha, beta, cap, cache=False)
    found = peer()
    at_good, at_bad = found.at_theta0, found.at_theta1
    lengths = {
        "average": (at_good.expected_n + at_bad.expected_n) / 2,
        "worst": found.maximum_expected_n()[0],
    }
    requirement = Requirement(p_good=good, p_bad=bad, alpha=alpha, beta=beta)
    for objective in ("average", "worst"):
        work = partial(design_plan, requirement, objective=objective, max_length=cap)
        theirs = at_good.reject, at_bad.accept, lengths[objective]
        yield row(f"p {good} / {bad}, at most {cap}, {objective}", work, peer, theirs, objective)


def against_fixed_tests() -> Iterator[Row]:
    from surpyval.test_planning import demonstration_plan, mtbf_demonstration_plan

    cases = [
        (
            f"MTBF {good} / 1000",
            Requirement(mtbf_good=good, mtbf_bad=1000, alpha=0.1, beta=0.1),
            partial(mtbf_demonstration_plan, 1000, good, alpha_ci=0.1, producer_risk=0.1),
        )
        for good in (2000, 1500, 1250, 1100)
    ] + [
        (
            f"p {good} / {bad}",
            Requirement(p_good=good, p_bad=bad, alpha=0.05, beta=0.1),
            partial(demonstration_plan, 1 - bad, 1 - good, alpha_ci=0.1, producer_risk=0.05),
        )
        for good, bad in ((0.01, 0.05), (0.001, 0.002))
    ]
    for name, requirement, peer in cases:
        test, work = peer(), partial(design_plan, requirement, kind="single-stage")
        theirs = test.producer_risk, test.consumer_risk, test.test_time or test.n
        yield row(name, work, peer, theirs, "fixed")


def against_wald_risks() -> Iterator[Row]:
    """The peer's own staircase through our evaluator: both risks, and all three expected lengths too."""
    from surpyval.test_planning import sequential_mtbf_test

    def risks() -> tuple[float, float]:
        test = sequential_mtbf_test(1000, 1100, alpha_ci=0.1, producer_risk=0.1)
        return test.producer_risk, test.consumer_risk

    test = sequential_mtbf_test(1000, 1100, alpha_ci=0.1, producer_risk=0.1)
    accept = [min(test.accept_time(k), test.max_time) for k in range(test.max_failures)]
    reject = [test.reject_time(k) for k in range(test.max_failures)]
    columns = [*accept, None], [*(by if by > 0 else None for by in reject), test.max_time]
    work = partial(tabulated_plan, Requirement(mtbf_good=1100, mtbf_bad=1000), *columns)
    plan = work()

    def only_risks() -> Plan:
        plan.accept_probability([1100, 1000])
        return plan

    theirs = (*risks(), test.expected_test_time(1000))
    yield row("MTBF 1100 / 1000: both risks", only_risks, risks, theirs, "bad")
    yield row("The same, with good, bad and worst lengths", work, risks, theirs, "bad")


def two_stages() -> Iterator[Row]:
    requirement = Requirement(p_good=0.02, p_bad=0.05, alpha=0.05, beta=0.1)
    for objective in ("average", "good"):
        work = partial(design_plan, requirement, kind="two-stage", objective=objective, max_length=500)
        plan, taken = work(), seconds(partial(cold, work))
        assert plan.whole_stage_length
        yield (
            objective,
            duration(taken),
            "yes" if plan.proven_best else "no",
            figure(plan.whole_stage_length.of(objective), 5),
        )


def looks() -> Iterator[Row]:
    units = {"p_good": 0.01, "p_bad": 0.05, "alpha": 0.05, "beta": 0.1}
    hours = {"mtbf_good": 2000, "mtbf_bad": 1000, "alpha": 0.1, "beta": 0.1}
    cases = (
        ("p 0.01 / 0.05", units, {"batch": 20}),
        ("p 0.01 / 0.05", units, {"batch": 50}),
        ("p 0.05 / 0.15", units | {"p_good": 0.05, "p_bad": 0.15}, {"batch": 12}),
        ("MTBF 2000 / 1000", hours, {"batch": 1344}),
        ("MTBF 2000 / 1000", hours, {"batch": 5000}),
        ("MTBF 2000 / 1000", hours, {"inspect_every": 168, "rigs": 8}),
    )
    for name, keys, how in cases:
        work, plain = (partial(design_plan, Requirement(**keys | more)) for more in (how, {}))
        (ours, unbatched), plan = race(partial(cold, work), partial(cold, plain)), work()
        lengths = (figure(length or 0, 5) for length in (plan.expected_length.average, plan.limit))
        yield (
            f"{name}, {in_words(PlanWords(plan).looks)}",
            duration(ours),
            figure(ours / unbatched, 2),
            *lengths,
        )


def everyday_commands() -> Iterator[list[str]]:
    for flags in ("--mtbf-good 2000 --mtbf-bad 1000", "--p-good 0.01 --p-bad 0.05"):
        yield against_scipy(f"`{flags}`", [ACCEPTANCE, "plan", *flags.split(), "--alpha", 0.1, "--beta", 0.1])


def whole_commands() -> Iterator[Row]:
    cases = {
        "MTBF 2000 / 1000 (14 failures)": "--mtbf-good 2000 --mtbf-bad 1000",
        "MTBF 1240 / 1000 (ten times that)": "--mtbf-good 1240 --mtbf-bad 1000",
        "MTBF 1100 / 1000 (723 failures)": "--mtbf-good 1100 --mtbf-bad 1000",
        "The same, objective worst": "--mtbf-good 1100 --mtbf-bad 1000 --objective worst",
        "MTBF 1050 / 1000 (near the limit)": "--mtbf-good 1050 --mtbf-bad 1000",
        "p 0.01 / 0.05": "--p-good 0.01 --p-bad 0.05",
        "p 1e-6 / 2e-6": "--p-good 1e-6 --p-bad 2e-6",
        "p 0.01 / 0.02, lot of a million": "--p-good 0.01 --p-bad 0.02 --lot 1000000",
        "p 0.01 / 0.011, lot of a million": "--p-good 0.01 --p-bad 0.011 --lot 1000000",
    }
    for name, flags in cases.items():
        command = [ACCEPTANCE, "plan", *flags.split(), "--alpha", 0.1, "--beta", 0.1, "--json", "--kind"]
        yield name, *(process([*command, kind]) for kind in KINDS)


def main() -> None:
    cases = ((0.01, 0.05, 0.05, 0.1, 198), (0.05, 0.1, 0.1, 0.1, 280), (0.01, 0.02, 0.05, 0.05, 2350))
    rows = (line for case in cases for line in against_kiefer_weiss(*case))
    table("Optimal plans against sequential-analysis", HEADERS, rows)
    table("Single-stage plans against surpyval", HEADERS, against_fixed_tests())
    table("The exact risks of a Wald plan against surpyval", HEADERS, against_wald_risks())
    headers = ("Objective", "Ours", "Proven best", "Expected size")
    table("Two-stage, p 0.02 / 0.05, up to 500 units", headers, two_stages())
    headers = ("Case", "Time", "Times the one-at-a-time design", "Expected length", "Limit")
    table("Optimal plans for looks", headers, looks())
    table(
        "`acceptance plan`, both risks 10%",
        ("Flags", "Time", "`import scipy.stats`", "Ratio"),
        everyday_commands(),
    )
    table("`acceptance plan` as a whole process, both risks 10%", ("Requirement", *KINDS), whole_commands())


if __name__ == "__main__":
    main()
