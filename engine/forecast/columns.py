"""The columns of a history of withdrawals, with their English and Turkish names."""

from engine.base import limits
from engine.tables.schema import Field, Schema

WITHDRAWALS = Schema(
    "withdrawals",
    (
        Field("atm", "text", "ATM",
              "atm id, id, atm no, atm kodu, terminal id, terminal no, terminal, site id, kod, "
              "atm name, atm adi, name, site"),
        Field("date", "date", "Date", "tarih, transaction date, islem tarihi, day, gun",
              keywords="date tarih tarihi"),
        Field("amount", "amount", "Amount",
              "withdrawn, withdrawal, withdrawals, amount withdrawn, total amount withdrawn, "
              "withdrawal amount, tutar, cekilen, cekilen tutar, cekim tutari, miktar, demand",
              keywords="amount withdrawn tutar tutari", unless="prev previous lag avg deposit"),
    ),
    required_columns=(("date",),),
    most_rows=limits.WITHDRAWAL_ROWS,
)  # fmt: skip
