import pytest

from tests.review.desk import open_desk

desk = pytest.fixture(open_desk, name="desk")
