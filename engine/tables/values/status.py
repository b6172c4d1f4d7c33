"""The words in a column of statuses."""

from engine.tables.schema import fold


def _folded(words: str) -> frozenset[str]:
    return frozenset(map(fold, words.split(",")))


_YES, _NO = _folded("yes, y, true, 1, evet, e"), _folded("no, n, false, 0, hayir, h")
_IN_SERVICE = _folded(
    "active, in service, working, operational, available, ok, open, online, up, live, ready, "
    "normal, running, aktif, faal, calisiyor, hizmette, musait, hazir, acik, kullanimda, "
    "servise hazir"
)
_OUT_OF_SERVICE = _folded(
    "inactive, out of service, out of order, broken, faulty, fault, down, offline, closed, "
    "removed, retired, decommissioned, disabled, cancelled, unavailable, not available, not "
    "working, not in service, workshop, in workshop, in the workshop, repair, in repair, under "
    "repair, maintenance, in maintenance, under maintenance, sold, pasif, ariza, arizali, "
    "bozuk, bakim, bakimda, tamir, tamirde, serviste, servis disi, hizmet disi, devre disi, "
    "kullanim disi, kapali, iptal, sokuldu, calismiyor, aktif degil"
)


def is_in_service(status: str, *, is_yes_or_no: bool = False) -> bool | None:
    """Whether a site or a van with this status can be planned. None for a word that is not known.

    The column `is_yes_or_no` if its header asks whether it is in service.
    """
    word = fold(status)
    if is_yes_or_no and word in _YES | _NO:
        return word in _YES
    return True if word in _IN_SERVICE else False if word in _OUT_OF_SERVICE else None
