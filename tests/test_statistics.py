import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binomtest

from tinyword._statistics import mcnemar, wilson_interval


@given(st.integers(0, 3000), st.integers(1, 3000))
def test_against_scipy(first, second):
    test = binomtest(first, first + second)
    interval = test.proportion_ci(method="wilson")
    assert wilson_interval(first, first + second) == pytest.approx(interval)
    right = [True] * first + [False] * second
    wrong = [not each for each in right]
    assert mcnemar([*right, True], [*wrong, True]) == pytest.approx(test.pvalue)
