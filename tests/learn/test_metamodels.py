"""Fitting metamodels: what each family recovers, how honest the CoP is, ANOVA and the search."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import check_grad

from pywindsheet.learn.metamodel import kriging
from pywindsheet.learn.metamodel.anova import anova
from pywindsheet.learn.metamodel.designs import design
from pywindsheet.learn.metamodel.fitting import fit
from pywindsheet.learn.metamodel.names import Role, role_of
from pywindsheet.learn.metamodel.polynomial import ABSENT
from pywindsheet.learn.metamodel.runs import Runs
from pywindsheet.learn.metamodel.search import climb
from pywindsheet.learn.metamodel.selection import r_squared


def sample(runs, inputs, seed=0):
    return 2 * np.random.default_rng(seed).random((runs, inputs)) - 1


def fitted(x, y, *families):
    runs = Runs(tuple(f"x{i}" for i in range(x.shape[1])), ("y",), x, y[:, None])
    model, (evidence,) = fit(runs, families) if families else fit(runs)
    return model, evidence


def wavy(x):
    return np.sin(2.5 * x[:, 0]) + x[:, 1] * x[:, 0]


@pytest.mark.parametrize(
    ("family", "law"),
    [
        ("linear", lambda x: 3 + 2 * x[:, 0] - x[:, 1]),
        ("quadratic", lambda x: x[:, 0] ** 2 - x[:, 1]),
        ("mixed", lambda x: x[:, 0] * x[:, 1]),
        ("box_cox", lambda x: np.exp(2 * x[:, 0] + x[:, 1])),
        ("box_cox", lambda x: 1 / (3 + x[:, 0] + x[:, 1])),
    ],
)
def test_the_simplest_family_that_is_exact_wins_and_idle_inputs_go(family, law):
    x, fresh = sample(40, 4), 0.9 * sample(50, 4, seed=1)
    model, evidence = fitted(x, law(x), "linear", "quadratic", "mixed", "box_cox", "kriging")
    assert evidence.choice.surface.family == family
    assert model.needs([0]).tolist() == [True, True, False, False]
    assert model.predict(fresh)[:, 0] == pytest.approx(law(fresh), abs=1e-9)


@pytest.mark.parametrize(
    ("family", "least"), [("kriging", 0.999), ("mls", 0.97), ("network", 0.97)]
)
def test_a_flexible_family_follows_what_no_parabola_can(family, least):
    x, fresh = sample(100, 4), sample(300, 4, seed=1)
    model, _ = fitted(x, wavy(x), family)
    assert r_squared(wavy(fresh), model.predict(fresh)[:, 0]) > least
    assert model.needs([0]).tolist() == [True, True, False, False]


def test_the_gradient_of_the_kriging_likelihood_matches_finite_differences():
    x = sample(20, 3)
    cost, slope = (lambda logs, i=i: kriging._cost(logs, x, wavy(x))[i] for i in range(2))
    assert check_grad(cost, slope, np.array([0.0, -1, -2, -3])) < 1e-4


def test_the_cop_is_what_fresh_noisy_runs_show():
    x, fresh = sample(150, 5), sample(4000, 5, seed=1)
    noise = np.random.default_rng(2).normal(0, 0.3, 4150)
    model, _ = fitted(x, wavy(x) + noise[:150])
    found = r_squared(wavy(fresh) + noise[150:], model.predict(fresh)[:, 0])
    assert model.cop[0] == pytest.approx(found, abs=0.05)


def test_noise_among_many_inputs_gets_no_credit():
    # Choosing among 230 terms before splitting the runs would score this well above 0.
    x = sample(40, 20)
    noises = (np.random.default_rng(seed).normal(size=40) for seed in range(5))
    cops = [fitted(x, noise, "linear", "mixed", "kriging")[0].cop[0] for noise in noises]
    assert max(cops) < 0.1
    assert np.mean(cops) < 0


def test_a_repeated_run_does_not_vouch_for_itself():
    x, noise = sample(30, 2), np.random.default_rng(1).normal(size=30)
    model, evidence = fitted(np.tile(x, (3, 1)), np.tile(noise, 3), "kriging")
    assert evidence.choice.cod > 0.9
    assert model.cop[0] < 0.1


def test_the_cop_matrix_shares_out_the_variance():
    # Equal spreads under slopes of 2 and 1 give 4/5 and 1/5.
    x = 2 * design("factorial", 3, 0, 0) - 1
    _, evidence = fitted(x, 2 * x[:, 0] + x[:, 1], "linear")
    assert evidence.shares == pytest.approx([0.8, 0.2, np.nan, np.nan], abs=0.05, nan_ok=True)


@pytest.mark.parametrize(("name", "inputs"), [("L54", 9), ("latin_hypercube", 4)])
def test_anova_agrees_with_statsmodels(name, inputs):
    from statsmodels.formula.api import ols
    from statsmodels.stats.anova import anova_lm

    z = 2 * design(name, inputs, 60, 0) - 1
    y = wavy(z) + z[:, 2] ** 2 + np.random.default_rng(0).normal(0, 0.2, len(z))
    ours = anova(z, y)
    terms = ours.fit.terms.tolist()
    assert len(terms) > 2 * inputs
    assert [0, 1] in terms

    # statsmodels gets the inputs in their own units, not coded.
    table = pd.DataFrame(500 + 120 * z, columns=[f"x{i}" for i in range(inputs)]).assign(y=y)
    names = [f"x{i}" if j == ABSENT else f"I(x{i} * x{j})" for i, j in terms]
    peer = anova_lm(ols(f"y ~ {' + '.join(names)}", table).fit(), typ=1)
    assert [*ours.squares, ours.residual_squares] == pytest.approx(list(peer["sum_sq"]), rel=1e-6)
    assert ours.f == pytest.approx(list(peer["F"][:-1]), rel=1e-6)
    assert ours.p == pytest.approx(list(peer["PR(>F)"][:-1]), rel=1e-6)
    assert ours.residual_freedom == peer["df"].iloc[-1]


def test_anova_leaves_out_terms_that_the_runs_cannot_tell_apart():
    z = sample(30, 3)
    z[:, 1], z[:, 2] = np.sign(z[:, 1]), z[:, 0]  # Two levels have no curve; a copy adds nothing.
    terms = anova(z, wavy(z)).fit.terms.tolist()
    assert terms == [[0, ABSENT], [1, ABSENT], [0, 0], [0, 1]]


def test_the_search_ends_on_the_edge_of_the_rules():
    # The nearest point to (1, 1) with x + y <= 1 is (0.5, 0.5). The third input is not varied.
    best = climb(
        lambda x: -((x - 1) ** 2).sum(axis=1),
        lambda x: x[:, 0] + x[:, 1] <= 1,
        np.array([[1.0, 1, 0], [0, 0.1, 0.3]]),
        np.zeros(3),
        np.ones(3),
        np.array([True, True, False]),
        2400,
        seed=0,
    )
    assert best == pytest.approx([0.5, 0.5, 0.3], abs=0.03)
    assert best[0] + best[1] <= 1


@pytest.mark.parametrize(
    ("name", "role"),
    [
        ("aep_mwh", Role("aep", "")),
        ("Net AEP [GWh]", Role("aep", "")),
        ("aep_T01", Role("aep", "t01")),
        ("WTG 1 wake loss [%]", Role("wake_loss", "wtg_1")),
        ("aep_T01_net", Role("aep", "t01")),
        ("AEP net T01 [MWh/y]", Role("aep", "t01")),
        ("aep_sum", Role("aep", "")),
        ("cf_farm", Role("capacity_factor", "")),
        ("cost", None),
    ],
)
def test_an_output_is_known_by_its_name(name, role):
    assert role_of(name) == role
