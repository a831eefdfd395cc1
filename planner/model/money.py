"""Money, which is counted in whole minor units of its currency, such as cents."""

from decimal import Decimal

# The currencies of ISO 4217 that do not have two digits after the point.
_OTHER_DIGITS = {
    0: "BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX UYI VND VUV XAF XOF XPF",
    3: "BHD IQD JOD KWD LYD OMR TND",
    4: "CLF UYW",
}
_DIGITS = {code: digits for digits, codes in _OTHER_DIGITS.items() for code in codes.split()}

MOST_AMOUNT = 10**9  # in whole units


def digits_of(currency: str) -> int:
    return _DIGITS.get(currency, 2)


def as_decimal(minor_units: int, currency: str) -> Decimal:
    """With the currency's own number of digits."""
    return Decimal(f"{minor_units}E-{digits_of(currency)}")
