"""What is made of a line. A figure that is not taken is always named."""

import datetime
import random

import pytest

from swabs_xl.domain.identity import PlaceIdentity
from swabs_xl.workbook.reading.returns.lines import read_lines
from swabs_xl.workbook.reading.returns.places import PlaceIndex
from swabs_xl.workbook.reading.returns.vocabulary import SENSES

TODAY = datetime.date(2021, 4, 20)
DISTRICTS = [
    "Mysuru",
    "Mandya",
    "Uttara Kannada",
    "Dakshina Kannada",
    "Bengaluru Urban",
    "Bengaluru Rural",
    "Chikka Balla Pura",
    "Zone 2",
    "ಕೊಡಗು",
]
LABS = [
    "Palace Hospital, Mysuru",
    "District Hospital, Mandya",
    "District Hospital, Karwar",
    "National Institute of Virology (NIV), Bengaluru",
    "Sugar Town Lab",
    "",
]
INDEX = PlaceIndex(
    [
        PlaceIdentity(kind, str(k), name, None)
        for kind, names in (("district", DISTRICTS), ("lab", LABS))
        for k, name in enumerate(names, 1)
    ]
)
BOTH = {"1": 682, "2": 472}
SHUT = {"1 open": False}


def made_of(text, today=TODAY):
    said = read_lines(text.split("\n"), INDEX, today)
    taken = {
        s.place.id + f" {s.column}" * (s.column != "samples"): s.value
        for one in said
        for s in one.statements
    }
    return taken, " ".join(refusal for one in said for refusal in one.refusals)


@pytest.mark.parametrize(
    ("text", "taken"),
    [
        ("Mysuru 682\nMandya 472\nTotal 1,154", BOTH),
        ("*MYSURU*:682 ✅\n_mandya_ – 472", BOTH),
        ("1. Mysuru-682\n2) Mandya = ४७२", BOTH),
        ("5\tMysuru\t682\n6 Mandya 472 samples", BOTH),
        ("• Mysuru 682\n- Mandya 472", BOTH),
        ("Mysuru 682 Mandya 472", BOTH),
        ("Mysuru 682,Mandya 472. Total 1154", BOTH),
        ("682 samples from Mysuru and 472 from Mandya", BOTH),
        ("Good morning sir. Mysuru district has collected 682 swabs today, thanks", {"1": 682}),
        ("20/04/21, 8:02 am - Dr Mandya: Mysuru 682\nMandya 472", BOTH),
        ("[8:02 AM, 4/20/2021] +91 98765 43210: Mysuru 682", {"1": 682}),
        ("Ravi, [20.04.21 08:02]\nMysuru 682", {"1": 682}),
        ("Mysuru 682 as on 20th April 2021 at 9.30 am, ph 9876543210", {"1": 682}),
        ("COVID-19 report for Tuesday\n\nMysuru 682", {"1": 682}),
        (
            "District: Mysuru\nDate: 20-Apr-21\nSamples collected: 682\nDistrict: Mandya\nSwabs: "
            "472",
            BOTH,
        ),
        ("Mysuru 682 (12 positive), Mandya 472 (7 positive)", BOTH),
        ("Mysuru samples 682 positive 12\nMandya 472 (yesterday 611)", BOTH),
        ("Mysuru 682, urgent 40\nMandya 472 (3 urgent)", {**BOTH, "1 urgent": 40, "2 urgent": 3}),
        ("Palace tested 3527 yesterday", {"1 tested": 3527}),
        ("Lab | Tested yesterday\nPalace | 3,527", {"1 tested": 3527}),
        ("Dear Dr Rao,\nThe audit went well.\nMysuru 682\nI will write tomorrow.", {"1": 682}),
        ("20/4/2021, 8:28 a. m. - Desk: Mysuru 682\n20/04/21 08.05 - A: Mandya 472", BOTH),
        ("Mysuru total samples today 682", {"1": 682}),
        ("Mysuru nil\nMandya: no samples today", {"1": 0, "2": 0}),
        ("Uttara 1,20,000\nChikkaballapura 3\nC.B. Pura 3", {"3": 120_000, "7": 3}),
        (
            "Bengaluru Rural 9\nZone 2 15\nಕೊಡಗು ೧೨\ndistrict 4: 8",
            {"6": 9, "8": 15, "9": 12, "4": 8},
        ),
        ("Correction: Mysuru 682", {"1": 682}),
        ("Palace Hospital closed", SHUT),
        ("Palace lab is not working today", SHUT),
        ("Palace closed for fumigation", SHUT),
        ("Labs closed today:\nPalace Hospital", SHUT),
        ("NIV reopened, capacity 1,500 tests a day", {"4 open": True, "4 capacity": 1500}),
        ("lab 6 capacity 90 backlog 40", {"6 capacity": 90, "6 backlog": 40}),
        ("District Hospital, Mandya: 420 samples pending", {"2 backlog": 420}),
        ("Backlog\nSugar Town 5\nSamples\nMysuru 682", {"5 backlog": 5, "1": 682}),
        ("Mysuru 682, Palace Hospital closed", {"1": 682, **SHUT}),
        ('Sl. No,District,Samples\n1,Mysuru,682\n2,Mandya,"472"\n,Total,"1,154"', BOTH),
        (
            "Lab ID | District | Capacity | Open\n5 | Mandya | 70 | No",
            {"5 capacity": 70, "5 open": False},
        ),
        ("District;Positive;Samples today;Cumulative samples\nMysuru;12;682;9000", {"1": 682}),
        ("District,19/04/2021,20/04/2021\nMysuru,611,682", {"1": 682}),
        ("District | Samples\n | Till date | Today\nMysuru | 91204 | 682", {"1": 682}),
        ("Lab: Palace\nOpen: No", SHUT),
        ("Palace working - No", SHUT),
        ("Labs not open today:\nPalace Hospital", SHUT),
        ("Palace closed due to machine breakdown", SHUT),
        ("Lab,Status\nPalace,Not working", SHUT),
        (
            "Dear Sir, today's figures are as under:\nMysuru -> 682 <This message was edited>",
            {"1": 682},
        ),
        ("Dt.20.04.2021\nNo. of samples collected in Mysuru: 682", {"1": 682}),
        ("20.04\nMysuru 682", {"1": 682}),
        ("[20/04/21, 8:02] A: Mysuru 628\nMysuru 682\n[20/04/21, 8:02] A: Mysuru 628", {"1": 682}),
        ("Good morning all\nNoted, thanks 🙏", {}),
    ],
)
def test_a_plain_return_is_taken_without_a_word(text, taken):
    assert made_of(text) == (taken, "")


