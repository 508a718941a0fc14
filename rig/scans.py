"""Invented cards, printed in several layouts and spoiled as a copier or a phone would."""

import io
import random
from collections import Counter
from collections.abc import Callable
from datetime import date

import cv2
import numpy as np
import pypdfium2
from PIL import Image
from reportlab.lib.pagesizes import landscape, letter
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Paragraph, SimpleDocTemplate, Spacer, Table

from cards.model import Apparatus, Card, Department, Destination, Roster, Slot, level_name
from cards.printing import print_cards

TOWNS = (
    *("Alder Bay", "Birchmont", "Corvale", "Dunlow", "Elkwater", "Fenwick", "Upper Fenwick"),
    *("Glen Orrin", "Hollis Mill", "Iron Gap", "Juniper Falls", "Kilbourne", "Little Quill"),
    *("McAllen Park", "North Ilford", "Oxbow", "Tri-Lakes", "Willow Springs"),
)
ROSTER = Roster(tuple(map(Department, TOWNS)))
_KINDS = (Apparatus.ENGINE, Apparatus.TRUCK, Apparatus.SQUAD, Apparatus.AMBULANCE, Apparatus.CHIEF)
_HEADINGS = ("ALARM\nLEVEL", "ENGINES", "TRUCKS", "SQUADS", "EMS", "CHIEFS", "CHANGE OF\nQUARTERS")
_RULED = ("GRID", (0, 0), (-1, -1), 0.5, "black")


def invented_card(seed: int, levels: int = 4) -> Card:
    chance = random.Random(seed)
    slots = []
    for level in range(1, levels + 1):
        # Never two names in a cell that could be read as one.
        towns = iter(chance.sample(TOWNS, 12))
        for kind in _KINDS:
            count = 2 if kind is Apparatus.ENGINE else chance.choice((0, 1, 1, 2))
            slots += [Slot(level, next(towns), kind) for _ in range(count)]
        slots.append(Slot(level, next(towns), Apparatus.ENGINE, Destination.QUARTERS, "1"))
    return Card(
        department=chance.choice(TOWNS),
        box=str(chance.randint(10, 700)),
        type="Structure Fire",
        division=77,
        area="Whole village",
        signature="On file",
        effective=date(2024, chance.randint(1, 12), chance.randint(1, 28)),
        slots=tuple(slots),
        stations={"1": "10 Quay Street"},
        choices=(71, 72, 73),
    )


def score(read: Card | None, true: Card) -> tuple[int, int]:
    """How many companies were read rightly, and how many were read that are not on the card."""
    ours, theirs = (
        Counter((s.level, s.department, s.apparatus, s.to) for s in (card.slots if card else ()))
        for card in (read, true)
    )
    return (ours & theirs).total(), (ours - theirs).total()


def standard(card: Card) -> bytes:
    return print_cards([card], ROSTER)


def unruled_headings(card: Card) -> bytes:
    """Bold capitals, some in red, with raised ordinals and the headings above the grid."""
    bold = ParagraphStyle("", fontName="Helvetica-Bold", fontSize=9, leading=10.5, alignment=1)

    def cell(text: str, red: bool) -> Paragraph:
        text = text.upper().replace("\n", "<br/>")
        text = f"{text[0]}<super>{text[1:]}</super>" if text[:1].isdigit() else text
        return Paragraph(f"<font color='{'red' if red else 'black'}'>{text}</font>", bold)

    rows = [
        [cell(t, (x + y) % 4 == 3) for x, t in enumerate(row)] for y, row in enumerate(_grid(card))
    ]
    style = [("GRID", (0, 1), (-1, -1), 0.4, "black"), ("VALIGN", (0, 0), (-1, -1), "MIDDLE")]
    return _page(card, Table(rows, [50, *[95] * 5, 130], style=style), "Helvetica-Bold")


def shaded(card: Card) -> bytes:
    """Serif type, white headings on a dark band, and every other row grey."""
    style = [
        _RULED,
        ("FONT", (0, 0), (-1, -1), "Times-Roman", 10),
        ("BACKGROUND", (0, 0), (-1, 0), "#203050"),
        ("TEXTCOLOR", (0, 0), (-1, 0), "white"),
        ("ROWBACKGROUNDS", (0, 1), (-1, -1), ["white", "#d8d8d8"]),
    ]
    return _page(card, Table(_grid(card), style=style), "Times-Roman")


def listed(card: Card) -> bytes:
    """A row for each company, on upright paper."""
    rows = [["Alarm", "Department", "Assignment"]]
    for slot in card.slots:
        job = "Rescue" if slot.apparatus is Apparatus.SQUAD else slot.apparatus.title()
        label = "1st" if slot.level == 1 else level_name(slot.level)
        rows.append([label, slot.department, f"{job} - Station 1" if slot.station else job])
    style = [_RULED, ("FONT", (0, 0), (-1, -1), "Helvetica", 9, 9)]
    return _page(card, Table(rows, [70, 170, 170], 14, style=style), "Helvetica", letter)


