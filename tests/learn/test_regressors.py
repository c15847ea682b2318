import numpy as np
import pytest
from sklearn.ensemble import HistGradientBoostingRegressor, RandomForestRegressor
from sklearn.linear_model import LinearRegression
from sklearn.svm import SVR
from sklearn.tree import DecisionTreeRegressor

from pywindsheet.learn.data import Damaged
from pywindsheet.learn.estimators import freeze, network, quiet, standardised
from pywindsheet.learn.regressors import from_data, to_data
from pywindsheet.learn.store import key_of, pack, unpack

ESTIMATORS = {
    "linear": LinearRegression(),
    "tree": DecisionTreeRegressor(random_state=0),
    "forest": RandomForestRegressor(5, random_state=0),
    "boosting": HistGradientBoostingRegressor(loss="absolute_error", max_iter=15),
    "kernel": standardised(SVR(gamma=0.4)),
    "network": network(0, solver="lbfgs", max_iter=20),
    "relu network": network(0, activation="relu", solver="lbfgs", max_iter=20),
}


@pytest.mark.parametrize("name", ESTIMATORS)
def test_a_stored_regressor_predicts_what_its_estimator_does(name):
    # Inputs on a 0.1 grid are tried on a 0.05 grid, so that many fall right on a tree's split.
    random = np.random.default_rng(1)
    x = random.integers(0, 100, (300, 3)) / 10
    unseen = random.integers(-10, 220, (500, 3)) / 20
    with quiet():
        fitted = ESTIMATORS[name].fit(x, 500 + x[:, 0] ** 3 - 40 * np.sin(x[:, 1]))
        expected = fitted.predict(unseen)
    packed = pack("test", name, to_data(freeze(fitted)))
    stored = unpack(key_of(packed.handle), packed.rows, from_data)
    np.testing.assert_allclose(stored.predict(unseen), expected, rtol=0, atol=1e-8)


STUMP = {
    "form": "trees",
    "inputs": 1,
    "base": 10.0,
    "roots": [0],
    "feature": [0, -1, -1],
    "value": [5.0, 1.0, 2.0],
    "left": [1, 0, 0],
    "right": [2, 0, 0],
    "single": False,
}


def test_a_value_on_the_split_goes_left():
    assert from_data(STUMP).predict(np.array([[5.0], [5.1]])).tolist() == [11, 12]


@pytest.mark.parametrize(
    "change",
    [
        {"left": [0, 0, 0]},
        {"right": [3, 0, 0]},
        {"right": [1, 0, 0]},
        {"roots": [-1]},
        {"roots": [0, 0]},
        {"feature": [1, -1, -1]},
        {"value": [5.0, np.nan, 2.0]},
        {"value": [5.0]},
        {"form": "os.system"},
    ],
    ids=str,
)
def test_trees_that_could_loop_or_read_astray_are_refused(change):
    with pytest.raises(Damaged):
        from_data(STUMP | change)
