"""Choosing a reader by what a file holds, since its name may be wrong."""

from pathlib import Path

from cards import CardError, _limits
from cards._formats.delimited import read_delimited
from cards._formats.libreoffice import as_docx
from cards._formats.sheet import Sheet
from cards.text import decode, read_bytes, size_in_words

PICTURES = (".jpg", ".jpeg", ".png", ".tif", ".tiff")
DOCUMENTS = (".pdf", ".xlsx", ".xlsm", ".xls", ".ods", ".docx", ".doc", ".odt", ".rtf")
_PICTURE = (b"\x89PNG", b"\xff\xd8\xff", b"II*\x00", b"MM\x00*")
_ZIP, _OLD_OFFICE, _RICH_TEXT = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"{\\rtf"


def read_sheets(path: Path) -> list[Sheet]:
    """The sheets or pages of a file. An error starts with the file's name."""
    try:
        return _read(read_bytes(path, _limits.FILE_BYTES), path.suffix.lower())
    except CardError as error:
        raise CardError(f"{path.name}: {str(error).removeprefix(f'{path}: ')}") from None


def _read(data: bytes, suffix: str) -> list[Sheet]:
    if data.startswith((*_PICTURE, _ZIP, _OLD_OFFICE, _RICH_TEXT)) or b"%PDF-" in data[:1024]:
        return _read_packed(data)
    if data[4:8] == b"ftyp" or data[8:12] == b"WEBP":
        raise CardError(
            "is a kind of picture that cannot be read; save it as JPEG, and import that"
        )
    if len(data) > _limits.TEXT_BYTES:
        raise CardError(f"is larger than the limit of {size_in_words(_limits.TEXT_BYTES)} for text")
    # Some programs give the name .xls to plain text.
    if data and suffix != ".xls" and suffix in DOCUMENTS + PICTURES:
        raise CardError(f"is damaged, or is not really a {suffix} file")
    text = decode(data)
    if not text.strip():
        raise CardError("is empty")
    return [read_delimited(text)]


def _read_packed(data: bytes) -> list[Sheet]:
    # Each reader's library is slow to import, so only the one that is needed loads.
    try:
        if data.startswith(_ZIP):
            return _read_zipped(data)
        if data.startswith((_OLD_OFFICE, _RICH_TEXT)):
            return _read_old(data)
        if data.startswith(_PICTURE):
            from cards._formats.pictures import read_picture

            return read_picture(data)
        from cards._formats.pdf import read_pdf

        return read_pdf(data)
    except CardError:
        raise
    except Exception as error:  # these libraries raise anything at all on a damaged file
        cause = error.args[0] if error.args and isinstance(error.args[0], Exception) else error
        if isinstance(cause, RecursionError):
            raise CardError("is nested too deeply to read") from error
        if "Password" in type(cause).__name__ or "is encrypted" in str(cause):
            raise CardError("is password-protected; save a copy without the password") from error
        reason = " ".join(str(cause).split())[:80] or type(cause).__name__
        raise CardError(f"is damaged and cannot be read ({reason})") from error


def _read_zipped(data: bytes) -> list[Sheet]:
    from cards._formats.archive import checked_parts

    parts = checked_parts(data)
    if any(part.startswith("xl/") for part in parts):
        from cards._formats.xlsx import read_xlsx

        return read_xlsx(data)
    if any(part.startswith("word/") for part in parts):
        from cards._formats.docx import read_docx

        return read_docx(data)
    # OpenDocument states its kind at the start, uncompressed.
    if b"opendocument.spreadsheet" in data[:200]:
        from cards._formats.ods import read_ods

        return read_ods(data)
    if b"opendocument.text" in data[:200]:
        return _read_zipped(as_docx(data, ".odt"))
    raise CardError("is not an Excel workbook or a Word document; save it as .xlsx or .docx")


def _read_old(data: bytes) -> list[Sheet]:
    def holds(stream: str) -> bool:
        return f"{stream}\0".encode("utf-16-le") in data

    if data.startswith(_RICH_TEXT):
        return _read_zipped(as_docx(data, ".rtf"))
    if holds("WordDocument"):
        return _read_zipped(as_docx(data, ".doc"))
    if holds("Workbook") or holds("Book"):
        from cards._formats.xls import read_xls

        return read_xls(data)
    raise CardError("is a damaged or password-protected Office file; save it as .xlsx or .docx")
