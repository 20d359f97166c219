"""Tasks share the cores by what they gain. None of this looks at the clock."""

import threading
from collections import Counter

import pytest

from spacelane_service.search.cores import Cores
from spacelane_service.search.shares import Account, Shares


def test_time_follows_gain_and_no_way_starves():
    shares, turns = Shares([Account("gains"), Account("idle")]), Counter()
    for _ in range(1000):
        turns[(way := shares.due()).name] += 1
        shares.charge(way, 0.1, 0.001 if way.name == "gains" else 0)
    assert turns["gains"] > 10 * turns["idle"] > 0


def test_a_gain_fades():
    shares = Shares([lucky := Account("lucky"), Account("idle")])
    shares.charge(lucky, 0.1, 0.9)
    turns = []
    for _ in range(1000):
        turns.append(way := shares.due())
        shares.charge(way, 0.1, 0)
    assert 49 <= turns[-100:].count(lucky) <= 51


def turns_taken(count):
    cores, running, turns = Cores(count, is_repeatable=True, stop=lambda: None), set(), []

    def work(pause):
        for _ in range(50):
            running.add(name := threading.current_thread())
            threading.Event().wait(0.001)
            turns.append((cores._threads.index(name), len(running)))
            running.remove(name)
            pause(0, 0.1)

    for number in range(4):
        cores.start(Account(str(number)), work)
    cores.run()
    return turns


@pytest.mark.parametrize("count", [1, 2, 3])
def test_no_more_tasks_run_than_there_are_cores(count):
    turns = turns_taken(count)
    assert (len(turns), max(running for _, running in turns)) == (200, count)


def test_one_core_takes_the_same_turns_every_time():
    turns = turns_taken(1)
    assert turns == turns_taken(1)
    assert {task for task, _ in turns[:30]} == {0, 1, 2, 3}


def test_an_error_in_a_task_stops_the_others_and_is_raised():
    stop = threading.Event()
    cores = Cores(1, is_repeatable=True, stop=stop.set)

    def keep_on(pause):
        while not stop.is_set():
            pause(0, 0.1)

    cores.start(Account("endless"), keep_on)
    cores.start(Account("faulty"), lambda pause: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        cores.run()
