import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from nuclr.io.write.numbers import fixed_rows, scientific_rows


def matrices(low, high):
    return arrays(float, array_shapes(min_dims=2, max_dims=2), elements=st.floats(low, high))


def parsed(rows):
    return np.array([[float(cell) for cell in row.split(b"\t")[1:]] for row in rows])


@given(matrices(-1e6, 1e6), st.sampled_from([4, 8, 12]))
def test_fixed_numbers_read_back_to_their_last_decimal(values, decimals):
    read = parsed(fixed_rows(values, decimals=decimals))
    np.testing.assert_allclose(read, values, rtol=1e-15, atol=0.51 * 10.0**-decimals)


@given(matrices(1e-300, 1))
def test_proportions_read_back_to_nine_digits(values):
    np.testing.assert_allclose(parsed(scientific_rows(values)), values, rtol=5.1e-9, atol=0)


def test_the_text_is_what_python_prints():
    values = np.random.default_rng(0).normal(size=(300, 200)) * np.logspace(-2, 3, 200)
    expected = [b"".join(b"\t%.4f" % x for x in row) for row in values]
    expected = [row.replace(b"-0.0000", b"0.0000") for row in expected]
    assert list(fixed_rows(np.asfortranarray(values), decimals=4)) == expected

    edges = [1.0, 0.1, 1e-5, 0.9999999999, 9.999999996e-100, 1e-300, np.nextafter(1e-3, 0)]
    assert list(scientific_rows(np.array([edges]))) == [b"".join(b"\t%.8e" % x for x in edges)]


def test_a_wide_row_of_equal_values_still_sums_to_zero():
    # Equal values round the same way, so their errors add up.
    row = np.full((1, 100_000), -1 / 3)
    row[0, 0] -= row.sum()
    assert abs(parsed(fixed_rows(row)).sum()) < 1e-7


def test_a_proportion_that_underflowed_is_not_written_as_zero():
    assert (parsed(scientific_rows(np.array([[0.0, 5e-324]]))) > 0).all()


@pytest.mark.parametrize("rows", [fixed_rows, scientific_rows])
@pytest.mark.parametrize("value", [np.nan, np.inf])
def test_a_missing_number_never_becomes_digits(rows, value):
    with pytest.raises(ValueError, match="missing, infinite"):
        list(rows(np.array([[1.0, value]])))
