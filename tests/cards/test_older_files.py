"""Files as LibreOffice saves them, and other ways that a card is crossed out or stamped.

The files in saved/ were made from `revised()` by `python -m tests.cards.test_older_files`.
"""

import io
import shutil
import subprocess
import tempfile
import zipfile
from datetime import date
from pathlib import Path
from xml.sax.saxutils import escape

import pdfplumber
import pytest
from docx.shared import Inches
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from cards import CardError
from cards.files import load_binder
from cards.printing import print_cards
from tests.cards.support import (
    COMPANIES,
    LIST_COMPANIES,
    LIST_ROWS,
    card_in,
    document,
    due,
    read,
    rows,
    save,
    workbook,
)

SAVED = Path(__file__).with_name("saved")
STILL_DUE = [
    company for company in COMPANIES if company[2:] not in ("Ashford engine", "Fairview truck")
]


def revised():
    """A card with a cell and half a cell crossed out, a list with auto aid, and a hidden sheet."""
    book = workbook(rows(), LIST_ROWS, rows(box="99"))
    card, listed, hidden = book.worksheets
    card["B9"] = CellRichText(TextBlock(InlineFont(strike=True), "Ashford\n"), "Cedar Ridge")
    card["D9"].font = Font(strike=True)
    card["B10"].font = Font(underline="single")
    listed["B6"].font = Font(bold=True)
    listed.unmerge_cells("A3:C3")
    listed["A3"], listed["B3"] = "Effective Date:", date(2024, 4, 1)
    listed["B3"].number_format = "dd/mm/yyyy"
    hidden.sheet_state = "hidden"
    return book


def revised_document():
    word = document(rows())
    word.tables[0].style = "Table Grid"
    word.sections[0].page_width, word.sections[0].page_height = Inches(20), Inches(14)
    for column in word.tables[0].columns:
        for part in (column, *column.cells):
            part.width = Inches(1.9)
    engines, trucks = (word.tables[0].cell(8, column).paragraphs[0] for column in (1, 3))
    engines.text = ""
    engines.add_run("Ashford\n").font.strike = True
    engines.add_run("Cedar Ridge")
    trucks.runs[0].font.strike = True
    word.tables[0].cell(9, 1).paragraphs[0].runs[0].font.underline = True
    return word


def headed():
    book = workbook(rows())
    header = book.worksheets[0].oddHeader
    header.left.text, header.center.text, header.center.size = "Millbrook", "DRAFT", 20
    return book


def open_document(path, kind, body):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", f"application/vnd.oasis.opendocument.{kind}")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        content = f"<office:body><office:{kind}>{body}</office:{kind}></office:body>"
        archive.writestr(
            "content.xml", f"<office:document-content {spaces}>{content}</office:document-content>"
        )
    return path


def ods(path, table, repeat=1):
    def cell(text):
        lines = "".join(f"<text:p>{escape(line)}</text:p>" for line in text.split("\n"))
        return f'<table:table-cell office:value-type="string">{lines}</table:table-cell>'

    start = f'<table:table-row table:number-rows-repeated="{repeat}">'
    body = "".join(f"{start}{''.join(map(cell, row))}</table:table-row>" for row in table)
    return open_document(
        path, "spreadsheet", f'<table:table table:name="Card">{body}</table:table>'
    )


