"""The manifests, on a real Kubernetes API server with its controllers.

There is no kubelet, so no pod runs. This shows that every object is accepted, and that the pods
which the controllers make pass the `restricted` Pod Security Standard.
"""

import json
import os
import re
import shlex
import shutil
import socket
import subprocess
from contextlib import ExitStack

import pytest
import trustme

import spacelane
from support.commands import BIN, ROOT, SPACELANE, must_run, run, tool, until
from support.scenarios import ON_BUNDLED_PARTS

PROGRAMS = ("etcd", "kube-apiserver", "kube-controller-manager")
KUBERNETES = ROOT / "deploy/kubernetes"
BUILDS = ["base", *(f"overlays/{path.name}" for path in sorted(KUBERNETES.glob("overlays/*")))]

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not all(map(shutil.which, PROGRAMS)), reason=f"It needs {PROGRAMS}."),
]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@pytest.fixture(scope="module")
def kubectl(tmp_path_factory):
    folder, authority = tmp_path_factory.mktemp("cluster"), trustme.CA()
    store, peers, api = (f"127.0.0.1:{free_port()}" for _ in range(3))
    authority.cert_pem.write_to_path(folder / "ca.pem")
    authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(
        folder / "server.pem"
    )
    authority.private_key_pem.write_to_path(folder / "accounts.pem")
    (folder / "tokens").write_text("secret,admin,admin,system:masters\n")
    cluster = {"server": f"https://{api}", "certificate-authority": "ca.pem"}
    config = {
        "apiVersion": "v1",
        "kind": "Config",
        "clusters": [{"name": "own", "cluster": cluster}],
        "users": [{"name": "own", "user": {"token": "secret"}}],
        "contexts": [{"name": "own", "context": {"cluster": "own", "user": "own"}}],
        "current-context": "own",
    }
    (folder / "config").write_text(json.dumps(config))
    command = [tool("kubectl"), f"--kubeconfig={folder}/config", f"--cache-dir={folder}/cache"]
    with ExitStack() as stack:

        def start(line):
            log = stack.enter_context((folder / f"{line.split()[0]}.log").open("w"))
            process = subprocess.Popen(line.split(), cwd=folder, stdout=log, stderr=log)
            stack.enter_context(process)
            stack.callback(process.kill)

        start(
            f"etcd --data-dir=data --listen-client-urls=http://{store} "
            f"--advertise-client-urls=http://{store} --listen-peer-urls=http://{peers}"
        )
        start(
            f"kube-apiserver --etcd-servers=http://{store} --bind-address=127.0.0.1 "
            f"--advertise-address=127.0.0.1 --secure-port={api.partition(':')[2]} "
            "--tls-cert-file=server.pem --tls-private-key-file=server.pem --token-auth-file=tokens "
            "--service-account-key-file=accounts.pem --service-account-issuer=own "
            "--service-account-signing-key-file=accounts.pem --endpoint-reconciler-type=none "
            "--service-cluster-ip-range=10.0.0.0/24"
        )
        until(lambda: run(*command, "get", "--raw=/readyz").status == 0)
        start(
            "kube-controller-manager --kubeconfig=config --secure-port=0 --leader-elect=false "
            "--controllers=deployment,replicaset,job,serviceaccount"
        )
        yield command


def apply(kubectl, namespace, folder):
    if run(*kubectl, "create", "namespace", namespace).status == 0:
        levels = (f"pod-security.kubernetes.io/{mode}=restricted" for mode in ("enforce", "warn"))
        must_run(*kubectl, "label", "namespace", namespace, *levels)
    return run(*kubectl, "apply", "--warnings-as-errors", "-n", namespace, "-k", folder)


def names(kubectl, namespace, kind):
    return must_run(*kubectl, "get", kind, "-n", namespace, "-o", "name").split()


