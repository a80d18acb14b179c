import shutil
import subprocess

import numpy as np
import pytest
from looks import faults
from project import REFERENCE

import pricelearn as pl
from pricelearn.simulation.loop import policy_seed
from pricelearn.simulation.sweeps import load_points


class Fixed:
    def __init__(self, n_features, price_max, seed, level=1.0):
        self.level = level

    def price(self, X):
        return np.full(len(X), self.level)

    def update(self, X, prices, sold):
        pass


class Uniform:
    """Valuations are uniform on [0, 4], so a price p loses (p - 2)^2 / 4."""

    n_features, price_max = 1, 4.0

    def contexts(self, rng, n):
        return rng.random((n, 1))

    def sale_probability(self, X, prices):
        return 1 - prices / 4


@pytest.fixture(scope="module")
def grid():
    vary = {"policies.low.level": np.array([0.5, 1.5]), "horizon": [100, 400]}
    policies = {"low": Fixed, "high": {"use": Fixed, "settings": {"level": 3}, "title": "A_1 & $"}}
    return pl.compare(Uniform(), policies, seeds=2, reference="high", vary=vary)


def test_the_table_of_a_grid_has_the_closed_forms(grid):
    table = grid.table()
    level = table["policies.low.level"].where(table["policy"] == "low", 3)
    each = (level - 2) ** 2 / 4
    assert len(table) == 8
    np.testing.assert_allclose(table["regret_mean"], each * table["horizon"])
    np.testing.assert_allclose(table["percent_lost"], 100 * each)
    np.testing.assert_allclose(table["gap"], (each - 0.25) * table["horizon"], atol=1e-9)
    np.testing.assert_allclose(table[["slope", "horizon_slope"]], 1)
    assert grid[1.5, 400].at("low").tolist() == pytest.approx([25, 25])
    assert set(grid.to_frame()) == {"policy", "seed", "period", "regret", *grid.varied}


def test_the_least_regret_at_each_value_is_bold(grid):
    bold = [row.split(" & ")[:3] for row in grid.latex().splitlines() if r"\textbf" in row]
    assert [row[0] for row in bold] == ["0.5", "0.5", "1.5", "1.5"]
    assert [row[2] for row in bold] == [r"A\_1 \& \$"] * 2 + ["low"] * 2


def test_a_lone_policys_best_setting_is_bold_and_its_counts_have_whole_ticks():
    runs = pl.compare(Uniform(), [Fixed], horizon=50, vary={"policies.Fixed.level": [1, 2]})
    assert [row[0] for row in runs.latex().splitlines() if r"\textbf" in row] == ["2"]
    assert list(runs.plot("a").axes[0].get_xticks()) == [1, 2]


def test_the_table_gives_the_horizons_that_ran_and_the_figures_slope(tmp_path):
    (tmp_path / "paid.csv").write_text("x,price\n" + "1,3\n2,3\n" * 40)
    settings = {"path": str(tmp_path / "paid.csv"), "price": "price", "features": ["x"]}
    market = {"use": "replay", "settings": settings}
    runs = pl.compare(market, [Fixed], vary={"horizon": [20, 100]}, config=[{"seeds": 2}])
    *_, short, whole = (row for row in runs.latex().splitlines() if " & " in row)
    assert runs.values == [20, 80] and whole.startswith("80 & ")
    assert "1.00" in whole and "1.00" not in short


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_the_table_compiles_without_packages_and_fits_the_page(grid, tmp_path):
    body = rf"\documentclass{{article}}\begin{{document}}{grid.latex()}\end{{document}}"
    (tmp_path / "a.tex").write_text(body)
    log = subprocess.check_output(["pdflatex", "-halt-on-error", "a.tex"], cwd=tmp_path, text=True)
    assert "Overfull" not in log


def test_the_figure_against_the_horizon_is_logarithmic_and_has_slopes(grid):
    figure = grid.plot()
    assert {(axes.get_xscale(), axes.get_yscale()) for axes in figure.axes} == {("log", "log")}
    assert all("slope 1.00" in text.get_text() for text in figure.legends[0].get_texts())
    assert faults(figure) == []


