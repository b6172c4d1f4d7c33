"""The words by which a history's headers and cells say what they hold, in several languages."""

import re

from engine.tables.records import TOTALS
from engine.tables.schema import words_of


def _words(text: str) -> frozenset[str]:
    return frozenset(words_of(text))


ATM = _words("atm terminal machine device cihaz geldautomat cajero bancomat bankomat банкомат")
WITHDRAWAL = _words(
    "withdrawal withdrawals withdrawn withdraw wdl dispensed dispense cashout çekim çekimi çekilen "
    "çekme auszahlung auszahlungen abhebung abhebungen retiro retiros retirado reintegro "
    "reintegros dispensado retrait retraits retiré prelievo prelievi prelevato saque saques sacado "
    "wypłata wypłaty penarikan выдача выдано снятие"
)
OTHER_MOVEMENT = _words(
    "deposit deposits deposited load loads loaded refill replenishment replenished balance "
    "remaining fee fees transfer payment inquiry enquiry reversal refund yatırma yatırılan yatan "
    "yükleme yüklenen ikmal bakiye kalan komisyon havale iade iptal einzahlung einzahlungen "
    "befüllung bestand gebühr storno depósito depósitos depositado ingreso ingresos carga recarga "
    "saldo comisión dépôt dépôts déposé versement chargement solde versamento versamenti wpłata "
    "wpłaty setoran взнос внесено загрузка остаток"
)
AMOUNT = _words("amount amt value tutar tutarı betrag importe monto montant importo valor сумма")
COUNT = _words(
    "count cnt number no nr num nb qty transactions txns adet adedi sayı sayısı anzahl número "
    "nombre quantidade qtd liczba количество"
)
DERIVED = _words(
    "prev previous lag avg average mean rolling max min limit forecast cumulative ytd mtd ortalama "
    "önceki tahmin kümülatif durchschnitt promedio moyenne"
)
FAILED = _words(
    "declined failed rejected denied reversed cancelled canceled unsuccessful timeout başarısız "
    "reddedildi red iptal abgelehnt storniert rechazada rechazado anulada refusé annulé negada "
    "rifiutata отказ"
)
CALENDAR = _words(
    "weekday weekend day week month year holiday gün günü hafta haftanın ay yıl tatil wochentag "
    "woche kw monat jahr día semana mes año jour semaine mois année"
)
TOTAL = TOTALS | _words("summe gesamt gesamtsumme insgesamt totale totaal suma razem итого всего")
# Words that name no ATM, and so may stand beside those above in a header that is not an ATM's.
FILLER = _words(
    "of the all grand sub daily net cash atm atms opening closing end genel ara günlük tüm açılış "
    "kapanış devir general sous de du la"
)
# German joins its words, as in "Bargeldauszahlung".
_COMPOUND = re.compile(r"auszahlung|abhebung|einzahlung|bestand|gebuhr|storno|anzahl|betrag")

_CURRENCY_SIGNS = {"₺": "TRY", "TL": "TRY", "$": "USD", "€": "EUR", "EURO": "EUR", "£": "GBP"}
CURRENCY = _words(
    "tl try usd eur euro gbp chf jpy cny rub inr idr aed sar egp pln czk huf ron bgn sek nok dkk "
    "brl mxn ars cop clp cad aud zar ngn kes azn gel kzt uah"
)


def says(text: str, words: frozenset[str]) -> bool:
    """Whether a text has one of these words."""
    own = words_of(text)
    return not words.isdisjoint([*own, *_COMPOUND.findall(" ".join(own))])


def says_only(text: str, words: frozenset[str]) -> bool:
    """Whether a text has one of these words, and none that could be an ATM's name."""
    return says(text, words) and set(words_of(text)) <= words | _NO_NAME


def names_nothing(text: str) -> bool:
    """Whether a header says what is measured, and not of which ATM."""
    return says_only(text.partition("(")[0], AMOUNT | WITHDRAWAL | COUNT | OTHER_MOVEMENT)


def currency_code(text: str) -> str:
    """One spelling for a currency, so that `TL`, `₺` and `try` are alike."""
    return _CURRENCY_SIGNS.get(text.upper(), text.upper())


def is_currency(text: str) -> bool:
    return currency_code(text).lower() in CURRENCY


_NO_NAME = FILLER | CURRENCY | AMOUNT | WITHDRAWAL
