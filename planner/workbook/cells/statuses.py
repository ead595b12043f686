"""The words by which a stock list holds stock back."""

from planner.core.stock_on_hand import is_free_to_sell
from planner.workbook.cells.names import word_set
from planner.workbook.cells.units import words_of

_BLOCKING = word_set(
    "blocked block quarantine quarantined inspection hold held damaged expired rejected "
    "restricted scrap recalled unavailable bloqueado bloqueada quarentena cuarentena inspecao "
    "inspeccion retido retenido avariado danado vencido caducado"
)
_OF_QUALITY = word_set("qc qa qi quality qualidade calidad")
_NEUTRAL = _OF_QUALITY | word_set("stock in on em en de")


def is_plainly_blocked(status: str) -> bool:
    """QC hold and Not available are. QC passed, Hold lifted and Not blocked are not."""
    words = words_of(status)
    if words[:1] == ["not"]:
        return len(words) > 1 and is_free_to_sell(" ".join(words[1:]))
    return bool(_BLOCKING.intersection(words)) and set(words) <= _BLOCKING | _NEUTRAL
