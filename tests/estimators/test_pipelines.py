"""Pipelines and searches as estimators, and the error of a learnt scale."""

import io
import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats
from sklearn import config_context
from sklearn.base import clone
from sklearn.compose import ColumnTransformer
from sklearn.frozen import FrozenEstimator
from sklearn.model_selection import GridSearchCV, cross_validate
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, MaxAbsScaler, StandardScaler

from tests.builders.volumes import pareto_top, zipf
from tests.common import figures, said
from zipfvol import (
    AdaptiveZipf,
    ChiSquareBinnedZipf,
    CSNZipf,
    GeometricBinner,
    NLSZipf,
    RelativeVolumeScaler,
    VolumeEstimator,
    ZipfWarning,
    backtest,
    backtest_cv,
    benchmark,
    estimate,
    simulate,
)
from zipfvol.plot import plot_cutoff_search, plot_rank_volume, plot_threshold

pytestmark = pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")

X = simulate(2000, "noisy", random_state=0).volumes
BINNED = GeometricBinner().fit_transform(X)
QUICK = {"n_resamples": 5, "random_state": 0}


def yearly(volumes):
    return 12 * volumes


def anchors(volumes, errors):
    known = np.full(len(volumes), np.nan)
    known[: len(errors)] = 80 * volumes[: len(errors)] * errors
    return known


@pytest.mark.parametrize("last", [ChiSquareBinnedZipf(), AdaptiveZipf()], ids=repr)
def test_a_pipeline_answers_as_its_last_step_does_on_what_it_sees(last):
    pipe = make_pipeline("passthrough", make_pipeline(GeometricBinner()), last)
    model, plain = VolumeEstimator(pipe, **QUICK).fit(X), VolumeEstimator(last, **QUICK).fit(BINNED)
    assert model.interval_ == plain.interval_
    assert pickle.loads(pickle.dumps(model)).summary() == plain.summary()
    assert np.array_equal(model.transform(X[:9]), plain.transform(BINNED[:9]))
    assert model.score(X) == plain.score(BINNED)
    assert model.estimator_[-1].beta_ == plain.estimator_.beta_
    assert not hasattr(last, "beta_")


def test_a_pipeline_may_pick_its_column_from_a_frame():
    frame = pd.DataFrame({"name": "tea", "searches": X})
    pipe = make_pipeline(ColumnTransformer([("v", "passthrough", ["searches"])]), AdaptiveZipf())
    model = VolumeEstimator(pipe).set_output(transform="pandas").fit(frame)
    assert list(model.feature_names_in_) == ["name", "searches"]
    assert model.transform(frame)["count"][0] == AdaptiveZipf().fit(X).predict_count(X[0])
    column = frame[["searches"]]
    assert backtest(column, {"it": pipe}) == backtest(X, {"it": AdaptiveZipf()})
    scores = cross_validate(pipe, column, error_score="raise", **backtest_cv(column))["test_score"]
    assert np.all(scores > -1)


@pytest.mark.parametrize("routing", [False, True])
def test_weights_and_y_reach_the_steps_with_or_without_routing(routing, rng):
    volumes, counts = np.unique(np.rint(pareto_top(3000, rng, c=1e4)), return_counts=True)
    known = np.where(volumes == volumes[-1], 12 * volumes, np.nan)
    with config_context(enable_metadata_routing=routing):
        pipe = make_pipeline(StandardScaler(with_mean=False), RelativeVolumeScaler(), CSNZipf())
        model = VolumeEstimator(pipe, **QUICK).fit(volumes, known, sample_weight=counts)
    rows = volumes.repeat(counts)
    assert model.estimator_[0].scale_ == pytest.approx(rows.std())
    assert model.predict_count(50) == pytest.approx(CSNZipf().fit(12 * rows).predict_count(50))


def test_a_backtest_judges_a_pipeline_in_the_lists_own_unit():
    pipes = {
        "plain": NLSZipf(),
        "yearly": make_pipeline(FunctionTransformer(yearly), NLSZipf()),
        "scaled": make_pipeline(RelativeVolumeScaler(), VolumeEstimator(NLSZipf(), **QUICK)),
    }
    table = backtest(X, pipes, kept_shares=[0.3], y=anchors(X, [1, 1]))
    assert table["volume"] == pytest.approx(table["volume"][0], rel=1e-4)
    scores = cross_validate(pipes["yearly"], X, **backtest_cv(X, kept_shares=[0.3]))["test_score"]
    errors = np.log1p([table["count_error"][0], table["volume_error"][0]])
    assert scores == pytest.approx(-np.abs(errors).mean(), abs=1e-4)


