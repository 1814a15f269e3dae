import io
import pickle

import numpy as np
import pytest
from matplotlib.figure import Figure

from zipfvol import AdaptiveZipf, ConstrainedChiSquare, NLSZipf, VolumeEstimator, backtest
from zipfvol._drawing import log_axis
from zipfvol.plot import plot_backtest, plot_cutoff_search, plot_rank_volume, plot_threshold


@pytest.fixture
def ax():
    return Figure().add_subplot()


def line(ax, label):
    return next(line for line in ax.lines if line.get_label().startswith(label)).get_data()


@pytest.mark.parametrize("limits", [(0.78, 1.17), (0.98, 1.03), (0.6, 1.9), (3, 140)])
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
    assert [band.get_label() for band in ax.collections] == ["90% interval"]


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


def test_a_bare_estimator_is_refused_with_what_to_pass(noisy):
    for draw in (plot_rank_volume, plot_threshold):
        with pytest.raises(ValueError, match="Pass VolumeEstimator"):
            draw(NLSZipf().fit(noisy), ax=Figure().add_subplot())


def test_a_figure_pickles_and_keeps_its_legend_off_the_data(noisy):
    figure = Figure(layout="constrained")
    plot_rank_volume(VolumeEstimator().fit(noisy), ax=figure.add_subplot())
    (ax,) = pickle.loads(pickle.dumps(figure)).axes
    ax.figure.draw_without_rendering()
    legend = ax.get_legend().get_window_extent()
    assert 0 <= legend.y0 < legend.y1 <= ax.xaxis.label.get_window_extent().y0
