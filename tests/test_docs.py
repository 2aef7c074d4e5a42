import re

from tests.rebuild import REFERENCE, reference_page
from tests.support import ROOT


def test_the_reference_page_is_up_to_date():
    assert REFERENCE.read_text("utf-8") == reference_page(), "Run: python -m tests.rebuild"


def test_every_link_leads_somewhere():
    for page in (ROOT / "README.md", *ROOT.glob("docs/*.md")):
        for target in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