def test_a_binner_is_no_change_of_unit():
    (row,) = backtest(X, [make_pipeline(GeometricBinner(), ChiSquareBinnedZipf())]).rows()[:1]
    assert row["estimator"] == "GeometricBinner + ChiSquareBinnedZipf"
    assert abs(row["volume_error"]) < 0.05


def test_a_fitted_search_stands_for_its_best_estimator():
    pipe = make_pipeline(GeometricBinner(), ChiSquareBinnedZipf())
    grid = {"geometricbinner__ratio": [1.2, 1.5]}
    search = GridSearchCV(pipe, grid, **backtest_cv(X, kept_shares=[0.5]))
    unfitted = VolumeEstimator(search, **QUICK).fit(X)
    best = VolumeEstimator(search.fit(X).best_estimator_, **QUICK)
    assert unfitted.summary() == best.fit(X).summary()
    # Its splits are of X, so it must not search again on another list.
    assert VolumeEstimator(search, **QUICK).fit(X[:500]).summary() == best.fit(X[:500]).summary()
    for given, expected in (search, best.estimator), (VolumeEstimator(search, **QUICK), best):
        assert backtest(X, {"it": given}) == backtest(X, {"it": expected})


def test_the_plots_take_pipelines():
    def drawn(plot, *given):
        return plot(*given, ax=Figure().add_subplot()).lines[0].get_xydata()

    plain, binner = VolumeEstimator().fit(BINNED), GeometricBinner()
    inside = VolumeEstimator(make_pipeline(binner, AdaptiveZipf())).fit(X)
    outside = make_pipeline(GeometricBinner(), VolumeEstimator()).fit(X)
    for plot, model in (plot_rank_volume, inside), (plot_threshold, outside):
        assert np.array_equal(drawn(plot, model), drawn(plot, plain), equal_nan=True)
    path = drawn(plot_cutoff_search, make_pipeline(binner, ChiSquareBinnedZipf()), X)
    assert np.array_equal(path, drawn(plot_cutoff_search, ChiSquareBinnedZipf(), BINNED))


def test_a_pipeline_that_ends_in_no_estimator_is_refused():
    with pytest.raises(ValueError, match="a pipeline or a search that ends in one, got Pipeline"):
        VolumeEstimator(make_pipeline(GeometricBinner())).fit(X)


def test_on_an_exact_law_the_interval_is_that_of_the_factor():
    relative, errors = zipf(500, c=100, beta=0.8), np.array([0.8, 1.25])
    pipe = make_pipeline(RelativeVolumeScaler(), NLSZipf())
    model = VolumeEstimator(pipe, interval="linearised").fit(relative, anchors(relative, errors))
    logs = np.log(errors)
    factors = 80 * np.exp(stats.t.interval(0.9, 1, logs.mean(), stats.sem(logs)))
    laws = [NLSZipf().fit(factor * relative) for factor in factors]
    assert model.predict_count_interval(5) == pytest.approx([f.predict_count(5) for f in laws])
    assert model.predict_volume_interval(5) == pytest.approx([f.predict_volume(5) for f in laws])


def test_anchors_that_disagree_widen_the_interval_and_leave_the_estimate():
    pipe, thresholds = make_pipeline(RelativeVolumeScaler(), AdaptiveZipf()), np.geomspace(1, 1e7)
    exact, rough = (
        figures(VolumeEstimator(pipe).fit(X, anchors(X, errors)), "volume", thresholds)
        for errors in ([1, 1, 1], [0.5, 1, 2])
    )
    assert exact == pytest.approx(figures(AdaptiveZipf().fit(80 * X), "volume", thresholds))
    assert rough[1] == pytest.approx(exact[1])
    assert np.all(rough[0] <= exact[1] / 2)
    assert np.all(rough[2] >= exact[1] * 2)
    assert np.all((rough[0] <= exact[0]) & (rough[2] >= exact[2]))
    assert np.all(np.diff(rough) <= 0)


