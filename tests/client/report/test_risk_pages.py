"""The reports of a recovery and of a risk analysis, in a real browser."""

from support.upsets import ONE_PAYLOAD, RISK

HOSTILE = "<script>alert(1)</script>"


def test_a_recovery_opens_with_what_happened_and_shows_the_old_schedule(client, open_report):
    start = RISK / "two-launch-landing.plan.json"
    page = open_report(client.solve("two-launch-landing", start=start, lose=0))
    assert "is lost on 2030-05-01" in page.locator("section").first.inner_text()
    chart = page.locator("#schedule svg").text_content()
    assert ("before the upset" in chart, "broken off" in chart) == (True, True)


def test_a_risk_report_opens_with_the_failures_and_links_each_to_its_recovery(client, open_report):
    late = {"name": HOSTILE, "probability": 0.5, "set": ["launchers.medium.first_day=100"]}
    page = open_report(client.risk(ONE_PAYLOAD, overrides={"risks.+": late}, unexamined=0.05))
    assert page.locator("section").first.get_attribute("id") == "failures"
    links = page.locator("#failures table a")
    assert links.all_inner_texts() == [f"{HOSTILE} on day 0", "medium fails on day 0"]
    assert "starts again on day 200" in page.locator(links.last.get_attribute("href")).inner_text()
    for name in ("spending", "finish"):
        assert "not examined" in page.locator(f"#{name} svg").text_content()
    assert "70% joint confidence" in page.locator("#joint svg").text_content()
    assert "fails with 10%" in page.locator("#assumptions").inner_text()
    assert page.locator("dt").all_inner_texts()[1:3] == ["All delivered", "Crew lost"]
