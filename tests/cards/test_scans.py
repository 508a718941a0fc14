"""Invented cards, printed, spoiled and read back by the real recogniser."""

import io
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pdfplumber
import pytest
from PIL import Image, ImageDraw
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from cards import CardError, _limits
from cards._formats.sheet import Cell
from cards._scans.grid import find_grid
from cards._scans.mend import mended
from cards._scans.stamp import is_stamped_draft
from cards.files import CardFile, CardFolder, load_binder, roster_as_csv
from cards.importing import import_cards
from rig import scans


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "departments.csv").write_text(roster_as_csv(scans.ROSTER))
    return tmp_path


@pytest.mark.parametrize(
    ("layout", "spoil", "seed", "suffix"),
    [
        (scans.standard, scans.phone, 1, "jpg"),
        (scans.unruled_headings, scans.copier, 2, "tif"),
        (scans.unruled_headings, scans.faded, 3, "png"),
        (scans.shaded, scans.phone, 4, "jpg"),
        (scans.listed, scans.copier, 5, "pdf"),
    ],
)
def test_a_spoiled_card_reads_back(folder, layout, spoil, seed, suffix):
    true = scans.invented_card(seed, levels=3)
    spoil(layout(true), seed).save(folder / f"scan.{suffix}")
    (card,) = load_binder(folder / f"scan.{suffix}", scans=True).cards
    assert (card.edition, card.slots) == (true.edition, true.slots)


def test_a_copiers_own_text_is_ignored(folder):
    true = scans.invented_card(6, levels=1)
    canvas = Canvas(str(folder / "scan.pdf"), pagesize=(792, 612))
    canvas.drawImage(ImageReader(scans.drawn(scans.standard(true), 150)), 100, 80, 594, 459)
    text = canvas.beginText(130, 500)
    text.setTextRenderMode(3)
    text.textLine("DEPARTMENT NAME: M1LLBR00K")
    canvas.drawText(text)
    canvas.save()
    assert load_binder(folder / "scan.pdf", scans=True).cards == (true,)


def test_a_name_that_the_roster_lacks_or_spells_otherwise_is_marked(folder):
    true = scans.invented_card(7, levels=1)
    names = ("Quarryville", "Birchmant")
    slots = tuple(replace(s, department=name) for s, name in zip(true.slots, names, strict=False))
    scans.drawn(scans.standard(replace(true, slots=slots)), 150).save(folder / "scan.png")
    (card,) = load_binder(folder / "scan.png", scans=True).cards
    assert [slot.department for slot in card.slots] == ["Quarryville", "Birchmont"]
    marked = " ".join(said.text for said in card.assumed if said.doubtful or said.misnamed)
    assert all(name in marked for name in names)


def ruled_row():
    """The ink of three cells side by side, each with a word of block letters."""
    page = Image.new("L", (1000, 200))
    pen = ImageDraw.Draw(page)
    for left in (50, 350, 650):
        pen.rectangle((left, 50, left + 300, 150), outline=255, width=2)
        for x in range(left + 40, left + 240, 20):
            pen.rectangle((x, 90, x + 12, 110), outline=255, width=3)
    return page, pen


def test_a_broken_rule_still_parts_its_cells():
    page, pen = ruled_row()
    pen.rectangle((345, 56, 355, 68), fill=0)
    pen.rectangle((700, 145, 800, 155), fill=0)
    assert [len(row) for row in find_grid(np.asarray(page)).rows] == [3]


def test_a_cell_that_is_crossed_out_is_marked():
    page, pen = ruled_row()
    pen.line((380, 102, 600, 98), fill=255, width=3)
    grid = find_grid(np.asarray(page))
    assert grid.defaced == {grid.rows[0][1]}


@pytest.mark.parametrize(("text", "draft"), [("DRAFT", True), ("COPY", False)])
def test_a_rubber_stamp_over_the_print_is_read(text, draft):
    page = scans.stamped(
        scans.standard(scans.invented_card(9)), 36, -18, "red", (0.7, 0.8), text=text
    )
    assert is_stamped_draft(np.asarray(scans.copier(page, 8, dpi=236).convert("L"))) == draft


def test_a_scan_with_a_draft_watermark_is_imported_as_a_draft(folder):
    page = scans.standard(scans.invented_card(9, levels=1))
    page = scans.stamped(page, 130, 40, "#d0d0d0", (0.5, 0.6), "Times-Bold")
    scans.phone(page, 9).save(folder / "scan.png")
    import_cards([folder / "scan.png"], folder / "new", None, print)
    (workbook,) = (folder / "new").glob("*.xlsx")
    (form,) = CardFile.read(workbook).forms
    assert form.card.draft


