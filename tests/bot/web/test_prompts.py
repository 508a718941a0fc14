import pytest

from bot._web import prompts


@pytest.fixture
def watched(center):
    def make(profile):
        made = center(profile)
        made.desk.watchers.append(lambda outcome: prompts.keep(made.desk, outcome))
        made.out()
        return made

    return make


def waiting(center, kind):
    found = prompts.waiting(center.desk, center.desk.moment())
    return [prompt.text for prompt in found if prompt.kind == kind]


def test_each_company_that_a_clock_replaces_is_told_of(watched):
    fire = watched("division-131")
    replaced = fire.wait(minutes=8).named("overdue", action="replace")
    assert len(replaced) > 1
    assert sum("is replaced" in text for text in waiting(fire, "overdue")) == len(replaced)


def test_a_later_benchmark_takes_the_place_of_the_last_and_the_strike_out_ends_it(watched):
    fire = watched("division-131")
    last = fire.wait(minutes=25).named("benchmark")
    assert len(last) > 1
    (text,) = waiting(fire, "benchmark")
    assert f"{last[-1]['minutes']} minutes" in text
    fire.chat("/strikeout", "/confirm strikeout")
    assert not waiting(fire, "benchmark")


def test_old_prompts_leave_the_database_too(watched):
    fire = watched("division-4")
    fire.wait(minutes=6)
    assert waiting(fire, "overdue")
    fire.chat("/close")
    fire.wait(minutes=180)
    fire.desk.journal.settle(10)
    assert not fire.desk.log.memos("prompt:")
