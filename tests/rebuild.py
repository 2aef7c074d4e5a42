"""Rebuild what is generated from the schema: python -m tests.rebuild"""

import re

from swabs_xl.workbook import schema
from swabs_xl.workbook.schema.kinds import Choice
from swabs_xl.workbook.template import builder
from tests.support import ROOT

REFERENCE = ROOT / "docs" / "inputs.md"


def reference_page():
    lines = [
        "# Input sheets",
        "",
        "Generated from `swabs_xl/workbook/schema/` by `python -m tests.rebuild`.",
        f"The format version is {schema.FORMAT_VERSION}. Only Districts and Labs are required.",
        "A value that is negative or out of range is refused, with its limits.",
    ]
    for table in schema.TEMPLATE_TABLES:
        lines += [
            "",
            f"## {table.name}",
            "",
            f"{table.purpose} At most {table.most_rows:,} rows.",
            "",
        ]
        if table is schema.PARAMETERS:
            header = ["Parameter", "If unstated", "In the template", "Unit", "Meaning"]
            rows = []
            for p in schema.PARAMETER_ROWS:
                stated = p.default, p.in_template or p.default
                values = ["empty" if v is None else v for v in map(p.kind.shown, stated)]
                choices = f" Type {p.kind.description}." if isinstance(p.kind, Choice) else ""
                rows.append([p.name, *values, p.unit, p.meaning + choices])
        else:
            header = ["Column", "Takes", "If empty", "Meaning", "Other headers"]
            rows = [
                [
                    c.header,
                    re.sub(r" from 0 to [\d,]{9,}", "", c.kind.description),
                    c.if_empty
                    or "an error" + f"; without the column, {c.if_missing}" * (not c.must_be_there),
                    c.help,
                    ", ".join([*c.aliases, *c.stand_ins]),
                ]
                for c in table.columns
                if not c.on_request
            ]
        lines += [
            f"| {' | '.join(map(str, row))} |" for row in (header, ["---"] * len(header), *rows)
        ]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    REFERENCE.write_text(reference_page(), "utf-8", newline="\n")
    (ROOT / "workbook_template.xlsm").write_bytes(builder.build_example(macros=True))
