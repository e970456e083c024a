"""From the bytes of a text file to its text."""

import codecs
import re
import unicodedata
from itertools import pairwise
from statistics import fmean

from charset_normalizer import from_bytes

from ..base.problems import InputError
from .options import Ambiguous

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp1251": "Cyrillic",
    "cp1256": "Arabic or Persian",
    "cp1253": "Greek",
    "cp1255": "Hebrew",
    "cp874": "Thai",
    "cp932": "Japanese",
    "gbk": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
    "mac_roman": "Western European, Mac",
    "cp850": "Western European, DOS",
}
_WESTERN = ("àâæçéèêëîïôœùûüÿ", "äöüßé", "áéíñóúüç", "áàâãçéêíóôõú", "àèéìòù", "åäöæøéü", "áðéíóúýþæö")
"""The accented letters of each language that cp1252 serves."""
_SIGNS = "€£¥°±×µ²³½¼¾§©®™–—‘’“”„«»…•·ºª\xa0،؛؟"
_SIGN_AS_LETTER = re.compile(r"[^\W\d_][£¥³¼½¾±§©®™°][^\W\d_]|(?<![mtn])³")
_WORDS_SAMPLED = 400


def decode(content: bytes, encoding: str | None) -> tuple[str, str]:
    """The text, and its encoding in words. What the file itself marks comes before `encoding`."""
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    if name := marked or encoding or _unmarked_utf16(content):
        return _decode_as(content, name), name.upper()
    start = content[:4096]
    if 20 * len(re.findall(rb"[\x00-\x08\x0e-\x19]", start)) > len(start) or content.startswith(b"%PDF"):
        raise InputError("This is not a table. Use a CSV or text file, or an xlsx, xls or ods workbook.")
    try:
        return content.decode(), "UTF-8"
    except UnicodeDecodeError as error:
        _refuse_damaged_utf8(content, error)
    page, sample = _code_page(content)
    return _decode_as(content, page), f"{CODE_PAGES[page]} ({page}; check the spelling of “{sample}”)"


def _decode_as(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"Line {line:,} is not {encoding} text. Save the file again as “CSV UTF-8”.") from None
    except (LookupError, ValueError):
        raise InputError(f"“{encoding[:40]}” is not a known encoding. Try utf-8 or cp1252.") from None


def _unmarked_utf16(content: bytes) -> str | None:
    """Separators, digits and line ends leave a zero in every second byte."""
    even, odd = content[:4096:2].count(0), content[1:4096:2].count(0)
    if max(even, odd) <= max(10 * min(even, odd), min(len(content), 4096) / 10):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _refuse_damaged_utf8(content: bytes, error: UnicodeDecodeError) -> None:
    """A code page would garble every line of a file that is UTF-8 but for a pasted or cut one."""
    text = content[: error.start + 1_000_000].decode(errors="replace")
    if len(text) - len(text.encode("ascii", errors="ignore")) > 2 * text.count("\ufffd"):
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"The file is UTF-8, but line {line:,} is in another encoding. Retype that line.")


def _code_page(content: bytes) -> tuple[str, str]:
    """The code page in which the words look like words, and one of them to show. Asks if several do."""
    start = re.search(rb"[\x80-\xff]", content)
    assert start is not None
    stretch = content[max(start.start() - 40, 0) : start.start() + 200_000]
    words = [word for word in dict.fromkeys(re.findall(rb"[@-\xff]{1,200}", stretch)) if not word.isascii()]
    sample = b" ".join(words[:_WORDS_SAMPLED])
    readings: dict[str, str] = {}
    for page in CODE_PAGES:
        text = codecs.getincrementaldecoder(page)("replace").decode(sample)
        if "\ufffd" not in text and text not in readings.values():
            readings[page] = text
    likely = [page for page, text in readings.items() if fmean(map(_is_word, text.split(" "))) >= 0.9]
    shown = {page: " ".join(text.split(" ")[:2])[:40] for page, text in readings.items()}
    if "cp1252" in likely and _is_western(readings["cp1252"]):
        return "cp1252", shown["cp1252"]
    if sure := likely[0] if len(likely) == 1 else _clear_favourite(sample, likely):
        return sure, shown[sure]
    line = content.count(b"\n", 0, start.start()) + 1
    choices = {page: f"“{shown[page]}” ({CODE_PAGES[page]})" for page in dict.fromkeys([*likely, *readings])}
    example = " or ".join(list(choices.values())[:2])
    raise Ambiguous(
        f"The file does not say its encoding: from line {line:,} on, it could read {example}.", "encoding", choices
    )


def _is_word(word: str) -> bool:
    """Wrong code pages give stray signs, mixed scripts, capitals inside words, or nothing but accents."""
    letters = [letter for letter in word if letter.isalpha() and letter not in _SIGNS]
    scripts = {unicodedata.name(letter, "?").split()[0] for letter in letters}
    if any(not (sign.isascii() or sign in _SIGNS or unicodedata.category(sign)[0] in "LM") for sign in word):
        return False
    if "HALFWIDTH" in scripts or unicodedata.category(word[:1] or " ")[0] == "M" or _SIGN_AS_LETTER.search(word):
        return False
    if scripts & {"CJK", "HIRAGANA", "KATAKANA", "HANGUL"}:
        return not re.search(r"[a-z][^\x00-\x7f]|[^\x00-\x7f][a-z]", word)
    # Units such as кВт have a capital inside.
    flipped = len(word) > 3 and any(a.islower() and b.isupper() and not (a + b).isascii() for a, b in pairwise(word))
    all_accents = scripts == {"LATIN"} and len(letters) > 2 and not any(map(str.isascii, letters))
    return len(scripts) <= 1 and not flipped and not all_accents


def _is_western(text: str) -> bool:
    """Whether each word could be from one western language. Czech "č" and "ř" turn up as "è" and "ø"."""
    for word in text.lower().split():
        accented = {letter for letter in word if letter.isalpha() and not letter.isascii() and letter not in _SIGNS}
        if re.search("è[aeiouyáí]|[ìù][a-z]|ø[aeiouíá]|[ýþð]", word) or not any(map(accented.issubset, _WESTERN)):
            return False
    return True


def _clear_favourite(sample: bytes, pages: list[str]) -> str | None:
    """The page whose letter frequencies fit a language far better than the others' do."""
    fits = sorted(
        ((match.coherence, page) for page in pages for match in from_bytes(sample, cp_isolation=[page])), reverse=True
    )
    runner_up = fits[1][0] if len(fits) > 1 else 0.0
    return fits[0][1] if fits and fits[0][0] > runner_up + 0.25 else None
