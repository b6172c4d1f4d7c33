"""Which changes put a result out of date, and which do not."""

from dataclasses import replace

import pytest

from engine import Rules, VehicleType
from engine.editing.state import Edit, State
from engine.intake.samples import samples
from engine.intake.waste import WasteRates
from engine.model.locks import Locks
from engine.roads.opening import open_upload
from engine.store.provenance import Provenance
from engine.store.working_plan import WorkingPlan
from tests.support.editing import from_table

TABLE = "id,kind,lat,lon,demand\nD,depot,39.92,32.85,\nA,atm,39.93,32.86,5\nB,atm,39.9,32.8,6"
CHANGES = {
    "edits": ({3: {"demand": 7}}, "sites"),
    "fleet": ((VehicleType(capacity=9),), "fleet"),
    "depot": ("A", "depot"),
    "rules": (Rules(split=True), "rules"),
    "locks": (Locks(pairs=(("A", "B"),)), "locks"),
    "currency": ("TRY", "units"),
    "rounding": ("nearest", "distances"),
    "detour_factor": (1.7, "distances"),
    "default_service_min": (4, "sites"),
    "waste_rates": (WasteRates(interval_days=5), "sites"),
}


def changes(before, after):
    return Provenance.of_draft(before).changes(Provenance.of_draft(after))


@pytest.mark.parametrize("name", CHANGES)
def test_a_change_is_named(name):
    draft, (value, word) = from_table(TABLE).draft, CHANGES[name]
    assert changes(draft, replace(draft, **{name: value})) == [word]


def test_other_roads_are_a_change_but_where_they_are_kept_is_none():
    roads = open_upload("matrix.csv", b"km,D,A,B\nD,0,1,1\nA,1,0,1\nB,1,1,0")
    draft = from_table(TABLE, roads=roads).draft
    assert changes(draft, replace(draft, roads=replace(roads, time_factor=2))) == ["distances"]
    assert changes(draft, replace(draft, roads=roads.unlocated())) == []


def test_a_value_that_is_typed_back_or_a_default_that_is_spelt_out_is_no_change():
    draft = from_table(TABLE).draft
    assert changes(draft, replace(draft, edits={3: {"demand": 5}}, rules=Rules())) == []


@pytest.mark.parametrize("sample", samples()[:6], ids=lambda sample: sample.title)
def test_saving_and_reopening_changes_nothing(sample):
    work = WorkingPlan.begin(Edit("Opened", State(sample.open())))
    assert Provenance.of_plan(WorkingPlan.reopen(work.saved_as.id)) == Provenance.of_plan(work)


def test_the_digests_that_saved_weeks_hold_stay_the_same():
    fleet = (VehicleType(capacity=9, has=frozenset(["key", "code", "guard"])),)
    digests = Provenance.of_draft(from_table(TABLE, fleet=fleet).draft).digests
    assert (digests["sites"][:6], digests["fleet"][:6]) == ("cc991d", "9a0e85")
