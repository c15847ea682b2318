"""From scikit-learn's fitted estimators to regressors that no longer need it."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

import numpy as np
from sklearn.compose import TransformedTargetRegressor
from sklearn.ensemble import HistGradientBoostingRegressor, RandomForestRegressor
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LinearRegression
from sklearn.neural_network import MLPRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVR
from sklearn.tree import DecisionTreeRegressor
from threadpoolctl import ThreadpoolController

from pywindsheet.learn.regressors import Kernel, Linear, Network, Regressor, Trees

_thread_pools = cache(ThreadpoolController)


@contextmanager
def quiet() -> Iterator[None]:
    """Fit on one thread, as fits run side by side, and without warning of an iteration limit."""
    with _thread_pools().limit(limits=1), warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        yield


def standardised(estimator: Any) -> TransformedTargetRegressor:
    """The estimator, on inputs and a target of mean 0 and standard deviation 1."""
    pipeline = make_pipeline(StandardScaler(), estimator)
    return TransformedTargetRegressor(pipeline, transformer=StandardScaler(), check_inverse=False)


def network(seed: int, hidden: Sequence[int] = (10, 10), **options: Any) -> Any:
    """An unfitted feed-forward network. `options` are those of MLPRegressor."""
    options = {"activation": "tanh", "random_state": seed} | options
    return standardised(MLPRegressor(hidden_layer_sizes=tuple(hidden), **options))


def freeze(fitted: Any) -> Regressor:
    """The regressor that predicts what a fitted estimator does."""
    if isinstance(fitted, LinearRegression):
        return Linear(fitted.coef_.astype(float), float(fitted.intercept_))
    if isinstance(fitted, DecisionTreeRegressor | RandomForestRegressor):
        return _averaged_trees(fitted)
    if isinstance(fitted, HistGradientBoostingRegressor):
        return _boosted_trees(fitted)
    if isinstance(fitted, TransformedTargetRegressor):
        return _unstandardised(fitted)
    raise TypeError(f"A {type(fitted).__name__} cannot be stored.")


def _unstandardised(fitted: TransformedTargetRegressor) -> Regressor:
    scaler, inner = fitted.regressor_[0], fitted.regressor_[1]
    mean, spread = float(fitted.transformer_.mean_[0]), float(fitted.transformer_.scale_[0])
    if isinstance(inner, SVR):
        root = np.sqrt(inner.gamma)
        return Kernel(
            scaler.mean_,
            scaler.scale_ / root,
            inner.support_vectors_ * root,
            inner.dual_coef_[0] * spread,
            float(inner.intercept_[0]) * spread + mean,
        )
    weights = [*inner.coefs_[:-1], inner.coefs_[-1] * spread]
    biases = [*inner.intercepts_[:-1], inner.intercepts_[-1] * spread + mean]
    return Network(scaler.mean_, scaler.scale_, weights, biases, inner.activation)


def _averaged_trees(fitted: DecisionTreeRegressor | RandomForestRegressor) -> Trees:
    trees = [estimator.tree_ for estimator in getattr(fitted, "estimators_", [fitted])]
    nodes = [
        (
            tree.children_left < 0,
            tree.feature,
            tree.threshold,
            tree.value[:, 0, 0] / len(trees),
            tree.children_left,
            tree.children_right,
        )
        for tree in trees
    ]
    return _joined(nodes, fitted.n_features_in_, 0.0, single=True)


def _boosted_trees(fitted: HistGradientBoostingRegressor) -> Trees:
    # scikit-learn has no public view of these trees. Training compares the predictions of the two.
    names = ("is_leaf", "feature_idx", "num_threshold", "value", "left", "right")
    nodes = [tuple(trees[0].nodes[name] for name in names) for trees in fitted._predictors]
    base = float(np.ravel(fitted._baseline_prediction)[0])
    return _joined(nodes, fitted.n_features_in_, base, single=False)


def _joined(nodes: Sequence[tuple[Any, ...]], inputs: int, base: float, single: bool) -> Trees:
    leaf, feature, threshold, value, left, right = map(np.concatenate, zip(*nodes, strict=True))
    sizes = [len(tree[0]) for tree in nodes]
    here = np.concatenate([np.arange(size) for size in sizes])
    return Trees(
        int(inputs),
        base,
        np.cumsum([0, *sizes[:-1]]),
        np.where(leaf, -1, feature.astype(np.int64)),
        np.where(leaf, value, threshold),
        np.where(leaf, 0, left - here),
        np.where(leaf, 0, right - here),
        single,
    )
