"""The manifests, the image's recipe and the monitoring, checked without a cluster."""

import json
import os
import re
import signal
import subprocess
from argparse import ArgumentParser
from dataclasses import fields

import pytest
import trustme
from pytest import approx
from ruamel.yaml import YAML

import spacelane
from spacelane._cli import exits
from spacelane._cli.parser import build_parser as client_parser
from spacelane._gateway.operations import MOST_BODY_MIB
from spacelane.testing import Server
from spacelane_service.rpc import settings
from support.commands import ROOT, SPACELANE, must_run, run, tool, until
from support.servers import families, workers

KUBERNETES, MONITORING = ROOT / "deploy/kubernetes", ROOT / "deploy/monitoring"
BUILDS = [
    "base",
    *(f"overlays/{path.name}" for path in sorted((KUBERNETES / "overlays").iterdir())),
]


def rendered(build):
    return must_run(tool("kubectl"), "kustomize", KUBERNETES / build)


def pods(build):
    documents = YAML(typ="safe").load_all(rendered(build))
    own = (d for d in documents if d["kind"] in ("Deployment", "Job"))
    others = {"spacelane-gateway": "Gateway", "spacelane-results": "Reader"}
    return {others.get(d["metadata"]["name"], d["kind"]): d["spec"] for d in own}


def environment(container):
    return {entry["name"]: entry["value"] for entry in container["env"]}


def server_settings(variables, monkeypatch):
    flags = re.findall(r"--[a-z-]+", ArgumentParser.format_usage(settings.build_parser()))
    assert set(variables) <= set(map(settings.variable_of, flags))
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    return settings.parse_settings([])


@pytest.mark.parametrize("build", BUILDS)
def test_the_manifests_build_and_fit_the_strict_schemas(build, tmp_path):
    (path := tmp_path / "all.yaml").write_text(text := rendered(build))
    assert must_run(tool("kubernetes-validate"), "--strict", path).count("passed for resource") >= 5
    path.write_text(text.replace("readOnlyRootFilesystem", "readOnlyRoot"))
    assert run(tool("kubernetes-validate"), "--strict", path).status != 0


@pytest.mark.parametrize("build", BUILDS)
def test_the_deployment_uses_real_settings_and_leaves_time_to_drain(build, monkeypatch):
    pod = pods(build)["Deployment"]["template"]["spec"]
    (container,) = pod["containers"]
    given = server_settings(environment(container), monkeypatch)
    assert (container["args"], container["image"]) == (
        ["serve"],
        f"spacelane:{spacelane.__version__}",
    )
    assert pod["terminationGracePeriodSeconds"] >= given.grace_s + 10
    for probe in ("startupProbe", "readinessProbe", "livenessProbe"):
        assert given.health_listen.endswith(f":{container[probe]['grpc']['port']}")
    mounts = [mount["mountPath"] for mount in container["volumeMounts"]]
    assert all(str(file.parent) in mounts for file in (given.token_file, given.tls_key) if file)


def test_the_gateways_pod_has_real_flags_no_token_and_a_way_to_the_servers():
    pod = pods("overlays/gateway")["Gateway"]["template"]
    (container,) = pod["spec"]["containers"]
    given = client_parser().parse_args(container["args"])
    assert given.listen.endswith(f":{container['ports'][0]['containerPort']}")
    assert container["image"] == f"spacelane:{spacelane.__version__}"
    assert (
        pod["metadata"]["labels"]["spacelane-client"],
        "token" in str(pod["spec"]["volumes"]),
    ) == ("true", False)


def test_the_dockerfile_passes_hadolint_and_it_and_compose_use_real_settings(monkeypatch):
    must_run(tool("hadolint"), ROOT / "Dockerfile")
    variables = dict(
        re.findall(r"^ +(SPACELANE_\w+)=(\S+)", (ROOT / "Dockerfile").read_text(), re.M)
    )
    services = YAML(typ="safe").load(ROOT / "deploy/compose.yaml")["services"]
    given = server_settings(variables | services["spacelane"]["environment"], monkeypatch)
    assert int(services["spacelane"]["stop_grace_period"].rstrip("s")) > given.grace_s
    for service in services.values():
        assert all(port.startswith("127.0.0.1:") for port in service["ports"])
        assert all(
            (ROOT / "deploy" / v.split(":")[0]).is_file() for v in service.get("volumes", ())
        )


def test_the_images_health_check_follows_the_server(spacelane_server, tmp_path):
    for address, status in ((spacelane_server.address, 0), (f"unix:{tmp_path}/absent", 1)):
        variables = os.environ | {"SPACELANE_LISTEN": address}
        assert run(tool("python"), "-m", "spacelane_service.probe", env=variables).status == status


def test_the_reader_of_results_has_the_jobs_image_user_and_volume():
    job, reader = (pods("overlays/sweep")[name]["template"]["spec"] for name in ("Job", "Reader"))
    assert reader["containers"][0]["image"] == job["containers"][0]["image"]
    assert reader["securityContext"].items() <= job["securityContext"].items()
    claims = ({v["name"]: v for v in pod["volumes"]}["results"] for pod in (job, reader))
    assert len({each["persistentVolumeClaim"]["claimName"] for each in claims}) == 1


