import copy
from dataclasses import replace
from datetime import date

import pytest
from docx.oxml import OxmlElement
from openpyxl.styles import Font
from PIL import Image
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from cards import CardError
from cards.files import load_binder
from tests.cards.support import (
    COMPANIES,
    LIST_COMPANIES,
    LIST_ROWS,
    as_csv,
    card_in,
    document,
    due,
    level,
    notes,
    padded,
    read,
    rows,
    save,
    save_pdf,
    workbook,
)

FORMATS = ["csv", "txt", "xlsx", "docx", "pdf"]


def written(folder, text, encoding="utf-8"):
    (folder / "typed.txt").write_bytes(text.encode(encoding))
    return folder / "typed.txt"


@pytest.mark.parametrize("suffix", FORMATS)
@pytest.mark.parametrize(("table", "companies"), [(rows(), COMPANIES), (LIST_ROWS, LIST_COMPANIES)])
def test_each_format_gives_the_same_card_in_either_layout(folder, suffix, table, companies):
    card = card_in(save(folder / f"saved.{suffix}", table))
    assert due(card) == companies
    assert card == read(folder, table)


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_bad_card_does_not_take_down_the_rest_of_its_file(folder, suffix):
    bad = rows(level("BOX", engines="Juniper"), box="2")
    binder = load_binder(save(folder / f"all.{suffix}", rows(box="1"), bad, rows(box="3")))
    assert [(card.box, due(card)) for card in binder.cards] == [("1", COMPANIES), ("3", COMPANIES)]
    (problem,) = binder.problems
    assert problem.startswith(f"all.{suffix}: ")
    assert "Juniper City or Juniper Township" in problem


@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_separators_and_encodings_change_nothing(folder, delimiter, encoding):
    path = written(folder, as_csv(rows(), delimiter=delimiter), encoding)
    assert card_in(path) == read(folder, rows())


@pytest.mark.parametrize("case", [str.lower, str.upper, str.title])
def test_letter_case_changes_no_company(folder, case):
    card = card_in(written(folder, case(as_csv(rows()))))
    assert (card.department, due(card), card.choices) == ("Millbrook", COMPANIES, (3, 5, 101))


def test_excels_separator_hint_is_followed(folder):
    assert due(card_in(written(folder, "sep=;\n" + as_csv(rows(), delimiter=";")))) == COMPANIES


def test_text_pasted_from_word_keeps_its_unquoted_line_breaks(folder):
    table = rows(
        level("BOX", engines="Ashford\nFairview", quarters="O'Dell Engine (1)\nOakdale Truck (1)"),
        level("2ND", trucks="Cedar\nRidge\nRiverton", ems="Westgate"),
    )
    assert card_in(written(folder, "\n".join(map("\t".join, table)))) == read(folder, table)


def test_a_markdown_table_is_read(folder):
    lines = ["| " + " | ".join(row).replace("\n", "<br>") + " |" for row in padded(rows())]
    lines.insert(1, "|---" * 9 + "|")
    assert card_in(written(folder, "\n".join(lines))) == read(folder, rows())


def test_columns_lined_up_with_spaces_are_read(folder):
    text = "\n".join("".join(cell.ljust(34) for cell in row) for row in LIST_ROWS)
    assert card_in(written(folder, text)) == read(folder, LIST_ROWS)


def test_text_that_is_under_no_column_is_refused(folder):
    text = "Dept: Millbrook  Box: 1\nLevel   Engines            Trucks\nBox               O'Dell"
    with pytest.raises(CardError, match=r"line 3: .* not lined up"):
        card_in(written(folder, text))


def test_a_csv_cut_short_inside_a_cell_is_refused(folder):
    with pytest.raises(CardError, match="row 9: a quote is never closed"):
        card_in(written(folder, as_csv(rows()).partition("Cedar Ridge")[0]))


def test_a_file_is_read_by_its_content_not_its_name(folder):
    assert due(card_in(save(folder / "a.xlsx", rows()).rename(folder / "a.csv"))) == COMPANIES


