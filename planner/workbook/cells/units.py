"""Units in headers and beside numbers, and what they multiply a value by."""

import math
import re
from dataclasses import dataclass
from functools import lru_cache

from planner.workbook.cells.names import fold, unaccented, word_set
from planner.workbook.schema import Unit


def _table(*entries: tuple[float, str]) -> dict[str, float]:
    return {word: factor for factor, words in entries for word in words.split()}


TIME_WORDS = _table(
    (1, "min mins minute minutes minuto minutos minuten"),
    (60, "h hr hrs hs hour hours hora horas heure heures stunde stunden uur uren ore saat godz"),
    (1 / 60, "s sec secs second seconds seg segundo segundos"),
)
VOLUME_WORDS = _table(
    (1, "l lt lts ltr litre litres liter liters litro litros"),
    (0.001, "ml millilitre millilitres milliliter milliliters mililitros"),
    (0.01, "cl"),
    (100, "hl hectolitre hectolitres hectoliter hectoliters hectolitros"),
    (1000, "m3 kl"),
)
_GRAMS = _table(
    (0.001, "mg"),
    (1, "g gr grm gram grams gramm gramme grammes grama gramas gramo gramos grammi"),
    (453.59237, "lb lbs"),
    (1e3, "kg kgs kgm kilo kilos kilogram kilograms kilogramm kilogramo kilogramos quilo quilos"),
    (1e6, "t to tn mt tne ton tons tonne tonnes tonnen tonelada toneladas tonnellate"),
)
_DAYS_IN_HOURS = _table((24, "d day days dia dias tag tage tagen jour jours giorni dagen"))
_WEEKS_IN_DAYS = _table(
    (7, "week weeks wk wks semana semanas woche wochen semaine semaines settimane weken"),
    (30, "month months mes meses monat monate mois mesi maanden"),
)
_SCALE_WORDS = _table(
    (1000, "k thousand thousands 000 000s 1000 1000s x1000 mil milhar milhares miles"),
    (1000, "tsd tausend milliers kcs"),
    (1e6, "million millions milhoes millones"),
    (0.01, "cent cents centavo centavos centimos pence"),
)
CASE_WORDS = word_set(
    "case cases cs cse ctn ctns carton cartons box boxes crate crates "
    "caixa caixas cx caja cajas fardo fardos kiste kisten caisse caisses"
)
CONTAINER_WORDS = word_set("bottle bottles btl btls can cans garrafa garrafas botella botellas")
COUNT_WORDS = (CASE_WORDS | CONTAINER_WORDS) | word_set(
    "unit units u un und unid pc pcs piece pieces each ea qty pack packs unidade unidades unidad"
)
MONEY = (
    r"(?:r|us|u|mx|ar|a|c|nz)?\$|[€£¥₹]|(?<![a-z])s/\.?|"
    r"(?:brl|usd|eur|gbp|mxn|ars|clp|cop|pen|cad|aud|chf|zar|inr|euros?|reais|pesos|dollars?)\b"
)
PERCENT_WORDS = word_set("% pct percent percentage prozent porcentaje percentual")
_HARMLESS = word_set(
    "per por in em en a x of de period periodo week wk semana tank tanks tanque tanques lot lots "
    "lote lotes changeover troca cambio mm hh ss optional required"
)
CALENDAR_WORDS = word_set(
    "day days dia dias d shift shifts turno turnos month months mes year years yr annual ano "
    "tage jours schichten"
)
# Each would change the value by a factor that the planner cannot know.
_UNCONVERTIBLE = CALENDAR_WORDS | word_set(
    "% gal gallon gallons galones oz kg ton tons pal plt pallet pallets palete paletes "
    "dozen dozens dz doz layers truckloads"
)
_OTHER_THINGS = word_set(
    "week weeks wk wks semana semanas period periods tank tanks tanque tanques batches lots lotes"
)
_RATES = word_set("speed speeds rate velocidade velocidad output")
_SHORT_SPEEDS = {
    f"{counted[0]}p{time[0]}": f"{counted} per {time}"
    for counted in ("cases", "bottles", "units")
    for time in ("hour", "minute")
    if (counted, time) != ("cases", "minute")  # cpm is more often cans
} | {"cpm": "cans per minute"}
_NO_TIMES = {*_SHORT_SPEEDS, "lots", "batches", "tanks", "weeks"}
_MEASURES = (
    dict.fromkeys(COUNT_WORDS - CASE_WORDS - {"pack", "packs"} | {"st", "pce", "pz"}, "piece")
    | dict.fromkeys(CASE_WORDS, "case")
    | dict.fromkeys(word_set("m metre metres meter meters metro metros"), "m")
)
MINUTES_AND_SECONDS = re.compile(r"(?<![a-z:])(?:mm?|min):(?:ss?|se[cg])\b")
PER_MANY = re.compile(r"(?:\bper|\bpor|/) ?(?:\d[\d.,]*|thousand|mil)\b", re.IGNORECASE)
_WORD, _CAMEL_CASE = re.compile(r"[^\W_]+|%"), re.compile(r"(?<=[a-z])(?=[A-Z][a-z])")
_NAMED_1000 = re.compile(r"([^\W\d]{4,})[ :#]+1000\b(?! ?[^\W\d])")  # "Plant 1000" is no factor
BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


