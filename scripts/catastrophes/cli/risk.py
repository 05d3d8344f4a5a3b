"""`catastrophes risk`: the answers for one population, by solver alone.

Each part of the answer imports the solver itself, so that no other command has to wait for it.
"""

import argparse
import math
import os
import sys
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from .. import checks
from ..checks import BeyondSolver, InputError, checked
from ..models import INDIVIDUAL, Population, individual_terms
from ..report import words

if TYPE_CHECKING:
    from ..theory.elasticities import Parameter

WIDTH = 96
"""Of wrapped text, which then fits a terminal of 100 columns."""

FEW_CAVEAT = words.FEW_CAVEAT.replace("`demographic`", "--demographic")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.description = (
        "The extinction risk of one population, its viable K, what each threat adds, and what "
        "matters most. Use one unit of time throughout."
    )
    add = parser.add_argument
    add("--r", required=True, help="growth rate when rare; 0 or less needs an infinite K")
    add("--K", default="inf", help="carrying capacity (default: inf)")
    add("--sigma", default=0, help="s.d. of the environmental noise (default: 0)")
    for flag, name, meaning in (
        ("--lambda", "lam", "catastrophes per unit time; one value for each kind"),
        ("--f", "f", "the fraction that survives one, for each kind; 0 kills outright"),
    ):
        add(flag, dest=name, nargs="+", action="extend", metavar=flag[2:].upper(), help=meaning)
    add(
        "--demographic",
        metavar="V",
        help="variance from single births and deaths: about their two rates per head, added",
    )
    add(
        "--harvest",
        metavar="H",
        help="individuals taken per unit time, or below 0 released; any value, even 0, also asks "
        "for the largest safe harvest",
    )
    add("--x0", required=True, help="initial population")
    add("--threshold", default=1, help="extinct at or below this (default: 1)")
    add("--horizons", nargs="+", action="extend", metavar="T", help="default: 20 50 100")
    add("--generation-time", metavar="YEARS", help="time is in years; adds Red List criterion E")
    add("--target-risk", default=0.05, metavar="RISK", help="for K and harvest (default: 0.05)")
    add("--target-time", default=1000, metavar="T", help="a mean time, for K (default: 1000)")


@dataclass(frozen=True)
class Question:
    """The command's options, checked."""

    model: Population
    x0: float
    threshold: float
    horizons: list[float]
    target_risk: float
    target_time: float
    generation_time: float | None
    asks_harvest: bool
    gives_demographic: bool  # even as 0, which says that sizes are not of individuals

    @property
    def start(self) -> tuple[Population, float, float]:
        return self.model, self.x0, self.threshold

    @property
    def unit(self) -> str:
        return "year" if self.generation_time else "time unit"

    @property
    def columns(self) -> list[str]:
        return [f"by {horizon:g}" for horizon in self.horizons]


def read(args: argparse.Namespace) -> Question:
    rates, shares = args.lam or [], args.f or []
    if len(rates) != len(shares):
        counts = f"{len(rates)} and {len(shares)}"
        raise InputError("f", f"each kind needs a --lambda and an --f, but there are {counts}")
    terms = {name: value for name in INDIVIDUAL if (value := getattr(args, name)) is not None}
    model = Population(args.r, args.K, args.sigma, list(zip(rates, shares, strict=True)), **terms)
    x0, threshold = checks.check_threshold(model.K, args.x0, args.threshold)
    if x0 <= threshold * (1 + checks.CLEARANCE):
        raise InputError("x0", f"{x0:g} must be above the threshold, {threshold:g}")
    generation = args.generation_time
    return Question(
        model,
        x0,
        threshold,
        sorted({checked("horizons", h, checks.positive) for h in args.horizons or (20, 50, 100)}),
        checked("target-risk", args.target_risk, checks.target_risk),
        checked("target-time", args.target_time, checks.positive),
        None if generation is None else checked("generation-time", generation, checks.positive),
        asks_harvest="harvest" in terms,
        gives_demographic="demographic" in terms,
    )


def main(args: argparse.Namespace) -> None:
    # The matrices are small: on a busy machine, threads would triple the time.
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    try:
        question = read(args)
    except InputError as error:
        message = str(error).removeprefix("catastrophes: ").replace("`K: inf`", "`--K inf`")
        sys.exit(f"Error: --{message}")
    complete = True
    for part in (_risks, _times, _viable, _harvest, _elasticities, _red_list):
        try:
            for line in part(question):
                print(line, flush=True)
        except BeyondSolver as error:  # the other answers still stand
            print(f"Error: {error.cause}", file=sys.stderr)
            complete = False
    if not complete:
        sys.exit(1)


