import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver.networks.examples import example
from solver.picture.charts import histogram
from solver.picture.palette import OPINION, SEQUENTIAL, Scale
from solver.picture.shading import opinion_scale, scale_for
from solver.picture.stretching import tail_folded
from solver.scenarios.scenario import Scenario

NEUTRAL = 127


def crowd(middle, width, seed=0):
    """With a leader of each party, and heavy tails."""
    values = middle + width * np.random.default_rng(seed).standard_t(2, 2000)
    return np.clip([0, 1, *values], 0, 1)


@pytest.mark.parametrize("alpha", [0.1, 0.3, 0.5, 0.7])
def test_the_karate_club_keeps_the_full_scale(alpha):
    result = Scenario(example("karate").network, s0=(0,), alpha=alpha).solve()
    assert opinion_scale(result.opinions) is OPINION


@given(st.floats(0.02, 0.98), st.floats(-5.5, -2.5), st.integers(0, 99))
def test_a_crowd_is_spread_out_in_order_and_keeps_its_side(middle, power, seed):
    values = np.sort(crowd(middle, 10**power, seed))
    codes = opinion_scale(values).codes(values).astype(int)
    assert np.subtract(*np.quantile(codes, [0.9, 0.1])) > 15
    assert (np.diff(codes) >= 0).all()
    assert (codes[values > 0.5] >= NEUTRAL).all() and (codes[values < 0.5] <= NEUTRAL).all()
    assert (codes[0], codes[-1]) == (0, 254)
    assert opinion_scale(values, full=True) is OPINION


def test_the_target_still_turns_a_crowd_from_blue_to_orange():
    crowds = [crowd(alpha, 0.001) for alpha in (0.3, 0.4, 0.5, 0.6, 0.7)]
    colours = [opinion_scale(x).rgb(x).mean(axis=0) for x in crowds]
    warmth = [red - blue for red, _, blue in colours]
    assert warmth[0] < -80 and warmth[-1] > 80
    usual = [np.median(opinion_scale(x).codes(x)) for x in crowds]
    assert usual == sorted(set(usual))


@pytest.mark.parametrize("middle", [0.5, 0.3, 1.0])
def test_rounding_noise_stays_one_colour(middle):
    values = crowd(middle, 1e-9)[2:]
    assert len(set(opinion_scale(values).hex(values))) == 1


def test_the_legend_has_the_real_numbers():
    values = np.linspace(0.499, 0.501, 101)
    assert [bend.label for bend in opinion_scale(values).bends] == ["0.4992", "0.5000", "0.5008"]


def test_near_agreement_does_not_pass_for_division():
    values = crowd(0.5, 0.001)
    scale = scale_for(Scenario(example("kite").network), values)
    assert "nearly agree" in scale.title
    assert np.abs(np.quantile(scale.codes(values), [0.1, 0.9]) - NEUTRAL).max() < 254 / 4
    bars = [
        int(n.replace(",", ""))
        for n in re.findall("<title>(.*?)<", histogram(values, scale, 0.5, 0.5))
    ]
    assert sum(bars) == len(values) and bars[10] > 0.99 * len(values)
    influenced = Scenario(example("karate").network, s0=(0,), kappa=0.1).solve().opinions
    assert np.ptp(influenced) < 0.05 and opinion_scale(influenced) is OPINION


def test_a_few_huge_gains_do_not_leave_the_rest_pale():
    gains = np.random.default_rng(0).lognormal(0, 3, 5000)
    plain = Scale("", "", "", 0, gains.max(), SEQUENTIAL)
    assert np.median(plain.codes(gains)) == 0
    assert np.median(tail_folded(plain, gains, str).codes(gains)) == pytest.approx(76, abs=1)
    noise = np.append(gains * 1e-18, gains.max())
    assert tail_folded(plain, noise, str) is plain
