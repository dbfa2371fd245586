"""Reading a file's bytes, and telling its encoding."""

from __future__ import annotations

import codecs
import re
import unicodedata
from pathlib import Path

from linesched_cli.project import limits
from linesched_cli.project.faults import refusal, shown
from linesched_cli.project.tree import Place

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What Windows saves under these names has more characters than the standards of those names.
_AS_WINDOWS_MEANS = {"shift_jis": "cp932", "iso8859-1": "cp1252"}
_APART = re.compile(r".[\u0300-\u036f\u1160-\u11ff\u3099\u309a]{1,4}")
_SAMPLE = 200_000
_ACCENTED = "À-ÖØ-öø-ÿŠšŒœŽžŸ"
_NOT_WESTERN = re.compile(
    rf"[^\x00-\x7f{_ACCENTED}\xa0€£¥§©®°±²³µ·¼½¾×ªº«»¿¡‘’“”„–—…•™´]"
    r"|[^\x00-\x7f]{4}"
    r"|[ŠŒŽ][^A-Za-zÀ-ÿ]|[‘’“”„–—…•™][ŠšŒœŽžŸ‘“„–—•™]|[A-Za-z]{2}[³¹¥][a-z]"
)
_COMMON_JAPANESE_LEADS = range(0x81, 0x99)
"""The first bytes of punctuation, kana and the everyday kanji in Shift-JIS."""


def read_bytes(path: Path, most: int = limits.FILE_BYTES, named_at: Place | None = None) -> bytes:
    """A file's content. `named_at` is where the project names the file, if it does."""
    try:
        with path.open("rb") as stream:
            too_large = path.stat().st_size > most
            content = b"" if too_large else stream.read(most + 1)
        if not too_large and len(content) <= most:
            return content
        cause = f"it is larger than the limit of {most // limits.MB} MB"
    except FileNotFoundError:
        cause = "there is no such file"
    except IsADirectoryError:
        cause = "it is a folder, not a file"
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
    if named_at:
        raise refusal(named_at, f"{path} cannot be read: {cause}")
    raise refusal(Place(str(path)), f"cannot be read: {cause}")


def decode(content: bytes, file: str, declared: str | None, advice: str) -> tuple[str, str | None]:
    """The text with `\\n` line ends, and the name of its code page if that had to be inferred.

    `advice` tells the user how to declare the encoding of this kind of file.
    """
    inferred = None
    encoding = _marked(content) or (codec_named(declared, Place(file)) if declared else None)
    if encoding is None and _try(content, "utf-8") is None:
        encoding, inferred = _code_page(content, file, advice)
    encoding = encoding or "utf-8"
    try:
        text = content.decode(encoding)
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        name = declared or encoding.removesuffix("-sig")
        raise refusal(Place(file, line), f"this is not {name} text; save it as UTF-8") from None
    if "\0" in text:
        raise refusal(Place(file), "this is not a text file")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return composed(text.lstrip("\ufeff").rstrip("\x1a")), inferred


def composed(text: str) -> str:
    """Letters joined to the accents that macOS stores apart, so that ids which look alike are.

    Normalising the whole text would also replace the variant kanji in names.
    """
    return (
        text if text.isascii() else _APART.sub(lambda m: unicodedata.normalize("NFC", m[0]), text)
    )


def codec_named(name: str, place: Place | None) -> str:
    try:
        codec = codecs.lookup(name).name
        if "a,1".encode(codec).decode(codec) == "a,1" and not re.search("escape|puny|idna", codec):
            return _AS_WINDOWS_MEANS.get(codec, codec)
    except (LookupError, ValueError):
        pass
    known = "utf-8, utf-16, shift-jis or windows-1252"
    raise refusal(place, f"unknown encoding {shown(name)}; try {known}", "encoding")


def _marked(content: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zero bytes of UTF-16 without one."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[:4000:2].count(0), content[1:4000:2].count(0)
    if max(even, odd) > max(4 * min(even, odd), min(len(content), 4000) // 10):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _code_page(content: bytes, file: str, advice: str) -> tuple[str, str]:
    """Shift-JIS or Windows-1252, if the text makes sense in just one of them."""
    if b"\0" in content:
        raise refusal(Place(file), "this is not a text file")
    japanese, western = _try(content, "cp932"), _try(content, "cp1252")
    is_japanese = japanese is not None and _reads_as_japanese(japanese[:_SAMPLE])
    is_western = western is not None and _reads_as_western(western[:_SAMPLE])
    if is_japanese != is_western:
        return ("cp932", "Shift-JIS") if is_japanese else ("cp1252", "Windows-1252")
    line = content.count(b"\n", 0, len(content) - len(content.lstrip(bytes(range(128))))) + 1
    message = (
        f"the file is not UTF-8, and its encoding cannot be told; save it as UTF-8, or {advice}"
    )
    raise refusal(Place(file, line), message)


def _reads_as_japanese(text: str) -> bool:
    """Mostly everyday characters, and not just lone ones stuck to Latin words."""
    wide = re.findall(r"[^\x00-\x7f\uff61-\uff9f]", text)
    common = sum(sign.encode("cp932", "replace")[0] in _COMMON_JAPANESE_LEADS for sign in wide)
    words = re.search(r"[^\x00-\x7f]{2}|(?<![A-Za-z])[^\x00-\x7f](?![A-Za-z])", text)
    private = re.search(r"[\x80\ue000-\uf8ff]", text)
    return common > 0.7 * len(wide) and bool(words) and not private


def _reads_as_western(text: str) -> bool:
    """Accents and the usual signs, and none of the pairs that UTF-8 leaves in a mixed file."""
    return not _NOT_WESTERN.search(text) and not re.search("[ÂÃ][\xa0-\xbf]", text)


def _try(content: bytes, encoding: str) -> str | None:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError:
        return None
