"""What planners call the sheets and columns, in English, Portuguese and Spanish.

Case, accents, plurals, word order, small words and units do not matter, so none is listed twice.
The first name that fits wins over a later one.
"""

import re
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache

from planner.workbook import schema
from planner.workbook.cells.names import fold, word_set
from planner.workbook.cells.units import (
    PER_MANY,
    header_scale,
    is_speed,
    is_unit,
    split_brackets,
    unit_words,
    words_of,
)
from planner.workbook.problem_rows import day_column_named
from planner.workbook.schema import Column, Unit

_CHANGE = "changeover|change over|setup|set up|troca|cambio|preparacao|preparacion"
_COST = "cost|custo|costo|coste"
_STOCK = "stock|inventory|estoque|inventario|existencia"
_LATE = "backorder|back order|backlog|shortage|late|atraso|falta|retraso|faltante|pedido pendiente"
_INITIAL = "initial|opening|starting|start|beginning|current|inicial|atual|actual"
_SYRUP = "syrup|sirup|flavour|flavor|xarope|sabor|jarabe"
_ITEM = "item|sku|product|produto|producto|articulo|artigo|article|artikel|material"
_UNIT = "unit|case|unidade|unidad|caixa|caja"
_MIN = "min|minimum|minimo|minima"
_MAX = "max|maximum|maximo|maxima|limit|limite"
_LOT = "lot|batch|lote"
_START = "startup|start up|partida|arranque"
_SAFETY = "safety|seguranca|seguridad"
_TANK = "tank|tanque"
_OVERTIME = "overtime|extra"
_LINE = "line|linha|linea|machine|maquina|resource|recurso|work center|work centre|filler"
_COMPONENT = "component|componente|ingredient|ingrediente|insumo|raw material|materia prima"
_CLEAN = "cleaning|clean|cip|limpeza|limpieza"
_QUANTITY = "quantity|qty|quantidade|qtd|qtde|cantidad"
_CODE = "name|code|id|no|number|nome|nombre|codigo"
_NUMBER = "|no|number|nr|num|id|ref|reference|numero|n|nro"
_CUSTOMER = (
    "customer|client|cliente|kunde|klant|sold to|sold to party|ship to|ship to party|account"
    "|auftraggeber"
)


def _each(*parts: str) -> str:
    """Every combination of one word from each part."""
    names = [""]
    for part in parts:
        names = [f"{name} {word}" for name in names for word in part.split("|")]
    return "|".join(names) + "|"


_FROM = f"de|desde|origem|origen|previous|anterior|{_each('from|de|origem|origen', _ITEM)}"
_TO = f"para|a|hasta|hacia|ate|destino|next|seguinte|{_each('to|para|destino', _ITEM)}"
_BEGIN = "start|begin|from|inicio|desde|de|first day|comeco|"
_FINISH = "end|finish|to|until|fim|fin|final|termino|hasta|ate|last day|"
_DESCRIPTION = "description|descricao|descripcion"
_WHEN = "date|time|data|fecha|hora"

