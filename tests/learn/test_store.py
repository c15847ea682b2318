import base64
import hashlib
import json
import zlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from pywindsheet.errors import InputError
from pywindsheet.learn import store
from pywindsheet.learn.store import key_of, pack, unpack
from pywindsheet.limits import Limit

ARRAYS = arrays(
    st.sampled_from([np.float64, np.float32, np.int32, np.int64]),
    array_shapes(min_side=0, max_side=3),
)
NAMES = st.text('abc=\n"é', max_size=4)
LEAVES = st.none() | st.booleans() | st.integers() | st.floats() | NAMES | ARRAYS
VALUES = st.recursive(
    LEAVES, lambda inner: st.lists(inner) | st.dictionaries(NAMES, inner), max_leaves=6
)
LONG = pack("power", "Long", {"numbers": np.random.default_rng(0).random(3000)})


def read(packed, rows=None):
    return unpack(key_of(packed.handle), packed.rows if rows is None else rows, dict)


@hypothesis_settings(max_examples=60)
@given(st.dictionaries(NAMES, VALUES, max_size=3), NAMES)
def test_any_document_comes_back_as_it_went(document, label):
    np.testing.assert_equal(read(pack("power", label, document)), document)


@hypothesis_settings(max_examples=60)
@given(st.integers(0, len(LONG.rows) - 1), st.integers(0, 8000), st.sampled_from("Aa0+ é"))
def test_any_changed_character_is_noticed(part, at, character):
    key, number, text = LONG.rows[part]
    at %= len(text)
    changed = text[:at] + (character if text[at] != character else "") + text[at + 1 :]
    if at == 0:
        changed = "?" + changed
    rows = [*LONG.rows[:part], (key, number, changed), *LONG.rows[part + 1 :]]
    with pytest.raises(InputError, match="damaged"):
        read(LONG, rows)


def test_rows_may_be_sorted_and_lie_among_others():
    other = pack("power", "Other", {"a": 1})
    rows = [store.HEADER, *LONG.rows[::-1], (None, None, None), *other.rows]
    np.testing.assert_equal(read(LONG, rows), read(LONG))
    assert read(other, rows) == {"a": 1}
    assert key_of(other.handle) != key_of(LONG.handle)


@pytest.mark.parametrize("rows", [[], LONG.rows[:-1], [(*LONG.rows[0][:2], None)]])
def test_missing_parts_are_damage(rows):
    with pytest.raises(InputError, match="damaged"):
        read(LONG, rows)


def forged(document, tail=b""):
    """Content that no release wrote, under a digest that matches it."""
    text = base64.b64encode(zlib.compress(json.dumps(document).encode() + b"\n" + tail)).decode()
    key = f"power {hashlib.sha256(text.encode()).hexdigest()[:16]}"
    return store.Packed(f"[{key}]", [(key, 1, f"m{text}")])


@pytest.mark.parametrize(
    "described", [["|O", [1], 0], ["<f8", [10**12], 0], ["<f8", [-1], 0], ["<f8", [1], 8], 7]
)
def test_a_misdescribed_array_is_damage(described):
    with pytest.raises(InputError, match="damaged"):
        read(forged({"version": 1, "model": {"a": {"$array": described}}}, bytes(16)))


def test_unpacking_stops_at_the_limit(monkeypatch):
    monkeypatch.setattr(store, "MODEL_BYTES", Limit(1000, "bytes", ""))
    with pytest.raises(InputError, match="more than any model holds"):
        read(forged({"version": 1, "model": {}}, bytes(10**6)))


def test_a_later_version_asks_for_an_update():
    with pytest.raises(InputError, match="later version"):
        read(forged({"version": 2, "model": {}}))
