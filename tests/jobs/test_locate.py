import openpyxl
import pytest

import swabs_xl
from swabs_xl.places.gazetteer import gazetteer
from swabs_xl.places.locating import locate
from swabs_xl.places.place import Place
from tests.benchmark.places import COORDINATES, errors, lists
from tests.mail.messages import attached, letter, parsed, text_of, workbook
from tests.support import CASES, needs_cases, rows_of, saved, small_book

DISTRICTS = [
    ["District ID", "District", "Samples"],
    *([k, name, 100] for k, name in enumerate(["Mysuru", "Kodagu", "Vijayapura", "Udupi"], 1)),
]
LABS = [
    ["Lab ID", "Lab", "Town", "Type", "Capacity", "Backlog", "Address"],
    [1, "Palace", "Mysore", "Government laboratories", 100, 0],
    [2, "Dome", "Bijapur", "Govt", 100, 0],
    [3, "Hill", None, "Pvt", 100, 0, "Mysore Road, Mercara - 571201, Karnataka"],
    [4, "College Lab, Manipal", None, "Pvt", 100, 0],
]


def test_lists_without_coordinates_or_districts_are_located_marked_and_solved(run, tmp_path):
    path = saved(small_book(Districts=DISTRICTS, Labs=LABS, Mine=[[1]]), tmp_path)
    assert "swabs-xl locate" in run("solve", path).err
    done = run("locate", path, "-o", tmp_path / "out.xlsx")
    assert (done.code, done.err, "of Karnataka" in done.out) == (0, "", True)
    problem = swabs_xl.read(tmp_path / "out.xlsx")
    assert [lab.district_id for lab in problem.labs] == ["1", "3", "2", "4"]
    assert [round(d.latitude, 1) for d in problem.districts] == [12.3, 12.4, 16.8, 13.3]
    remark = rows_of(tmp_path / "out.xlsx", "Labs")[1][-1]
    assert (
        "the middle of Mysuru, Karnataka, from 'Mysore'. It may be 10 km off. It was empty"
        in remark
    )
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert ("GeoNames" in str(list(book["Places"].values)), len(book["Places"]._images)) == (
        True,
        1,
    )
    assert run("solve", tmp_path / "out.xlsx", "--json").json["problems"] == []


def test_what_is_typed_stays_and_what_is_unknown_stays_empty(run, tmp_path):
    book = small_book()
    book["Districts"]["C2"] = 14.3
    book["Districts"]["C3"], book["Districts"]["D3"] = "NA", "?"
    book["Districts"]["C4"] = None  # half a position
    book["Districts"].append([4, "Nowhereabad", None, None, 5])
    done = run("locate", saved(book, tmp_path), "-o", tmp_path / "out.xlsx")
    rows = rows_of(tmp_path / "out.xlsx", "Districts")[1:]
    assert [row[2] and round(row[2], 1) for row in rows] == [14.3, 12.5, None, None]
    assert (done.code, "It was 'NA' and '?'" in rows[1][-1]) == (2, True)
    problems = {row[2]: row[3] for row in rows_of(tmp_path / "out.xlsx", "Problems")[::-1]}
    assert ("km from Mysuru" in problems["C2"], "not be placed" in problems["C5"]) == (True, True)
    assert "is empty" in problems["C4"]


@pytest.mark.parametrize(
    ("names", "latitude"),
    [
        ("Aurangabad Pune Nashik", 19.9),
        ("Aurangabad Patna Gaya", 24.8),
        ("Aurangabad", 19.9),
        ("Bilaspur Leeds York Hull Bath", None),
    ],
)
def test_a_name_that_repeats_goes_by_the_lists_state(names, latitude):
    districts = [Place(name, None) for name in names.split()]
    locate(districts, [])
    assert (districts[0].point and round(districts[0].point[0], 1)) == latitude


def test_each_seat_is_a_town_of_its_state():
    assert gazetteer().seat("Kachchh District").towns[0].name == "Bhuj"  # loading checks them all


@pytest.mark.parametrize(
    ("typed", "hint"), [("Mysore", "Mysuru"), ("Mercara", "Kodagu"), ("Mangalore", None)]
)
def test_hints_know_old_spellings(run, tmp_path, typed, hint):
    book = small_book()
    book["Labs"]["C2"] = typed
    said = run("check", saved(book, tmp_path)).err
    assert said.partition("Did you mean")[2].partition("?")[0] == (f" '{hint}'" if hint else "")


