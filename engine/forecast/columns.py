"""The columns of a history of withdrawals, with their names in several languages."""

from engine.base import limits
from engine.tables.schema import Field, Schema

WITHDRAWALS = Schema(
    "withdrawals",
    (
        Field("atm", "text", "ATM",
              "atm id, id, atm no, atm kodu, terminal id, terminal no, terminal, site id, kod, "
              "atm name, atm adi, name, site, atm code, terminal code, terminal kodu, machine id, "
              "device id, geldautomat, cajero, guichet, gab, dab, bancomat, bankomat, банкомат"),
        Field("date", "date", "Date",
              "tarih, transaction date, islem tarihi, day, gun, datum, fecha, data, tanggal, дата",
              keywords="date tarih tarihi datum fecha buchungstag"),
        Field("amount", "amount", "Amount",
              "withdrawn, withdrawal, withdrawals, amount withdrawn, total amount withdrawn, "
              "withdrawal amount, tutar, cekilen, cekilen tutar, cekim tutari, miktar, demand, "
              "dispensed, cash dispensed, amount dispensed, dispensed amount, cekilen para, "
              "betrag, importe, monto, montant, importo, valor, kwota, сумма",
              keywords="amount withdrawn tutar tutari", unless="prev previous lag avg deposit"),
        Field("negative_amount", "amount", "Amount, where withdrawals are negative"),
        Field("positive_amount", "amount", "Amount, where withdrawals are positive"),
        Field("movement", "text", "Type of movement",
              "type, transaction type, txn type, tran type, trx type, operation, dr cr, "
              "islem, islem tipi, islem turu, hareket tipi, tip, tur, vorgang, art, buchungsart, "
              "umsatzart, "
              "tipo, operacion, tipo de operacion, type operation, operazione, typ, операция"),
        Field("currency", "text", "Currency",
              "ccy, currency code, para birimi, doviz, doviz cinsi, doviz kodu, wahrung, moneda, "
              "divisa, devise, moeda, waluta, валюта"),
        Field("status", "text", "Status",
              "result, response, transaction status, durum, sonuc, estado, statut, esito, статус"),
        Field("response_code", "text", "Response code", "resp code, rc, yanit kodu, cevap kodu"),
    ),
    required_columns=(("date",),),
    most_rows=limits.WITHDRAWAL_ROWS,
)  # fmt: skip
