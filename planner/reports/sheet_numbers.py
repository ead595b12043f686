"""Excel's number formats that round a figure as the pages do. The cell keeps all its digits."""

from planner.core import wording


def as_on_pages(number: float) -> str:
    return _like(wording.number(number))


def as_money(amount: float) -> str:
    return _like(wording.money(amount))


def as_share(share: float) -> str:
    """Nearly all is not shown as 100%."""
    return "0.000%" if 0.9995 <= share < 1 else "0.0%"


def _like(figure: str) -> str:
    decimals = len(figure.partition(".")[2])
    return "#,##0" + f".{'0' * decimals}" * bool(decimals)
