"""The shards that version 0.4 wrote of eight simulated counts still open, and tell the same."""

import pytest

from catastrophes.counts import Timescale
from catastrophes.fits import answer_shards, rows, shards
from catastrophes.fits.answering import answer
from catastrophes.fits.clock import Clock
from catastrophes.fits.planned import Described
from catastrophes.fits.questions import Questions
from catastrophes.fits.text.section import section
from catastrophes.inference.forecast.actions import Action
from runner import ROOT

STATUS = (
    "few counts: with 8, the answer rests largely on the priors, so trust its interval rather than "
    "its mean; unused prior: no chosen model has K, so drop the prior or choose a model that "
    "uses it"
)


def stored():
    return answer_shards.read(str(ROOT / "tests/data/answer-format1/simulated.npz"))


def answered_again():
    fitted = shards.read(str(ROOT / "tests/data/fit-format3/simulated.npz"))
    room = Action(K_times=2.0, harvest=1.0)
    return answer(fitted, Questions([50.0], [20.0, 50.0], 4.0, 1.0, [("room", room)]))


@pytest.mark.parametrize("read", [stored, answered_again])
def test_an_old_shard_gives_its_rows_and_its_words(read):
    result = read()
    risks = [*rows.risk(result)]
    assert [row["risk"] for row in risks] == pytest.approx([0.176, 0.924], abs=0.002)
    assert risks[0]["status"] == STATUS
    assert next(rows.what_if(result))["note"].startswith("K can hardly matter: models with a")
    past, _ = rows.decline(result)
    assert (past["start"], past["end"]) == (2010, 2022)
    assert past["change"] == pytest.approx(-0.58, abs=0.01)
    page = section(Described("x", Clock(Timescale("year", "year"), 7, 1)), {"a": result})
    assert "This harvest comes on top of any harvest" in " ".join(page.answers)
    assert page.doubts[0].startswith("Few counts: with 8, the answer rests largely on the priors")
