import io
import pickle

import numpy as np
import pytest
from matplotlib.figure import Figure
from sklearn.exceptions import NotFittedError
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

from zipfvol import AdaptiveZipf, ConstrainedChiSquare, NLSZipf, VolumeEstimator, backtest
from zipfvol._drawing import log_axis
from zipfvol.plot import (
    plot_backtest,
    plot_cutoff_search,
    plot_rank_volume,
    plot_residuals,
    plot_threshold,
)


@pytest.fixture
def ax():
    return Figure().add_subplot()


def line(ax, label):
    return next(line for line in ax.lines if line.get_label().startswith(label)).get_data()


@pytest.mark.parametrize("limits", [(0.78, 1.17), (0.98, 1.03), (0.6, 1.9), (0.87, 1.3), (3, 140)])
def test_a_short_axis_still_has_a_scale(ax, limits):
    log_axis(ax, "x", "Ratio")
    ax.set_xlim(limits)
    labels = [label for label in ax.get_xticklabels(which="both") if label.get_text()]
    assert sum(limits[0] <= label.get_position()[0] <= limits[1] for label in labels) >= 3


def test_rank_volume_draws_the_list_the_estimate_and_the_cutoff(ax, estimator, noisy):
    model = VolumeEstimator(estimator, n_resamples=5).fit(noisy)
    assert plot_rank_volume(model, scale=12, ax=ax) is ax
    ranks, volumes = line(ax, "Listed")
    np.testing.assert_allclose(volumes, 12 * np.sort(noisy)[::-1][ranks.astype(int) - 1])
    counts, thresholds = line(ax, "Estimate")
    assert (thresholds[0], counts[0]) == (12, model.predict_count(1))
    assert line(ax, "Cut-off")[1][0] == 12 * model.estimator_.cutoff_
    source = ", from standard errors" * (model.interval_ == "linearised")
    assert [band.get_label() for band in ax.collections] == [f"90% interval{source}"]


@pytest.mark.parametrize("target", ["count", "volume"])
def test_threshold_plot_draws_the_predictions(ax, noisy, target):
    model = VolumeEstimator().fit(noisy)
    thresholds, drawn = line(plot_threshold(model, target, ax=ax), "Estimate")
    np.testing.assert_allclose(drawn, getattr(model, f"predict_{target}")(thresholds))


@pytest.mark.parametrize("cls", [NLSZipf, ConstrainedChiSquare])
def test_cutoff_search_marks_the_chosen_cutoff(ax, noisy, cls):
    assert (
        line(plot_cutoff_search(cls(), noisy, ax=ax), "Smallest")[0][0] == cls().fit(noisy).cutoff_
    )
    with pytest.raises(ValueError, match="no cut-off search"):
        plot_cutoff_search(AdaptiveZipf(), noisy, ax=ax)


def test_backtest_labels_stay_text(ax, noisy):
    table = backtest(noisy, {r"_$\nonsense$": NLSZipf()})
    plot_backtest(table, ax=ax).figure.savefig(io.BytesIO())  # mathtext would raise here
    assert [text.get_text() for text in ax.get_legend().get_texts()] == [r"_$\nonsense$"]
    np.testing.assert_array_equal(ax.lines[0].get_ydata(), table["volume_error"])


@pytest.mark.parametrize("draw", [plot_rank_volume, plot_threshold, plot_residuals])
def test_a_bare_estimator_with_its_list_draws_what_its_wrapper_draws(draw, estimator, noisy):
    def points(*arguments, **options):
        lines = draw(*arguments, **options, ax=Figure().add_subplot()).lines
        return [np.nan_to_num(each.get_xydata()).tolist() for each in lines]

    X = np.rint(noisy)
    expected = points(VolumeEstimator(estimator, interval="linearised").fit(X))
    with pytest.raises(NotFittedError):
        points(estimator, X)
    values, counts = np.unique(X, return_counts=True)
    assert points(estimator.fit(X), X) == points(estimator, X=values, sample_weight=counts)
    assert points(estimator, X) == expected
    pipe = make_pipeline(FunctionTransformer(np.rint), estimator).fit(noisy)
    assert points(pipe, noisy) == expected
    with pytest.raises(ValueError, match="Pass it as X"):
        points(estimator)


def test_the_list_may_come_before_or_after_the_target(noisy):
    fitted = NLSZipf().fit(noisy)
    for arguments in (noisy, "count"), ("count", noisy):
        ax = plot_threshold(fitted, *arguments, ax=Figure().add_subplot())
        assert ax.get_ylabel().startswith("Items")
        assert ax.collections[0].get_label() == "90% interval, from standard errors"


class Line:
    """A user's estimator, with no law and no interval."""

    def fit(self, X):
        self.top_ = X.max()
        return self

    def predict_count(self, min_volume):
        return self.top_ / min_volume

    def predict_volume(self, min_volume):
        return self.top_ * (1 + np.log(self.top_ / min_volume))


@pytest.mark.parametrize("draw", [plot_rank_volume, plot_threshold, plot_residuals])
def test_an_estimator_with_no_interval_is_drawn_without_one(draw, ax, noisy):
    labels = [text.get_text() for text in draw(Line().fit(noisy), noisy, ax=ax).get_legend().texts]
    assert labels == ["Listed", "Estimate"]


def test_residuals_are_the_listed_volumes_over_the_laws(ax, noisy):
    fitted = NLSZipf().fit(noisy)
    plot_residuals(fitted, noisy, ax=ax)
    for label, is_fitted in ("Listed", True), ("Below the cut-off", False):
        ranks, ratios = line(ax, label)
        listed = np.sort(noisy)[::-1][ranks.astype(int) - 1]
        assert ratios == pytest.approx(listed / (fitted.c_ * ranks**-fitted.beta_))
        assert np.all((ranks <= fitted.n_tail_) == is_fitted)


def test_a_figure_pickles_and_keeps_its_legend_off_the_data(noisy):
    figure = Figure(layout="constrained")
    plot_rank_volume(VolumeEstimator().fit(noisy), ax=figure.add_subplot())
    (ax,) = pickle.loads(pickle.dumps(figure)).axes
    ax.figure.draw_without_rendering()
    legend = ax.get_legend().get_window_extent()
    assert 0 <= legend.y0 < legend.y1 <= ax.xaxis.label.get_window_extent().y0
