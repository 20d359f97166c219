"""Risk analyses, on event trees that are worked out by hand."""

import json

import pytest
from pytest import approx

import spacelane
from support.scenarios import ON_BUNDLED_PARTS, hop
from support.upsets import DROP, ONE_PAYLOAD, RISK, visit

EXACT = json.loads((RISK / "one-payload.exact.json").read_text())
SURE = ["launchers.medium.failure_probability=0"]


def analysed(client, scenario=ONE_PAYLOAD, overrides=(), **options):
    return client.risk(scenario, overrides=list(overrides), **{"unexamined": 0} | options)


def test_one_payload_gives_its_whole_tree(cli, tmp_path):
    start = ["--start", RISK / "one-payload.plan.json", "--out", tmp_path / "risk"]
    found = json.loads(cli("risk", ONE_PAYLOAD, *start, "--unexamined", "0", "--json").out)
    names = ("all_delivered", "crew_lost", "impossible", "sequences")
    assert {name: found[name] for name in names} == approx({name: EXACT[name] for name in names})
    assert (found["no_upset"], found["unexamined"]) == (approx(EXACT["no_flight_lost"]), 0)
    (mission,) = found["missions"]
    starts = {str(each["day"]): each["probability"] for each in mission["starts"]}
    assert starts == approx(EXACT["repeats"][0]["starts"])
    assert found["spending"]["mean"] == approx(EXACT["mean_spending"])
    assert [found["spending"]["percentiles"][x] for x in ("90", "95", "99")] == [150, 300, 300]


def test_the_joint_confidence_needs_both_the_day_and_the_sum(client):
    found = analysed(client)
    points = [(0, 149), (0, 150), (200, 299), (199, 300), (200, 300), (499, 1e9)]
    assert [found.joint_confidence(*x) for x in points] == approx([0, 0.9, 0.9, 0.9, 0.99, 0.999])
    assert found.failures[["probability", "overrun", "cost"]].to_numpy().tolist() == [
        approx([0.1, 200, 320])
    ]
    assert "The worst single failures" in found._repr_html_()


def test_the_walk_stops_where_it_is_told_and_goes_on_from_there(client, tmp_path):
    first = analysed(client, out=tmp_path, unexamined="5 %")
    assert (len(first.sequences), first.unexamined) == (2, approx(0.01))
    saved = {path: path.read_bytes() for path in (tmp_path / "plans").iterdir()}
    limited = analysed(client, out=tmp_path, branches=2)
    assert limited.unexamined == approx(0.001)
    assert "The limit of 2 branches stopped the walk" in str(limited)
    assert analysed(client, out=tmp_path).unexamined == 0
    assert saved == {path: path.read_bytes() for path in saved}
    assert spacelane.RiskAnalysis.load(tmp_path).all_delivered == approx(0.999)
    with pytest.raises(spacelane.InvalidInputError, match="different scenario"):
        analysed(client, overrides=["launchers.medium.cost=99"], out=tmp_path)


def test_the_likeliest_branch_is_examined_first(client):
    late = "risks.+={name: late, probability: 5 %, set: [launchers.medium.first_day=100]}"
    found = analysed(client, overrides=[late], branches=2, jobs=1)
    assert found.sequences.upsets.tolist() == ["", "medium fails on day 0", "late on day 0"]
    assert found.sequences.probability.tolist() == approx([0.95 * 0.9, 0.095 * 0.9, 0.05 * 0.9])


def test_the_mean_of_a_price_is_a_third_of_its_three_figures_sum(client):
    rocket = "price_ranges.+={name: rocket, of: ['launchers.*.cost'], low: 0.9, high: 1.7}"
    assert analysed(client, overrides=[rocket]).mean_spending == approx(166.5 + 0.2 * 111)
    again = "price_ranges.+={name: all, of: [launchers.0.cost, missions.0.payments.0.amount],"
    found = analysed(client, overrides=[*SURE, rocket, again + " low: 2, likely: 2, high: 2}"])
    assert found.mean_spending == approx(2 * (50 + 120))
    median = 1.7 - (0.8 * 0.7 / 2) ** 0.5
    assert found.spending.set_index("percentile").spending[50] == approx(
        100 + 200 * median, rel=2e-3
    )


def test_a_flight_is_drawn_once_and_after_any_that_feeds_it(client):
    # Each try has a launch and then a transfer. There is time for two tries.
    chances = [
        "launchers.rocket.failure_probability=0.1",
        "routes.transfer.failure_probability=0.2",
    ]
    found = analysed(client, hop(), [*DROP, *chances, "calendar.setup_days=40"])
    assert found.failures.probability.tolist() == approx([0.18, 0.1])
    assert (found.no_upset, found.all_delivered) == approx((0.72, 1 - 0.28**2))


def test_launches_side_by_side_can_both_be_lost(client):
    changes = [*DROP, "launchers.rocket.capacity_kg.launch=1200", "calendar.setup_days=20"]
    found = analysed(client, hop(), [*changes, "launchers.rocket.failure_probability=0.1"])
    assert found.sequences.probability.tolist() == approx([0.81, 0.09, 0.09, 0.01])


