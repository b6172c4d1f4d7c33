"""Where every pinned package has a wheel, as `bootstrap.check` shows. Python 2.7 reads this too."""

VERSIONS = ("3.11", "3.12", "3.13", "3.14")
SYSTEMS = ("windows", "macos", "linux", "linux-arm")
OLDEST_MACOS = 14
OLDEST_GLIBC = (2, 28)

ADVICE = (
    "Cashroute needs 64-bit Python " + VERSIONS[0] + " to " + VERSIONS[-1] + ", "
    "on Windows, Linux or a Mac with Apple silicon. See docs/install.md."
)