_COLUMNS = {
    "Item": f"{_ITEM}|{_each(_ITEM, _CODE)}code|codigo|part number|part no",
    "Syrup": f"{_SYRUP}|{_each(_SYRUP, 'name|type|nome|nombre')}liquid",
    "Minutes per unit": _each("minutes", _UNIT)
    + _each("minutes", "run|filling|production|processing|cycle|producao|produccion|unitario"),
    "Syrup per unit": _each(_SYRUP, f"{_UNIT}|litres")
    + _each(_SYRUP, "use|usage|consumption|consumo"),
    "Holding cost": _each(_COST, f"holding|storage|carrying|{_STOCK}")
    + _each(_COST, "estocagem|armazenagem|armazenamento|almacenamiento|almacenaje|mantenimiento")
    + _each(_COST, "manutencao|mantenimiento|holding", _STOCK)
    + "holding",
    "Backorder cost": _each(f"{_COST}|penalty|multa", _LATE),
    "Initial stock": _each(_INITIAL, _STOCK) + "on hand|stock on hand",
    "Initial backorder": _each(_INITIAL, _LATE),
    "Min lot": _each(_MIN, _LOT) + _each(_MIN, _LOT, "size|tamanho|tamano") + "min run|moq",
    "Lot multiple": _each("multiple|multiplo", f"{_LOT}|"),
    "Startup minutes": _each(_START, "minutes|"),
    "Startup cost": _each(_START, _COST),
    "Safety stock": _each(_SAFETY, _STOCK),
    "Safety cost": _each(_SAFETY, _COST, f"{_STOCK}|"),
    "Min litres": _each(_MIN, f"|fill|quantity|quantidade|cantidad|{_LOT}|{_TANK}"),
    "Period": "week|wk|cw|kw|calendar week|"
    "periodo|semana|date|data|fecha|month|mes|day|dia|bucket|due date|"
    + _each("week|period|semana|periodo", "no|number|name|numero"),
    "Capacity minutes": _each("capacity|capacidade|capacidad", "|line|linha|linea")
    + _each("available|disponivel|disponiveis|disponible", "minutes|capacity"),
    "Max tanks": _each(_TANK, f"{_MAX}||available|disponiveis|disponible|number|numero|count")
    + _each(_TANK, _MAX, "number|numero"),
    "Max lots": _each(f"{_LOT}|batches|setup", _MAX, "|number|numero"),
    "Overtime minutes": _each(_OVERTIME, f"|{_MAX}"),
    "Overtime cost": _each(_OVERTIME, _COST),
    "Start": _BEGIN
    + _each("start|inicio|inicial", f"{_WHEN}|week|period")
    + _each("week", "commencing|beginning|starting"),
    "End": _FINISH + _each("end|fim|fin|final|termino", f"{_WHEN}|week|period"),
    "Quantity": "qty|demand|forecast|quantidade|qtd|qtde|cantidad|demanda|previsao|pronostico|"
    f"menge|quantite|volume|volumen|{_UNIT}|lot size|"
    + _each("demand|forecast|order|planned", "quantity|qty")
    + _each("sum|soma|suma", "quantity|qty|demand|forecast|quantidade|cantidad|demanda"),
    "Position": "pos|sequence|seq|posicao|posicion|sequencia|secuencia",
    "Attribute": "atributo|property|caracteristica",
    "From": _FROM + _BEGIN + _each("start|inicio", _WHEN),
    "To": _TO + _FINISH + _each("end|fim|fin", _WHEN),
    "Minutes": _each(f"{_CHANGE}|", "minutes") + "duration|duracao|duracion",
    "Cost": _each(f"{_CHANGE}|", _COST),
    "Setting": "parameter|parametro|configuracao|configuracion|ajuste|option|name|key",
    "Value": "valor",
    "Day": "weekday|day of week|dia|dia da semana",
    "Reason": f"cause|motivo|causa|razao|razon|{_DESCRIPTION}",
    "Tank litres": _each(_TANK, "size|capacity|litres|capacidade|capacidad|tamanho|tamano"),
    "Carry over": "carryover|setup carry over|setup carryover|"
    + _each("manter|mantener|conservar|preservar", "setup|preparacao|preparacion"),
    "Initial item": _each("initial|inicial|starting", f"{_ITEM}|setup"),
    "Changeover cost per minute": _each(f"{_CHANGE}|", _COST, "minute"),
    "Combine changeovers": _each("combine|combinar", f"{_CHANGE}|"),
    "Unit": "unidade|unidad|unit of measure|uom|um|u m|bun|me|unidade de medida|unidad de medida|"
    "unid|udm|einheit|mengeneinheit|unite",
    "Currency": "moeda|moneda",
    "Time zone": "timezone|fuso horario|zona horaria",
    "Not before": "earliest start|start not before|no earlier than|nao antes de|no antes de",
    schema.PRODUCTION_ORDER: "lot id|order",  # the orders CSV heads it Order
    "Line": f"{_LINE}|" + _each(_LINE, "name|code|id|nome|nombre|filling|production"),
    "Lines": f"{_LINE}|piped to|piped lines|feeds",
    "Tank": "tanque|vessel|" + _each(_TANK, f"{_CODE}|syrup"),
    "Litres": "size|tamanho|tamano|"
    + _each(f"{_TANK}|", "litres|size|capacity|capacidade|capacidad"),
    "Mixing minutes": _each("mixing|mix|mistura|mezcla", "minutes") + "mixing",
    "Keeps hours": _each("keeps|keep|hold|holding", "hours|time"),
    "Clean every hours": _each(_CLEAN, "every|interval|intervalo"),
    "Cleaning minutes": _each(_CLEAN, "minutes|duration"),
    "Efficiency": _each("efficiency|oee|eficiencia|effizienz|wirkungsgrad", "|line|time|factor"),
    "Scrap": _each("scrap|waste|merma|perda|refugo|ausschuss", "|component|rate|factor"),
    "Cleaning cost": _each(_CLEAN, _COST),
    "Warehouse space": _each("warehouse|storage|armazem|almacen", "space|capacity|capacidade"),
    "Material": f"{_COMPONENT}|" + _each(f"material|{_COMPONENT}", _CODE),
    "Lead periods": _each("lead|lead time|leadtime", "|periods|weeks") + "prazo|plazo",
    "Per unit": f"{_QUANTITY}|usage|consumption|consumo|amount|"
    + _each(f"{_QUANTITY}|usage|consumo", "component|unit|case|required|bom"),
    "Base quantity": _each(_QUANTITY, "base|parent|header") + "per|basis",
    "Order": _each(
        "order|sales order|customer order|so|pedido|pedido venda|pedido venta|ordem venda|"
        "orden venta|orden|ordem|sales document|sales doc|document|documento|customer po|po",
        _NUMBER,
    ),
    "Due": _each("due|delivery|ship|requested delivery|entrega", "date|data|fecha|")
    + "date|data|fecha",
    "Customer": _each(_CUSTOMER, f"name|nome|nombre||{_CODE}"),
    "Late cost": _each(f"{_COST}|penalty|multa", "late|lateness|atraso|retraso", "|day|dia"),
    "Batch": _each(f"{_LOT}|charge", f"{_NUMBER}|code|codigo"),
    "Best before": _each(
        "best before|best before end|best by|bbd|bbe|sled|sled bbd|expiry|expiration|exp|expires|"
        "use by|shelf life expiration|validade|vencimento|caducidad|vencimiento|consumo preferente",
        "|date|data|fecha",
    ),
    "Status": _each("status|estado|situacao|situacion", f"|{_STOCK}|{_LOT}|quality|qa|qc")
    + "stock type",
    "Demand due": "forecast due",
    "Date": _each("start|inicio|from|actual start", "date|data|fecha")
    + _each("|production|shift|producao|produccion", "date|data|fecha|day|dia"),
    "End date": _each("end|finish|fim|fin|to|actual end|actual finish", "date|data|fecha"),
}
# In a record of fillings these replace the above: a planned quantity or a sales order is not meant.
_IN_FILLINGS = {
    "Quantity": _each(
        "good|produced|made|actual|filled|yield|output|confirmed|produzida|producida|realizada",
        f"|{_QUANTITY}|{_UNIT}",
    )
    + f"{_QUANTITY}|{_UNIT}|menge|quantite",
    "From": _each("actual", "start", "|time")
    + _each("start|started|begin|from|inicio|desde|de", "|time|hora|at|date time|data hora"),
    "To": _each("actual", "end|finish", "|time")
    + _each(
        "end|ended|finish|finished|stop|to|until|fim|fin|termino|hasta|ate",
        "|time|hora|at|date time|data hora",
    ),
    "Order": _each(
        "production order|work order|process order|order|ordem producao|orden produccion|"
        "orden fabricacion|ordem|orden",
        _NUMBER,
    )
    + "lot id|op",
}
# Other names that hold in one table only.
_MATERIAL_STOCK, _RECIPE_ITEM = (
    schema.SHEETS[schema.MATERIALS].columns[1],
    schema.SHEETS[schema.RECIPES].columns[0],
)
_IN_ONE_TABLE = {
    _MATERIAL_STOCK: f"|{_STOCK}",
    schema.SHEETS[schema.STOCK_ON_HAND].column("Quantity"): "|"
    + _each(
        f"on hand|stock on hand|{_STOCK}|unrestricted|available|free|saldo", f"|{_QUANTITY}|cases"
    ),
    _RECIPE_ITEM: f"|{_SYRUP}|assembly|finished good|"
    + _each("parent|pai|padre", f"|{_ITEM}|{_CODE}"),
    schema.SHEETS[schema.MATERIALS].columns[0]: f"|{_ITEM}|code|codigo|name",
}
_SHEETS = {
    schema.RULES: _each("rule|regra|regla", f"{_CHANGE}|"),
    schema.COSTS: _each(_COST, _CHANGE),
    schema.TIMES: _each(_CHANGE, "time|tempo|tiempo|matrix|matriz|"),
    schema.DEMAND: "demanda|forecast|previsao|pronostico|prevision|order|pedido|sales|venda|venta",
    schema.ITEMS: f"{_ITEM}|itens",
    schema.SYRUPS: f"{_SYRUP}|sabores",
    schema.PERIODS: "week|periodo|semana|capacity|capacidade|capacidad",
    schema.SETTINGS: "parameter|parametro|config|configuration|configuracao|configuracoes|"
    "configuracion|configuraciones|ajuste|option",
    schema.PINS: "fixed lot|lote fixo|lote fijo|fixacoes|fijaciones",
    schema.EXTRA_SHIFTS: _each("extra|additional|overtime|adicional|extraordinario", "shift|turno")
    + "one off shift",
    schema.SHIFTS: "turno|working hours|horario",
    schema.DOWNTIME: "down time|holiday|maintenance|parada|paro|feriado|manutencao|mantenimiento",
    schema.LINE_ITEMS: _each("line|linha|linea|", "speed|velocidade|velocidad|run rate")
    + "routing",
    schema.LINE_PERIODS: _each("line|linha|linea", "capacity|capacidade|capacidad|week|semana"),
    schema.LINES: "linha|linea|filling line|production line",
    schema.TANKS: f"{_TANK}|vessel",
    schema.RECIPES: "bom|bill of materials|receita|receta|lista tecnica|formula",
    schema.DELIVERIES: "delivery|entrega|purchase order|receipt",
    schema.MATERIALS: f"materiais|materiales|{_COMPONENT}",
}
_SMALL_WORDS = word_set("per por of the in em en de da do das dos del la el")
_MEASURE_WORDS = {"minutes": ("time", "tempo", "tiempo"), "litres": ("volume", "volumen")}
_MEASURE = "<unit>"
_PARTIES = (
    "customer client cliente account order pedido plant site depot store region channel version "
    "ship sold dc warehouse kunde loja tienda"
)
_OF_UNITS = word_set("base sale order time qty quantity demand stock")
PER_BASE = re.compile(
    r"(?:\b(?:per|por)\b|/) ?(\d[\d.,' ]*|thousand|mil\b|hundred)(?: ?[^\W\d]+)?", re.IGNORECASE
)
_TOTAL = r"(?:sub ?-?)?tota(?:l|ls|is|les)"
_NOTE_COLUMNS = "note|comment|remark|help|nota|obs|observacao|observacoes|observaciones|comentario"


