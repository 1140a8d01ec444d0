"""Bytes to text. A code page is never certain, so it comes with a question."""

import codecs
import re
from contextlib import suppress

from geodata.coordinates import quoted
from geodata.tables.choices import Question
from geodata.tables.phrases import listed, sentences
from memd_core.errors import InputError
from memd_core.language import marked, tr

CODE_PAGES = {
    "gb18030": marked("Chinese, simplified (GBK)"),
    "cp950": marked("Chinese, traditional (Big5)"),
    "cp932": marked("Japanese (Shift JIS)"),
    "cp949": marked("Korean"),
    "cp1252": marked("Western European (Windows-1252)"),
    "cp1250": marked("Central European (Windows-1250)"),
    "cp1251": marked("Cyrillic (Windows-1251)"),
    "cp1253": marked("Greek (Windows-1253)"),
    "cp1254": marked("Turkish (Windows-1254)"),
    "cp1257": marked("Baltic (Windows-1257)"),
    "cp1256": marked("Arabic (Windows-1256)"),
    "mac_roman": marked("Western European (Macintosh)"),
    "cp850": marked("Western European (DOS)"),
}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_TELLING_WORDS = {
    "gb18030": "纬度|经度|名称",
    "cp950": "緯度|經度",
    "cp932": "緯度|経度",
    "cp949": "위도|경도",
    "cp1251": "ирота",
}
_BYTES_SAMPLED = 100_000


def decode(content: bytes, encoding: str | None = None) -> tuple[str, Question | None]:
    """The text, and a question if its encoding was guessed."""
    if certain := encoding or _marked(content):
        return _decoded(content, certain), None
    question = code_page_question(content)
    return _decoded(content, question.assumed if question else "utf-8"), question


def code_page_question(content: bytes) -> Question | None:
    """The likeliest code page, as a question; None if the bytes are UTF-8."""
    lenient = content.decode(errors="replace")
    damaged = lenient.count("\ufffd") - content.count("\ufffd".encode())
    # Text in a code page is hardly ever valid UTF-8, so a few bad bytes among many good ones are damage.
    if damaged * 4 <= len(content) - len(lenient):
        return None
    guess = _code_page(content)
    sample = re.search(r"[A-Za-z]{0,12}[^\0-\x7f]+\w{0,12}", content[:_BYTES_SAMPLED].decode(guess, errors="replace"))
    example = tr("Check that {sample} reads properly.", sample=quoted(sample[0])) if sample else ""
    text = sentences([tr("The file is not UTF-8 and does not name its encoding."), example])
    return Question.of("encoding", text, CODE_PAGES, guess)


def _marked(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    even, odd = content[:2000:2].count(0), content[1:2000:2].count(0)
    if max(even, odd) > max(len(content[:2000]) / 8, 4 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = re.match(rb"\s*<\?xml[^>]{0,60}encoding=[\"']([\w-]+)", content)
    return declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else None


def _decoded(content: bytes, encoding: str) -> str:
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(
            tr(
                "line {line} is not {encoding} text. Save the file as UTF-8, or name its encoding.",
                line=line,
                encoding=encoding,
            )
        ) from None
    except (LookupError, ValueError):
        raise InputError(
            tr(
                "the encoding {encoding} is not known. Try {others}.",
                encoding=quoted(encoding),
                others=listed(list(CODE_PAGES), len(CODE_PAGES)),
            )
        ) from None
    if "\0" in text and re.search(r"[\1-\x08\x0e-\x19]", text):
        raise InputError(tr("it is not a table: it is neither text, a workbook nor a GIS file."))
    return text.replace("\0", "").lstrip("\ufeff")


def _code_page(content: bytes) -> str:
    sample = b"\n".join(line for line in content.split(b"\n") if not line.isascii())[:_BYTES_SAMPLED]
    # Half a character at the end is an error only if nothing was cut off.
    ending = b"\n" if len(sample) < _BYTES_SAMPLED else b""
    texts = {}
    for encoding in CODE_PAGES:
        with suppress(UnicodeDecodeError):
            texts[encoding] = codecs.getincrementaldecoder(encoding)().decode(sample + ending)
    for encoding, telling in _TELLING_WORDS.items():
        if re.search(telling, texts.get(encoding, "")):
            return encoding
    # Statistics need more text than a short list has, so the common cases are told by their shape.
    marks = {encoding: len(re.findall(r"[0-9][°′″]", text)) for encoding, text in texts.items()}
    texts = {encoding: text for encoding, text in texts.items() if marks[encoding] == max(marks.values())}
    leads = [pair[0] for pair in re.findall(rb"[\x81-\xfe].", sample) if not 0xA1 <= pair[0] < 0xB0]
    if "cp949" in texts and len(set(leads)) >= 10 and all(0xB0 <= lead <= 0xC8 for lead in leads):
        return "cp949"  # Hangul fills only the first rows of the table that Chinese spreads over.
    foreign = re.sub(r"[\0-\x7f]", "", texts.get("gb18030", ""))
    everyday = sum(b"\xa1" <= char.encode("gb2312", errors="ignore") < b"\xd8" for char in foreign)
    if foreign and everyday >= 0.66 * len(foreign):
        return "gb18030"
    words = re.findall(rb"[\xc0-\xff]{3,}", sample)
    if "cp1251" in texts and words and all(min(word[1:]) >= 0xE0 for word in words) and max(map(len, words)) > 4:
        return "cp1251"
    if "cp1252" in texts and not words and not re.search(rb"[\x80-\xff]{4}|[\x81-\x9f].[\x81-\x9f]", sample):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=list(texts)).best()
    return next((encoding for encoding in texts if best and encoding in best.could_be_from_charset), next(iter(texts)))
