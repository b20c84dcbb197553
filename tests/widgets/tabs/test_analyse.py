import re

import networkx as nx
import pytest

from solver.networks.network import Network


def rows(board):
    found = re.findall("<tr>(.*?)</tr>", board.html)[1:]
    return [[re.sub("<.*?>", "", c) for c in re.findall("<td>(.*?)</td>", row)] for row in found]


def test_methods_that_do_not_apply_say_why(opened):
    methods = opened("Compare", conviction=0.5, k=1)
    assert [row[0] for row in rows(methods.board) if row[1] == "–"] == ["PDS", "DS", "ER"]
    assert "conviction" in methods.board.html


def test_picking_a_method_keeps_the_table(opened):
    methods = opened("Compare", k=2)
    outcomes = dict(methods.outcomes)
    methods.board.press("degree")
    methods.state.wait()
    assert methods.state.result.selection == outcomes["degree"].selection
    assert all(methods.outcomes[name] is outcomes[name] for name in outcomes)


def test_the_map_respects_pins_and_follows_a_large_k(opened):
    chart = opened("Error map", pinned=(5, 6))
    assert list(chart.errors) == list(range(2, 11))
    assert chart.errors[2][0] == pytest.approx(chart.contest.mean([5, 6]) - 0.1)
    chart.state.change(k=15)
    chart.state.wait()
    assert list(chart.errors) == list(range(2, 21, 2))


def test_shares_on_a_path(opened):
    path = Network.from_networkx(nx.path_graph(5))
    shares = opened("Explain", network=path, pinned=(4,), k=1)
    shares.state.on_click(1)
    shares.state.wait()
    assert rows(shares.board) == [
        ["0", "Blue", "", "75.0%"],
        ["4", "Orange", "", "25.0%"],
        ["In all", "", "", "100.0%"],
    ]


def test_many_leaders_and_conviction_still_sum_to_one(opened):
    *parts, total = rows(opened("Explain", s0=tuple(range(15)), conviction=1).board)
    assert parts[-1][0] == "Innate opinions"
    assert len(parts) <= 12
    assert sum(float(row[3][:-1]) for row in parts) == pytest.approx(100, abs=0.6)
    assert total[3] == "100.0%"
