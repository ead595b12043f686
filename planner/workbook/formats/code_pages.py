"""Decodes a text file. Without a mark or valid UTF-8, its code page is guessed and shown."""

import codecs
import re
import unicodedata

from planner.workbook.formats.grid import Origin
from planner.workbook.formats.log import Log

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Each page with the letters that its languages use most, beside those of ASCII.
_CODE_PAGES = {
    "Western (Windows-1252)": ("cp1252", "áàâãäåæçéèêëíîïñóôõöøúùûüßœ"),
    "Turkish (Windows-1254)": ("cp1254", "çğıİöşüâ"),
    "Central European (Windows-1250)": ("cp1250", "ąáăâäćčďéęěíîłĺľńňóôöőřśšşťţúůüűýźżž"),
    "Western (DOS 850)": ("cp850", "áàâãäçéèêíñóôõöúüß"),
    "Western (Macintosh)": ("mac_roman", "áàâãäçéèêíñóôõöúüß"),
    "Baltic (Windows-1257)": ("cp1257", "āąčēęėģīįķļņšūųžõäöü"),
    "Cyrillic (Windows-1251)": ("cp1251", "оеаинтсрвлкмдпуяыі"),
    "Greek (Windows-1253)": ("cp1253", "αοιετσνηυρπκμλςάόέί"),
    "Arabic (Windows-1256)": ("cp1256", "اليمونرتبةعدفهسكق"),
    "Hebrew (Windows-1255)": ("cp1255", "יוהלארתמבשנקםןפ"),
    "Thai (Windows-874)": ("cp874", "านรอกเงมยลวดสทตะบปคโ\u0e48\u0e49\u0e31\u0e34\u0e35\u0e33"),
    "Japanese (Windows-932)": ("cp932", ""),
    "Chinese (GBK)": ("gbk", ""),
    "Chinese (Big5)": ("cp950", ""),
    "Korean (Windows-949)": ("cp949", ""),
}
_WESTERN = next(iter(_CODE_PAGES))
_WORD = re.compile(r"[A-Za-z]*[^\x00-\x7f](?:[A-Za-z]|[^\x00-\x7f])*")
_SIGNS = re.compile("[\xa0–—’…→]|[°ºª€£®™©×½¼¾²³‘“”«»§µ·](?![a-z]{2})|(?<![A-Za-z])[‘“«]")


def decoded(origin: Origin, content: bytes, log: Log) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding)
    head = content[:400]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > len(zeros) * 0.6 and head.count(0) < len(head) * 0.6:
            return content.decode(encoding)
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        return _from_code_page(origin, content, log)


def _from_code_page(origin: Origin, content: bytes, log: Log) -> str:
    """Nothing in such a file says how its letters are stored, so the guess is shown."""
    question = "The file does not say which alphabet it uses."
    chosen = log.ask(origin, "encoding", question, list(_CODE_PAGES), remember=False)
    mixed = content.decode("utf-8", "surrogateescape")
    sample = mixed[:200_000]
    strays = len(re.findall("[\udc80-\udcff]", sample))
    if not chosen and len(re.findall("[^\x00-\x7f]", sample)) >= 2 * strays:
        page = "UTF-8 with some Western (Windows-1252) letters"
        text = mixed.translate(
            {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
        )
    else:
        page = chosen or _likeliest_page(content[:200_000])
        text = content.decode(_CODE_PAGES[page][0], "replace")
    word = re.search(r"\w{0,20}[^\x00-\xa0]\w{0,20}", text[:200_000])
    example = f", which gives '{word[0]}'" if word else ""
    advice = "If names look wrong, save it as CSV UTF-8."
    log.notice(origin, f"The encoding is not marked and was read as {page}{example}. {advice}")
    return text


def _likeliest_page(sample: bytes) -> str:
    words = b" ".join(dict.fromkeys(re.findall(rb"[A-Za-z]*[\x80-\xff][\x40-\xff]*", sample)))
    fits = {page: _fit(words, *entry) for page, entry in _CODE_PAGES.items() if entry[1]}
    best = max(fits, key=lambda page: fits[page])
    if fits[best] >= 0.8 or not re.search(rb"[\x80-\xff]{2}", words):
        return best
    from charset_normalizer import from_bytes  # it knows the scripts of two bytes a letter

    wide = {codec: page for page, (codec, letters) in _CODE_PAGES.items() if not letters}
    found = from_bytes(words, cp_isolation=list(wide)).best()
    return wide.get(found.encoding, best) if found and fits[best] < 0.7 else best


def _fit(words: bytes, codec: str, common: str) -> float:
    """The share of the letters that are common ones, in words that could be a language's."""
    good = count = 0
    is_latin = "LATIN" in unicodedata.name(common[0])
    for word in _WORD.findall(_SIGNS.sub(" ", words.decode(codec, "replace")))[:500]:
        own = [letter for letter in word if not letter.isascii()]
        is_mixed = len(own) < len(word)
        has_case = not re.search("lu.|uul", "".join("lu"[c.isupper()] for c in word[-12:]))
        if has_case and (is_mixed or len(own) < 3 if is_latin else not is_mixed):
            good += sum(letter in common or letter.lower() in common for letter in own)
        count += len(own)
    return good / count if count else float(codec == _CODE_PAGES[_WESTERN][0])
