"""Every config key. These classes validate a config and generate the published schema."""

import os
import re
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Discriminator,
    Field,
    GetPydanticSchema,
    Tag,
    field_validator,
    model_validator,
)

from .. import checks
from ..checks import InputError
from ..report import style as styles
from .equation_study import EquationStudy
from .fields import (
    AS_NUMBER,
    Fraction,
    Points,
    Positive,
    PositiveGrid,
    Section,
    Trials,
    by_safe_name,
    one_of,
)
from .fit import Fit
from .study import Study

FIGURE_STUDIES = {
    "figure1": (),
    "figure2": (),
    "figure3": ("figure3b", "figure3c", "figure3d"),
    "supplementary1": ("supplementary1",),
    "supplementary2": ("supplementary2b", "supplementary2b_inset"),
    "audit": (),
}
PAPER_STUDIES = [name for names in FIGURE_STUDIES.values() for name in names]
FIGURE_PANELS = {
    "figure1": "figure1",
    "figure2": "figure2",
    "figure3": "figure3a",
    "supplementary2": "supplementary2a",
    "audit": "audit",
}
FORMATS = ("png", "pdf", "svg", "tiff")
DEFAULT_BUDGET = {"exact": 120.0, "paper": 3600.0}


STUDY_TAGS = LOGISTIC, EQUATIONS = "(logistic)", "(equations)"
"""pydantic puts these in the path of a mistake, where they are no keys."""


def _study_tag(study: object) -> str:
    if isinstance(study, dict):
        return LOGISTIC if study.get("equations") is None else EQUATIONS
    return EQUATIONS if isinstance(study, EquationStudy) else LOGISTIC


EitherStudy = Annotated[
    Annotated[Study, Tag(LOGISTIC)] | Annotated[EquationStudy, Tag(EQUATIONS)],
    Discriminator(_study_tag),
]
AnyStudy = Annotated[Any, GetPydanticSchema(lambda _, schema_of: schema_of(EitherStudy))]
"""Whoever looks a study up by its name knows which kind it is."""


class Trajectories(Section):
    """Paths of fixed length."""

    r: Positive
    K: Positive
    lam: Positive = Field(alias="lambda")
    x0: Positive
    duration: Positive


class Figure1(Trajectories):
    """One path of each model."""

    f: Fraction
    sigma: Positive
    points: Points
    """Observations per path."""


class Figure2(Trajectories):
    """Cumulants over time (A) and along beta (B)."""

    f: Fraction
    trials: Trials
    points: Points
    """Observations per path."""
    beta: PositiveGrid
    """Where the exact cumulants are drawn."""
    simulated_beta: PositiveGrid
    """Where they are also simulated, until `duration`."""
    beta_trials: Trials


class Figure3a(Trajectories):
    """Stationary histograms along alpha. The means of panel B share the duration."""

    sigma: Positive
    alpha: PositiveGrid
    trials: Trials
    bins: Points


class Supplementary2a(Trajectories):
    """The mean over time under the equal-mean mapping, with and without extinction."""

    f: Fraction
    threshold: Positive
    trials: Trials
    points: Points
    """Observations per path."""


class Audit(Section):
    """What the paper could not see. Every panel uses the diffusion-limit mapping."""

    r: Positive
    f: Fraction
    x0: Positive
    threshold: Positive
    bias_K: Positive
    """Panel A: the cell whose bias is simulated."""
    bias_lambda: Positive
    dt: PositiveGrid
    trials: Trials
    fit_lambda: PositiveGrid
    """Panel B: one pair of curves for each."""
    fit_K: PositiveGrid
    """Panel B: the largest K of each ten-point grid, which starts at `fit_from`."""
    fit_from: Positive
    map_lambda: PositiveGrid
    """Panel C."""
    map_K: PositiveGrid


class Panels(Section):
    """The panels that are not extinction studies."""

    figure1: Figure1
    figure2: Figure2
    figure3a: Figure3a
    supplementary2a: Supplementary2a
    audit: Audit


