import pytest

from core.base.problems import InputError
from core.tables.matrix import matrix_columns, matrix_rows, rows_matrix
from core.tables.reading import read_table

NAMES = ["New", "Worn", "Failed"]
MATRIX = [[0.7, 0.2, 0.1], [0, 0.6, 0.4], [0, 0, 1]]


def uploaded(text):
    return rows_matrix(read_table(text, matrix_columns(NAMES), most_rows=30).rows, NAMES, "Matrix")


@pytest.mark.parametrize(
    "text",
    [
        "From,New,Worn,Failed\nNew,0.7,0.2,0.1\nWorn,0,0.6,0.4\nFailed,0,0,1",
        "State;failed;Worn;New\nfailed;1;;\nNew;0,1;0,2;0,7\nWorn;0,4;0,6;",
        ",New,Worn,Failed\nWorn,,60%,40%\nNew,70%,20%,10%\nFailed,,,100%",
        "New,Worn,Failed\n0.7,0.2,0.1\n0,0.6,0.4\n0,0,1",
    ],
)
def test_any_order_and_spelling_gives_the_same_matrix(text):
    assert uploaded(text) == MATRIX


def test_renamed_states_keep_their_rows():
    assert rows_matrix(matrix_rows(MATRIX, NAMES), ["Good", "Worn", "Broken"], "Matrix") == MATRIX


def test_a_matrix_of_the_wrong_size_can_still_be_shown():
    assert matrix_rows([[1], [0, 1, 0]], ["A"]) == [{"from": "A", "to_1": 1}, {"from": None, "to_1": 0}]
    assert matrix_rows([[1]], ["A", "B"]) == [{"from": "A", "to_1": 1, "to_2": None}]


def test_every_fault_is_named_at_once():
    with pytest.raises(InputError) as error:
        uploaded("From,New,Worn,Failed\nWorn,0,60,0.4\nWorn,0,1,0\nBent,0,0,1")
    assert [problem.sentence for problem in error.value.problems] == [
        "Matrix, row 2, From: repeats row 1. Keep one row for each.",
        "Matrix, row 3, From: must be one of “New”, “Worn” and “Failed”, not “Bent”.",
        "Matrix: has no row from “New” and “Failed”. Add one for each.",
        "Matrix, row 1, Worn: must be a chance from 0 to 1, not “60.0”. Write 40 % as 0.4.",
    ]