@lru_cache(maxsize=16384)
def key_of(text: str, unit: Unit = "") -> frozenset[str]:
    """The words that matter in a name. Words for its unit all count as the same word."""
    own = _words_for(unit)
    return frozenset([_MEASURE if word in own else _singular(word) for word in _main_words(text)])


@lru_cache(maxsize=16384)
def _main_words(text: str) -> tuple[str, ...]:
    words = words_of(split_brackets(text)[0])
    if words[:1] != ["per"]:  # "Per unit" is not "Unit"
        words = [word for word in words if word not in _SMALL_WORDS] or words
    return tuple(words)


@cache
def _words_for(unit: Unit) -> frozenset[str]:
    return frozenset({*unit_words(unit), *_MEASURE_WORDS.get(unit, ())})


def _singular(word: str) -> str:
    if word in ("pos", "mes"):  # PO is an order, and ME a unit
        return word
    return "unidad" if word.startswith("unidad") else word.removesuffix("s") or word


@lru_cache(maxsize=256)
def _ranks(name: str, others: str, unit: Unit) -> dict[frozenset[str], int]:
    keys = [key_of(other, unit) for other in (name, *others.split("|")) if other.strip()]
    return {key: rank for rank, key in reversed(list(enumerate(keys)))}


@lru_cache(maxsize=256)
def _names_of(column: Column) -> dict[frozenset[str], int]:
    others = _COLUMNS.get(column.name, "") + _IN_ONE_TABLE.get(column, "")
    if column in schema.ACTUALS_SHEET.columns:
        others = _IN_FILLINGS.get(column.name, others)
    return _ranks(column.name, others, column.unit)


