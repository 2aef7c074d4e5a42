"""Does to a running LibreOffice what it is asked on standard input, as Excel on Windows would.

It runs under the system's Python, the only one that has `uno`.
"""

import json
import sys
import time

import uno
from com.sun.star.awt import Point, Size
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException
from com.sun.star.lang import Locale
from com.sun.star.table import CellAddress

ENGLISH = Locale("en", "US", "")
HUNDREDTHS_OF_MM = 2540 / 72  # in a point
ERRORS = {532: -2146826281, 32767: -2146826246, 524: -2146826265, 525: -2146826259}


def connect(pipe):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
    for _ in range(900):
        try:
            return resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
        except NoConnectException:
            time.sleep(0.1)
    raise TimeoutError("LibreOffice did not start")


def options(**values):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


class Office:
    def __init__(self, pipe):
        self.context = connect(pipe)
        self.desktop = self.context.ServiceManager.createInstance("com.sun.star.frame.Desktop")
        books = [doc for doc in self.desktop.Components if doc.URL.endswith(".xlsm")]
        self.book = books[0] if books else None
        self._scripts = {}

    def open(self, url):
        settings = options(
            FilterName="Calc MS Excel 2007 VBA XML", AsTemplate=False, MacroExecutionMode=4
        )
        self.book = self.desktop.loadComponentFromURL(url, "_blank", 0, settings)
        self._scripts = {}
        self.book.CurrentController.Frame.ContainerWindow.setPosSize(0, 0, 1280, 960, 15)

    def close_all(self):
        for document in list(self.desktop.Components):
            document.close(True)

    def save_as(self, url):
        self.book.storeToURL(url, options(FilterName="Calc MS Excel 2007 XML"))

    def button_middle(self, caption):
        view = self.book.CurrentController
        shape = next(s for s in view.ActiveSheet.DrawPage if s.Control.Label == caption)
        view.Frame.ContainerWindow.toFront()
        grid = self._accessible(view.Frame.ComponentWindow.AccessibleContext, "TABLE")
        corner, scale = grid.LocationOnScreen, 96 / 2540
        return [
            round(corner.X + (shape.Position.X + shape.Size.Width / 2) * scale),
            round(corner.Y + (shape.Position.Y + shape.Size.Height / 2) * scale),
        ]

    def _accessible(self, node, role):
        if node.AccessibleRole == uno.getConstantByName(
            f"com.sun.star.accessibility.AccessibleRole.{role}"
        ):
            return node
        children = (node.getAccessibleChild(k) for k in range(min(50, node.AccessibleChildCount)))
        found = (self._accessible(child.AccessibleContext, role) for child in children if child)
        return next(filter(None, found), None)

    def run_macro(self, name, arguments):
        if name not in self._scripts:
            self._scripts[name] = self._script(name)
        return self._scripts[name].invoke(tuple(arguments), (), ())[0]

    def _script(self, name):
        libraries = self.book.BasicLibraries
        for library in libraries.ElementNames:
            for module in libraries.getByName(library).ElementNames:
                if f" {name}(" in libraries.getByName(library).getByName(module):
                    path = f"{library}.{module}.{name}?language=Basic&location=document"
                    return self.book.ScriptProvider.getScript(f"vnd.sun.star.script:{path}")
        raise LookupError(name)

    def name(self):
        return self.book.Title

    def path(self):
        return uno.fileUrlToSystemPath(self.book.URL)

    def calculate(self):
        self.book.calculate()

    def is_automatic(self):
        return self.book.isAutomaticCalculationEnabled()

    def set_automatic(self, value):
        self.book.enableAutomaticCalculation(value)

    def titles(self):
        return list(self.book.Sheets.ElementNames)

    def active(self):
        return self.book.CurrentController.ActiveSheet.Name

    def activate(self, title):
        self.book.CurrentController.setActiveSheet(self.book.Sheets[title])

    def add_sheet(self, title, after):
        self.book.Sheets.insertNewByName(title, self.titles().index(after) + 1)

    def delete_sheet(self, title):
        """LibreOffice drops the VBA module of the sheet that moves up, and gives its code name to
        the next new sheet. A macro then takes the one for the other, so that name is hidden."""
        sheets, position = self.book.Sheets, self.titles().index(title)
        follower = sheets[min(position + 1, sheets.Count - 1)]
        own_name, follower.CodeName = follower.CodeName, sheets[title].CodeName
        sheets.removeByName(title)
        if position < sheets.Count:
            follower.CodeName = own_name

    def save(self):
        self.book.store()

    def protect(self, title, password=""):
        self.book.Sheets[title].protect(password)

    def unprotect(self, title, password):
        self.book.Sheets[title].unprotect(password)

    def is_protected(self, title):
        return self.book.Sheets[title].isProtected()

    def notes(self, title):
        found = self.book.Sheets[title].Annotations
        return [[n.Position.Row + 1, n.Position.Column + 1, n.String] for n in found]

    def get(self, title, name):
        return getattr(self.book.Sheets[title], name)

    def set(self, title, name, value):
        setattr(self.book.Sheets[title], name, value)

    def names(self):
        ranges = self.book.NamedRanges
        contents = {name: ranges.getByName(name).Content for name in ranges.ElementNames}
        return {name: "=" + text.lstrip("$").replace(".$", "!$") for name, text in contents.items()}

    def add_name(self, name, target):
        content = "$" + target.lstrip("=").replace("!", ".")
        self.book.NamedRanges.addNewByName(name, content, CellAddress(), 0)

    def used(self, title):
        cursor = self.book.Sheets[title].createCursor()
        cursor.gotoStartOfUsedArea(False)
        cursor.gotoEndOfUsedArea(True)
        at = cursor.RangeAddress
        return [at.StartRow + 1, at.StartColumn + 1, at.EndRow + 1, at.EndColumn + 1]

    def clear(self, title):
        self.book.Sheets[title].clearContents(1 | 2 | 4 | 8 | 16 | 32 | 64)

    def _cells(self, area):
        title, top, left, bottom, right = area
        return self.book.Sheets[title].getCellRangeByPosition(
            left - 1, top - 1, right - 1, bottom - 1
        )

    def read(self, area):
        cells = self._cells(area)
        rows = [[None if value == "" else value for value in row] for row in cells.DataArray]
        for cell in cells.queryFormulaCells(4).Cells:
            at = cell.CellAddress
            rows[at.Row + 1 - area[1]][at.Column + 1 - area[2]] = ERRORS.get(
                cell.getError(), -2146826273
            )
        for dates in cells.queryContentCells(2).RangeAddresses:
            for row in range(dates.StartRow + 1, dates.EndRow + 2):
                for column in range(dates.StartColumn + 1, dates.EndColumn + 2):
                    line = rows[row - area[1]]
                    line[column - area[2]] = {"days": line[column - area[2]]}
        return rows

    def formulas(self, area):
        cells = self._cells(area)
        rows, parser = [list(row) for row in cells.FormulaArray], self._parser()
        for cell in cells.queryContentCells(16).Cells:
            at = cell.CellAddress
            text = parser.printFormula(cell.Tokens, at)
            rows[at.Row + 1 - area[1]][at.Column + 1 - area[2]] = f"={text}"
        return rows

    def write(self, area, rows):
        """Text is taken as if it were typed, unless it starts with an apostrophe."""
        if self.book.Sheets[area[0]].isProtected():
            raise PermissionError("The cell is on a protected sheet.")
        cells = self._cells(area)
        cells.DataArray = [[v[1:] if isinstance(v, str) else v for v in row] for row in rows]
        for down, row in enumerate(rows):
            for across, value in enumerate(row):
                if isinstance(value, str) and value and value[0] != "'":
                    self._type(cells.getCellByPosition(across, down), value)

    def _type(self, cell, text):
        if not text.startswith("="):
            cell.FormulaLocal = text
            return
        cell.Tokens = self._parser().parseFormula(text, cell.CellAddress)

    def _parser(self):
        parser = self.book.createInstance("com.sun.star.sheet.FormulaParser")
        mapper = self.book.createInstance("com.sun.star.sheet.FormulaOpCodeMapper")
        parser.CompileEnglish, parser.FormulaConvention = True, 3  # Excel's own syntax
        parser.OpCodeMap = mapper.getAvailableMappings(4, 0x7FFFFFFF)
        return parser

    def copy(self, area, target):
        corner = self._cells(target).getCellByPosition(0, 0).CellAddress
        self.book.Sheets[target[0]].copyRange(corner, self._cells(area).RangeAddress)

    def paint(self, area, name, value):
        cells, formats = self._cells(area), self.book.NumberFormats
        if name == "number_format":
            key = formats.queryKey(value, ENGLISH, False)
            cells.NumberFormat = (
                formats.addNewConverted(value, ENGLISH, ENGLISH) if key < 0 else key
            )
        elif name == "hidden":
            cells.Rows.IsVisible = not value
        elif name == "merged":
            cells.merge(value)
        else:
            setattr(cells, name, value)

    def picture_count(self, title):
        return self.book.Sheets[title].DrawPage.Count

    def picture_place(self, title, position):
        shape = self.book.Sheets[title].DrawPage.getByIndex(position)
        sizes = shape.Position.X, shape.Size.Width, shape.Size.Height
        return [size / HUNDREDTHS_OF_MM for size in sizes]

    def delete_picture(self, title, position):
        page = self.book.Sheets[title].DrawPage
        page.remove(page.getByIndex(position))

    def add_picture(self, area, url, width, height):
        provider = self.context.ServiceManager.createInstance(
            "com.sun.star.graphic.GraphicProvider"
        )
        shape = self.book.createInstance("com.sun.star.drawing.GraphicObjectShape")
        self.book.Sheets[area[0]].DrawPage.add(shape)
        shape.Graphic = provider.queryGraphic(options(URL=url))
        corner = self._cells(area).Position
        shape.Position = Point(corner.X, corner.Y)
        shape.Size = Size(round(width * HUNDREDTHS_OF_MM), round(height * HUNDREDTHS_OF_MM))


if __name__ == "__main__":
    office = Office(sys.argv[1])
    for line in sys.stdin:
        method, *given = json.loads(line)
        try:
            print(json.dumps({"result": getattr(office, method)(*given)}), flush=True)
        except Exception as error:
            print(json.dumps({"error": f"{method}: {error!r}"}), flush=True)
