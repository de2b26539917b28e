import time

import pytest

from exact_lanczos import Data, Settings
from exact_lanczos_dashboard.jobs.cache import Cache
from exact_lanczos_dashboard.jobs.pool import Pool, shared_pool
from exact_lanczos_dashboard.state import State

SLOW = {"n": 600, "rho": 0.99, "precision": "128 digits", "input": "arbitrary"}  # minutes


def until(condition, *states):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)
        for state in states:
            state._collect()


def running(lane):
    return [worker.job.settings for worker in lane.workers if worker.job]


def under_way(state):
    return state.progress and state.progress[1] > 0


@pytest.fixture
def state():
    state = State()
    state.change()
    state.wait()
    yield state
    state.close()


@pytest.fixture
def small_pool():
    pool = Pool(quick=1, slow=1)
    yield pool
    pool.close()


def test_a_change_ends_on_its_own_result(state):
    state.change(n="12", precision="half")
    assert state.wait().settings == Settings(n=12, precision="float16")
    assert (state.error, state.progress) == ("", None)


@pytest.mark.parametrize("dragging", ["", "n"])
def test_a_burst_of_changes_shows_results_in_order_and_ends_on_the_last(state, dragging):
    seen = []
    state.param.watch(lambda event: seen.append(event.new.settings.n), "result")
    for n in range(30, 60):
        state.change(dragging, n=n, seed=len(dragging))
        time.sleep(0.005)
        state._collect()
    assert state.wait().settings.n == 59
    assert seen == sorted(seen)


def test_a_quick_job_may_finish_during_a_drag(state, monkeypatch):
    monkeypatch.setattr(state._runner, "PATIENCE", 1000)
    seen = []
    state.param.watch(lambda event: seen.append(event.new.settings.rho), "result")
    until(lambda: shared_pool().quick.idle())
    for rho in (0.611, 0.612, 0.613):
        state.change("rho", rho=rho)
    state.wait()
    assert set(seen) == {0.611, 0.613}


def test_going_back_to_what_is_shown_drops_the_job_between(state):
    shown = state.result
    state.change(**SLOW)
    state.open(Settings())
    assert state.wait() is shown


@pytest.mark.parametrize(
    ("changes", "cause"),
    [({"n": "2o"}, "whole number"), ({"n": 1001}, "to 1000"), ({"precision": "flaot"}, "'flaot'")],
)
def test_a_bad_value_is_named_and_changes_nothing(state, changes, cause):
    shown = state.result
    assert not state.change(**changes)
    assert cause in state.error
    assert state.settings == Settings() and state.wait() is shown


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"lambda_1": 2}, "λ₁"),
        ({"precision": "float8", "rho": 0.9}, "not positive definite"),
        ({"precision": "float128", "rounding": "stochastic"}, "up to 53 bits"),
    ],
)
def test_settings_that_clash_keep_the_last_good_result(state, changes, cause):
    shown = state.result
    state.change(**changes)
    assert state.wait() is shown and cause in state.error
    state.undo()
    assert (state.settings, state.error) == (Settings(), "")


def test_a_link_that_cannot_run_loses_only_the_value_at_fault():
    state = State()
    state.open_link(Settings(n=10, lambda_1=5, precision="float32"), [])
    assert state.wait().settings == state.settings == Settings(n=10, precision="float32")
    assert "λ₁" in state.error
    state.change(n=11)
    state.wait()
    assert state.error == ""


def test_a_slow_job_shows_progress_and_the_next_change_cancels_it(state):
    state.change(**SLOW)
    until(lambda: under_way(state), state)
    state.open(Settings(n=9))
    assert state.wait().settings.n == 9 and state.progress is None
    until(lambda: not running(shared_pool().quick))


def test_curves_that_need_no_reference_come_first(state):
    state.change(n=200, rho=0.95, input="arbitrary", precision="float128")
    until(lambda: state.result.settings.n == 200, state)
    assert not state.result.complete
    assert "orthogonality" in state.result.curves and "relative_error" not in state.result.curves


def test_a_slow_job_makes_way_for_another_user_and_a_closed_tab_frees_it(small_pool):
    greedy, modest = State(pool=small_pool), State(pool=small_pool)
    greedy.change(**SLOW)
    until(lambda: under_way(greedy), greedy)
    modest.change(n=7)
    assert modest.wait(90).settings == Settings(n=7)
    until(lambda: running(small_pool.slow) == [Settings(**SLOW)])
    greedy.close()
    until(lambda: not running(small_pool.slow))


def test_a_worker_that_dies_is_reported_and_replaced(small_pool):
    state = State(pool=small_pool)
    state.change(**SLOW)
    until(lambda: under_way(state), state)
    small_pool.quick.workers[0].process.kill()
    state.wait(90)
    assert "ended from outside" in state.error
    state.open(Settings(n=5))
    assert state.wait(90).settings.n == 5


def test_the_cache_is_bounded_in_bytes_and_keeps_what_was_used_last():
    cache = Cache(most_bytes=100_000)
    for seed in range(50):
        cache.put(Settings(seed=seed), bytes(10_000))
        assert cache.get(Settings(seed=0)) and cache.bytes <= 100_000
    assert cache.get(Settings(seed=49)) and not cache.get(Settings(seed=1))


def test_nothing_computed_from_an_upload_is_shared():
    cache, settings = Cache(), Settings(source="file", data=Data.of([[2.0]]))
    cache.put(settings, b"result")
    assert cache.get(settings) is None