@lru_cache(maxsize=16384)
def rank_as(header: str, column: Column) -> int | None:
    """How good a name ``header`` is for the column: 0 is its own, ``None`` is none."""
    if column in schema.BEGUN_COLUMNS:  # they are no sign of which table a sheet holds
        return None
    if column in schema.DAY_COLUMNS:  # any other name may well be that of an attribute
        is_own = day_column_named(header) == column and header_scale(header, column.unit)
        return 0 if is_own else None
    ranks = _names_of(column)
    if column.name == "Per unit":
        header = PER_BASE.sub(lambda found: " per unit" * (not found.start()), header)
    if column.name == "Minutes per unit" and is_speed(header):
        return len(ranks)
    if column.name == "Minutes per unit":
        header = re.sub(r"(?i)\bcs\b", "case", PER_MANY.sub(" per ", header))
    name, brackets = split_brackets(header)
    key = key_of(name, column.unit)
    keys = [key, key - {_MEASURE}]
    if brackets:
        keys.append(key_of(f"{name} {brackets}", column.unit))
    if column.unit == "money":  # Holding cost per unit per week
        keys.append(key - key_of(f"{_UNIT}|period|week|periodo|semana|unitario"))
    return next((ranks[key] for key in keys if key in ranks), None)


def column_for(header: str, columns: Sequence[Column]) -> tuple[int, Column] | None:
    ranked = [(rank, c) for c in columns if (rank := rank_as(header, c)) is not None]
    if ranked and is_unit(split_brackets(header)[1]):  # "Syrup (litres)" is no syrup's name
        ranked = [entry for entry in ranked if entry[1].unit] or ranked
    return min(ranked, key=lambda entry: entry[0], default=None)


