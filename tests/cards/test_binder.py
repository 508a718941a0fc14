"""Folders, rosters, and which card is in force."""

import shutil
from dataclasses import replace
from datetime import date

import msgspec
import pytest

from cards import CardError
from cards.files import CardFile, CardFolder, load_binder, roster_as_csv
from cards.files._roster_file import read_roster
from cards.model import Card, Department, Roster
from tests.cards.support import COMPANIES, ROSTER, card_in, due, level, read, rows, save


def one_engine(department, **heading):
    return rows(level("BOX", engines=department), **heading)


def engines(cards):
    return [card.slots[0].department for card in cards]


def test_one_bad_file_never_takes_the_others_down(folder):
    save(folder / "good.CSV", rows())
    for name in ("bad.pdf", "~$good.xlsx", ".hidden.csv", "README.txt", "logo.png"):
        (folder / name).write_text("not a card")
    (folder / "archive").mkdir()
    save(folder / "archive" / "old.csv", rows(box="1"))
    binder = load_binder(folder)
    assert [card.box for card in binder.cards] == ["21"]
    assert [problem.split(":")[0] for problem in binder.problems] == ["bad.pdf", "logo.png"]


def test_a_missing_path_or_roster_is_an_error(folder):
    with pytest.raises(CardError, match="gone: no such file or folder"):
        load_binder(folder / "gone")
    with pytest.raises(CardError, match="gone: no such roster"):
        load_binder(folder, folder / "gone")


def test_a_card_survives_the_event_log(folder):
    card = read(folder, rows(information=["A note"]))
    stored = msgspec.json.decode(msgspec.json.encode(card), type=Card)
    assert (stored, stored.assumed) == (card, card.assumed)


@pytest.mark.parametrize(
    ("today", "expected"),
    [
        (date(2023, 12, 31), []),
        (date(2024, 6, 30), ["Ashford"]),
        (date(2024, 7, 7), ["Fairview"]),
        (date(2024, 7, 8), ["Ashford"]),
        (date(2025, 1, 1), ["Riverton"]),
    ],
)
def test_the_newest_card_in_force_is_the_one_dispatched(folder, today, expected):
    save(folder / "a.csv", one_engine("Riverton", effective="1/1/2025"))
    save(folder / "b.csv", one_engine("Fairview", effective="7/1/2024 - 7/7/2024"))
    save(folder / "c.csv", one_engine("Ashford", effective="1/1/2024"))
    save(folder / "d.csv", one_engine("Oakdale", effective="DRAFT"))
    assert engines(load_binder(folder).in_force(today)) == expected


def test_one_card_in_two_formats_is_one_card(folder):
    save(folder / "a.csv", rows())
    save(folder / "a.xlsx", rows())
    assert card_in(folder).source == "a.csv"


def test_rival_cards_for_one_box_and_date_are_reported_and_neither_is_picked(folder):
    save(folder / "a.csv", one_engine("Ashford", box="21-A"))
    save(folder / "b.csv", one_engine("Fairview", box="21 a"))
    binder = load_binder(folder)
    assert binder.cards == ()
    assert binder.problems[0].startswith("a.csv: Millbrook box 21-A is also in b.csv")


def test_rivals_that_send_the_same_companies_are_reported_but_still_dispatched(folder):
    save(folder / "a.csv", one_engine("Ashford\nFairview"))
    save(folder / "b.csv", one_engine("Fairview\nAshford", information=["A note"]))
    binder = load_binder(folder)
    assert (len(binder.cards), len(binder.problems)) == (1, 1)


@pytest.mark.parametrize(
    "text",
    [
        "name,aliases,pronounced\nAshford,,\nMount Vernon,Mt. Vernon; MV,mount ver nun\n",
        "Our roster\n\nPronounced;Department;Alias\n"
        ';Ashford\nmount ver nun;Mount Vernon;"Mt. Vernon;MV"',
        "Ashford\n\nMount Vernon\tMt. Vernon;MV\tmount ver nun\nASHFORD",
    ],
    ids=["plain", "titled and reordered", "no headings"],
)
def test_a_roster_is_found_and_read_as_people_save_it(tmp_path, text):
    (tmp_path / "Departments.CSV").write_text(text, encoding="utf-16")
    assert load_binder(tmp_path).roster.departments == (
        Department("Ashford"),
        Department("Mount Vernon", ("Mt. Vernon", "MV"), "mount ver nun"),
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name,aliases\n", "lists no departments"),
        ("name,aliases\n,Ash\n", "cell B2: the row has no department name"),
        ("name,aliases\nAshford,Ash\nAshby,Ash\n", "'Ash' names both Ashford and Ashby"),
        ("name,aliases\nAshford,A\nashford,B\n", "cell A3: ashford is listed twice"),
        ("name;aliases;pronounced\nAshford;A;B;ash ferd\n", "cell D2: .*past the last column"),
        ("DEPARTMENT NAME: ASHFORD,BOX ALARM #: 1\n", "is not a roster"),
    ],
)
def test_a_bad_roster_is_an_error(folder, text, cause):
    (folder / "departments.csv").write_text(text)
    with pytest.raises(CardError, match=f"^departments.csv: {cause}"):
        load_binder(folder)


