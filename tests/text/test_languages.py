"""Every catalogue is whole. `python -m tests.catalogues` brings them up to date with the source."""

from string import Formatter

import pytest
from babel.messages import Catalog

from mse_core.text.language import LOCALE
from tests import catalogues


def placeholders(text):
    parts = Formatter().parse(text)
    return {(name, spec, conversion) for _, name, spec, conversion in parts if name is not None}


def forms(text):
    return list(text) if isinstance(text, list | tuple) else [text]


def keeps_placeholders(message):
    """A plural form may leave out its count."""
    english = [placeholders(each) for each in forms(message.id)]
    spare = {("count", "", None)} if message.pluralizable else set()
    needed, known = set.intersection(*english) - spare, set.union(*english) | spare
    try:
        return all(needed <= placeholders(each) <= known for each in forms(message.string))
    except ValueError:
        return False


def faults(wanted, catalogue):
    wanted_ids = [tuple(forms(each.id)) for each in wanted if each.id]
    held = {tuple(forms(each.id)): each for each in catalogue if each.id}
    found = [("stale", key[0]) for key in held.keys() - wanted_ids]
    for key in wanted_ids:
        message, count = held.get(key), catalogue.num_plurals if len(key) > 1 else 1
        written = (
            [each for each in forms(message.string) if each and each.strip()] if message else []
        )
        if len(written) < count or message.fuzzy:
            found.append(("missing", key[0]))
        elif not keeps_placeholders(message):
            found.append(("placeholder", key[0]))
    return found


@pytest.fixture(scope="module")
def template():
    return catalogues.template()


@pytest.mark.parametrize("language", catalogues.TRANSLATED)
def test_a_catalogue_translates_every_sentence_and_no_other(template, language):
    assert faults(template, catalogues.read(language)) == []


def test_every_catalogue_is_offered():
    assert {path.stem for path in LOCALE.glob("*.po")} == set(catalogues.TRANSLATED)


def test_sentences_are_gathered_from_code_templates_scripts_rules_and_studies(template):
    places = {place for message in template for place, _ in message.locations}
    assert {"py", "html", "js"} <= {place.rpartition(".")[2] for place in places}
    assert {"rule/target", "study/lobster-nsn"} <= places


NOW, RULES = "now {level}", ("{count} rule of {total}", "{count} rules of {total}")
SOUND = {NOW: "hoy {level}", RULES: ("una regla de {total}", "{count} reglas de {total}")}


@pytest.mark.parametrize(
    ("changes", "kinds"),
    [
        ({}, []),
        ({NOW: None}, ["missing"]),
        ({NOW: ""}, ["missing"]),
        ({RULES: ("una regla de {total}", "")}, ["missing"]),
        ({"Gone": "Ido"}, ["stale"]),
        ({RULES: None, (RULES[0], "Reworded"): SOUND[RULES]}, ["stale", "missing"]),
        ({NOW: "hoy {nivel}"}, ["placeholder"]),
        ({NOW: "hoy"}, ["placeholder"]),
        ({NOW: "hoy {level"}, ["placeholder"]),
        ({NOW: "hoy {level:d}"}, ["placeholder"]),
        ({NOW: "hoy {level} {count}"}, ["placeholder"]),
        ({RULES: ("una regla", "{count} reglas de {total}")}, ["placeholder"]),
    ],
)
def test_the_check_finds_each_kind_of_fault(changes, kinds):
    assert [kind for kind, _ in faults(holding(SOUND), holding(SOUND | changes))] == kinds


def test_a_fuzzy_translation_is_missing_since_it_is_never_shown():
    catalogue = holding(SOUND)
    catalogue[NOW].flags.add("fuzzy")
    assert faults(holding(SOUND), catalogue) == [("missing", NOW)]


def holding(translations):
    catalogue = Catalog("en")  # which has two plural forms
    for english, spanish in translations.items():
        if spanish is not None:
            catalogue.add(english, spanish)
    return catalogue