@pytest.mark.parametrize(
    ("text", "taken"),
    [
        ("District: Mysuru\nSamples: 682\nDistrict: Mandia\nSamples: 472", {"1": 682}),
        ("Mysuru 682\nMandya report will come tomorrow", {"1": 682}),
        ("1 Mysuru 682\n2 Mandya", {"1": 682}),
        ("Labs closed:\nPalace\nSend instead to\nSugar Town", SHUT),
        ("District,Samples,Remarks\nMysuru,682,machine breakdown at our lab", {}),
        ("Mysuru 682\nSorry for the delay yesterday\nMandya 472", {"1": 682}),
        ("Mysuru 682, Mandya awaited", {}),
        ("Mysuru 682\nMandya 472\nTotal 1254", BOTH),
        ("District: Mysuru\nSamples: 682\nPositive: 12\nTotal samples: 91,000", {"1": 682}),
        ("Positive cases\nMysuru 12\nSamples\nMandya 472", {"2": 472}),
        ("Yesterday:\nMysuru 611\nToday:\nMysuru 682", {"1": 682}),
        ("[19/04/21, 8:02 AM] A: Today\nMysuru 611\n[20/04/21, 8:02 AM] A: Mandya 472", {"2": 472}),
        ("Date,District,Samples\n19/04/2021,Mysuru,611\n20/04/2021,Mandya,472", {"2": 472}),
        ("District,Samples\nMysuru,7,072\nMandya,472", {"2": 472}),
        *(
            (text, {})
            for text in (
                *(
                    "Mysuru 682 125",
                    "Mysuru 682, 125",
                    "Mysuru 600-700",
                    "Mysuru 7 072",
                    "Mysuru 682/700",
                ),
                *(
                    "Mysuru 1.500",
                    "Mysuru 68,2",
                    "Mysuru 1.2k",
                    "Mysuru 2 lakh",
                    "Mysuru 12%",
                    "Mysuru 682?",
                ),
                *(
                    "Mysuru +50",
                    "Mysuru 50 more",
                    "Mysuru about 700",
                    "Mysuru ~682~",
                    "Mysuru not 682",
                ),
                *(
                    "Mysuru positive 12",
                    "Mysuru 12 +ve",
                    "Mysuru tested 500",
                    "Mysuru 500 samples tested",
                ),
                *(
                    "Mysuru total 91,204",
                    "Mysuru 91204 samples till date",
                    "Mysuru 682 (cumulative)",
                ),
                *(
                    "Mysuru 682 samples, so far",
                    "Cumulative samples:\nMysuru 91204",
                    "Deaths\nMysuru 2",
                ),
                *(
                    "Cumulative\nMysuru samples 91204",
                    "Oxygen cylinders:\nMysuru 40",
                    "Mysuru backlog 40",
                ),
                *(
                    "Positive: Mysuru 12, Mandya 4",
                    "Mysuru 12, Mandya 4 positive",
                    "Mysuru 682 positive 12",
                ),
                *(
                    "Mysuru and Mandya 900",
                    "Mysuru, Mandya 900",
                    "Mysuru 300 to Mandya",
                    "Mysore 682",
                ),
                *(
                    "Kannada 700",
                    "Bengaluru 700",
                    "Mysuru",
                    "682",
                    "Mysuru 9876543210",
                    "Mysuru 8:30",
                ),
                *(
                    "Mysuru 0821-2423800",
                    "Mysuru will send by 11",
                    "Mysuru 611 yesterday",
                    "Mysuru 611 on 19/4",
                ),
                *(
                    "Report for 19 April\n\nMysuru 611",
                    "Monday\nMysuru 611",
                    "Report of 19.04\nMysuru 611",
                ),
                *(
                    "Mysuru 611\nDate: 19/04/2021",
                    "District: Mysuru\nSamples: 611\nDate: 19.04.2021\nMandya",
                ),
                *(
                    "From 'returns-19-04-2021.txt':\nMysuru 611",
                    "District Hospital closed",
                    "Mandya closed",
                ),
                *("Karwar closed", "Palace closed tomorrow", "Palace not closed", "Palace closed?"),
                *(
                    "Palace Hospital 500",
                    "Palace will be closed",
                    "Palace closed. Till 2 pm",
                    "Road closed",
                ),
                *(
                    "Palace capacity down by 200",
                    "Palace open and closed",
                    "District,Positive\nMysuru,12",
                ),
                "District,Samples,Remarks\nMysuru,611,yesterday's figure",
                *(
                    "Palace closed: No",
                    "Total positive cases today - 19\nMysuru 12",
                    "Recoveries\nMysuru 12",
                ),
                *("Pending samples:\nDistrict | Samples\nMysuru | 12", "19.04\nMysuru 611"),
                *("From 'Positives.csv':\nDistrict | Today\nMysuru | 12", "19 Apr'21\nMysuru 611"),
                "Date | District | Samples\n19 Apr 2021 | Mysuru | 611\n | Mandya | 400",
                *(
                    f"From 'report{d}.csv':\nMysuru 611"
                    for d in ("_19_04_2021", "_19042021", " 19.04", "-20210419")
                ),
                *(
                    "दिनांक 19 अप्रैल 2021\nMysuru 611",
                    "Mysuru report by 11",
                    "Mysuru 12 labs reported",
                ),
                *(
                    "Mysuru report no. 112",
                    "Mysuru - 570001",
                    "Mysuru,682,125",
                    "Our lab is down today",
                ),
                *("District: Palace\nPending: 300", "Palace closed due to rain from tomorrow"),
                "District ID,District,Samples\n2,Mysuru,682",
                *(
                    "Mysuru\n682",
                    "Mysuru please report at 11",
                    "Mysuru 2 please report",
                    "2 Mysuru",
                ),
                *(
                    "Mysuru 772¹",
                    "❌ Mysuru 772",
                    "> Mysuru 611",
                    "Mysuru 682*",
                    "Palace tested 500",
                ),
                *("1. Mysuru 2. Mandya", "19 ಏಪ್ರಿಲ್ 2021\nMysuru 611", "Hidden row: Mysuru | 682"),
                *("Proposed:\nPalace capacity 500", "Mysuru positives on 19/04\nMandya 611"),
                "District | Date | Samples | Positive\nMandya | 472 | 9",
                f"Mysuru 1,{'1' * 5000}",
            )
        ),
    ],
)
def test_what_is_not_plain_is_named_and_left(text, taken):
    found, refusals = made_of(text)
    assert (found, bool(refusals)) == (taken, True)


