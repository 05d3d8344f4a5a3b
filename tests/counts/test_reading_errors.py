"""Each count's standard error, as files give it. Every file here is made up."""

import numpy as np
import pytest

from catastrophes import InputError
from count_files import caveat_texts, load

Z95, Z90 = 1.959964, 1.644854


def errors(found):
    return {name: s.se if s.se is None else s.se.tolist() for name, s in found.series.items()}


@pytest.mark.parametrize(
    ("header", "row", "options", "se"),
    [
        ("estimate,se,lcl,ucl", "120,17,90,160", {}, 17),
        ("estimate,se,lcl,ucl", "120,17,90,160", {"se": ["lcl", "ucl"]}, 35 / Z95),
        ("wrens,Std. Error", "120,17", {}, 17),
        ("mean,n,SEM", "120,5,17", {"count": "*"}, 17),
        ("mean_cfu,se_cfu", "120,17", {}, 17),
        ("low,best,high", "90,120,160", {}, 35 / Z95),
        ("N,2.5%,97.5%", "120,90,160", {}, 35 / Z95),
        ("N,Lower 90% CI,Upper 90% CI", "120,90,160", {}, 35 / Z90),
        ("N,95% CI", "120,90–160", {}, 35 / Z95),
        ("N,ci95", "120,±35", {}, 35 / Z95),
        ("N,cv", "120,0.1", {}, 12),
        ("N,cv", "120,10", {}, 12),
        ("N,CV (%)", "120,2", {}, 2.4),
        ("N,doubt", "120,17", {"se": "doubt"}, 17),
        ("N,var", "120,289", {"se": "var"}, 17),
        ("N", "120 ± 17", {}, 17),
        ("N", '"120,0 +/- 1,5"', {}, 1.5),
        ("N", "120±10%", {}, 12),
        ("N", "120 (90-160)", {}, 35 / Z95),
        ("N (SE)", "120 (17)", {}, 17),
        ("N,se", "120,17", {"se": "none"}, None),
        ("N,sd", "120,17", {}, None),
        ("mean ± SD", "120 ± 17", {}, None),
        ("N,snow,se", "120,3,1", {"count": "N"}, None),
        ("N,lower,upper", "120,30,60", {}, None),
    ],
)
def test_errors_as_people_give_them(header, row, options, se):
    (series,) = load(f"year,{header}\n1990,{row}\n1991,{row}", **options).series.values()
    assert series.counts.tolist() == [120, 120]
    assert series.se is None if se is None else series.se == pytest.approx([se, se])


def test_errors_are_not_populations():
    text = "year,north,south,se_north,southSE,west\n1990,120,240,13,24,5"
    np.testing.assert_equal(
        errors(load(text, count="*")), {"north": [13], "south": [24], "west": [np.nan]}
    )
    assert errors(load("site,1990,1990_se,1991,se_1991,1992,1992 (SE)\na,5,1,6,2,7,3")) == {
        "a": [1, 2, 3]
    }


@pytest.mark.parametrize("names", ["NE,SE,SW", "low,medium,high", "lower,middle,upper"])
def test_populations_are_not_errors(names):
    assert errors(load(f"year,{names}\n1990,1,2,3", count="*")) == dict.fromkeys(names.split(","))


@pytest.mark.parametrize(("how", "se"), [("sum", 5), ("mean", 2.5), ("max", 3)])
def test_errors_are_merged_with_their_counts(how, se):
    assert errors(load("t,n,se\n1,20,3\n1,10,4", repeated=how)) == {"n": [se]}


def test_a_bad_error_is_a_fault_only_if_its_column_was_named():
    text = "year,n,se\n1991,5,-1\n1990,6,2\n1992,7,NA"
    (series,) = load(text).series.values()
    np.testing.assert_equal(series.se, [2, np.nan, np.nan])
    assert "unknown on line 2: '-1'" in caveat_texts(series)[0]
    with pytest.raises(InputError, match=r"se: .*line 2: '-1' in 'se'"):
        load(text, se="se")


@pytest.mark.parametrize(
    ("se", "message"), [("lcl", "one end"), ("n", "different columns"), ([3, 4, 5], "name one")]
)
def test_mistaken_columns_of_errors(se, message):
    with pytest.raises(InputError, match=message):
        load("year,n,lcl,ucl,x\n1990,5,4,6,1", count="n", se=se)