class Config(Section):
    """Configuration of the catastrophes workflow, after overlays are merged."""

    seed: Annotated[int, BeforeValidator(checks.seed_number), AS_NUMBER]
    """Selects every random stream."""
    scheme: Annotated[Literal["exact", "paper"], one_of(*checks.SCHEMES)]
    """`exact`, or the time-stepping of the paper's Methods."""
    dt: Positive
    """Time step of the paper's scheme."""
    trial_scale: Positive
    """Multiplies every trial count."""
    budget: Positive | None = None
    """CPU seconds that an extinction cell may cost; 120, or 3600 in the paper's scheme."""
    shard_seconds: Positive
    """Cells predicted to cost more CPU seconds than this are cut into several shards."""
    batch_seconds: Annotated[float, BeforeValidator(checks.non_negative), AS_NUMBER]
    """The predicted CPU seconds of the shards that share a job; at 0 each has its own."""
    output: str
    """The folder that receives results/ and figures/."""
    figures: tuple[Annotated[str, one_of(*FIGURE_STUDIES)], ...]
    """The figures to build; [] builds only your own studies."""
    formats: tuple[Annotated[str, one_of(*FORMATS)], ...] = ("png", "pdf")
    """Of every figure: png, pdf, svg or tiff. A PNG is always made, as the summary shows it."""
    style: str | None = None
    """A matplotlib style file for every figure."""
    panels: Panels
    studies: dict[str, AnyStudy]
    """The paper's studies are built with their figure, and all others always."""
    fits: dict[str, Fit] = Field(default_factory=dict)
    """Files of counts to fit, by name."""

    @field_validator("figures", "formats", mode="before")
    @classmethod
    def _as_list(cls, value: object) -> object:
        return [value] if isinstance(value, str) else value

    @field_validator("formats")
    @classmethod
    def _png_first(cls, formats: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(kind for kind in FORMATS if kind == "png" or kind in formats)

    @field_validator("style")
    @classmethod
    def _usable_style(cls, value: str) -> str:
        try:
            styles.check(path := os.path.expanduser(value))
        except InputError as error:
            raise ValueError(error.cause) from None  # pydantic adds the key
        return path

    @field_validator("output")
    @classmethod
    def _usable_folder(cls, value: str) -> str:
        if not value or re.search(r"[{}\n]", value):
            raise ValueError(f"{value!r} is not usable as a folder name")
        if (folder := os.path.expanduser(value)).startswith("~"):
            raise ValueError(
                f"{value!r} is in no user's home; write ./{value} if you mean that name"
            )
        if found := re.search(r"\$\w+|%\w+%", folder):
            raise ValueError(f"{found[0]} is not expanded; write the path out, or start it with ~/")
        return folder

    @model_validator(mode="before")
    @classmethod
    def _study_keys_in_their_place(cls, values: Any) -> Any:
        fields = Study.model_fields | EquationStudy.model_fields
        keys = {field.alias or name for name, field in fields.items()}
        if isinstance(values, dict) and (lost := sorted(keys & values.keys())):
            studies = values.get("studies")
            own = (
                [n for n in studies if n not in PAPER_STUDIES] if isinstance(studies, dict) else []
            )
            where = f"{own[0] if own else 'NAME'}: {{{lost[0]}: {values[lost[0]]}}}"
            raise InputError(lost[0], f"belongs to a study, as in --config 'studies={{{where}}}'")
        return values

    @field_validator("studies", "fits", mode="before")
    @classmethod
    def _safe_names(cls, studies: object) -> object:
        return by_safe_name(studies)

    @field_validator("studies", mode="before")
    @classmethod
    def _keys_of_one_kind(cls, studies: object) -> object:
        only_typed = EquationStudy.model_fields.keys() - Study.model_fields.keys()
        for name, study in studies.items() if isinstance(studies, dict) else ():
            if not isinstance(study, dict):
                continue  # refused later
            given = [key for key in study if key in only_typed and study[key] is not None]
            if given and name in PAPER_STUDIES:
                raise InputError(
                    f"{name}.{given[0]}", "this study is the paper's; give yours another name"
                )
            if given and "equations" not in given:
                raise InputError(f"{name}.{given[0]}", "applies only to a study with `equations`")
        return studies

    @model_validator(mode="after")
    def _has_work(self) -> Self:
        if missing := [name for name in self.paper_studies if name not in self.studies]:
            raise InputError(f"studies.{missing[0]}", "missing, but its figure is in `figures`")
        if not (self.figures or self.user_studies or self.fits):
            raise InputError(
                "figures", "[] leaves nothing to build, as there is no study or fit of yours"
            )
        return self

    @property
    def paper_studies(self) -> list[str]:
        wanted = (names for figure, names in FIGURE_STUDIES.items() if figure in self.figures)
        return [name for names in wanted for name in names]

    @property
    def user_studies(self) -> list[str]:
        return [name for name in self.studies if name not in PAPER_STUDIES]

    @property
    def equation_studies(self) -> dict[str, EquationStudy]:
        return {n: study for n, study in self.studies.items() if isinstance(study, EquationStudy)}

    @property
    def logistic_studies(self) -> list[str]:
        """Of the user's."""
        return [name for name in self.user_studies if name not in self.equation_studies]

    @property
    def cell_budget(self) -> float:
        return self.budget or DEFAULT_BUDGET[self.scheme]


def json_schema() -> dict[str, Any]:
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **Config.model_json_schema()}