def test_by_email_such_a_list_comes_back_located(run, tmp_path):
    content = workbook(small_book(Districts=DISTRICTS, Labs=LABS))
    (tmp_path / "in.eml").write_bytes(bytes(letter((content, "ours.xlsx"))))
    run("reply", tmp_path / "in.eml", "-o", tmp_path / "out.eml")
    reply = parsed((tmp_path / "out.eml").read_bytes())
    assert (list(attached(reply)), "check the map" in text_of(reply)) == (
        ["ours-located.xlsx"],
        True,
    )
    (part,) = reply.iter_attachments()
    (tmp_path / "back.xlsx").write_bytes(part.get_content())
    assert swabs_xl.read(tmp_path / "back.xlsx").parameters.by_route


@needs_cases
@pytest.mark.parametrize("without", [(), COORDINATES], ids=["as published", "no coordinates"])
def test_the_real_list_is_located_and_solved(run, tmp_path, without):
    case, output = CASES / "karnataka-icmr", tmp_path / "out.xlsx"
    assert run("locate", *lists(case / "as-published", tmp_path, without), "-o", output).code == 0
    headquarters, labs, homes = errors(output, swabs_xl.read(case))
    assert (sum(homes) >= 0.85 * 76, max(headquarters + labs) < 50) == (True, True)
    assert run("solve", output, "--time-limit", 0).code == 0


@pytest.mark.parametrize(
    ("address", "district"),
    [
        ("Kushalnagar, Dist. Mysuru", "Mysuru"),
        ("Kushalnagar, Mysuru District - 571234", "Mysuru"),
        ("District Hospital, Mysuru Road, Kushalnagar", "Kodagu"),
    ],
)
def test_a_district_that_the_address_names_beats_the_nearest(address, district):
    lab = Place("Lab", None, address=address)
    locate([Place(name, None) for name in ("Mysuru", "Kodagu", "Udupi")], [lab])
    assert (lab.district.name, round(lab.point[1])) == (district, 76)


def located(districts, **lab):
    homes, member = [Place(name, None) for name in districts], Place(**{"typed": None, **lab})
    locate(homes, [member])
    return member


@pytest.mark.parametrize(
    ("lab", "district"),
    [
        ({"name": "Taluk Hospital, Kushalnagar, Mysore"}, "Mysuru"),
        ({"name": "Taluk Hospital Kushalnagar Mysuru"}, "Mysuru"),
        ({"name": "CHC, D.K."}, "Dakshina Kannada"),
        ({"name": "CHC", "town_text": "D Kannada"}, "Dakshina Kannada"),
        ({"name": "Mysuru District Laboratory"}, "Mysuru"),
        ({"name": "Mysuru Diagnostics", "town_text": "Madikeri"}, "Kodagu"),
        ({"name": "Branch of Care, Mysuru", "town_text": "Udupi"}, "Udupi"),
    ],
)
def test_a_district_in_the_name_or_town_is_taken_as_a_person_would(lab, district):
    assert (
        located(["Mysuru", "Kodagu", "Udupi", "Dakshina Kannada"], **lab).district.name == district
    )


@pytest.mark.parametrize(
    "address", ["Taluk Hospital Hunsur 571105", "4 Mandya Street Hunsur Karnataka", "Hunsur Mysuru"]
)
def test_an_address_needs_no_commas(address):
    assert located(["Mysuru", "Mandya"], name="Lab", address=address).town.name == "Hunsur"


def test_a_state_column_tells_namesakes_apart():
    homes = [Place("Aurangabad", None, state_text=state) for state in ("Maharashtra", "BR")]
    lab = Place("Lab", None, district_text="Aurangabad", state_text="Bihar")
    locate(homes, [lab])
    assert ([round(home.point[0]) for home in homes], lab.district) == ([20, 25], homes[1])


@pytest.mark.parametrize(
    ("other", "seat"), [("Guntur", "Kakinada"), ("Kakinada", "Rajamahendravaram")]
)
def test_a_seat_that_is_a_district_of_its_own_is_no_longer_the_seat(other, seat):
    homes = [Place("East Godavari", None), Place(other, None)]
    locate(homes, [])
    assert homes[0].town.name == seat


def test_a_second_run_redoes_our_guesses_and_leaves_the_users(run, tmp_path):
    first, second = tmp_path / "first.xlsx", tmp_path / "second.xlsx"
    run("locate", saved(small_book(Districts=DISTRICTS, Labs=LABS), tmp_path), "-o", first)
    book = openpyxl.load_workbook(first)
    book["Labs"]["C2"], book["Labs"]["C3"], book["Labs"]["H3"] = "Udupi", "Madikeri", "Mysuru"
    assert book["Labs"].print_area.startswith("'Labs'!$A$1:$J$")  # without the remarks
    run("locate", saved(book, tmp_path), "-o", second)
    labs, rows = swabs_xl.read(second).labs, rows_of(second, "Labs")
    assert [(lab.district_id, round(lab.latitude, 1)) for lab in labs[:2]] == [
        ("4", 13.3),
        ("1", 12.4),
    ]
    assert ([row[-1].count("GUESS") for row in rows[1:3]], rows[3:]) == (
        [2, 1],
        rows_of(first, "Labs")[3:],
    )


