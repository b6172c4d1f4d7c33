"""The sign-in file."""

import time

import pytest

from engine.base.sign_in import NoRoleError, read_access
from tests.support.sign_in import BY_GROUP, MANAGER, PLANNERS, sign_in_file


def outcome(access, claims):
    try:
        return access.role_of(claims)
    except NoRoleError as error:
        return str(error)


def test_roles_go_by_a_verified_email_and_lapse(tmp_path):
    access = read_access(sign_in_file(tmp_path / "sign-in.toml"))
    assert access.name_of({"email": " Baris@Bank.example"}) == PLANNERS[1]  # who owns their plans
    assert outcome(access, {"email": "Baris@Bank.example"}) == "planner"
    assert outcome(access, {"email": MANAGER, "email_verified": True}) == "manager"
    assert "not verified" in outcome(access, {"email": PLANNERS[0], "email_verified": False})
    lookalike = {"email": PLANNERS[0].replace("k", "\N{KELVIN SIGN}")}
    assert outcome(access, lookalike).endswith("is not on this server's lists.")
    assert 'no name in the claim "email". It has upn,' in outcome(access, {"upn": PLANNERS[0]})
    ages = ({"iat": time.time() - 3600 * hours} for hours in (11, 13))
    assert list(map(access.has_lapsed, [*ages, {}])) == [False, True, True]


@pytest.mark.parametrize(
    ("claims", "expected"),
    [
        ({"group": ["Staff", "Cash planners"]}, "planner"),
        ({"group": "Cash managers"}, "manager"),
        ({"group": ["Cash managers", "Cash planners"]}, "planner"),
        ({"group": "Cash planners", "upn": MANAGER}, "manager"),
        ({"group": "Cash planners", "email_verified": False}, "planner"),
        ({"group": "Former Cash planners"}, "none of the groups Cash managers, Cash planners."),
        ({"groups": ["Cash planners"]}, 'no group in the claim "group".'),
        ({"_claim_names": {"group": "src1"}}, "assigned to Cashroute."),
        ({"hasgroups": True}, "assigned to Cashroute."),
        ({"group": "Cash planners", "upn": " "}, 'no name in the claim "upn".'),
        ({"group": "Cash planners", "upn": ["a", "b"]}, 'no name in the claim "upn".'),
    ],
)
def test_the_file_names_the_claims_and_a_group_gives_a_role(tmp_path, claims, expected):
    access = read_access(sign_in_file(tmp_path / "sign-in.toml", more=BY_GROUP))
    assert outcome(access, {"upn": "BANK\\u123", **claims}).endswith(expected)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("[access]", "[other]", "no table [access]"),
        ("client_id", "id", "needs client_id"),
        ("a secret for tests alone", "x", "32 random characters"),
        ("managers", "manager", 'not "manager"'),
        (f'["{MANAGER}"]', f'"{MANAGER}"', "a list of email addresses"),
        (MANAGER, "chief", "or set name_claim"),
        ("managers", "name_claim = 1\nmanagers", "the name of a claim"),
        ("managers", 'planner_groups = "Cash"\nmanagers', "a list of groups"),
        ("[auth]", "[auth", "not TOML"),
    ],
)
def test_a_faulty_sign_in_file_stops_the_server(cashroute, tmp_path, old, new, cause):
    text = sign_in_file(tmp_path / "good.toml").read_text().replace(old, new)
    result = cashroute("serve", "--sign-in", "bad.toml", bad_toml=text)
    assert (result.status, cause in result.err) == (2, True)