def bold_xlsx(path, row):
    book = workbook(LIST_ROWS)
    book.active.cell(row + 1, 2).font = Font(bold=True)
    book.save(path)


def bold_docx(path, row):
    word = document(LIST_ROWS)
    word.tables[0].cell(row, 1).paragraphs[0].runs[0].bold = True
    word.save(path)


def bold_pdf(path, row):
    save_pdf(
        path, LIST_ROWS, ruled=False, style=[("FONT", (1, row), (2, row), "Helvetica-Bold", 6)]
    )


@pytest.mark.parametrize("embolden", [bold_xlsx, bold_docx, bold_pdf])
def test_bold_on_a_lists_first_alarm_is_auto_aid_and_stays_local(folder, embolden):
    embolden(folder / "card", 5)
    card = card_in(folder / "card")
    assert due(card) == LIST_COMPANIES[1:]
    assert [(row.name, row.slots[0].company) for row in card.still] == [
        ("Auto Aid", "Ashford engine")
    ]


def test_a_list_that_is_bold_throughout_has_no_auto_aid(folder):
    save_pdf(
        folder / "card.pdf", LIST_ROWS, style=[("FONT", (0, 0), (-1, -1), "Helvetica-Bold", 6)]
    )
    assert due(card_in(folder / "card.pdf")) == LIST_COMPANIES


def test_a_workbooks_index_template_and_hidden_sheets_are_passed_over(folder):
    index = [["Department", "Box #"], ["Millbrook", "21"]]
    template = [["DEPARTMENT NAME:", "BOX ALARM #:"], rows()[4], ["BOX"], ["2ND"]]
    book = workbook(index, rows(), template, rows(box="old"))
    book.worksheets[3].sheet_state = "hidden"
    book.save(folder / "book.xlsx")
    assert card_in(folder / "book.xlsx").source == "book.xlsx: sheet 'Card 2'"


def test_a_workbooks_dates_and_numbers_are_read_as_shown(folder):
    heading = [["Department:", "Millbrook", "Box #:", 21.0, "Effective:", date(2024, 3, 4)]]
    card = card_in(save(folder / "book.xlsx", heading + rows()[2:]))
    assert (card.box, card.effective) == ("21", date(2024, 3, 4))


def test_a_company_merged_across_two_types_is_ambiguous(folder):
    book = workbook(rows())
    book.active.merge_cells("B9:C9")
    book.save(folder / "book.xlsx")
    with pytest.raises(CardError, match="cell B9: 'Ashford' could be engine or tender"):
        card_in(folder / "book.xlsx")


def test_a_stray_cell_in_the_far_corner_costs_nothing(folder):
    book = workbook(rows())
    book.active["XFD1048576"] = "oops"
    book.save(folder / "book.xlsx")
    assert due(card_in(folder / "book.xlsx")) == COMPANIES


def test_a_crossed_out_company_is_not_due(folder):
    book, word = workbook(rows()), document(rows())
    book.active["D9"].font = Font(strike=True)
    word.tables[0].cell(8, 3).paragraphs[0].runs[0].font.strike = True
    for name, file in (("a.xlsx", book), ("a.docx", word)):
        file.save(folder / name)
        card = card_in(folder / name)
        assert due(card) == [company for company in COMPANIES if "Fairview" not in company]
        assert card.assumed[0].text == "left out 'Fairview': crossed out"


def test_tracked_changes_read_as_accepted(folder):
    word = document(rows())
    paragraph = word.tables[0].cell(8, 3).paragraphs[0]
    for tag, run in (("w:del", paragraph.runs[0]), ("w:ins", paragraph.add_run("Oakdale"))):
        change = OxmlElement(tag)
        change.append(run._r)
        paragraph._p.append(change)
    word.save(folder / "a.docx")
    assert due(card_in(folder / "a.docx"))[2] == "1 Oakdale truck"


