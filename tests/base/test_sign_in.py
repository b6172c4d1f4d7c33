"""The sign-in file."""

import time

import pytest

from engine.base.sign_in import read_access
from tests.support.sign_in import MANAGER, PLANNERS, sign_in_file


def test_roles_go_by_a_verified_email_and_lapse(tmp_path):
    access = read_access(sign_in_file(tmp_path / "sign-in.toml"))
    claims = [
        {"email": "Baris@Bank.example"},
        {"email": MANAGER, "email_verified": True},
        {"email": PLANNERS[0], "email_verified": False},
        {"email": PLANNERS[0].replace("k", "\N{KELVIN SIGN}")},
        {},
    ]
    assert list(map(access.role_of, claims)) == ["planner", "manager", None, None, None]
    ages = ({"iat": time.time() - 3600 * hours} for hours in (11, 13))
    assert list(map(access.has_lapsed, [*ages, {}])) == [False, True, True]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("[access]", "[other]", "no table [access]"),
        ("client_id", "id", "needs client_id"),
        ("a secret for tests alone", "x", "32 random characters"),
        ("managers", "manager", 'not "manager"'),
        (f'["{MANAGER}"]', f'"{MANAGER}"', "a list of email addresses"),
        ("[auth]", "[auth", "not TOML"),
    ],
)
def test_a_faulty_sign_in_file_stops_the_server(cashroute, tmp_path, old, new, cause):
    text = sign_in_file(tmp_path / "good.toml").read_text().replace(old, new)
    result = cashroute("serve", "--sign-in", "bad.toml", bad_toml=text)
    assert (result.status, cause in result.err) == (2, True)
