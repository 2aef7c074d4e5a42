"""Rebuild what is generated from the schema: python -m tests.rebuild"""

from swabs_xl.workbook import schema
from swabs_xl.workbook.template import builder
from tests.support import ROOT

REFERENCE = ROOT / "docs" / "inputs.md"


def reference_page():
    lines = [
        "# Input sheets",
        "",
        "Generated from `swabs_xl/workbook/schema/` by `python -m tests.rebuild`.",
        f"The format version is {schema.FORMAT_VERSION}. Only Districts and Labs are required.",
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
            header = ["Parameter", "If unstated", "In the template", "Unit", "Takes", "Meaning"]
            rows = []
            for group, parameters in schema.PARAMETER_GROUPS.items():
                rows.append([f"**{group}**", *[""] * 5])
                for p in parameters:
                    stated = p.default, p.in_template or p.default
                    values = ["empty" if v is None else v for v in map(p.kind.shown, stated)]
                    rows.append([p.name, *values, p.unit, p.kind.description, p.meaning])
        else:
            header = ["Column", "Takes", "If empty", "Meaning", "Other headers"]
            rows = [
                [
                    c.header,
                    c.kind.description,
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
