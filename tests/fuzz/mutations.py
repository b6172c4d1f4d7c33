"""Random damage to a file. In an archive it is mostly done to a member, to pass the checksum."""

import io
import re
import zipfile

from tests.support.exported_formats import as_zip

_TOKEN = re.compile(rb"[\w.:-]+")
_NUMBER = re.compile(rb"\d+")
_ODD_NUMBERS = b"0 -1 1 255 65536 1048576 99999999 4294967296 1e308 1e999 nan inf 0.5".split()
_ODD_TOKENS = (
    *_ODD_NUMBERS,
    *b"\" ' , ; : < > & [ ] { } - null true 24:00 99:99 0001-01-01 9999-12-31 A id".split(),
    *(text.encode() for text in ("", " ", "\n", "\r", "\0", "²", "٣", "İ", "Ã¼", "9" * 5000)),
    b"\xff",
)


def mutated(content, rng):
    if content.startswith(b"PK") and rng.random() < 0.85:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = {name: archive.read(name) for name in archive.namelist()}
        # A workbook's properties hold the time of saving, and its theme is never read.
        names = [name for name in members if not name.startswith(("docProps", "xl/theme"))]
        weights = [6 if "sheet" in name or "content" in name else 1 for name in names]
        (name,) = rng.choices(names, weights)
        members[name] = mutated(members[name], rng)
        return as_zip(members)
    for _ in range(rng.choice((1, 1, 2, 4))):
        content = rng.choice(_MUTATIONS)(content or b" ", rng)
    return content


def _set_byte(content, rng):
    at = rng.randrange(len(content))
    return content[:at] + bytes([rng.choice((0, 127, 255, rng.randrange(256)))]) + content[at + 1 :]


def _cut_short(content, rng):
    return content[: rng.randrange(len(content))]


def _drop_or_repeat(content, rng):
    start = rng.randrange(len(content))
    end = start + rng.randrange(1, 40)
    return content[:start] + content[start:end] * rng.choice((0, 0, 2, 200)) + content[end:]


def _drop_or_repeat_line(content, rng):
    lines = content.splitlines(keepends=True)
    lines[rng.randrange(len(lines))] *= rng.choice((0, 2))
    return b"".join(lines)


def _replacing(pattern, replacements):
    def replace(content, rng):
        spans = [found.span() for found in pattern.finditer(content)] or [(0, 0)]
        start, end = rng.choice(spans)
        return content[:start] + rng.choice(replacements) + content[end:]

    return replace


_MUTATIONS = (
    *(_set_byte, _set_byte, _cut_short, _drop_or_repeat, _drop_or_repeat_line),
    *[_replacing(_TOKEN, _ODD_TOKENS), _replacing(_NUMBER, _ODD_NUMBERS)] * 2,
)
