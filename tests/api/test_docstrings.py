"""Every exported function and class explains itself, with an example that runs."""

import doctest
import inspect
import re

import pytest

import ink_planner

EXPORTED = [name for name in ink_planner.__all__ if name != "__version__"]


@pytest.mark.parametrize("name", [name for name in EXPORTED if name != "Refused"])  # only a message
def test_each_parameter_and_the_result_are_explained(name):
    exported = getattr(ink_planner, name)
    text = inspect.getdoc(exported)
    signature = inspect.signature(exported)
    assert [p for p in signature.parameters if not re.search(rf"^ +\**{p}: ", text, re.M)] == []
    if inspect.isfunction(exported):
        assert ("Returns:" in text) == (signature.return_annotation is not None)
        assert ("Raises:" in text) == bool(signature.parameters)


@pytest.mark.parametrize("name", EXPORTED)
def test_the_example_gives_what_it_shows(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = inspect.getdoc(getattr(ink_planner, name))
    example = doctest.DocTestParser().get_doctest(text, {"ink": ink_planner}, name, None, None)
    failed, tried = doctest.DocTestRunner(verbose=False).run(example)
    assert tried and not failed
