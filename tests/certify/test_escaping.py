"""No name steers the terminal, or forges a line of a report."""

import unicodedata

import pytest
from command_line import edit, run

import hardsched
from hardsched.cli.terminal import escaped

NAME = "a\x1b[2J\x9b\x07\x7f\r\u202e\u2066\nverified  forged"
SPELLED = r"a\x1b[2J\x9b\x07\x7f\r\u202e\u2066\nverified  forged"


def assert_harmless(ran):
    assert SPELLED in ran.out + ran.err
    assert all(line.isprintable() and line != "verified  forged" for line in (ran.out + ran.err).split("\n"))


def test_every_control_character_is_spelled_and_no_letter():
    reordering = {"LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI"}
    for character in map(chr, range(0x10000)):
        if unicodedata.category(character) in ("Cc", "Zl", "Zp") or unicodedata.bidirectional(character) in reordering:
            assert escaped(character).isascii() and escaped(character).isprintable()
        elif character.isprintable():
            assert escaped(character) == character


@pytest.fixture
def suite(tmp_path):
    line = {"family": "binpacking-to-makespan", "size": 6}
    hardsched.suite({"name": NAME, "instances": [line]}, tmp_path / "suite")
    return tmp_path / "suite"


def test_the_name_of_a_suite(suite):
    assert_harmless(run("check", suite))
    assert_harmless(run("test-solver", suite, "--run", "true {instance}", "--no-shrink"))
    assert run("check", suite, "--json").json["name"] == NAME


def test_the_names_of_a_bundle_and_of_its_unchecked_chain(suite, tmp_path):
    bundle = (suite / "binpacking-to-makespan-6-yes-0").rename(tmp_path / NAME)
    assert_harmless(run("check", bundle))
    bundle = bundle.rename(tmp_path / "plain")
    edit(bundle / "certificate.json", lambda certificate: certificate.update(chain=[], unchecked_chain=[NAME]))
    assert_harmless(run("check", bundle))


def test_the_reason_why_a_page_is_not_verified(suite, tmp_path):
    bundle = suite / "binpacking-to-makespan-6-yes-0"
    edit(bundle / "certificate.json", lambda certificate: certificate.update(status=NAME))
    assert_harmless(run("show", bundle, "-o", tmp_path / "page.html"))


def test_a_rejection_and_an_error(suite):
    bundle = suite / "binpacking-to-makespan-6-yes-0"
    edit(bundle / "certificate.json", lambda certificate: certificate.update(status=NAME))
    assert_harmless(run("check", suite))
    assert_harmless(run("check", suite / NAME))