def begun_column_named(header: str, columns: Iterable[Column]) -> Column | None:
    begun = (column for column in columns if column in schema.BEGUN_COLUMNS)
    return next((column for column in begun if fold(column.name) == fold(header)), None)


def offered(columns: Iterable[Column]) -> list[str]:
    """Return the names that an unknown header may have been meant as."""
    return [c.name for c in columns if c != schema.ATTRIBUTE and c not in schema.BEGUN_COLUMNS]


def sheets_named(name: str) -> list[tuple[str, bool]]:
    """The tables that a sheet's name, a file's name or a title speaks of, and whether exactly."""
    words = key_of(name.replace("(", " ").replace(")", " "))
    found = []
    for sheet, others in _SHEETS.items():
        keys = _ranks(sheet, others, "")
        if any(key <= words for key in keys):
            found.append((sheet, words in keys))
    return sorted(found, key=lambda entry: not entry[1])


def speaks_of_cost(text: str) -> bool:
    return bool(key_of(text) & key_of(_COST)) or bool(re.search(r"[$€£]", text))


@lru_cache(maxsize=4096)
def is_total(name: str, *, exactly: bool = False) -> bool:
    """Total, Grand total, Soma; unless ``exactly``, also "Cola total" and "Total (cases)"."""
    if "tota" not in name.lower() and not re.search("(?i)s[uo]m", name):
        return False
    text = " ".join(words_of(name))
    if re.fullmatch(rf"(grand |gran )?{_TOTAL}( geral| general)?|sum|soma|suma|summe", text):
        return True
    return not exactly and bool(re.search(rf"^{_TOTAL}\b|\b{_TOTAL}$", text))


def is_average(name: str) -> bool:
    words = key_of(name) - key_of("week weekly semanal demand")
    return len(words) == 1 and words <= key_of("average avg mean media promedio")


def is_note_column(name: str) -> bool:
    return key_of(name) in _ranks("", _NOTE_COLUMNS, "")


def names_items(header: str) -> bool:
    """Whether a column holds the items' codes or names."""
    others = f"{_COLUMNS['Item']}|name|nome|nombre|" + _each(f"{_ITEM}|", _DESCRIPTION)
    return key_of(header[:100]) in _ranks("Item", others, "")


def describes_rows(header: str) -> bool:
    """Whether a column of numbers beside the demand holds codes, such as a customer's."""
    return bool(key_of(header[:100]) & key_of(_PARTIES)) or names_items(header)


def is_unit_label(value: object) -> bool:
    """Unit or UoM, over a column of units or before one."""
    key = key_of(value[:100]) if isinstance(value, str) else frozenset()
    return (key - _OF_UNITS or key) in _ranks("Unit", _COLUMNS["Unit"], "")


def is_signature(text: str) -> bool:
    """Such as "Prepared by" or "Last updated", with a name or a date beside it."""
    words = r"\w+ed (by|on)|\w+do (por|em|el)|(last )?updated|version|versao|notes?|notas?|source"
    return bool(re.fullmatch(words, " ".join(words_of(text))))


def is_row_counter(name: str) -> bool:
    return name.lower().rstrip(".") in ("#", "no", "nr", "nº", "n°", "row", "index")


def looks_like_a_note(text: str) -> bool:
    opening = r"\s*([*#`]|(notes?|notas?|obs|source|fonte|fuente|\d+ (rows?|records?))\b)"
    is_sentence = len(text.split()) > 7 or (len(text.split()) > 2 and text.rstrip()[-1] == ".")
    return bool(
        re.match(opening, text, re.IGNORECASE) or re.search(r":(\s|$)", text) or is_sentence
    )
