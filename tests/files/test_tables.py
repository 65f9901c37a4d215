import contextlib
from pathlib import Path

import openpyxl
import pytest
from building import write
from hypothesis import given, settings
from hypothesis import strategies as st

from fesfrc.errors import InputError
from fesfrc.files import rows as row_reading
from fesfrc.files.output import csv_text
from fesfrc.files.tables import read_tables
from fesfrc.files.text import read_text


def numbers(path):
    (table,), _ = read_tables(
        Path(path), lambda header: [each.lower() for each in header] == ["a", "b"], "a, b"
    )
    return [[table.number(row, column) for column in (0, 1)] for row in table.rows]


@pytest.mark.slow
@given(
    rows=st.lists(
        st.tuples(*[st.integers(-(10**7), 10**7).map(lambda n: n / 100)] * 2),
        min_size=1,
        max_size=5,
    ),
    separator=st.sampled_from(",;\t| "),
    decimal=st.sampled_from(".,"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    line_end=st.sampled_from(["\n", "\r\n", "\n\n"]),
    title=st.sampled_from(["", "Prüfung 3; März, 2026\n\n", "sep=;\n"]),
)
@settings(max_examples=200)
def test_any_dialect_gives_the_same_numbers(rows, separator, decimal, encoding, line_end, title):
    quote = '"' if separator == decimal else ""
    cells = [[f"{quote}{value:.2f}{quote}".replace(".", decimal) for value in row] for row in rows]
    lines = [separator.join(row) for row in [["A", "b"], ["mm", "kN"], *cells, ["A", "b"]]]
    assert numbers(write("t.csv", title + line_end.join(lines), encoding)) == [
        list(row) for row in rows
    ]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("1.234,5;1 234,5", [1234.5, 1234.5]),
        ("1,234;0,5", [1.234, 0.5]),
        ("1.234;0,5", [1234, 0.5]),
        ("1.234;5", [1.234, 5]),
        ("−2e3;n/a", [-2000, None]),
        ("1,04 %;1'200", [1.04, 1200]),
    ],
)
def test_numbers_as_people_write_them(line, expected):
    assert numbers(write("t.csv", f"a;b\n{line}")) == [expected]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("1,234;5", "decimal or thousands"),
        ("12;inf", "not a number"),
        ("12 mm;1", "the column has no unit"),
    ],
)
def test_an_ambiguous_cell_is_not_guessed(line, cause):
    with pytest.raises(ValueError, match=cause):
        numbers(write("t.csv", f"a;b\n{line}"))


def test_a_workbook_with_the_table_on_its_second_sheet():
    book = openpyxl.Workbook()
    sheet = book.create_sheet()
    for row in (["Series 1"], [], ["a", "b"], [0.0104, "2,5"]):
        sheet.append(row)
    sheet["A4"].number_format = "0.00%"
    book.save("t.xlsx")
    assert numbers("t.xlsx") == [pytest.approx([1.04, 2.5])]


def test_a_sheet_is_chosen_after_the_name_of_its_file():
    book = openpyxl.Workbook()
    for number in (1, 2):
        sheet = book.create_sheet(f"No. {number}")
        sheet.append(["a", "b"])
        sheet.append([number, 5])
    book.save("t.xlsx")
    assert numbers("t.xlsx:no. 2") == [[2, 5]]
    with pytest.raises(InputError, match=r"no sheet 'B3'.*'No\. 1', 'No\. 2'"):
        numbers("t.xlsx:B3")


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::UnicodeWarning")
@given(st.binary(max_size=60), st.sampled_from([b"", b"a,b\n", b"PK\x03\x04", b"\xff\xfe"]))
@settings(max_examples=200)
def test_any_bytes_are_read_or_refused(content, start):
    Path("t.csv").write_bytes(start + content)
    with contextlib.suppress(InputError):
        found, _ = read_tables(Path("t.csv"), lambda header: header == ["a", "b"], "a, b")
        assert [name[0] for name in found[0].header[:2]] == ["a", "b"]


def test_limits(monkeypatch):
    monkeypatch.setattr(row_reading, "MAX_TABLE_ROWS", 5)
    with pytest.raises(InputError, match="more than 5 rows"):
        numbers(write("t.csv", "a,b\n" + "1,2\n" * 9))
    with pytest.raises(InputError, match="larger than the limit"):
        read_text(Path("t.csv"), 10)


def test_names_stay_text_in_a_spreadsheet():
    assert csv_text(["=a"], [["@b"], ["-c"], [-1.5]]) == "'=a\n'@b\n'-c\n-1.5\n"


def test_a_stray_byte_spoils_no_other_letter_and_another_script_is_flagged():
    Path("t.txt").write_bytes("Dânä 20".encode() + b"\xb0")
    assert read_text(Path("t.txt"), 99) == "Dânä 20°"
    with pytest.warns(UnicodeWarning, match="save it as UTF-8"):
        assert numbers(write("t.csv", "Балка\na;b\n1;2", "cp1251")) == [[1, 2]]