def _grid(card: Card) -> list[list[str]]:
    rows = [list(_HEADINGS)]
    for level in range(1, card.last_level + 1):
        slots = [slot for slot in card.slots if slot.level == level]
        scene = [slot for slot in slots if slot.to is Destination.SCENE]
        cells = ["\n".join(s.department for s in scene if s.apparatus is kind) for kind in _KINDS]
        cover = "\n".join(f"{slot.department} Engine (1)" for slot in slots if slot.station)
        rows.append([level_name(level), *cells, cover])
    return rows


def _page(
    card: Card, table: Table, font: str, paper: tuple[float, float] = landscape(letter)
) -> bytes:
    heading = [
        [
            f"DEPARTMENT:\n{card.department}",
            f"BOX ALARM TYPE:\n{card.type}",
            f"EFFECTIVE DATE:\n{card.effective:%m/%d/%Y}",
        ],
        [
            f"BOX ALARM #:\n{card.box}",
            f"LOCATION OR AREA:\n{card.area}",
            f"MABAS DIVISION:\n{card.division}",
        ],
    ]
    story = [
        Table(heading, [170] * 3, style=[_RULED, ("FONT", (0, 0), (-1, -1), font, 11)]),
        Spacer(0, 14),
        table,
        Spacer(0, 8),
        Paragraph("INFORMATION: Station 1: 10 Quay Street", ParagraphStyle("", fontName=font)),
    ]
    out = io.BytesIO()
    margins = dict.fromkeys(("leftMargin", "rightMargin", "topMargin", "bottomMargin"), 30)
    SimpleDocTemplate(out, pagesize=paper, **margins).build(story)
    return out.getvalue()


def stamped(
    pdf: bytes,
    points: int,
    angle: float,
    colour: str,
    at=(0.5, 0.5),
    font="Helvetica-Bold",
    text="DRAFT",
) -> bytes:
    """The page with a word laid over it. `at` is in parts of its width and height."""
    with pypdfium2.PdfDocument(pdf) as document:
        size, picture = document[0].get_size(), drawn(pdf, 200)
    canvas = Canvas(out := io.BytesIO(), pagesize=size)
    canvas.drawImage(ImageReader(picture), 0, 0, *size)
    canvas.translate(at[0] * size[0], at[1] * size[1])
    canvas.rotate(angle)
    canvas.setBlendMode("Multiply")
    canvas.setFillColor(colour)
    canvas.setFont(font, points)
    canvas.drawCentredString(0, -points / 3, text)
    canvas.save()
    return out.getvalue()


def drawn(pdf: bytes, dpi: int) -> Image.Image:
    with pypdfium2.PdfDocument(pdf) as document:
        return document[0].render(scale=dpi / 72).to_pil().convert("RGB")


def copier(pdf: bytes, seed: int, dpi: int = 200) -> Image.Image:
    """Black and white, any way up, skewed, with ragged strokes and specks."""
    chance = np.random.default_rng(seed)
    angle = 90 * (seed % 4) + chance.uniform(-3, 3)
    page = drawn(pdf, dpi).convert("L").rotate(angle, Image.Resampling.BICUBIC, True, fillcolor=255)
    grey = cv2.GaussianBlur(np.asarray(page, np.float32), (0, 0), 0.6)
    black = grey + chance.normal(0, 10, grey.shape) < 175
    return Image.fromarray(~(black | (chance.random(grey.shape) < 3e-4)))


def faded(pdf: bytes, seed: int) -> Image.Image:
    """A small, pale, grey picture."""
    angle = 90 * (seed % 4) + random.Random(seed).uniform(-2, 2)
    page = drawn(pdf, 120).convert("L").rotate(angle, Image.Resampling.BICUBIC, True, fillcolor=255)
    return _compressed(page.point(lambda value: 110 + value // 2), quality=50)


def phone(pdf: bytes, seed: int) -> Image.Image:
    """On a desk, at a slant, under a warm lamp and a shadow, a little out of focus."""
    chance = np.random.default_rng(seed)
    page = np.asarray(drawn(pdf, 200), np.float32)
    height, width = page.shape[:2]
    corners = np.float32([[0, 0], [width, 0], [width, height], [0, height]])
    seen = corners * 0.84 + np.float32([width, height]) * (
        0.08 + chance.uniform(-0.06, 0.06, (4, 2))
    )
    slant = cv2.getPerspectiveTransform(corners, np.float32(seen))
    photo = cv2.warpPerspective(page, slant, (width, height), borderValue=(95, 70, 50))
    light = cv2.resize(
        chance.uniform(0.55, 1, (3, 4)), (width, height), interpolation=cv2.INTER_CUBIC
    )
    photo = cv2.GaussianBlur(photo, (0, 0), 0.9) * light[..., None] * (1, 0.95, 0.85)
    photo = np.clip(photo + chance.normal(0, 4, photo.shape), 0, 255).astype(np.uint8)
    return _compressed(Image.fromarray(np.rot90(photo, seed % 4)), quality=75)


def _compressed(picture: Image.Image, quality: int) -> Image.Image:
    out = io.BytesIO()
    picture.save(out, "JPEG", quality=quality)
    return Image.open(out)


LAYOUTS: tuple[Callable[[Card], bytes], ...] = (standard, unruled_headings, shaded, listed)
SPOILERS: tuple[Callable[[bytes, int], Image.Image], ...] = (copier, faded, phone)