@pytest.mark.parametrize("build", BUILDS)
def test_each_build_is_accepted_and_its_pods_are_made_under_restricted(kubectl, build):
    namespace = build.rpartition("/")[2]
    result = apply(kubectl, namespace, KUBERNETES / build)
    assert result.status == 0, result.err
    count = 1 + {"sweep": 3, "gateway": 2}.get(namespace, 0)
    assert until(lambda: len(names(kubectl, namespace, "pods")) == count)


def test_a_pod_that_may_escalate_is_refused(kubectl, tmp_path):
    shutil.copytree(KUBERNETES, tmp_path / "own")
    path = tmp_path / "own/base/deployment.yaml"
    path.write_text(path.read_text().replace("Escalation: false", "Escalation: true"))
    assert "restricted" in apply(kubectl, "loose", path.parent).err


def test_new_cases_start_a_new_job(kubectl, tmp_path):
    sweep = shutil.copytree(KUBERNETES, tmp_path / "own") / "overlays/sweep"
    for count, added in ((1, ""), (1, ""), (2, "9,3\n")):
        with (sweep / "cases.csv").open("a") as file:
            file.write(added)
        assert apply(kubectl, "again", sweep).status == 0
        assert len(names(kubectl, "again", "jobs")) == count


def test_the_manuals_recipe_takes_a_scenario_with_includes_in_and_its_results_out(
    kubectl, spacelane_server, tmp_path
):
    shutil.copytree(KUBERNETES, tmp_path / "deploy/kubernetes")
    (tmp_path / "parts.yaml").write_text(ON_BUNDLED_PARTS)
    (tmp_path / "campaign.yaml").write_text("include: parts.yaml\nname: mine\n")
    (tmp_path / "cases.csv").write_text("launchers.falcon-9.cost\n1\n2\n3\n4\n")
    page = (ROOT / "docs/deploy.md").read_text().partition("**Send your study.**")[2]
    *sending, wait, scale, _, copy, unscale, report = re.findall(r"^    (\S.*)", page, re.M)
    must_run(*kubectl, "create", "namespace", "recipe")
    own = [*kubectl, "--namespace=recipe"]
    variables = os.environ | {"SPACELANE_SERVER": spacelane_server.address}
    variables["PATH"] = f"{BIN}{os.pathsep}{os.environ['PATH']}"

    def shell(line):
        line = re.sub("^kubectl", shlex.join(own), line)
        return must_run("bash", "-o", "pipefail", "-c", line, cwd=tmp_path, env=variables)

    def here(text):
        return re.sub(r"(?<=[ =])/(study|results)", rf"{tmp_path}/pod/\1", f" {text}").strip()

    for line in sending:
        shell(line)
    # With no kubelet, this does its part: it mounts the files, runs each pod and gives its status.
    (job,) = json.loads(must_run(*own, "get", "jobs", "-o=json"))["items"]
    pod = job["spec"]["template"]["spec"]
    files = must_run(*own, "get", "configmap", pod["volumes"][0]["configMap"]["name"], "-o=json")
    (tmp_path / "pod/study").mkdir(parents=True)
    for name, text in json.loads(files)["data"].items():
        (tmp_path / "pod/study" / name).write_text(text)
    for index in range(job["spec"]["completions"]):
        shard = variables | {"JOB_COMPLETION_INDEX": str(index)}
        must_run(SPACELANE, *map(here, pod["containers"][0]["args"]), env=shard, cwd="/")
    until(lambda: len(names(kubectl, "recipe", "pods")) == 4)
    for name in (each for each in names(kubectl, "recipe", "pods") if "sweep" in each):
        must_run(*own, "patch", name, "--subresource=status", '-p={"status":{"phase":"Succeeded"}}')
    shell(wait)
    shell(scale)
    until(lambda: any("results" in name for name in names(kubectl, "recipe", "pods")))
    for line in (here(copy.partition(" -- ")[2]), unscale, report):
        shell(line)
    assert spacelane.load_results(tmp_path / "study").cost.tolist() == pytest.approx([1, 2, 3, 4])
    assert (tmp_path / "study.html").exists()
