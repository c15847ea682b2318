"""Fitted regressors as plain numbers, which predict without scikit-learn.

Each maps `x[rows, inputs]` to one value a row. The names of their fields are the stored format.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from pywindsheet.arrays import Floats, Ints
from pywindsheet.learn.data import Damaged, Document, floats, integers, require

_BLOCK_VALUES = 2**18
"""The size of a working array: small enough to stay in the processor's cache."""
_DEEPEST_TREE = 256
_ACTIVATIONS: dict[str, Callable[[Floats], Floats]] = {
    "tanh": np.tanh,
    "relu": lambda signal: np.maximum(signal, 0),
}


@dataclass(frozen=True, eq=False)
class Linear:
    weights: Floats
    base: float

    @property
    def inputs(self) -> int:
        return len(self.weights)

    def predict(self, x: Floats) -> Floats:
        return x @ self.weights + self.base

    @classmethod
    def checked(cls, data: Document) -> "Linear":
        return cls(floats(data["weights"], -1), float(floats(data["base"])))


@dataclass(frozen=True, eq=False)
class Trees:
    """`base` plus one leaf of each tree. The trees' nodes lie end to end.

    At a split, a row goes left where its input `feature` is at most `value`, else right. A leaf
    has feature -1, and `value` is what it adds. Children come after their parent.
    """

    inputs: int
    base: float
    roots: Ints
    feature: Ints
    value: Floats
    left: Ints
    """How many nodes further on the left child is; `right` is alike."""
    right: Ints
    single: bool
    """Whether inputs are first rounded to single precision, as they were in the fit."""

    def predict(self, x: Floats) -> Floats:
        from pywindsheet.learn.tree_walk import sum_of_leaves

        require(x.shape[1] == self.inputs, "the trees take other inputs")
        x = np.array(x.astype(np.float32) if self.single else x, dtype=np.float64, order="C")
        return self.base + sum_of_leaves(x, *self._walk)

    @cached_property
    def _walk(self) -> tuple[np.ndarray, ...]:
        """The arrays of `sum_of_leaves`, in which a leaf leads to itself."""
        split = self.feature >= 0
        here = np.arange(len(split))
        children = here[:, None] + np.column_stack([self.left, self.right]) * split[:, None]
        depths = np.zeros(len(self.roots), dtype=np.int64)
        tree, node = np.arange(len(self.roots)), self.roots
        for depth in range(1, _DEEPEST_TREE + 2):
            tree, node = tree[split[node]], node[split[node]]
            if not len(node):
                indices = (self.roots, np.maximum(self.feature, 0), children.ravel())
                return (*(a.astype(np.uint32) for a in indices), self.value, depths)
            depths[tree] = depth
            tree, node = np.repeat(tree, 2), children[node].ravel()
        raise Damaged("a tree is too deep")

    @classmethod
    def checked(cls, data: Document) -> "Trees":
        feature = integers(data["feature"], -1)
        count, inputs = len(feature), int(integers(data["inputs"]))
        left, right = integers(data["left"], count), integers(data["right"], count)
        roots = integers(data["roots"], -1)
        require(inputs > 0 and (feature < inputs).all(), "a tree asks for an unknown input")
        splits = np.flatnonzero(feature >= 0)
        steps = np.concatenate([left[splits], right[splits]])
        require((steps > 0).all(), "a tree has a loop")
        reached = np.sort(np.concatenate([roots, np.tile(splits, 2) + steps]))
        require(np.array_equal(reached, np.arange(count)), "a tree's nodes do not join up")
        base, value = float(floats(data["base"])), floats(data["value"], count)
        trees = cls(inputs, base, roots, feature, value, left, right, bool(data["single"]))
        _ = trees._walk
        return trees


@dataclass(frozen=True, eq=False)
class Kernel:
    """`base + sum(weight exp(-|z - vector|²))`, where `z = (x - centre) / scale`."""

    centre: Floats
    scale: Floats
    vectors: Floats
    weights: Floats
    base: float

    @property
    def inputs(self) -> int:
        return len(self.centre)

    def predict(self, x: Floats) -> Floats:
        z = (x - self.centre) / self.scale
        lengths = (self.vectors**2).sum(axis=1)
        found = np.empty(len(z))
        step = max(1, _BLOCK_VALUES // max(1, len(self.weights)))
        for start in range(0, len(z), step):
            block = z[start : start + step]
            exponent = 2 * block @ self.vectors.T
            exponent -= lengths
            exponent -= (block**2).sum(axis=1, keepdims=True)
            found[start : start + step] = np.exp(exponent, out=exponent) @ self.weights
        return found + self.base

    @classmethod
    def checked(cls, data: Document) -> "Kernel":
        centre, scale = _scaling(data)
        vectors = floats(data["vectors"], -1, len(centre))
        weights = floats(data["weights"], len(vectors))
        return cls(centre, scale, vectors, weights, float(floats(data["base"])))


@dataclass(frozen=True, eq=False)
class Network:
    """A feed-forward network on `(x - centre) / scale`: hidden layers, then one linear output."""

    centre: Floats
    scale: Floats
    weights: list[Floats]
    biases: list[Floats]
    activation: str

    @property
    def inputs(self) -> int:
        return len(self.centre)

    def predict(self, x: Floats) -> Floats:
        found = np.empty(len(x))
        step = max(1, _BLOCK_VALUES // max(map(len, self.biases)))
        for start in range(0, len(x), step):
            signal = (x[start : start + step] - self.centre) / self.scale
            for weights, biases in zip(self.weights[:-1], self.biases, strict=False):
                signal = _ACTIVATIONS[self.activation](signal @ weights + biases)
            found[start : start + step] = (signal @ self.weights[-1] + self.biases[-1])[:, 0]
        return found

    @classmethod
    def checked(cls, data: Document) -> "Network":
        centre, scale = _scaling(data)
        biases = [floats(layer, -1) for layer in data["biases"]]
        require(biases and len(biases[-1]) == 1, "the network does not have one output")
        widths = [len(centre), *map(len, biases)]
        layers = zip(data["weights"], widths[:-1], widths[1:], strict=True)
        require(data["activation"] in _ACTIVATIONS, "the network's activation is unknown")
        return cls(centre, scale, [floats(*layer) for layer in layers], biases, data["activation"])


def _scaling(data: Document) -> tuple[Floats, Floats]:
    centre = floats(data["centre"], -1)
    scale = floats(data["scale"], len(centre))
    require((scale > 0).all(), "a scale is not positive")
    return centre, scale


Regressor = Linear | Trees | Kernel | Network
_FORMS: dict[str, type[Regressor]] = {
    "linear": Linear,
    "trees": Trees,
    "kernel": Kernel,
    "network": Network,
}


def to_data(regressor: Regressor) -> Document:
    form = next(name for name, kind in _FORMS.items() if isinstance(regressor, kind))
    return {"form": form} | {f.name: getattr(regressor, f.name) for f in fields(regressor)}


def from_data(data: Document) -> Regressor:
    require(data["form"] in _FORMS, "its regressor is of no known form")
    return _FORMS[data["form"]].checked(data)
