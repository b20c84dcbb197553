"""Settings for the whole suite: repeatable property tests, the quick run, and forbidding skips."""

import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

NO_PUBLIC_DATA = "Skipped: Public data is absent"  # As `real_data.data_file` says it.

settings.register_profile(
    "repeatable",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("repeatable")


def pytest_make_parametrize_id(val, argname):
    """Packed bytes hold the time of packing, and every process must give a case the same name."""
    return argname if isinstance(val, bytes) else None


def pytest_addoption(parser):
    parser.addoption(
        "--quick",
        action="store_true",
        help="leave out what needs a browser, a server or a cluster, and the slow tests",
    )
    parser.addoption(
        "--no-skips",
        action="store_true",
        help="fail if a test is skipped, but for want of public data",
    )


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: over about 3 s with all its cases; not in --quick")
    if config.getoption("--quick"):
        config.option.markexpr = config.option.markexpr or "not slow"
        os.environ["OPINION_SHIFT_QUICK"] = "1"  # For `servers.skip_if_quick`.


def pytest_ignore_collect(collection_path, config):
    if config.getoption("--quick") and collection_path == Path(__file__).parent / "browser":
        return True
    return None


def pytest_sessionfinish(session):
    if hasattr(session.config, "workerinput"):  # Under -n, the main process gets every report.
        return
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    reasons = [report.longrepr[2] for report in reporter.stats.get("skipped", ())]
    if absent := sum(reason.startswith(NO_PUBLIC_DATA) for reason in reasons):
        reporter.write_line(f"\nPublic networks are absent, so {absent} of the tests did not run.")
    if session.config.getoption("--no-skips") and len(reasons) > absent:
        reporter.write_line("\n--no-skips: a test was skipped, so the run fails.", red=True)
        session.exitstatus = session.exitstatus or pytest.ExitCode.TESTS_FAILED