def test_a_card_with_a_company_crossed_out_is_not_used_until_a_person_has_passed_it(folder):
    true = scans.invented_card(9, levels=1)
    with pdfplumber.open(io.BytesIO(scans.standard(true))) as pdf:
        name = pdf.pages[0].search(true.slots[0].department)[-1]
    page = scans.drawn(scans.standard(true), 144)
    middle = name["top"] + name["bottom"]
    stroke = (2 * name["x0"] - 2, middle, 2 * name["x1"] + 2, middle - 1)
    ImageDraw.Draw(page).line(stroke, fill="black", width=3)
    page.save(folder / "scan.png")
    import_cards([folder / "scan.png"], folder / "new", None, print)
    binder = load_binder(folder / "new")
    assert binder.cards == ()
    assert "looks crossed out on the scan" in binder.problems[0]


def test_levels_that_are_too_small_to_read_come_from_their_order():
    labels = ["ALARM LEVEL", "B0X", "2N0", "3R°", "ATH", "7TH"]
    rows = [[Cell(label, "", 0, 1), Cell("ENGINES", "", 1, 2)] for label in labels]
    assert [(row[0].text, bool(row[0].doubt)) for row in mended(rows)[1:]] == [
        *(("BOX", False), ("2ND", False), ("3RD", False)),
        *(("4TH", True), ("7TH", True)),
    ]


@pytest.mark.parametrize("name", ["box-12.jpg", "box-12.png", "box-12.tiff", "box-12.pdf"])
def test_a_scan_in_the_live_folder_is_named_and_never_dispatched(folder, name):
    scans.drawn(scans.standard(scans.invented_card(0)), 72).save(folder / name)
    binder = CardFolder(folder).binder
    (problem,) = binder.problems
    assert binder.cards == ()
    assert problem.startswith(f"{name}: is a scan")
    assert "cards import" in problem


def test_the_recogniser_loads_only_for_a_scan_that_is_to_be_read(folder):
    Image.new("L", (80, 60)).save(folder / "a.png")
    (folder / "b.pdf").write_bytes(scans.standard(scans.invented_card(0)))
    script = (
        "import sys, pathlib, cards.files, cards.importing;"
        "assert cards.files.load_binder(pathlib.Path(sys.argv[1])).cards;"
        "assert not {'cv2', 'rapidocr', 'onnxruntime'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script, folder], check=True)


@pytest.mark.parametrize("suffix", ["tif", "pdf"])
def test_too_many_pages_are_refused(folder, suffix):
    first, *rest = (Image.new("L", (8, 8)) for _ in range(_limits.SCANNED_PAGES + 1))
    first.save(folder / f"a.{suffix}", save_all=True, append_images=rest)
    with pytest.raises(CardError, match="limit of 200 scanned pages"):
        load_binder(folder / f"a.{suffix}", scans=True)


@pytest.mark.parametrize(("side", "suffix"), [(9_000, "png"), (14_000, "png"), (9_000, "pdf")])
def test_too_many_pixels_are_refused(folder, side, suffix):
    Image.new("1", (side, side)).save(folder / f"a.{suffix}")
    with pytest.raises(CardError, match="limit of 80 million pixels"):
        load_binder(folder / f"a.{suffix}", scans=True)


@pytest.mark.parametrize(
    ("size", "mode"), [((1, 1), "L"), ((3000, 2), "RGBA"), ((300, 200), "I;16")]
)
def test_a_picture_of_nothing_holds_no_card(folder, size, mode):
    Image.new(mode, size).save(folder / "a.png")
    with pytest.raises(CardError, match=r"^a\.png: holds no box card"):
        load_binder(folder / "a.png", scans=True)


def test_a_picture_cut_short_is_damaged(folder):
    out = io.BytesIO()
    scans.drawn(scans.standard(scans.invented_card(0)), 72).save(out, "JPEG")
    (folder / "a.jpg").write_bytes(out.getvalue()[:3000])
    with pytest.raises(CardError, match=r"^a\.jpg: is damaged"):
        load_binder(folder / "a.jpg", scans=True)


def test_headings_above_the_grid_of_a_text_pdf_are_cut_by_its_rules(folder):
    true = scans.invented_card(8)
    (folder / "a.pdf").write_bytes(scans.unruled_headings(true))
    assert load_binder(folder / "a.pdf").cards[0].slots == true.slots
