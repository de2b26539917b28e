"""Bytes to text, and text to lines."""

import codecs
import re
from collections.abc import Iterator

HEAD = 2**16
"""How many characters are looked at to tell a format or a dialect."""

_BLOCK = 2**18
# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_FENCE = re.compile(r"^ *+```\w*+ *+$", re.MULTILINE)  # Copied along from Markdown.
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")


def decode(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            try:
                return content.decode(encoding)
            except UnicodeDecodeError as error:
                raise ValueError(
                    f"The file's {encoding.upper()} text is damaged at byte {error.start:,}."
                ) from None
    # Without a mark, UTF-16 shows in the zero that accompanies each ASCII character.
    even, odd = content[0:400:2].count(0), content[1:400:2].count(0)
    if abs(odd - even) > min(len(content), 400) / 4:
        return content.decode("utf-16-le" if odd > even else "utf-16-be", errors="replace")
    try:
        return content.decode()
    except UnicodeDecodeError:
        # Digits are the same in every code page, so a wrong guess can spoil only a title.
        return content.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")


def normalize(text: str) -> str:
    """The text with Unix line ends, and without invisible marks."""
    text = text.rstrip("\x1a")  # The end-of-file mark of DOS.
    if (at := text.find("\0")) >= 0:
        line = text.count("\n", 0, at) + 1
        raise ValueError(
            f"Line {line} holds a zero byte, so the file is damaged or in an unknown format: "
            "save the matrix as Matrix Market, CSV, .mat or .npy."
        )
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if not text.isascii():
        for mark in "\ufeff\u200b\u200e\u200f\u2060":
            text = text.replace(mark, "")
        for line_end in "\x85\u2028\u2029":
            text = text.replace(line_end, "\n")
    return _FENCE.sub("", text) if "```" in text else text


def plain(text: str) -> str:
    """The text without control characters, which a terminal would obey."""
    return _CONTROL.sub(" ", text)


def quoted(text: str, longest: int = 40) -> str:
    """A piece of the file, short enough for a message."""
    shown = " ".join(plain(text[:longest]).split())
    return f'"{shown}…"' if len(text) > longest else f'"{shown}"'


def blocks(text: str, start: int = 0, stop: int | None = None) -> Iterator[tuple[int, str]]:
    """Runs of whole lines, each with the number of its first line, to keep memory small."""
    stop = len(text) if stop is None else stop
    line = text.count("\n", 0, start) + 1
    while start < stop:
        end = text.find("\n", start + _BLOCK, stop) + 1 or stop
        block = text[start:end]
        if not block.isspace():
            yield line, block
        line += block.count("\n")
        start = end


def numbered_lines(text: str, start: int = 0, stop: int | None = None) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, with their numbers."""
    for first, block in blocks(text, start, stop):
        for number, line in enumerate(block.split("\n"), first):
            if line and not line.isspace():
                yield number, line
