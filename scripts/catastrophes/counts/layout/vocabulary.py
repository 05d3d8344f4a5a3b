"""What a column's heading says that it holds."""

import re

from ..values.cells import MONTH, Cell, folded, label

TIME = re.compile(
    r"(sample|survey|census|event|obs)?(time|year|date|day)s?|t|yr|month|week|hours?|generation|"
    r"season|datetime|timestamp|an|année|annee|jahr|datum|año|ano|anno|fecha|jaar|år|rok|год|"
    r"年[份度]?|日期|日付|[연년]도|날짜"
)
COUNT = re.compile(
    r"(individual|total|max)?counts?|n|y|number|pop|population|(pop|population)size|"
    r"abundance|density|individuals|pairs|nests|cfu|estimate|mean|index|anzahl|effectif|nombre"
)
AMOUNT = re.compile(
    rf"{COUNT.pattern}|est|best|median|average|avg|total|cells|biomass|load|cpue|od|hat|nhat"
)
"""A word that a heading of counts may hold among others, as in mean_cfu."""
SERIES = re.compile(
    r"(series|species|taxon|strain|population|colony|site|location|region|plot|transect|station|"
    r"island|set|group|treatment|replicate|espèce|art|especie)(id|name|code)?|name|id|"
    r"[地站]点|物种|場所|調査地|種名|지역|지점|장소|종명"
)
NAME = re.compile(
    rf"{SERIES.pattern}|binomial|(scientific|common|vernacular|latin)name|locality|country"
)
"""Also those that are not guessed to make series, as they often repeat another column."""
HOST = re.compile(r"replicate|id$")
COVARIATE = re.compile(
    r"temp|temperature|temperatur|température|temperatura|t(?:min|max|mean|avg)|sst|"
    r"rainfall|precip|precipitation|snowfall|snowdepth|windspeed|humidity|salinity|ph|"
    r"nao|enso|soi|pdo|ndvi|lat|latitude|lon|longitude|elevation|altitude|"
    r"effort|n?(?:visits|observers|traps|trapnights|sites|surveys)"
)
"""A word for the weather, the place or the effort spent."""
MEASURED_WEATHER = re.compile(r"\b(?:rain|snow|ice|wind|water) (?:depth|cover|speed|level|mm|cm)\b")
"""Alone, these words may be names, as Snow is of a goose."""
QUALIFIER = re.compile(
    r"mean|average|avg|median|min|max|total|index|anomaly|n|no|number|of|annual|winter|spring|"
    rf"summer|autumn|air|sea|water|surface|deg|degrees|celsius|c|f|mm|cm|m|{MONTH.pattern}"
)
"""A word that a covariate's heading may hold besides."""
MICROBES = {"cfu", "pfu", "copies", "titer", "titre"}
DILUTION = re.compile(
    r"\b(?:dil|diln|diluted|dilution\w*|dilfactor|verd(?:ü|ue)nnung\w*|diluci[oó]n|dilui[cç][aã]o|"
    r"diluizione|verdunning)\b|稀释|希釈|희석|"
    r"^(?=.*\b(?:plated?|plating|spot|spotted)\b).*\b(?:vol|volume|[uμm]l)\b"
)
"""In a heading's words: how far a sample was diluted, or how much of it was plated."""
NOT_DILUTION = re.compile(
    r"counts?|colonies|plaques|cells|cfu|pfu|corrected|adjusted|rate|date|time|buffer|medium"
)
"""A word that makes it something else, as in `colonies at dilution 4` or `dilution rate`."""
REMARKS = re.compile(r"(note|comment|remark|source|observer)s?|")


def bare_name(name: Cell) -> str:
    """A heading without its case, punctuation, unit in brackets or Darwin Core prefix."""
    return re.sub(r"^dwc:|[(\[].*|[\W_]", "", folded(name))


def words_in(name: Cell) -> list[str]:
    """A heading's words and numbers: log, 10, cfu and ml for log10CFU/ml."""
    return re.findall(r"[^\W\d_]+|\d+", folded(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label(name))))


def names_amount(name: Cell) -> bool:
    return any(map(AMOUNT.fullmatch, words_in(name)))


def names_dilution(name: Cell) -> bool:
    parts = words_in(name)
    if len(parts) == 2 and parts[1] == "dilution":  # as cfu_dilution, which is that of the cfu
        return True
    return bool(DILUTION.search(" ".join(parts))) and not any(map(NOT_DILUTION.fullmatch, parts))


def names_covariate(name: Cell) -> bool:
    """As `Mean (temp)` and `n_visits` do, but not `birds per visit` or `Snow petrel`."""
    phrase, is_weather = MEASURED_WEATHER.subn("", " ".join(words_in(name)))
    rest = [part for part in phrase.split() if not QUALIFIER.fullmatch(part)]
    return bool(rest or is_weather) and all(map(COVARIATE.fullmatch, rest))


TOTAL = re.compile(r"(grand |sub)?(totals?|sum|mean|average|summe|gesamt)\W*")
