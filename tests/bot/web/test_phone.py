"""A chief's part, by touch on a screen of 390 by 844."""

from urllib.parse import unquote

from playwright.sync_api import expect

from rig.console import BIG_FIRE, FIRST_MAYDAY, SECOND_FIRE, button
from rig.instance import logged
from rig.machine import wait_until
from rig.web import serious_faults

PHONE = {"size": (390, 844), "is_mobile": True, "has_touch": True}


def test_a_chief_sees_where_to_go_and_answers_without_scrolling(host, visit):
    host.types(
        f"/follow {BIG_FIRE}, staging at the school", f"/follow {SECOND_FIRE}", "/upgrade 14"
    )
    host.hears(FIRST_MAYDAY, "fireground", seconds=5)
    phone = visit("chief", "Chief Ames", "Westgate", **PHONE)
    ours, other = phone.locator(".alarm").all()
    for words in ("410 Maple Street", "structure fire", "the school", "Westgate Squad IS DUE"):
        expect(ours.get_by_text(words)).to_be_in_viewport(ratio=1)
    map_link = ours.get_by_role("link", name="Map")
    for control in (map_link, button(ours, "Responding"), button(ours, "Pass")):
        expect(control).to_be_in_viewport(ratio=1)
        assert control.bounding_box()["height"] >= 44
    assert unquote(map_link.get_attribute("href")).endswith("410 Maple Street, Millbrook")
    expect(other).to_contain_text("Westgate is not due.")
    assert phone.evaluate("document.documentElement.scrollWidth") == 390
    assert not serious_faults(phone)

    with phone.expect_response("**/api/clips/*") as clip:
        button(phone, "The call").tap()
    assert clip.value.headers["content-type"] == "audio/mpeg"
    wait_until(lambda: phone.evaluate("window.player?.currentTime"))

    button(ours, "Pass").tap()
    expect(ours).to_contain_text("Your pass is with the dispatcher")
    button(ours, "Responding").tap()
    expect(ours).to_contain_text("Westgate Squad is responding")
    expect(ours).not_to_contain_text("Your pass")
    assert logged(host.config).named("status", department="Westgate", who="Chief Ames")


def test_a_chief_with_companies_due_at_two_fires_answers_for_each(host, visit):
    phone = visit("chief", department="Fairview", color_scheme="dark", **PHONE)
    host.types(f"/follow {BIG_FIRE}", f"/follow {SECOND_FIRE}")
    truck, chief = (phone.get_by_role("region", name=f"Fairview {it}") for it in ("Truck", "Chief"))
    for company in (truck, chief):
        expect(button(company, "Responding")).to_be_in_viewport(ratio=1)
    assert phone.locator("[data-meaning]").count() == 4
    button(chief, "Responding").tap()
    expect(chief).to_contain_text("is responding")
    expect(truck).to_contain_text("IS DUE")

    for drawer in phone.locator("summary:visible").all():
        drawer.tap()
    expect(phone.locator("#cards")).to_contain_text("Millbrook Box 21")
    assert not serious_faults(phone)


def test_a_chief_puts_only_their_own_company_out_of_service_and_back(host, visit):
    phone = visit("chief", department="Oakdale", **PHONE)
    button(phone, "Put a company out of service…").tap()
    expect(phone.get_by_label("Department").first.locator("option")).to_have_text(["Oakdale"])
    phone.get_by_label("Apparatus").select_option("Ambulance")
    phone.get_by_label("For how long").select_option("4 hours")
    assert not serious_faults(phone)
    button(phone, "Put it out of service").tap()
    expect(phone.locator("#service")).to_contain_text("Oakdale Ambulance is out of service, until")
    (absence,) = host.desk.board.out_of_service
    assert round((absence.ends_at - absence.since) / 3600) == 4
    button(phone, "Back in service").tap()
    wait_until(lambda: not host.desk.board.out_of_service)