def test_a_written_roster_reads_back_and_runs_no_formula(tmp_path):
    roster = Roster((Department("=Ashford()", ("A, B", "C"), "ash"),))
    (tmp_path / "r.csv").write_text(roster_as_csv(roster))
    assert "\n'=Ashford()" in roster_as_csv(roster)
    assert read_roster(tmp_path / "r.csv") == roster


@pytest.mark.parametrize("suffix", ["csv", "txt"])
def test_with_no_roster_one_is_drafted_from_the_cards(tmp_path, suffix):
    table = rows(
        level(
            "BOX",
            engines="NORTH\nHAVEN\nAshford 12\nBeach Park",
            trucks="Mt. Vernon\nFairview per request",
            chiefs="Notify the mayor",
            special="Oakdale Air Unit\nRed Cross",
            quarters="Mount Vernon Engine (1)\nSt. Ives Squad to Station 1",
        )
    )
    binder = load_binder(save(tmp_path / f"a.{suffix}", table))
    assert [(d.name, *d.aliases) for d in binder.roster.departments] == [
        *[("Ashford",), ("Beach Park",), ("Fairview",), ("Millbrook",)],
        *[("Mount Vernon", "Mt. Vernon"), ("North Haven",), ("Oakdale",), ("St. Ives",)],
    ]
    assert len(binder.cards[0].slots) == 7


class TestCardFolder:
    @pytest.fixture
    def live(self, folder):
        save(folder / "a.csv", one_engine("Ashford", box="1"))
        save(folder / "b.csv", one_engine("Fairview", box="2"))
        return CardFolder(folder)

    def test_nothing_changed_gives_nothing(self, folder, live):
        assert live.binder == load_binder(folder)
        assert live.refresh() is None
        save(folder / "a.csv", one_engine("Ashford", box="1"))
        assert live.refresh() is None

    def test_only_a_changed_file_is_read_again(self, folder, live, monkeypatch):
        opened, read_file = [], CardFile.read
        monkeypatch.setattr(CardFile, "read", lambda p: opened.append(p.name) or read_file(p))
        save(folder / "a.csv", one_engine("Riverton", box="1"))
        assert engines(live.refresh().cards) == ["Riverton", "Fairview"]
        assert opened == ["a.csv"]

    def test_files_come_and_go(self, folder, live):
        (folder / "a.csv").unlink()
        save(folder / "c.csv", rows())
        assert [card.box for card in live.refresh().cards] == ["2", "21"]
        assert due(live.binder.cards[1]) == COMPANIES

    def test_a_file_gone_bad_keeps_its_last_good_version_until_mended(self, folder, live):
        for spoil in (lambda path: path.write_text(""), lambda path: save(path, one_engine("Zed"))):
            spoil(folder / "a.csv")
            binder = live.refresh()
            assert engines(binder.cards) == ["Ashford", "Fairview"]
            assert binder.problems[0].startswith("a.csv: ")
            assert binder.problems[0].endswith("keeping the last good version")
            assert live.refresh() is None
        (folder / "departments.csv").write_text(ROSTER + "Zed,,\n", encoding="utf-8")
        assert engines(live.refresh().cards) == ["Zed", "Fairview"]
        assert live.binder.problems == ()

    def test_a_roster_gone_bad_is_kept(self, folder, live):
        before = live.binder
        (folder / "departments.csv").write_text("")
        after = live.refresh()
        assert (after.cards, after.roster) == (before.cards, before.roster)
        assert after.problems == ("departments.csv: is empty; keeping the last good roster",)
        with pytest.raises(CardError, match="is empty"):
            CardFolder(folder)

    def test_a_rival_does_not_displace_the_card_in_use(self, folder, live):
        save(folder / "a copy.csv", one_engine("Riverton", box="1"))
        assert engines(live.refresh().cards) == ["Ashford", "Fairview"]
        assert "using a.csv" in live.binder.problems[0]

    @pytest.mark.parametrize("mount_point_stays", [False, True])
    def test_a_lost_folder_keeps_its_cards_until_it_returns(self, folder, live, mount_point_stays):
        before = live.binder
        away = shutil.move(folder, folder.parent / "away")
        if mount_point_stays:
            folder.mkdir()
        assert live.refresh().cards == before.cards
        assert "keeping the cards already read" in live.binder.problems[0]
        shutil.copytree(away, folder, dirs_exist_ok=True)
        assert live.refresh() == before


