"""A cell means what it shows."""

from decimal import Decimal

import openpyxl
import pytest
from openpyxl.formatting.rule import Rule
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.numbers import BUILTIN_FORMATS, NumberFormat
from pytest import approx

import spacelane
from spacelane._input.number_formats import shown, shown_text
from support.commands import ROOT, fault_of

FILES = ROOT / "tests/faults/cells"
BASE, AMOUNT = FILES / "base.yaml", "demands.0.amount"


@pytest.mark.parametrize(
    ("stored", "form", "text"),
    [
        (2, '0 "M$/t"', "2 M$/t"),
        (74e6, '"$"0,,"M"', "$ 74 M"),
        (74e6, r"\$#,##0.0,,\M\/\t", "$ 74 M/t"),
        (2500, '[>=1000]0.0,"t";0"kg"', "2.5 t"),
        (250, '[>=1000]0.0,"t";0"kg"', "250 kg"),
        (90, "#,##0 [$\u20ac-407]", "90 \u20ac"),
        (0.05, "0.0%", "5 %"),
        (0.05, "%0", "5 %"),
        (5, r"0\%", "5 %"),
        (0.005, '0.0%"/month"', "0.5 %/month"),
        (2345, "#,##0,", "2.345"),
        (4, '0 "crew"', "4 crew"),
        (2, '"~"0" t"', "~ 2 t"),
        (2, '0" t (dry)"', "2 t (dry)"),
        (2, 'general\\ "t"', "2 t"),
        (1000.5, "# ?/4", "1000.5"),
        (0.5, '?/? "t"', "0.5 t"),
        (1.25, '# ??/16" t"', "1.25 t"),
        (51700, '0.00E+00" kg"', "51700 kg"),
        (51700, r"#\ ##0", "51700"),
        (51700, r"#\'##0.00", "51700"),
        (123456, r"[>=10000000]##\,##\,##\,##0;[>=100000]##\,##\,##0;##,##0", "123456"),
        (51700, '#","##0', "51700"),
        (51700, r"#\.##0", "51700"),
        (51700, "#\u2019##0", "51700"),
        (51700, "#\u00a0##0", "51700"),
        (1234, r"0\.00", "12.34"),
        (712, "00-00", "07-12"),
        (2500.5, '0" t "000" kg"', "2 t 500.5 kg"),
        (70, BUILTIN_FORMATS[44], "$ 70"),
        (-70, BUILTIN_FORMATS[44], "$ -70"),
        (0, BUILTIN_FORMATS[44], "0"),
        (-3, '[Red]0" t";[Blue]-0" lb"', "-3 lb"),
        (-3, "#,##0_);(#,##0)", "-3"),
        (3, "+0;-0", "3"),
        (0, '0" t";-0" t";"none"', "none"),
        (1, '"yes";;"no"', "yes"),
        (7, ";;;", "7"),
        (7, "@", "7"),
        (7, "", "7"),
    ],
)
def test_the_text_of_a_format_is_kept_and_the_value_is_not_rounded(stored, form, text):
    assert shown(Decimal(str(stored)), form) == text


def test_a_format_may_add_to_a_cell_that_holds_text():
    forms = ('@" t"', '0;0;0;@" t"', '0" t"', BUILTIN_FORMATS[44])
    assert [shown_text("2", form) for form in forms] == ["2 t", "2 t", "2", "2"]


def table(tmp_path, heading, value, form):
    book = openpyxl.Workbook()
    book.active.append([heading])
    book.active.append([value])
    book.active["A2"].number_format = form
    book.save(tmp_path / "cases.xlsx")
    return tmp_path / "cases.xlsx"


def test_a_unit_that_would_be_refused_if_typed_is_refused_at_its_cell(client):
    with pytest.raises(spacelane.InvalidInputError) as caught:
        client.sweep(BASE, cases=FILES / "unit-dropped.xlsx")
    assert [(f.line, f.column) for f in caught.value.faults] == [(row, 2) for row in range(3, 8)]


@pytest.mark.parametrize(
    ("name", "column", "value"), [("per-month", "cost", 52.01), ("fraction", AMOUNT, 1000.5)]
)
def test_a_saved_workbook_is_solved_as_it_shows(client, name, column, value):
    assert client.sweep(BASE, cases=FILES / f"{name}.xlsx")[column][0] == approx(value, abs=0.005)


def test_the_accounting_format_is_read_as_shown(client, tmp_path):
    cases = table(tmp_path, "launchers.r.cost", 70, BUILTIN_FORMATS[44])
    results = client.sweep(BASE, cases=cases, overrides=["economics.currency=$"])
    assert results["launchers.r.cost"].tolist() == [70]
    assert "This is in '$'" in fault_of(client.sweep, BASE, cases=cases).description


@pytest.mark.parametrize(("days", "form"), [(0.5, "h:mm"), (1.5, "[h]:mm"), (0.25, "hh:mm:ss")])
def test_a_time_with_no_date_is_a_length_of_time(client, tmp_path, days, form):
    cases = table(tmp_path, "routes.up.flight_days", days, form)
    changes = ["clusters=[]", "routes.up.flight_days=1"]
    assert client.sweep(BASE, cases=cases, overrides=changes).iloc[0, 1] == days


def test_half_a_day_in_a_spacenet_database_is_imported():
    routes = spacelane.import_spacenet(FILES / "half-a-day.xlsx").scenario.routes
    assert 0.5 in [route.flight_days for route in routes]


def test_text_among_the_digits_is_refused_by_its_address(client, tmp_path):
    cases = table(tmp_path, AMOUNT, 2500, '0" t "000" kg"')
    fault = fault_of(client.sweep, BASE, cases=cases)
    assert (fault.line, fault.column, "'t 500 kg' is not a unit" in fault.description) == (
        2,
        1,
        True,
    )


def test_a_conditional_format_that_may_show_a_unit_is_warned_of(client, tmp_path):
    book = openpyxl.load_workbook(cases := table(tmp_path, AMOUNT, 2, "0"))
    style = DifferentialStyle(numFmt=NumberFormat(200, '0" t"'))
    book.active.conditional_formatting.add("A2", Rule("expression", dxf=style, formula=["TRUE"]))
    book.save(cases)
    with pytest.warns(UserWarning, match="conditional format of A2"):
        client.sweep(BASE, cases=cases)