def test_ods_is_read_directly(folder, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert card_in(ods(folder / "a.ods", rows())) == read(folder, rows())


def test_rows_that_an_ods_repeats_count_towards_the_limit(folder):
    with pytest.raises(CardError, match="limit of 200,000 cells"):
        card_in(ods(folder / "a.ods", [["x"] * 50], repeat=1_000_000))


def test_without_libreoffice_a_document_says_what_it_needs(folder, monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda _: None)
    with pytest.raises(CardError, match=r"^a\.odt: .* needs LibreOffice; install it, or save as"):
        card_in(open_document(folder / "a.odt", "text", ""))


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_a_workbook_shows_what_is_crossed_out_bold_or_hidden(folder, suffix):
    revised().save(folder.parent / "card.xlsx")
    source = (folder.parent if suffix == "xlsx" else SAVED) / f"card.{suffix}"
    card, listed = load_binder(source, folder / "departments.csv").cards
    assert (due(card), card.draft) == (STILL_DUE, False)
    assert sum("crossed out" in said.text for said in card.assumed) == 2
    assert (due(listed), listed.effective) == (LIST_COMPANIES[1:], date(2024, 4, 1))


@pytest.mark.parametrize("suffix", ["doc", "pdf"])
def test_a_document_shows_what_is_crossed_out(folder, suffix):
    card = card_in(Path(shutil.copy(SAVED / f"card.{suffix}", folder)))
    assert due(card) == STILL_DUE


def test_a_stamp_in_a_workbooks_margin_or_drawing_marks_a_draft(folder):
    headed().save(folder / "a.xlsx")
    assert card_in(folder / "a.xlsx").draft
    for name in ("stamped.xlsx", "stamped.ods", "stamped.xls", "headed.ods", "headed.xls"):
        assert card_in(Path(shutil.copy(SAVED / name, folder))).draft


def annotated(pdf, annotation):
    """This moves the objects that follow the page, but pdfminer finds them again."""
    return pdf.replace(b"/Type /Page\n", b"/Type /Page /Annots [<< %s >>]\n" % annotation.encode())


def test_marks_added_to_a_finished_pdf_are_seen(folder):
    pdf = print_cards([read(folder, rows())], load_binder(folder).roster)
    with pdfplumber.open(io.BytesIO(pdf)) as opened:
        (name,), height = opened.pages[0].search("Fairview"), opened.pages[0].height
    left, right, top, bottom = name["x0"], name["x1"], height - name["top"], height - name["bottom"]
    corners = f"{left} {top} {right} {top} {left} {bottom} {right} {bottom}"
    path, place = folder / "a.pdf", "/Rect [0 0 9 9]"
    path.write_bytes(annotated(pdf, f"/Subtype /StrikeOut {place} /QuadPoints [{corners}]"))
    assert due(card_in(path)) == [company for company in COMPANIES if "Fairview" not in company]
    for name, draft in (("SBDraft", True), ("Approved", False)):
        path.write_bytes(annotated(pdf, f"/Subtype /Stamp {place} /Name /{name}"))
        assert card_in(path).draft == draft


def with_a_text_box(source, path):
    shape = '<draw:frame svg:width="5cm" svg:height="2cm" svg:x="2cm" svg:y="2cm"><draw:text-box>'
    shape += "<text:p>DRAFT</text:p></draw:text-box></draw:frame>"
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(path, "w") as new:
        for part in old.infolist():
            first = b"<table:table-column"
            added = f"<table:shapes>{shape}</table:shapes>".encode() + first
            new.writestr(part, old.read(part).replace(first, added, 1))


def convert(source, suffix, folder):
    command = ["soffice", "--headless", "--convert-to", suffix, "--outdir", folder, source]
    subprocess.run(command, check=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        revised().save(scratch / "card.xlsx")
        revised_document().save(scratch / "card.docx")
        for new, old in (("xlsx", "xls"), ("xlsx", "ods"), ("docx", "doc"), ("docx", "pdf")):
            convert(scratch / f"card.{new}", old, SAVED)
        convert(save(scratch / "plain.xlsx", rows()), "ods", scratch)
        with_a_text_box(scratch / "plain.ods", SAVED / "stamped.ods")
        convert(SAVED / "stamped.ods", "xlsx", SAVED)
        convert(SAVED / "stamped.ods", "xls", SAVED)
        headed().save(scratch / "headed.xlsx")
        for suffix in ("xls", "ods"):
            convert(scratch / "headed.xlsx", suffix, SAVED)