def test_the_job_gives_up_only_on_bad_input():
    job = pods("overlays/sweep")["Job"]
    assert (job["backoffLimitPerIndex"] >= 6, "backoffLimit" in job) == (True, False)
    final = [rule for rule in job["podFailurePolicy"]["rules"] if rule["action"] != "Ignore"]
    assert [rule["onExitCodes"] for rule in final] == [
        {"operator": "In", "values": [exits.BAD_INPUT]}
    ]


@pytest.mark.parametrize(
    ("failures", "then", "status"), [(150, exits.OK, 0), (0, exits.BAD_INPUT, 2), (999, 0, 5)]
)
def test_the_job_waits_for_the_servers_first_start(failures, then, status):
    """The pod's own script, with stand-ins for the command and for the clock."""
    pod = pods("overlays/sweep")["Job"]["template"]["spec"]
    (waiter,), (sweep,) = pod["initContainers"], pod["containers"]
    assert (waiter["image"], waiter["env"]) == (sweep["image"], sweep["env"])
    *shell, script = waiter["command"]
    stand_ins = (
        'sleep() { echo "$1"; }\n'
        f"spacelane() {{ [ $((calls += 1)) -gt {failures} ] && return {then}; "
        f"return {exits.SERVER}; }}\n"
    )
    result = run(*shell, stand_ins + script)
    assert result.status == status
    assert status != exits.SERVER or sum(map(int, result.out.split())) >= 600


def test_promtool_accepts_the_rules():
    assert "5 rules found" in must_run(
        tool("promtool"), "check", "config", MONITORING / "prometheus.yaml"
    )


def test_every_metric_in_a_rule_the_dashboard_or_the_manual_is_exported(
    spacelane_server, sortie_plan
):
    json.loads(dashboard := (MONITORING / "grafana/dashboard.json").read_text())
    text = (
        dashboard
        + (MONITORING / "alerts.yaml").read_text()
        + (ROOT / "docs/service.md").read_text()
    )
    named = set(re.findall(r"\bspacelane_(?!service)\w+", text))
    exported = {
        n for f in families(spacelane_server) for n in (f.name, *(s.name for s in f.samples))
    }
    assert len(named) > 10
    assert named <= exported


@pytest.mark.slow
def test_the_jobs_shards_survive_a_lost_server_and_a_lost_shard(client, tmp_path):
    job = pods("overlays/sweep")["Job"]
    (container,) = job["template"]["spec"]["containers"]
    variables = environment(container)
    assert client_parser().parse_args(container["args"]).shard == str(job["completions"])
    known = {f"SPACELANE_{field.name.upper()}" for field in fields(spacelane.Credentials)}
    assert set(variables) <= known | {"SPACELANE_SERVER"}

    # The Job's own command line and variables, with its volumes under a folder here.
    def here(text):
        return re.sub(r"/(study|results|secrets)/", rf"{tmp_path}/\1/", text)

    authority = trustme.CA()
    files = {
        **{f"/study/{x.name}": x.read_bytes() for x in (KUBERNETES / "overlays/sweep").iterdir()},
        variables["SPACELANE_TOKEN_FILE"]: b"token",
        variables["SPACELANE_CA_FILE"]: authority.cert_pem.bytes(),
        "/secrets/server.pem": authority.issue_cert(
            "127.0.0.1"
        ).private_key_and_cert_chain_pem.bytes(),
    }
    for name, content in files.items():
        os.makedirs(os.path.dirname(here(name)), exist_ok=True)
        (tmp_path / name.lstrip("/")).write_bytes(content)
    flags = [
        "--tls-cert=/secrets/server.pem",
        "--tls-key=/secrets/server.pem",
        "--token-file=/secrets/token/token",
    ]
    out = tmp_path / "results/study"

    with Server(*map(here, flags)) as lost, Server(*map(here, flags)) as kept:
        variables["SPACELANE_SERVER"] = f"{lost.address},{kept.address}"

        def shard(index):
            own = {name: here(value) for name, value in variables.items()} | {
                "JOB_COMPLETION_INDEX": str(index)
            }
            return subprocess.Popen(
                [SPACELANE, *map(here, container["args"])], env=os.environ | own
            )

        shards = [shard(index) for index in range(3)]
        until(lambda: list(out.glob("rows/*.json")) and workers(lost))
        os.kill(lost.pid, signal.SIGKILL)
        shards[1].kill()
        assert [each.wait() for each in shards] == [0, -signal.SIGKILL, 0]
        assert len(spacelane.load_results(out)) < 12
        assert [shard(index).wait() for index in (1, 0)] == [0, 0]  # One is rerun, and one repeats.

    header, *lines = (out / "results.csv").read_text().splitlines()
    assert header.startswith("case,processes.isru.rate,calendar.cycles,")
    assert [line.split(",")[0] for line in lines] == [str(number) for number in range(1, 13)]
    for _, row in spacelane.load_results(out).iterrows():
        alone = client.solve("mars-cargo-fixed", overrides=row.iloc[1:3].to_dict(), threads=1)
        assert (row.status, row.imleo_kg) == ("OPTIMAL", approx(alone.imleo_kg, rel=1e-3))


def test_the_manuals_ingress_takes_the_largest_body_and_the_gateway_has_time_to_drain():
    most_mib = max(MOST_BODY_MIB.values())
    assert f"proxy-body-size: {most_mib}m" in (ROOT / "docs/deploy.md").read_text()
    pod = pods("overlays/gateway")["Gateway"]["template"]["spec"]
    given = client_parser().parse_args(pod["containers"][0]["args"])
    assert pod["terminationGracePeriodSeconds"] >= given.grace_s + 10
