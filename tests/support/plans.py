"""Plans that several tests look at, each solved once."""

from functools import cache


def example_plan(client, name, model=None):
    """Not to be changed."""
    return _solved(client, name, model)


@cache
def _solved(client, name, model):
    if name in ("lunar-base", "geo-servicing", "clps-manifest"):
        return client.solve(name, model=model, gap=0.2 if name == "geo-servicing" else 0.9)
    is_slow = name.startswith("mars-c") or name.endswith("sized")
    return client.solve(name, model=model, gap=0.2 if is_slow else None, threads=1)
