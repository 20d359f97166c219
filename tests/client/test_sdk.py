import asyncio
import json
import pickle
import sys
from pathlib import Path

import pytest
from pytest import approx

import spacelane
from spacelane.testing import Server
from support.commands import must_run, until
from support.scenarios import hop
from support.servers import ENDLESS, metric, until_gone, workers

RELEASED = Path(__file__).parents[1] / "released"


def test_solve_with_no_address_starts_a_private_server():
    seen = []
    plan = spacelane.solve(hop(), overrides={"demands.0.amount": "2 t"}, on_progress=seen.append)
    assert (plan.status, plan.imleo_kg, plan.model) == (
        spacelane.Status.OPTIMAL,
        approx(4200),
        "time-expanded",
    )
    assert seen[-1].best_plan.objective == approx(4200)


def test_a_scenario_may_be_a_file_a_name_a_dict_or_a_message(client, tmp_path):
    (tmp_path / "hop.json").write_text(json.dumps(hop()))
    message = spacelane.load_scenario(hop())
    for source in (tmp_path / "hop.json", str(tmp_path / "hop.json"), hop(), message):
        assert client.solve(source, overrides=["demands.0.amount=400"]).imleo_kg == approx(1000)
    assert message.demands[0].amount == 1000


def test_a_plan_saves_loads_and_pickles_whole(sortie_plan, tmp_path):
    sortie_plan.save(tmp_path / "new" / "plan.json")
    assert spacelane.Plan.load(tmp_path / "new" / "plan.json") == sortie_plan
    assert pickle.loads(pickle.dumps(sortie_plan)) == sortie_plan
    assert [path.name for path in (tmp_path / "new").iterdir()] == ["plan.json"]


def test_what_the_first_format_saved_still_opens(client):
    plan = spacelane.Plan.load(RELEASED / "1/plan.json")
    assert json.loads(plan.to_json()) == json.loads((RELEASED / "1/plan.json").read_text())
    assert client.verify(plan) == []
    assert client.solve(RELEASED / "1/scenario.yaml", start=plan).imleo_kg == approx(plan.imleo_kg)
    assert spacelane.load_results(RELEASED / "1/sweep").imleo_kg.tolist() == approx([2200, 4400])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"format_version": 2}', "Upgrade"),
        ('{"format_version": 1, "flihgts": []}', "flihgts"),
        ('{"format_version": 1, "flights": 3}', "flights"),
        ('{"format_version": 1, "gap": 0, "gap": 1}', "twice"),
        ('{"name": "a scenario"}', "not a plan"),
        ("[" * 100_000, "JSON"),
        ('{"format_version": 1,', "not valid JSON"),
    ],
    ids=range(7),
)
def test_a_bad_plan_file_is_refused(text, words):
    with pytest.raises(spacelane.InvalidInputError, match=words):
        spacelane.Plan.from_json(text)


def test_the_tables_add_up_to_the_plan(client):
    plan = client.solve("mars-cargo-fixed")
    launched = plan.flights.query("route == 'launch'")
    assert (launched.mass_kg * launched.repeats).sum() == approx(plan.imleo_kg)
    assert plan.launches.groupby("item").campaign_kg.sum().to_dict() == approx(
        dict(plan.message.imleo.by_item_kg)
    )
    assert plan.designs.dry_mass_kg.tolist() == [
        v.fixed.dry_mass_kg for v in plan.scenario.vehicles
    ]
    assert plan.stocks.query("node == 'Moon' and item == 'oxygen'").amount_at_end.max() > 1000


def test_a_plan_prints_for_a_designer_and_names_cannot_drive_the_terminal(client):
    text = str(client.solve(hop() | {"name": "\x1b[2Jhop"}))
    assert text.startswith("\\x1b[2Jhop: OPTIMAL")
    assert "Launch mass (IMLEO): 2,200 kg" in text
    assert text.index("Earth -> LEO") < text.index("LEO -> Moon")
    assert "not a plan that can be flown" in str(client.solve(hop(), model="static"))


def test_errors_carry_their_faults(client):
    with pytest.raises(spacelane.InvalidInputError) as caught:
        client.solve(
            hop(), overrides={"demands.0.node": "Mun", "demands.0.day": "soon"}, solver="gurobi"
        )
    fields = {fault.field for fault in pickle.loads(pickle.dumps(caught.value)).faults}
    assert fields == {"demands.0.node", "demands.0.day", "options.solver"}
    with pytest.raises(TypeError, match="time_limit_s"):
        client.solve(hop(), time_limit=3)


def test_calls_go_round_all_the_servers():
    with (
        Server() as first,
        Server() as second,
        spacelane.Client(f"{first.address},{second.address}") as client,
    ):
        for _ in range(6):
            client.server_info()
        assert [metric(server, "spacelane_calls_total") for server in (first, second)] == [3, 3]


def test_a_name_will_do_for_an_address(spacelane_server):
    assert spacelane.solve(
        hop(), server=spacelane_server.address.replace("127.0.0.1", "localhost")
    ).imleo_kg == approx(2200)


def test_the_asyncio_client_solves_side_by_side_and_stops_early(spacelane_server):
    async def main():
        async with spacelane.AsyncClient(spacelane_server.address) as client:
            plans = await asyncio.gather(
                *(client.solve(hop(), overrides={"demands.0.amount": kg}) for kg in (400, 900))
            )
            assert [plan.imleo_kg for plan in plans] == approx([1000, 2000])
            assert await client.verify(plans[0]) == []
            with pytest.raises(spacelane.InvalidInputError):
                await client.solve(hop(), overrides={"demands.0.node": "Mun"})
            async with await client.submit(**ENDLESS) as run:
                async for progress in run:
                    if progress.improved:
                        break
                return await run.stop()

    assert asyncio.run(main()).termination == "interrupted"


def test_cancelling_a_task_stops_its_solve(spacelane_server):
    async def main():
        async with spacelane.AsyncClient(spacelane_server.address) as client:
            started = asyncio.Event()
            task = asyncio.create_task(client.solve(**ENDLESS, on_progress=lambda _: started.set()))
            await started.wait()
            running = await asyncio.to_thread(until, lambda: workers(spacelane_server))
            task.cancel()
            await asyncio.to_thread(until_gone, running)
            return task.cancelled()

    assert asyncio.run(main())


def test_every_public_name_loads_without_the_service_or_or_tools():
    code = "from spacelane import *; import spacelane.figures, sys; print(*sys.modules)"
    loaded = {name.partition(".")[0] for name in must_run(sys.executable, "-c", code).split()}
    assert "grpc" in loaded
    assert not loaded & {"ortools", "spacelane_service"}
