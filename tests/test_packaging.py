"""The declared dependencies: complete, and the same for pip and for conda."""

import ast
import sys
import tomllib
from importlib.metadata import packages_distributions

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.real_data import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]
# conda-forge's packages that go by other names there.
ON_PYPI = {"distributed": "dask", "matplotlib-base": "matplotlib"}


def test_environment_yml_is_in_step_with_pyproject():
    environment = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))
    assert environment["name"] == PROJECT["name"]
    python, pip, *from_conda, from_pip = environment["dependencies"]
    *from_pip, project = from_pip["pip"]
    assert (python, pip, project) == ("python" + PROJECT["requires-python"], "pip", "-e .")

    def versions(lines):
        found = map(Requirement, lines)
        return {canonicalize_name(ON_PYPI.get(r.name, r.name)): r.specifier for r in found}

    assert versions(from_conda + from_pip) == versions(PROJECT["dependencies"] + EXTRAS["test"])


def imported_packages(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.partition(".")[0]


def test_every_package_that_the_product_imports_is_declared():
    requirements = map(Requirement, PROJECT["dependencies"] + EXTRAS["cluster"] + EXTRAS["stats"])
    # dask's extra `distributed` is the package of that name.
    declared = {canonicalize_name(name) for r in requirements for name in (r.name, *r.extras)}
    allowed = {"solver", "widgets", *sys.stdlib_module_names} | {
        package
        for package, providers in packages_distributions().items()
        if declared & set(map(canonicalize_name, providers))
    }
    undeclared = {
        (package, str(path.relative_to(ROOT)))
        for folder in ("solver", "widgets")
        for path in (ROOT / folder).rglob("*.py")
        for package in imported_packages(path)
        if package not in allowed
    }
    assert not undeclared