@pytest.mark.parametrize("vary", [None, {"algorithm1.bandwidth": [None, 3]}])
def test_a_policy_without_regret_and_values_that_are_no_numbers_are_drawn(vary):
    best = {"use": Fixed, "settings": {"level": 2}}
    runs = pl.compare(Uniform, {"best": best, "linear": "linear"}, horizon=50, seeds=1, vary=vary)
    assert np.isnan(runs.table()["slope"][0]) and faults(runs.plot()) == []


def test_a_built_in_policy_is_told_the_runs_horizon_unless_it_was_given_one():
    policies = {"told": "vape", "given": {"use": "vape", "settings": {"horizon": 9999}}}
    runs = pl.compare("paper", policies, horizon=200, seeds=1)
    for name, horizon in [("told", 200), ("given", 9999)]:
        problem = {"n_features": 3, "price_max": 6.5, "seed": policy_seed(0)}
        policy = pl.make_policy("vape", horizon=horizon, **problem)
        alone = pl.simulate(pl.make_market("paper"), policy, 200, 0)
        assert runs.at(name)[0] == pytest.approx(alone.regret.sum())
    assert runs.at("told") != runs.at("given")


def test_the_errors_of_an_episode_are_those_of_its_own_fit():
    runs = pl.compare("paper", ["dnn", "uniform"], horizon=600, seeds=1)
    episodes = runs.episodes()
    assert episodes[["policy", "episode", "periods", "exploration_periods"]].values.tolist() == [
        ["dnn", 1, 200, 96],
        ["dnn", 2, 400, 158],
    ]
    assert episodes["regret"].sum() == pytest.approx(runs.at("dnn")[0])
    assert episodes["newton_failures"].sum() == runs.measures["dnn"]["newton_failures"][0]

    market, customers = pl.make_market("paper"), runs.customers().query("policy == 'dnn'")[200:]
    X, explored = customers[["x1", "x2", "x3"]].to_numpy(), customers["exploring"].to_numpy()
    prices, sold = (customers[name].to_numpy()[explored] for name in ("price", "sold"))
    mean = pl.DNNRegressor().fit(X[explored], 6.5 * sold)
    errors = mean.predict(X[~explored]) - market.mean_utility(X[~explored])
    assert episodes["mean_error"][1] == pytest.approx(np.sqrt(np.mean(errors**2)))
    curve = pl.NadarayaWatson(6 * 158**-0.2).fit(prices - mean.predict(X[explored]), sold)
    z = np.linspace(-0.48, 0.48, 500)
    gaps = np.abs(curve.cdf(z) - 1 + market.noise.sf(z))
    assert episodes["noise_error"][1] == pytest.approx(gaps.max(), abs=0.01)


def test_a_market_that_hides_its_mean_gives_no_errors():
    episodes = pl.compare(Uniform(), ["linear"], horizon=200, seeds=1).episodes()
    assert episodes[["mean_error", "noise_error"]].isna().all(axis=None) and len(episodes) == 1


def test_a_calibrated_market_is_fitted_first():
    runs = pl.compare("apples", ["uniform"], horizon=50, seeds=1)
    assert (runs.n_features, runs.unit) == (5, "dollars")


def test_a_failure_keeps_its_type_and_says_where_it_was():
    class Broken(Fixed):
        def update(self, X, prices, sold):
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError) as caught:
        pl.compare("paper", [Broken], first_seed=4, vary={"horizon": [50]})
    assert " ".join(caught.value.__notes__).count("in periods 1 to 10") == 1
    assert "policy Broken, seed 4, horizon = 50" in caught.value.__notes__[-1]


def test_a_policy_that_is_already_made_is_refused():
    with pytest.raises(pl.InputError, match="each seed needs a new policy"):
        pl.compare("paper", [Fixed(1, 1, 0)])


def test_a_sweep_of_format_1_opens():
    points = load_points(REFERENCE / "format1/sweep.npz")
    assert [point.values for point in points] == [{"market.n_features": d} for d in (1, 2)]
    assert [point.runs.n_features for point in points] == [1, 2]
    assert all(point.runs.episode_rows["linear"] and point.runs.jobs for point in points)