@dataclass(frozen=True)
class Scale:
    """Values are multiplied by ``factor``, or divide it if they are a speed."""

    factor: float = 1.0
    said: str = ""  # the header's words, if it names a unit
    is_speed: bool = False
    has_minutes_first: bool = False  # 12:30 is twelve and a half minutes


def words_of(text: str) -> list[str]:
    return _WORD.findall(unaccented(fold(_CAMEL_CASE.sub(" ", text))))


def split_brackets(text: str) -> tuple[str, str]:
    """A header's name, and what it says in brackets."""
    if "(" not in text and "[" not in text:
        return text.strip(), ""
    return BRACKETS.sub(" ", text).strip(), " ".join(BRACKETS.findall(text))


def unit_words(unit: Unit) -> dict[str, float]:
    """The words that convert a value to ``unit``."""
    if unit == "money per minute":
        return {word: 1 / factor for word, factor in TIME_WORDS.items()}
    if unit == "hours":
        return {word: factor / 60 for word, factor in TIME_WORDS.items()} | _DAYS_IN_HOURS
    if unit == "days":
        return {word: hours / 24 for word, hours in _DAYS_IN_HOURS.items()} | _WEEKS_IN_DAYS
    if unit in ("efficiency", "scrap"):
        return dict.fromkeys(PERCENT_WORDS, 1.0)
    return {"minutes": TIME_WORDS, "litres": VOLUME_WORDS}.get(unit, {})


@lru_cache(maxsize=4096)
def is_unit(text: str) -> bool:
    """Whether a cell holds only a unit, as in a row of units under the header."""
    bare = re.sub(MONEY, " unit ", fold(text))
    words = set(words_of(bare)) - _HARMLESS
    known = TIME_WORDS.keys() | VOLUME_WORDS.keys() | COUNT_WORDS | _UNCONVERTIBLE
    return bool(words) and words <= known | {word for word in _SCALE_WORDS if word.isalpha()}


def scale_of(header: str, unit: Unit) -> Scale | None:
    """What a header says of its values' unit. ``None`` if that cannot be converted."""
    name, brackets = split_brackets(header)
    own = unit_words(unit)
    if unit in ("efficiency", "scrap"):
        return Scale(said="%" if PERCENT_WORDS.intersection(words_of(header)) else "")
    if unit == "minutes" and PER_MANY.search(name):  # "Hours per 1,000 cases"
        brackets = f"{name} {brackets}".strip()
    if unit == "periods" and set(words_of(name)) & CALENDAR_WORDS:
        return None
    words = words_of(re.sub(MONEY, " ", re.sub(r"(?<=\d)[.,](?=000)", "", fold(brackets))))
    if "hh" in words or words[:2] == ["h", "mm"]:
        return Scale()
    if unit == "minutes" and MINUTES_AND_SECONDS.search(fold(header)):
        return Scale(said=brackets, has_minutes_first=True)
    if unit and set(_NAMED_1000.findall(fold(brackets))) - _HARMLESS - COUNT_WORDS - own.keys():
        return None
    named = [word for word in words if word in own] or [w for w in words_of(name) if w in own][-1:]
    factor = own[named[0]] if named else 1.0
    is_per = False
    for word in words:
        is_per |= word in ("per", "por") or ("/" in brackets and word != words[0])
        if word in _SCALE_WORDS and unit:
            if _SCALE_WORDS[word] < 1 and not unit.startswith("money"):
                return None  # cents
            is_per |= bool(re.search(rf"/\s*{word}", brackets))
            factor *= 1 / _SCALE_WORDS[word] if is_per else _SCALE_WORDS[word]
        elif unit not in ("", "material") and word not in own and _is_foreign(word):
            return None
    if len({own[word] for word in named}) > 1:
        return None
    return Scale(factor, brackets or " ".join(named))


