"""A class on one server, on loopback: latency, a greedy user, and memory over many tabs."""

import asyncio
import random
import sys
from pathlib import Path

import numpy as np
import psutil

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from _report import report
from _visitor import Visitor, expected
from browsing import panel_serve
from exact_lanczos import Settings

USERS, MOVES, EVERY, TABS = 30, 10, 2.0, 300
PRECISIONS = ("float64", "float32", "float128", "40 bits", "200 bits", "128 digits")
# With 1000 bits the dashboard refuses it.
COSTLIEST = Settings(n=1000, rho=0.99, input="arbitrary", precision=900)


def settings_of(user: int) -> Settings:
    """No two users share a setting, so the cache helps nobody."""
    return Settings(
        n=16 + user,
        input="arbitrary" if user % 5 < 2 else "structured",
        precision=PRECISIONS[user % len(PRECISIONS)],
    )


async def lesson(visitors: list[Visitor], first_stop: int) -> tuple[float, list]:
    """The 95th percentile of the waits, and all that was sent, with its settings."""
    waits, sent, clock = [], [], asyncio.get_running_loop().time

    async def student(user: int) -> None:
        start = clock() + random.Random(user).uniform(0, EVERY)
        for move in range(MOVES):
            await asyncio.sleep(start + move * EVERY - clock())
            stop = first_stop + 2 * move
            seconds, values = await visitors[user].move("ρ", stop)
            waits.append(seconds)
            sent.append((settings_of(user).replace(rho=(10 + stop) / 100), values))

    await asyncio.gather(*map(student, range(USERS)))
    return float(np.percentile(waits, 95)), sent


async def a_class(address: str) -> None:
    visitors = [await Visitor().open(address, settings_of(user)) for user in range(USERS)]
    for visitor in visitors:
        await visitor.data()
    alone, sent = await lesson(visitors, first_stop=62)
    greedy = await Visitor().open(address, COSTLIEST)
    crowded, more = await lesson(visitors, first_stop=63)
    assert greedy.reports > MOVES, "the costliest setting was not running"
    for visitor in [greedy, *visitors]:
        visitor.close()
    wrong = sum(values != expected(settings) for settings, values in sent + more)
    report(f"results that were stale or another's, of {len(sent + more)}", wrong, at_most=0)
    report("95th percentile from change to new data, s", alone, at_most=1)
    report("the same beside the costliest setting, ratio", crowded / alone, at_most=2)


async def many_tabs(address: str, server: psutil.Process) -> None:
    megabytes = []
    for tab in range(1, TABS + 1):
        visitor = await Visitor().open(address, Settings(seed=tab))
        await visitor.data()
        visitor.close()
        if tab % (TABS // 6) == 0:
            await asyncio.sleep(3)
            processes = [server, *server.children()]
            megabytes.append(sum(process.memory_info().rss for process in processes) / 1e6)
    print(f"server and workers after each {TABS // 6} tabs, MB:", *np.round(megabytes))
    print(f"server time to open and close a tab: {server.cpu_times().user / TABS:.2f} s")
    report(
        "memory after all tabs over that after a third", megabytes[-1] / megabytes[1], at_most=1.1
    )


if __name__ == "__main__":
    with panel_serve() as (address, _):
        asyncio.run(a_class(address))
    # Closed tabs are let go sooner than by default, so that each sample finds none pending.
    prompt = ("--unused-session-lifetime", "1500", "--check-unused-sessions", "500")
    with panel_serve(flags=prompt) as (address, process):
        asyncio.run(many_tabs(address, psutil.Process(process.pid)))