def test_intervals_hold_where_the_anchors_are_noisy():
    pipe, n_held = make_pipeline(RelativeVolumeScaler(), AdaptiveZipf()), 0
    for rng in map(np.random.default_rng, range(30)):
        known = anchors(X[:300], rng.lognormal(0, 0.4, 4))
        low, high = VolumeEstimator(pipe).fit(X[:300], known).predict_volume_interval(80 * 3000)
        n_held += low <= 80 * X[X >= 3000].sum() <= high
    assert n_held >= 25


def test_a_total_that_is_given_stays_exact_and_one_anchor_gets_a_warning():
    pipe = make_pipeline(RelativeVolumeScaler(), AdaptiveZipf(total_volume=8e8))
    model = VolumeEstimator(pipe).fit(X, anchors(X, [0.7, 1, 1.4]))
    assert model.predict_volume_interval(1) == (8e8, 8e8)
    with pytest.warns(ZipfWarning, match="single known item, so the error .* is unknown"):
        model.fit(X, anchors(X, [1]))


@pytest.mark.parametrize("by", [None, "kind"])
def test_known_keywords_widen_the_answer_too(by):
    lines = (f"k{n},{volume / 1000:.4f},{'ab'[n % 2]}" for n, volume in enumerate(X))
    text = "\n".join(["keyword,relative volume,kind", *lines])

    def answer(*errors):
        known = {f"k{n}": round(X[n] / 1000, 4) * 1000 * error for n, error in enumerate(errors)}
        result = estimate(io.StringIO(text), known=known, by=by, thresholds=[1000])
        row = (result.groups[0] if by else result).estimates[0]
        return row.volume_high / row.volume_low, said(result)

    (narrow, plain), (wide, warned) = answer(1, 1, 1), answer(0.5, 1, 2)
    assert wide > 5 * narrow
    assert "3 known keywords disagree on that factor" in warned
    assert "disagree" not in plain
    assert "error of that factor is unknown" in answer(1)[1]


def column(step):
    return ColumnTransformer([("v", step, [0])])


def scaled(*steps, errors=(0.5, 1, 2)):
    model = VolumeEstimator(make_pipeline(*steps, AdaptiveZipf()))
    return model.fit(X, anchors(X, errors)).summary([100, 1e5])


def test_a_scalers_error_is_followed_wherever_the_scaler_is():
    fitted = RelativeVolumeScaler().fit(X, anchors(X, [0.5, 1, 2]))
    expected = scaled(RelativeVolumeScaler())
    assert expected["volume_high"][1] > 4 * expected["volume_low"][1]
    for step in (
        column(RelativeVolumeScaler()),
        column(make_pipeline("passthrough", RelativeVolumeScaler())),
        FrozenEstimator(fitted),
        FrozenEstimator(column(RelativeVolumeScaler()).fit(X[:, None], anchors(X, [0.5, 1, 2]))),
    ):
        assert scaled(step) == expected
    assert scaled(FrozenEstimator(fitted), errors=[1, 1]) == expected
    assert fitted.scale_ == pytest.approx(80)


def test_a_scaler_whose_column_is_dropped_adds_no_error():
    both = ColumnTransformer([("a", RelativeVolumeScaler(), [0]), ("b", "passthrough", [0])])
    second = ColumnTransformer([("b", "passthrough", [1])])
    assert scaled(both, second) == VolumeEstimator().fit(X).summary([100, 1e5])


def test_an_error_that_cannot_be_followed_is_warned_of():
    with pytest.warns(ZipfWarning, match="error of that factor cannot be followed"):
        scaled(RelativeVolumeScaler(), FunctionTransformer(np.sqrt))
    with warnings.catch_warnings(record=True, action="always") as caught:
        scaled(RelativeVolumeScaler(), GeometricBinner(ratio=2), FunctionTransformer(yearly))
    assert not any("followed" in str(each.message) for each in caught)


def test_what_is_frozen_answers_as_it_was_fitted():
    pipe = make_pipeline(RelativeVolumeScaler(), AdaptiveZipf()).fit(X, anchors(X, [0.5, 1, 2]))
    expected = scaled(RelativeVolumeScaler())
    for frozen in (
        FrozenEstimator(pipe),
        make_pipeline(FrozenEstimator(pipe[0]), FrozenEstimator(pipe[1])),
    ):
        table = VolumeEstimator(frozen).fit(X[:100]).summary([100, 1e5])
        for name in ("count", "count_low", "volume_high"):
            assert table[name].tolist() == expected[name].tolist()