def header_scale(header: str, unit: Unit) -> Scale | None:
    """As ``scale_of``, where the brackets can only be about this column's own values."""
    name, brackets = split_brackets(header)
    counted = re.split(r"/|\b(?:per|por|a)\b", fold(brackets))[0]
    words, own = set(words_of(counted)), unit_words(unit)
    if unit == "units" and words & _OTHER_THINGS:  # "Safety stock (weeks)", "Min lot (tanks)"
        return None
    others = {*COUNT_WORDS, *(_NO_TIMES if unit == "minutes" else ())}
    if unit in ("minutes", "hours", "days", "litres", "periods") and words & others:
        is_explained = set(words_of(header)) & own.keys() or {"per", "por"} & set(words_of(name))
        return scale_of(header, unit) if is_explained else None
    if not unit:  # a count of tanks or lots
        others = {*TIME_WORDS, *VOLUME_WORDS, *CASE_WORDS, "day", "days", "shift"}
        is_other = set(words_of(brackets)) & others - {"min"} and not re.search(r"\d", brackets)
        return None if is_other else Scale()
    return None if is_money(counted) and not unit.startswith("money") else scale_of(header, unit)


def is_money(text: str) -> bool:
    return bool(re.search(rf"(?<![a-z])(?:{MONEY})", fold(text)))


def speed_in(text: str) -> str:
    """The start of a text, if it ends in a speed, as in "Speeds in cases/h, 2026"."""
    ends = (found.end() for found in re.finditer(r"\w+", text[:200]))
    return next((text[:end] for end in ends if is_speed(text[:end])), "")


def is_speed(header: str) -> bool:
    """Such as "Cases per hour" or "Rate (cph)", the other way round from minutes per unit."""
    *_, counted, per, time = ["", "", "", *_speed_words(header)]
    return counted in COUNT_WORDS | _RATES and per in ("per", "por") and time in TIME_WORDS


def _speed_words(header: str) -> list[str]:
    text = re.sub(r"(?i)\b([cbu])p([hm])\b", lambda m: _SHORT_SPEEDS[m[0].lower()], header)
    text = re.sub(r"(?i)(?<=s) (?:an |x )?(?=(?:hour|hr|hora|minute|minuto)\b)", "/", text)
    name, brackets = split_brackets(text)
    if brackets and is_speed(name) and not is_speed(brackets):  # "Cases per hour (net)"
        text = f"{brackets} {name}"
    return words_of(re.sub(r"(?<=\d)[., ](?=000)", "", text).replace("/", " per "))


def measure_of(text: str) -> str:
    """One spelling for each unit that a material may be counted in."""
    words = [word for word in words_of(text) if word not in _HARMLESS]
    return " ".join(_MEASURES.get(word, word.removesuffix("s")) for word in words)


def size_of(text: str) -> tuple[str, float] | None:
    """Return the kind of a weight or a volume, and its size in grams or litres."""
    word = " ".join(word for word in words_of(text) if word not in _HARMLESS)
    sizes = (("weight", _GRAMS), ("volume", VOLUME_WORDS))
    return next(((kind, own[word]) for kind, own in sizes if word in own), None)


def is_measure(text: str) -> bool:
    known = (_MEASURES.keys() | _UNCONVERTIBLE | VOLUME_WORDS.keys()) - {"qty"}
    return bool(size_of(text) or known.intersection(words_of(text)))


def speed_scale(header: str) -> Scale | None:
    """For "Cases per hour" or "Speed (1000 bottles/h)", which end in their unit of time."""
    *words, time = _speed_words(header)
    if any(word.isdigit() and word not in _SCALE_WORDS for word in words):
        return None
    count = math.prod(_SCALE_WORDS.get(word, 1.0) for word in words)
    is_short = any(word in _SHORT_SPEEDS for word in words_of(header))
    said = " ".join([*words, time]) if is_short else header
    return Scale(TIME_WORDS[time] / count, said, is_speed=True)


def _is_foreign(word: str) -> bool:
    return word in _UNCONVERTIBLE or word in TIME_WORDS or word in VOLUME_WORDS or word.isdigit()


def unexplained(header: str, unit: Unit) -> bool:
    """Whether a header's brackets hold words that are no known unit."""
    words = set(words_of(re.sub(MONEY, " ", fold(split_brackets(header)[1]))))
    return bool(words - _HARMLESS - COUNT_WORDS - set(_SCALE_WORDS) - set(unit_words(unit)))
