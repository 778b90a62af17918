import pytest

from mse_core.simulation.experiment import Experiment
from mse_core.simulation.jobs import run
from mse_core.sources.simulated import SimulatedSource
from mse_core.studies import built_in
from mse_core.studies.translating import in_language
from mse_core.text.language import speaking, translated
from tests.builders import study_with

OWN = {"Our bay": "Nuestra bahía", "Catch": "Lo pescado", "Thin": "Escasos", "share": "parte"}


@pytest.fixture(scope="module")
def source():
    changes = {"title": "Our bay", "story": "Ours.", "evidence.warnings": ["Thin"]}
    return SimulatedSource.of(study_with("lobster-nsn", changes | {"translations.es": OWN}))


def test_a_studys_own_words_come_first_then_the_catalogues_then_its_english(source):
    with speaking("es"):
        spanish, safety = source.in_language(), translated("Safety")
    assert (spanish.title, spanish.study.file.evidence.warnings) == ("Nuestra bahía", ("Escasos",))
    assert spanish.indicators["yield"].label == "Lo pescado"
    assert spanish.indicators["safety"].label == safety != "Safety"
    assert spanish.story == "Ours."
    assert spanish.indicators["safety"].unit == "share"


def test_other_languages_are_untouched(source):
    with speaking("fr"):
        assert source.in_language().title == "Our bay"
    assert source.in_language().indicators["yield"].label == "Catch"


@pytest.mark.parametrize("name", built_in())
def test_a_translation_changes_no_name_and_no_preference(name):
    study = built_in()[name]
    french = in_language(study, "fr")
    assert (french.id, list(french.indicators)) == (study.id, list(study.indicators))
    assert french.preferences.objectives == study.preferences.objectives
    assert french.file.model.parameters == study.file.model.parameters


def test_a_translation_changes_no_result(source):
    english, spanish = (
        run(Experiment.of(study, rules=["target"], replicates=8), cache=False).summary
        for study in (source.study, in_language(source.study, "es"))
    )
    assert english.tolist() == spanish.tolist()