class TestAfterARestart:
    @pytest.fixture
    def start(self, folder):
        save(folder / "a.csv", one_engine("Ashford", box="1"))
        save(folder / "b.csv", one_engine("Fairview", box="2"))
        return lambda: CardFolder(folder, memory=folder.parent / "data" / "cards.json")

    @pytest.mark.parametrize("roster", [True, False])
    def test_spoiled_cards_are_still_kept_and_still_reported(self, folder, start, roster):
        if not roster:
            (folder / "departments.csv").unlink()
        live = start()
        before = live.binder
        (folder / "a.csv").write_text("")
        live.refresh()
        (folder / "b.csv").write_bytes(b"\0\1")  # while the service was down
        for _ in range(2):
            binder = start().binder
            assert (binder.cards, binder.roster) == (before.cards, before.roster)
            assert [line.endswith("the last good version") for line in binder.problems] == [1, 1]
        save(folder / "a.csv", one_engine("Riverton", box="1"))
        (folder / "b.csv").unlink()
        binder = start().binder
        assert (engines(binder.cards), binder.problems) == (["Riverton"], ())

    def test_so_are_the_roster_the_streets_and_the_card_that_has_a_rival(self, folder, start):
        (folder / "streets.csv").write_text("street\nMill Road\n")
        before = start().binder
        for name in ("departments.csv", "streets.csv"):
            (folder / name).write_bytes(b"\0\1")
        save(folder / "a copy.csv", one_engine("Riverton", box="1"))
        after = start().binder
        assert before.streets.shared == ("Mill Road",)
        assert (replace(after, problems=()), len(after.problems)) == (before, 3)

    def test_so_is_a_folder_on_a_share_that_is_not_up_yet(self, folder, start):
        before = start().binder
        away = shutil.move(folder, folder.parent / "away")
        live = start()
        assert live.binder.cards == before.cards
        assert "keeping the cards already read" in live.binder.problems[0]
        shutil.move(away, folder)
        assert live.refresh() == before

    def test_the_memory_is_private_and_of_one_folder_and_may_be_lost(self, folder, start):
        before, memory = start().binder, folder.parent / "data" / "cards.json"
        assert memory.stat().st_mode & 0o077 == 0
        with pytest.raises(CardError, match="no such file or folder"):
            CardFolder(folder.parent / "other", memory=memory)
        memory.write_text("{")
        assert start().binder == before
        (problem,) = CardFolder(folder, memory=memory / "cards.json").binder.problems
        assert "cannot keep the last good cards" in problem


def test_the_roster_says_whose_radio_an_id_is(tmp_path):
    (path := tmp_path / "departments.csv").write_text(
        'name,Radio IDs\nZion,"4400-4499, Engine 301 = 0a1f;301"\nGurnee,4450: Tower 1\nAntioch,\n'
    )
    roster = read_roster(path)
    assert [roster.whose(radio) for radio in ("4499", "0A1F", "0301", "4450", "4500")] == [
        ("Zion", None),
        ("Zion", "Engine 301"),
        ("Zion", None),
        ("Gurnee", "Tower 1"),
        None,
    ]
    path.write_text(roster_as_csv(roster))
    assert read_roster(path) == roster


@pytest.mark.parametrize(
    ("radios", "cause"),
    [("Engine 301", "not a radio's ID"), ("9-1", "not a radio's ID"), ("0044", "listed twice")],
)
def test_a_bad_radio_id_is_named(tmp_path, radios, cause):
    (path := tmp_path / "departments.csv").write_text(f"name,radios\nZion,44\nGurnee,{radios}\n")
    with pytest.raises(CardError, match=cause):
        read_roster(path)
