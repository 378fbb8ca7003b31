import pytest
from playwright.sync_api import expect

OLD = [["year", "value", "cv"], ["2001", "5", "0.1"], ["2002", "6", "0.2"], ["2003", "7", "0.3"]]


@pytest.fixture(scope="module")
def address(app):
    folder = app.folder / "grid"
    folder.mkdir()
    (folder / "study.toml").write_text("format = 1\n")
    (folder / "t.csv").write_text("".join(f"{','.join(row)}\n" for row in OLD))
    return f"{app.link}study/grid/file?name=t.csv"


def cell(page, row, column):
    return page.locator(".grid tr").nth(row).locator("input").nth(column)


def cells(page):
    rows = page.locator(".grid tr").evaluate_all(
        "rows => rows.map(row => [...row.cells].map(c => c.firstChild.value ?? c.textContent))"
    )
    return " / ".join(",".join(row) for row in rows if any(row))


def told(page):
    return page.locator(".pasted").inner_text()


def check(page, paste, cases):
    before = cells(page)
    for at, text, expected, words in cases:
        paste(cell(page, *at), text)
        assert words in told(page), text
        assert cells(page).rstrip(",") == (expected or before), text
        if expected:
            page.get_by_role("button", name="Take the paste back").click()
            assert cells(page).replace(", /", " /").rstrip(",") == before


def test_a_paste_goes_under_its_headings_and_tells_of_old_values(address, page, paste):
    page.goto(address)
    head = "year,value,cv / "
    cases = [
        ((1, 0), "2010\t1\t2\r\n", head + "2010,1,2", "Emptied 2 old rows"),
        (
            (1, 0),
            "CV\tYear\tValue (t)\n.5\t2010\t9\n",
            "Year,Value (t),CV / 2010,9,.5",
            "own heading",
        ),
        ((0, 0), "cv\tyear\tvalue\n.5\t2010\t9\n", head + "2010,9,.5", "own heading"),
        (
            (1, 0),
            "1\t2\t3\n4\n5\t6\t7\n8\t9\t0",
            head + "1,2,3 / 4,, / 5,6,7 / 8,9,0",
            "Short rows",
        ),
        ((1, 1), "8\n9\n", head + "2001,8,0.1 / 2002,9,0.2 / 2003,7,0.3", "remain in 1 row below"),
        ((1, 0), "3\t1\n2\t1\n1\t1", head + "3,1,0.1 / 2,1,0.2 / 1,1,0.3", "remain under “cv”"),
        ((1, 0), "year\tvalue\n2003\t1\n2002\t2", "year,value, / 2003,1, / 2002,2", "Emptied “cv”"),
        (
            (1, 0),
            "year\tcv\n2001\t1\n2002\t2\n2003\t3",
            head + "2001,5,1 / 2002,6,2 / 2003,7,3",
            "own heading",
        ),
        ((1, 0), '"a\tb"\t"c\n""d"""\t5" net', head + 'a b,c "d",5" net', "1 row by 3 columns"),
        ((1, 0), "1\t2\n" * 6000, None, "too large"),
        (
            (0, 0),
            "age\t2\t3\t4\n1\t2\t3\t4",
            "age,2,3,4 / 1,2,3,4",
            "1 row by 4 columns",
        ),
    ]
    check(page, paste, cases)
    paste(cell(page, 1, 1), "8\n9")
    page.get_by_role("button", name="Empty them").click()
    assert cells(page).endswith("2002,9,0.2, / 2003,,0.3,")


def test_a_grid_with_set_columns_refuses_what_has_no_place(address, page, paste):
    page.goto(address)
    page.evaluate(
        """() => {
          const box = document.querySelector(".grid"), copy = box.cloneNode(true);
          const headings = ["Year", "Mass (kg)", "CV"];
          copy.querySelectorAll("th").forEach((th, at) => th.textContent = headings[at]);
          box.replaceWith(copy), setUpGrid(copy);
        }"""
    )
    cases = [
        ((1, 1), "1\t2\t3", None, "room for 2"),
        ((1, 0), "year\tmass (g)\n2001\t5", None, "headed “mass (g)”"),
        ((1, 0), "cv\tmass\tyear\n1\t2\t3", "Year,Mass (kg),CV / 3,2,1", "Emptied 2 old rows"),
    ]
    check(page, paste, cases)


def test_numbers_are_saved_as_meant_and_an_ambiguous_one_is_asked_about(app, page, paste, saved):
    folder, address = app.study("catch-age", "pasted")
    before = (folder / "survey.csv").read_bytes()
    page.goto(f"{address}file?name=survey.csv")
    paste(cell(page, 1, 0), "\t\t\n2010\t1,254\t12,5%\n2011\t980\t20%\n2012\t1,968\t20%\n")
    page.get_by_role("button", name="Save").click()
    expect(cell(page, 2, 1)).to_have_attribute("aria-invalid", "true", timeout=60_000)
    expect(cell(page, 2, 1)).to_be_focused(timeout=60_000)
    assert (folder / "survey.csv").read_bytes() == before
    page.get_by_role("button", name="Thousands: 1").click()
    saved(page.get_by_role("button", name="Save").click)
    text = "year,value,cv\n2010,1254,12.5%\n2011,980,20%\n2012,1968,20%\n"
    assert (folder / "survey.csv").read_text() == text
    assert page.locator(".read tbody tr").first.inner_text().split() == ["2010", "1254", "0.125"]


def test_the_keyboard_moves_and_adds_rows(address, page):
    page.goto(address)
    page.get_by_label("value, row 2").press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.get_by_label("value, row 4")).to_be_focused(timeout=60_000)