def _table(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """Lines of text, with the first column to the left and the others to the right."""
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    for head, *cells in rows:
        yield "   ".join([head.ljust(first), *map(str.rjust, cells, widths)]).rstrip()


def _note(text: str, hanging: int = 0) -> str:
    return textwrap.fill(text, WIDTH, initial_indent="  ", subsequent_indent=" " * (2 + hanging))


def _risks(question: Question) -> Iterator[str]:
    from ..theory import viability

    def label(threat: "Parameter") -> str:
        if isinstance(threat, str):
            return f"  without the {threat}"
        lam, f = question.model.catastrophes[threat[1]]
        return f"  without catastrophe {threat[1] + 1} (lambda {lam:g}, f {f:g})"

    risks = {"  as given": viability.risk(*question.start, question.horizons)}
    threats = viability.risk_without(*question.start, question.horizons)
    if len(threats) > 1 or question.model.r < 0:  # else no risk is left
        risks |= {label(threat): rest for threat, rest in threats.items()}
    title = f"Risk of falling from {question.x0:g} to {question.threshold:g}"
    rows = [[name, *map(words.percent, values)] for name, values in risks.items()]
    yield from _table([[title, *question.columns], *rows])
    if len(risks) > 1:
        yield _note(words.THREATS_CAVEAT)
    harvest, sustainable = question.model.harvest, viability.sustainable_harvest(*question.start)
    if harvest > max(sustainable, 0):
        reason = words.unsustainable(harvest, sustainable, question.unit)
        yield _note(f"The harvest of {words.as_given(harvest)} is too large to last: {reason}.")
    if _is_few(question, question.x0, question.model.K):
        yield _note(FEW_CAVEAT)


def _is_few(question: Question, *sizes: float) -> bool:
    """Whether these sizes call for the caveat on small populations."""
    return not question.gives_demographic and min(sizes) < words.FEW_INDIVIDUALS


def _times(question: Question) -> Iterator[str]:
    from ..theory import viability
    from ..theory.mean_time import log_tau, tau

    mean, logarithm = tau(*question.start), log_tau(*question.start)
    if math.isinf(mean) and math.isfinite(logarithm):
        yield f"\nTime to extinction: mean about {words.power_of_ten(logarithm)}"
    else:
        median = viability.median_time(*question.start)
        yield f"\nTime to extinction: mean {words.size(mean)}, median {words.size(median)}"
    if math.isfinite(growth := question.model.long_run_growth):
        apart = ", from r and the environment alone" if individual_terms(question.model) else ""
        yield f"Long-run growth rate when rare{apart}: {words.rate(growth)}"


def _viable(question: Question) -> Iterator[str]:
    from ..theory import viability

    yield f"\nFor a risk of at most {words.percent_as_given(question.target_risk)}"
    answers = viability.viable_K_for_risk(*question.start, question.target_risk, question.horizons)
    for column, answer in zip(question.columns, answers, strict=True):
        yield f"  {column}: {words.viable_K(**vars(answer))}"
    yield f"For a mean time of at least {words.as_given(question.target_time)}"
    answer = viability.viable_K_for_time(*question.start, question.target_time)
    yield f"  {words.viable_K(**vars(answer), for_time=True)}"
    already_said = _is_few(question, question.x0, question.model.K)
    if not already_said and _is_few(question, answer.K, *(other.K for other in answers)):
        yield _note(FEW_CAVEAT.replace("This", "So small a K"))


def _harvest(question: Question) -> Iterator[str]:
    from ..theory import viability

    if not question.asks_harvest:
        return
    yield f"\nHarvest, for a risk of at most {words.percent_as_given(question.target_risk)}"
    unit = question.unit
    for column, horizon in zip(question.columns, question.horizons, strict=True):
        answer = viability.maximum_harvest(*question.start, question.target_risk, horizon)
        yield _note(f"{column}: {words.maximum_harvest(**vars(answer), unit=unit)}", hanging=2)


def _elasticities(question: Question) -> Iterator[str]:
    from ..theory import viability
    from ..theory.elasticities import parameters

    def cell(below: float, above: float) -> str:
        return words.elasticity(below, above, viability.is_kink(below, above))

    found = viability.risk_elasticities(*question.start, question.horizons)
    found.append(viability.elasticities(*question.start))
    titles = [*(f"risk {column}" for column in question.columns), "mean time"]
    columns = {title: sides for title, sides in zip(titles, found, strict=True) if sides}
    kinds = [str(index + 1) for index in range(len(question.model.catastrophes))]
    rows = [
        [f"  {words.parameter(key, kinds)}", *(cell(*sides[key]) for sides in columns.values())]
        for key, value in parameters(*question.start).items()
        if value
    ]
    if columns:
        yield "\nElasticities: the change, in %, as each parameter grows 1% in size"
        yield from _table([["", *columns], *rows])


def _red_list(question: Question) -> Iterator[str]:
    from ..theory import viability

    if question.generation_time is None:
        return
    risks = viability.criterion_E(*question.start, question.generation_time)
    met = [category.name for category, risk in risks.items() if category.is_met_by(risk)]
    yield f"\nRed List criterion E: the risks meet {met[0] if met else 'no threatened category'}"
    for category, risk in risks.items():
        needs = f"{words.percent_as_given(category.risk_limit)} within {category.horizon:g} years"
        yield f"  {category.name} needs {needs}; the risk is {words.percent(risk)}"
    yield _note(words.CRITERION_E_CAVEAT)
