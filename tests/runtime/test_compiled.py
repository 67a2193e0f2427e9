"""Whether a call is interpreted or compiled follows from the size of its input."""

import numba
import numpy as np
import pandas as pd
import pytest

from nx_flowstability._runtime import compiled
from nx_flowstability._runtime.compiled import Kernel, count_elements, kernel, subroutine

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")

BUDGET = 8000


@pytest.fixture(autouse=True)
def small_budget(monkeypatch):
    """New kernels are in no cache, and may take ``BUDGET`` steps in the interpreter."""
    monkeypatch.setattr(compiled, "attach_disk_cache", lambda *args: False)
    monkeypatch.setattr(compiled, "_COMPILE_BUDGET", BUDGET)
    monkeypatch.setattr(compiled, "_COMPILE_BUDGET_PER_BYTE", 0)
    monkeypatch.setattr(Kernel, "always_compile", False)


@subroutine
def add_to_first(values, amount):
    values[0] += amount


def add_draws(values, rng, n_draws):
    for _ in range(n_draws):
        add_to_first(values, rng.random())
    return values[0]


def is_compiled(function):
    return bool(function.dispatcher.signatures)


def test_the_default_work_is_the_number_of_array_elements():
    assert count_elements(np.zeros((2, 3)), 10**6, (np.zeros(4), (np.zeros(5), 0.5))) == 15


def test_small_calls_are_interpreted_until_their_total_reaches_the_budget():
    function = kernel(add_draws)
    rng = np.random.default_rng(0)
    for _ in range(BUDGET // 100 - 1):
        assert type(function(np.zeros(100), rng, 1)) is float
    assert not is_compiled(function)
    function(np.zeros(100), rng, 1)
    assert is_compiled(function)


def test_a_large_call_is_compiled_at_once():
    function = kernel(add_draws)
    function(np.zeros(BUDGET // 2), np.random.default_rng(0), 1)
    assert is_compiled(function)


@pytest.mark.parametrize(("n_draws", "expect_compiled"), [(10, False), (10**6, True)])
def test_a_kernel_can_estimate_its_own_work(n_draws, expect_compiled):
    function = kernel(work=lambda values, rng, n_draws: n_draws)(add_draws)
    total = function(np.zeros(1), np.random.default_rng(0), n_draws)
    assert is_compiled(function) == expect_compiled
    assert total == np.random.default_rng(0).random(n_draws).cumsum()[-1]


def test_tests_can_force_machine_code(monkeypatch):
    monkeypatch.setattr(Kernel, "always_compile", True)
    function = kernel(add_draws)
    function(np.zeros(1), np.random.default_rng(0), 1)
    assert is_compiled(function)


def test_an_error_in_an_interpreted_kernel_reaches_the_caller():
    function = kernel(add_draws)
    with pytest.raises(IndexError):
        function(np.zeros(0), np.random.default_rng(0), 1)
    assert not is_compiled(function)


def test_what_numba_cannot_compile_runs_as_python_with_one_warning():
    median = kernel(lambda values: pd.Series(values).median())
    with pytest.warns(UserWarning, match="could not compile") as caught:
        assert [median(np.ones(10**6)) for _ in range(2)] == [1, 1]
    assert len(caught) == 1


def test_a_failure_to_compile_raises_when_machine_code_is_forced(monkeypatch):
    monkeypatch.setattr(Kernel, "always_compile", True)
    median = kernel(lambda values: pd.Series(values).median())
    with pytest.raises(numba.TypingError):
        median(np.ones(1))