def test_a_frozen_estimator_is_not_given_a_bootstrap_of_no_width():
    frozen = FrozenEstimator(NLSZipf().fit(X))
    with pytest.warns(ZipfWarning, match="cannot be bootstrapped. Its own errors are used"):
        low, high = VolumeEstimator(frozen).fit(X[:100]).predict_count_interval(5)
    assert low < frozen.predict_count(5) < high
    with pytest.raises(ValueError, match="cannot be bootstrapped. Fit a VolumeEstimator"):
        VolumeEstimator(frozen, interval="bootstrap").fit(X)
    inner = VolumeEstimator(NLSZipf(), **QUICK).fit(X)
    assert VolumeEstimator(FrozenEstimator(inner)).fit(X).summary() == inner.summary()


class Spread:
    """A step that is no BaseEstimator."""

    def fit(self, X, y=None, sample_weight=None):
        self.scale_ = np.sqrt(np.cov(np.ravel(X), fweights=sample_weight, ddof=0))
        return self

    def transform(self, X):
        return X / self.scale_


@pytest.mark.parametrize("routing", [False, True])
def test_weights_reach_a_nested_step_unless_it_declines_them(routing, rng):
    volumes, counts = np.unique(np.rint(pareto_top(3000, rng, c=1e4)), return_counts=True)
    with config_context(enable_metadata_routing=True):
        declining = StandardScaler(with_mean=False).set_fit_request(sample_weight=False)
    weighted = volumes.repeat(counts).std()
    for step, spread in (
        (column(StandardScaler(with_mean=False)), weighted),
        (Spread(), weighted),
        (column(declining), volumes.std()),
        (FrozenEstimator(StandardScaler(with_mean=False).fit([[0], [4]])), 2),
    ):
        model = VolumeEstimator(make_pipeline(step, CSNZipf()), **QUICK)
        with config_context(enable_metadata_routing=routing):
            model.fit(volumes, sample_weight=counts)
        assert pickle.loads(pickle.dumps(model)).volumes_ == pytest.approx(volumes / spread)
        assert model.counts_.tolist() == counts.tolist()


def test_a_clone_of_a_wrapped_search_does_not_search_again():
    search = GridSearchCV(CSNZipf(), {"cutoff": [300, 500]}, **backtest_cv(X)).fit(X)
    again = clone(VolumeEstimator(search, **QUICK)).fit(X[:500])
    assert (
        again.summary() == VolumeEstimator(search.best_estimator_, **QUICK).fit(X[:500]).summary()
    )


def test_no_step_changes_what_the_user_owns():
    sample, pipe = simulate(500, random_state=0), make_pipeline(MaxAbsScaler(copy=False), CSNZipf())
    volumes, before = sample.volumes, sample.volumes.copy()
    model = VolumeEstimator(pipe, **QUICK).fit(volumes)
    model.transform(volumes), model.score(volumes), backtest(volumes, [pipe])
    cases = benchmark([pipe, CSNZipf()], [sample]).cases
    assert volumes.tolist() == before.tolist()
    assert cases["estimate"][:2] == pytest.approx(cases["estimate"][2:])


def test_a_benchmark_follows_a_unit_through_rounding_and_says_where_it_cannot():
    lists = [simulate(2000, "noisy", random_state=0)]
    rounding = make_pipeline(FunctionTransformer(lambda v: np.rint(12 * v)), NLSZipf(cutoff=3600))
    with warnings.catch_warnings(action="error"):
        cases = benchmark([rounding, NLSZipf(cutoff=300)], lists).cases
    assert cases["estimate"][:2] == pytest.approx(cases["estimate"][2:], rel=0.01)
    bending = {"bent": make_pipeline(FunctionTransformer(lambda v: v**0.9), NLSZipf())}
    with pytest.warns(ZipfWarning, match="bent: The step .* the unit cannot be followed"):
        benchmark(bending, lists)
    with pytest.warns(ZipfWarning, match="the unit cannot be followed"):
        backtest(X, bending, kept_shares=[0.5])