def test_a_document_may_head_its_card_with_paragraphs_and_frame_it_in_a_table(folder):
    word = document([[""]])
    inner = document(LIST_ROWS[4:]).tables[0]
    word.tables[0].cell(0, 0)._tc.insert(1, copy.deepcopy(inner._tbl))
    for row in LIST_ROWS[:3]:
        word.tables[0]._tbl.addprevious(word.add_paragraph("\t".join(row))._p)
    word.save(folder / "a.docx")
    assert card_in(folder / "a.docx") == read(folder, LIST_ROWS)


@pytest.mark.parametrize("suffix", FORMATS)
def test_formulas_and_html_stay_text(folder, suffix):
    hostile = ['=HYPERLINK("x","y")', "<b>a</b> &amp; <script>"]
    card = card_in(save(folder / f"a.{suffix}", rows(kind="=1+1", information=hostile)))
    assert (card.type, notes(card)) == ("=1+1", hostile)


@pytest.mark.parametrize("suffix", ["pdf", "docx"])
def test_the_back_of_a_card_adds_to_its_front(folder, suffix):
    back = [rows()[1][:1], ["Station 2: 9 Elm St"], ["Page 2 of 2"]]
    card = card_in(save(folder / f"a.{suffix}", rows(), back))
    assert (card.stations["2"], card.notes) == ("9 Elm St", ())


def test_a_draft_watermark_marks_the_card_and_spoils_no_cell(folder):
    def stamp(canvas, _):
        canvas.saveState()
        canvas.rotate(20)
        canvas.setFontSize(90)
        canvas.drawString(350, 200, "DRAFT")
        canvas.restoreState()

    save_pdf(folder / "a.pdf", rows(), onFirstPage=stamp)
    assert card_in(folder / "a.pdf") == replace(read(folder, rows()), draft=True)


@pytest.mark.parametrize("ocr", ["", "DEPARTMENT NAME: M1LLBR00K"])
def test_a_scan_is_refused_as_a_scan(folder, ocr):
    canvas = Canvas(str(folder / "a.pdf"), pagesize=(792, 612))
    canvas.drawImage(ImageReader(Image.new("L", (80, 60), 200)), 0, 0, 792, 612)
    canvas.drawString(50, 500, ocr)
    canvas.save()
    with pytest.raises(CardError, match=r"^a\.pdf: is a scan"):
        card_in(folder / "a.pdf")


@pytest.mark.parametrize("suffix", ["xlsx", "docx", "pdf"])
def test_a_truncated_file_is_refused_in_one_line(folder, suffix):
    path = save(folder / f"a.{suffix}", rows())
    path.write_bytes(path.read_bytes()[:700])
    with pytest.raises(CardError, match=rf"^a\.{suffix}: is damaged[^\n]*$"):
        card_in(path)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "is empty"),
        (b"\xd0\xcf\x11\xe0 and so on", "save it as .xlsx or .docx"),
        (b"milk, eggs\n", "holds no box card"),
    ],
)
def test_what_is_not_a_card_is_refused_with_the_cause(folder, data, cause):
    (folder / "a.csv").write_bytes(data)
    with pytest.raises(CardError, match=f"a.csv: .*{cause}"):
        card_in(folder / "a.csv")


def test_a_list_copied_from_a_pdf_viewer_reads_without_its_columns(folder):
    text = "\n".join(" ".join(filter(None, row)) for row in LIST_ROWS)
    assert card_in(written(folder, text)) == read(folder, LIST_ROWS)


def test_a_standard_card_that_lost_its_columns_is_refused(folder):
    text = "\n".join(" ".join(filter(None, row)) for row in rows())
    with pytest.raises(CardError, match="lost its columns"):
        card_in(written(folder, text))


def test_an_unruled_line_between_two_levels_is_not_guessed_at(folder):
    text = """Dept: Millbrook  Box: 1
Level   Engines   Trucks
Box     Ashford
                  Oakdale
2nd     Fairview  Riverton
"""
    with pytest.raises(CardError, match="line 4: 'Oakdale' could belong to the level above"):
        card_in(written(folder, text))