def test_a_last_district_with_words_for_its_figure_is_not_lost(run, tmp_path):
    (tmp_path / "districts.csv").write_text("District,Collected\nMysuru,10\nHassan,not received")
    (tmp_path / "labs.csv").write_text("Lab,Town,Type,Capacity\nPalace,Mysuru,Govt,50")
    done = run("locate", *lists(tmp_path, tmp_path), "-o", tmp_path / "out.xlsx")
    assert (done.code, "E3: Samples is 'not received'" in done.err) == (2, True)


def test_a_lab_outside_every_district_gets_the_advice_to_add_its_own(run, tmp_path):
    labs = [*LABS, [5, "Coast", "Chennai", "Govt", 100, 0]]
    path = saved(small_book(Districts=DISTRICTS, Labs=labs), tmp_path)
    done = run("locate", path, "-o", tmp_path / "out.xlsx")
    assert (done.code, done.err.count("Error"), "with 0 samples" in done.err) == (2, 1, True)


@pytest.mark.parametrize("as_csv", [False, True])
def test_lists_in_an_offices_own_words_need_no_edit(run, tmp_path, as_csv):
    districts = [["District", "Collected", "Awaited"], ["Mysuru", 90, 7], ["Udupi", 30, 40]]
    labs = [
        ["Lab", "Town", "Category", "Capacity"],
        ["Palace", "Mysuru", "2-govt-labs", 100],
        ["Van", "Udupi", "mobile van", 50],
        ["Coded", "Udupi", 0, 20],
    ]
    for name, rows in ("districts", districts), ("labs", labs):
        (tmp_path / f"{name}.csv").write_text("\n".join(",".join(map(str, row)) for row in rows))
    source = (
        lists(tmp_path, tmp_path)
        if as_csv
        else [saved(small_book(Districts=districts, Labs=labs), tmp_path)]
    )
    done = run("locate", *source, "--office", "-o", tmp_path / "out.xlsx")
    said = ["'mobile van'", "no column Backlog", "Carried over", "without an ID"]
    assert (done.code, [words for words in said if words not in done.err]) == (0, [])
    problem = swabs_xl.read(tmp_path / "out.xlsx")
    assert [(d.id, d.samples, d.carried_over) for d in problem.districts] == [
        ("1", 90, 0),
        ("2", 30, 0),
    ]
    assert ([lab.private for lab in problem.labs], problem.parameters.by_route) == (
        [False, True, True],
        True,
    )


@needs_cases
def test_a_list_without_ids_or_districts_is_located_as_published(run, tmp_path):
    case, output = CASES / "uttarakhand-icmr", tmp_path / "out.xlsx"
    assert run("locate", *lists(case / "as-published", tmp_path), "-o", output).code == 0
    assert sum(errors(output, swabs_xl.read(case))[2]) >= 53


@pytest.mark.parametrize(
    ("districts", "town", "latitudes"),
    [
        (["Satara", "Pune", "Mumbai"], "Parel Mumbai", [17.7, 18.5, 19.1]),
        (["Kottayam", "Kollam", "Thrissur"], "Thrissur", [9.6, 8.9, 10.5]),
        (
            ["North Delhi", "South Delhi", "East Delhi", "West Delhi", "New Delhi"],
            "New Delhi",
            [28.7] * 5,
        ),
    ],
)
def test_everyday_names_are_found(run, tmp_path, districts, town, latitudes):
    book = small_book(
        Districts=[["District", "Samples"], *([name, 5 + k] for k, name in enumerate(districts))],
        Labs=[["Lab", "Town", "Category", "Capacity"], ["Fort", town, "Privato", 50]],
    )
    assert run("locate", saved(book, tmp_path), "-o", tmp_path / "out.xlsx").code == 0
    problem = swabs_xl.read(tmp_path / "out.xlsx")
    assert [round(district.latitude, 1) for district in problem.districts] == latitudes
    assert (problem.labs[0].district_id, problem.labs[0].private) == (str(len(districts)), True)


@needs_cases
def test_west_bengals_lists_go_through_as_published(run, tmp_path):
    flags = lists(CASES / "west-bengal" / "as-published", tmp_path)
    done = run("locate", "--office", *flags, "-o", tmp_path / "out.xlsx")
    assert (done.code, "seems to be in row" in done.err) == (0, False)
    _, labs, homes = errors(tmp_path / "out.xlsx", swabs_xl.read(CASES / "west-bengal"))
    assert all(homes)
    assert sum(km > 20 for km in labs) <= 20
