"""The messages in the source. `python -m tests.translations` brings the Chinese catalogue up to date with them."""

import re
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po, write_po

from dashboard.reports.map.base import script_messages
from memd_core.language import CATALOGUES

CHINESE = CATALOGUES / "zh.po"
KEYWORDS = {"tr": None, "trn": (1, 2), "marked": None, "english": None, "notify": None, "notify_row": (2,)}
SOURCES = sorted(
    path
    for package in ("memd_core", "geodata", "dashboard")
    for path in Path(__file__).parents[1].glob(f"{package}/**/*.py")
)


def messages_in_source():
    """Each message's id, which is a pair where it has a plural."""
    found = {message: message for message in script_messages()}
    for path in SOURCES:
        if re.search(r"memd_core\.language|\.notify", path.read_text(encoding="utf-8")) or path.name == "language.py":
            for _, message, *_ in extract_from_file("python", path, KEYWORDS):
                key = message if isinstance(message, str) else message[0]
                if not isinstance(found.get(key), tuple):
                    found[key] = message
    return list(found.values())


def read_catalogue(path=CHINESE):
    """The translation of each message, by its singular."""
    with Path(path).open("rb") as file:
        entries = [entry for entry in read_po(file) if entry.id]
    return {_first(entry.id): _first(entry.string) for entry in entries}


def write_catalogue(messages, translations, path=CHINESE):
    catalogue = Catalog(locale="zh_Hans")
    for message in messages:
        text = translations.get(_first(message), "")
        catalogue.add(message, text if isinstance(message, str) else (text,)).flags.clear()
    with Path(path).open("wb") as file:
        file.write(HEADER.encode())
        write_po(file, catalogue, width=0, omit_header=True, sort_output=True)


def _first(message):
    return message if isinstance(message, str) else message[0]


HEADER = r"""# Translated by a model. No native reader has checked it.
msgid ""
msgstr ""
"Language: zh_Hans\n"
"Content-Type: text/plain; charset=utf-8\n"
"Plural-Forms: nplurals=1; plural=0;\n"

"""

if __name__ == "__main__":
    write_catalogue(messages_in_source(), read_catalogue())