def test_the_loss_of_crew_and_their_waiting_have_chances_of_their_own(client):
    changes = ["launchers.taxi.failure_probability=0.1", "launchers.truck.failure_probability=0.5"]
    found = analysed(client, visit(), changes)
    assert (found.crew_lost, found.crew_overdue, found.all_delivered) == approx((0.1, 0.45, 0.45))


def test_a_risk_that_contradicts_the_past_has_no_outcome(client):
    risk = "risks.+={name: r, probability: 0.25, day: 9, set: [launchers.medium.first_day=5]}"
    found = analysed(client, overrides=[*SURE, risk])
    assert (found.impossible, found.all_delivered, found.mean_spending) == approx((0.25, 0.75, 150))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (SURE[0], "Give a launcher a failure_probability"),
        ("launchers.medium.failure_probability=2", "It is a fraction"),
        ("risks.+={name: r, probability: 0.1, set: [launchers.medum.cost=1]}", "risks.r.set"),
        ("risks.+={name: r, probability: 0.1, set: [launchers.medium.cost=-1]}", "risks.r.set"),
        ("risks.+={name: r, probability: 0.1, day: 500, set: [name=x]}", "past the horizon"),
        ("price_ranges.+={name: p, of: [calendar.step_days], low: 1, high: 2}", "no price"),
        ("price_ranges.+={name: p, of: [launchers.0.cost], low: 1.1, high: 2}", "from low to high"),
    ],
)
def test_a_faulty_figure_is_refused_before_any_solve(cli, change, words):
    result = cli("risk", ONE_PAYLOAD, "--set", change)
    assert (result.status, words in result.err) == (2, True)


def test_the_bundled_launchers_can_be_given_their_failure_figures(client, tmp_path):
    text = ON_BUNDLED_PARTS.replace("spacelane:launchers", "spacelane:launch-failures")
    (path := tmp_path / "lander.yaml").write_text(text)
    found = analysed(client, path, unexamined=0.5)
    assert found.no_upset == approx(0.995**found.plan.launch_count)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (["risks.+={name: r, probability: 0.1, set: [risks.r.probability=1]}"], "cannot change"),
        (
            [
                "price_ranges.+={name: p, of: [missions.0.payments.0.amount], low: 1, high: 2}",
                "risks.+={name: r, probability: 0.1, set: ['missions.0.payments=[]']}",
            ],
            "shortens a list",
        ),
        (
            [
                "risks.+={name: a, probability: 0.1, set: [launchers.medium.name=small]}",
                "risks.+={name: b, probability: 0.1, set: [launchers.medium.cost=50]}",
            ],
            "If the earlier risks come true too",
        ),
    ],
)
def test_a_risk_that_the_tree_could_not_follow_is_refused(client, changes, words):
    with pytest.raises(spacelane.InvalidInputError, match=words):
        analysed(client, overrides=changes)


def test_an_analysis_of_a_recovery_draws_the_rest_of_its_day(client):
    changes = [*DROP, "launchers.rocket.capacity_kg.launch=1200", "calendar.setup_days=20"]
    changes.append("launchers.rocket.failure_probability=0.1")
    plan = client.solve(hop(), overrides=changes)
    found = analysed(
        client, hop(), changes, start=client.solve(hop(), overrides=changes, start=plan, lose=0)
    )
    assert found.sequences.probability.tolist() == approx([0.9, 0.1])
    assert "The plan is itself a recovery" in str(found)


def test_the_summary_says_that_a_mission_skipped_at_its_price_counts_as_delivered(client):
    assert "counts as delivered" not in str(analysed(client))
    assert "counts as delivered" in str(analysed(client, overrides=["missions.0.skip_cost=200"]))


def test_a_flight_cannot_be_lost_after_one_that_it_feeds(client):
    plan = client.solve(hop(), overrides=DROP)
    recovery = client.solve(hop(), overrides=DROP, start=plan, lose=1)
    with pytest.raises(spacelane.InvalidInputError, match="comes before flight 1"):
        client.solve(hop(), overrides=DROP, start=recovery, lose=0)


def test_crew_who_are_lost_on_the_day_of_an_earlier_loss_are_counted(client):
    changes = [*DROP, "launchers.rocket.capacity_kg.launch=1200", "calendar.setup_days=20"]
    changes += [
        "launchers.+={name: taxi, capacity_kg: {launch: 100}, cost: 1, max_launches: 1}",
        "launchers.taxi.failure_probability=0.1",
        "commodities.+={name: crew, integer: true, unit_mass_kg: 100, crew: true}",
        "supplies.+={node: Earth, item: crew, amount: 1}",
        "demands.+={node: LEO, item: crew, amount: 1, day: 0}",
        "launchers.rocket.carries=[cargo, fuel, tug]",
    ]
    plan = client.solve(hop(), overrides=changes)
    first = next(n for n, each in enumerate(plan.message.flights) if each.launcher == "rocket")
    recovery = client.solve(hop(), overrides=changes, start=plan, lose=first)
    assert analysed(client, hop(), changes, start=recovery).crew_lost == approx(0.1)
