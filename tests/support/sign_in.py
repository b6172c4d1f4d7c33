"""A sign-in file, and the visitors that it lists."""

from engine.base.visitor import Visitor

PLANNERS, MANAGER = ("ayse@bank.example", "baris@bank.example"), "chief@bank.example"
BY_GROUP = """name_claim = "upn"
groups_claim = "group"
planner_groups = ["Cash planners"]
manager_groups = ["Cash managers"]
"""


def sign_in_file(path, address="http://127.0.0.1:1", provider="http://127.0.0.1:2", more=""):
    path.write_text(
        f"""[auth]
redirect_uri = "{address}/oauth2callback"
cookie_secret = "{"a secret for tests alone" * 2}"
client_id = "cashroute"
client_secret = "for tests"
server_metadata_url = "{provider}/.well-known/openid-configuration"

[access]
planners = ["{PLANNERS[0]}", "{PLANNERS[1].upper()}"]
managers = ["{MANAGER}"]
{more}"""
    )
    return path


MAKER, OTHER = map(Visitor, PLANNERS)
CHIEF = Visitor(MANAGER, is_manager=True)
