from datetime import date

import pytest

from gaitlab.model import Patient


@pytest.fixture
def found(project):
    project.add_patient(Patient("Anna Müller", "20250101", date(1958, 3, 7)))
    project.add_patient(Patient("P-017", born=date(1960, 12, 27), family_name="Sørensen", given_names="Łucja"))
    project.add_patient(Patient("Jo Schroeder-O\u2019Neil"))
    return lambda text: [record.id for record in project.patients(text)]


def test_a_name_in_any_spelling(found):
    for text in ("Mueller", "muller", "MÜLLER", "Mu\u0308ller", "Müller, Anna", "20250101"):
        assert found(text) == [1], text
    for text in ("Soerensen", "sorensen lucja", "Sørensen"):
        assert found(text) == [2], text
    assert found("Schröder") == found("o'neil") == [3]
    assert found("Miller") == found("%") == []


def test_a_date_of_birth_in_any_spelling(found):
    spellings = "1958-03-07", "1958/3/7", "1958.03.07", "7.3.1958", "07. 03. 1958", "07/03/1958", "3/7/1958", "7-3-1958"
    for text in (*spellings, "19580307", "7 Mar 1958", "March 7, 1958", "07-Mar-1958", "anna 7. 3. 1958 mueller"):
        assert found(text) == [1], text
    assert found("3.7.1958") == found("27.12.1960 anna") == []