def test_a_dated_line_needs_the_workbooks_date():
    assert made_of("Mysuru 682", None) == ({"1": 682}, "")
    assert "Type the Date" in made_of("[20/04/21, 8:02 AM] A: Mysuru 682", None)[1]


def test_a_slip_gets_a_hint_and_a_doubt_its_choices():
    assert "Did you mean 'Mandya'?" in made_of("Mandia 472")[1]
    assert "Bengaluru Urban (district 5) or Bengaluru Rural" in made_of("Bengaluru 700")[1]


def test_the_stamps_show_whether_the_month_comes_first():
    chat = "3/5/21, 8:02 AM - A: Mysuru 111\n4/28/21, 8:02 AM - A: Mandya 5"
    may_3 = datetime.date(2021, 5, 3)
    assert made_of(f"{chat}\n5/3/21, 8:02 AM - A: Zone 2 7", may_3)[0] == {"8": 7}


def test_nothing_around_a_good_line_gives_another_figure():
    dice, takings = random.Random(37), 0
    good = {
        "Mysuru 682": {"1": 682},
        "472 samples from Mandya": {"2": 472},
        "Mysuru 682 (12 positive)": {"1": 682},
        "Palace capacity 1,500": {"1 capacity": 1500},
        "Palace closed": SHUT,
    }
    signs = [*"+-*~?%/#@<>()[]×❌²½", "11", "2", "8:30", "19/04", "at", "by", "not", "oxygen"]
    measures = "USCBXO"  # with a figure, these would be a second good line
    words = [word for word, sense in SENSES.items() if not sense or sense not in measures]
    for _ in range(4000):
        line = dice.choice(list(good))
        before, after = (
            dice.choices(dice.choice([signs, words + signs * 8]), k=dice.randint(0, 2))
            for _ in range(2)
        )
        taken, refusals = made_of(text := " ".join([*before, line, *after]))
        assert taken == good[line] or (not taken and refusals), text
        takings += bool(taken)
    assert 400 < takings < 2000
