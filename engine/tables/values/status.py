"""The words in a column of statuses."""

from engine.tables.schema import fold


def _folded(words: str) -> frozenset[str]:
    return frozenset(map(fold, words.split(",")))


_IN_SERVICE = _folded(
    "active, in service, working, operational, available, ok, open, online, up, live, ready, "
    "normal, running, aktif, faal, calisiyor, hizmette, musait, hazir, acik, kullanimda, servise hazir"
)
_OUT_OF_SERVICE = _folded(
    "inactive, out of service, out of order, broken, faulty, fault, down, offline, closed, removed, "
    "retired, decommissioned, disabled, cancelled, unavailable, not available, not working, "
    "not in service, workshop, in workshop, in the workshop, repair, in repair, under repair, "
    "maintenance, in maintenance, under maintenance, sold, pasif, ariza, arizali, bozuk, bakim, "
    "bakimda, tamir, tamirde, serviste, servis disi, hizmet disi, devre disi, kullanim disi, kapali, "
    "iptal, sokuldu, calismiyor, aktif degil"
)


def is_in_service(status: str) -> bool | None:
    """Whether a site or a van with this status can be planned. None for a word that is not known."""
    word = fold(status)
    return True if word in _IN_SERVICE else False if word in _OUT_OF_SERVICE else None
