Option Explicit

' Python calls these, for what xlwings cannot do alike on Windows and macOS.

Private Const PICTURE_SHAPE As Long = 13

' Numbers with spaces between: "height width|hidden rows|top left height width of each merge".
Public Function DescribeSheet(ByVal title As String) As String
    Dim sheet As Worksheet
    Dim row As Long, column As Long, height As Long, width As Long
    Dim hidden As String, merges As String
    Dim area As Range
    Dim merged As Variant

    Set sheet = ThisWorkbook.Worksheets(title)
    ' The used range also holds cells that are only formatted.
    height = sheet.UsedRange.row + sheet.UsedRange.Rows.Count - 1
    width = sheet.UsedRange.column + sheet.UsedRange.Columns.Count - 1
    height = LastFilled(sheet, height, width, True)
    width = LastFilled(sheet, height, width, False)
    For row = 1 To height
        If sheet.Rows(row).hidden Then hidden = hidden & " " & row
        merged = sheet.Range(sheet.Cells(row, 1), sheet.Cells(row, width)).MergeCells
        If IsNull(merged) Then merged = True
        If merged Then
            For column = 1 To width
                Set area = sheet.Cells(row, column).MergeArea
                If area.Cells.Count > 1 And area.row = row And area.column = column Then
                    merges = merges & " " & row & " " & column & " " & area.Rows.Count & " " & area.Columns.Count
                End If
            Next column
        End If
    Next row
    DescribeSheet = height & " " & width & "|" & hidden & "|" & merges
End Function

' "row column mark" for each cell that is struck out (1), partly so (2), or partly raised (3).
Public Function MarkedCells(ByVal title As String, ByVal lastCell As String) As String
    Dim sheet As Worksheet

    Set sheet = ThisWorkbook.Worksheets(title)
    MarkedCells = MarksIn(sheet, 1, 1, sheet.Range(lastCell).row, sheet.Range(lastCell).column)
End Function

' By halving, so that a plain sheet takes one look.
Private Function MarksIn(ByVal sheet As Worksheet, ByVal top As Long, ByVal first As Long, ByVal bottom As Long, ByVal last As Long) As String
    Dim mark As Long, middle As Long

    mark = MarkOf(sheet.Range(sheet.Cells(top, first), sheet.Cells(bottom, last)).Font)
    If mark = 0 Then Exit Function
    If top < bottom Then
        middle = (top + bottom) \ 2
        MarksIn = MarksIn(sheet, top, first, middle, last) & MarksIn(sheet, middle + 1, first, bottom, last)
    ElseIf first < last Then
        middle = (first + last) \ 2
        MarksIn = MarksIn(sheet, top, first, top, middle) & MarksIn(sheet, top, middle + 1, top, last)
    Else
        MarksIn = " " & top & " " & first & " " & mark
    End If
End Function

' A font's property is Null where the letters differ.
Private Function MarkOf(ByVal letters As Object) As Long
    On Error GoTo Unknown ' LibreOffice cannot tell what is raised
    If IsNull(letters.Strikethrough) Then
        MarkOf = 2
    ElseIf letters.Strikethrough Then
        MarkOf = 1
    ElseIf IsNull(letters.Superscript) Or IsNull(letters.Subscript) Then
        MarkOf = 3
    End If
Unknown:
End Function

' By halving. Find would skip filtered rows, and change the user's own search settings.
Private Function LastFilled(ByVal sheet As Worksheet, ByVal height As Long, ByVal width As Long, ByVal byRows As Boolean) As Long
    Dim low As Long, high As Long, middle As Long
    Dim corner As Range

    low = 1
    high = IIf(byRows, height, width)
    Do While low < high
        middle = (low + high + 1) \ 2
        If byRows Then
            Set corner = sheet.Cells(middle, 1)
        Else
            Set corner = sheet.Cells(1, middle)
        End If
        If Application.WorksheetFunction.CountA(sheet.Range(corner, sheet.Cells(height, width))) > 0 Then
            low = middle
        Else
            high = middle - 1
        End If
    Loop
    LastFilled = low
End Function

' The titles have a slash between them, which no title can hold.
Public Function FirstProtected(ByVal titles As String) As String
    Dim title As Variant

    If ThisWorkbook.ProtectStructure Then
        FirstProtected = "The workbook"
        Exit Function
    End If
    For Each title In Split(titles, "/")
        If ThisWorkbook.Worksheets(title).ProtectContents Then
            FirstProtected = "The sheet " & title
            Exit Function
        End If
    Next title
End Function

' "column top bottom format" after a tab, for each stretch of a column that has one number format.
Public Function NumberFormats(ByVal title As String, ByVal lastCell As String) As String
    Dim sheet As Worksheet
    Dim column As Long

    Set sheet = ThisWorkbook.Worksheets(title)
    For column = 1 To sheet.Range(lastCell).column
        NumberFormats = NumberFormats & FormatsIn(sheet, column, 1, sheet.Range(lastCell).row)
    Next column
    NumberFormats = "done" & NumberFormats
End Function

Private Function FormatsIn(ByVal sheet As Worksheet, ByVal column As Long, ByVal top As Long, ByVal bottom As Long) As String
    Dim stretch As Range
    Dim code As String

    Set stretch = sheet.Range(sheet.Cells(top, column), sheet.Cells(bottom, column))
    If Application.WorksheetFunction.Count(stretch) = 0 Then Exit Function
    If Not IsNull(stretch.NumberFormat) Then code = stretch.NumberFormat
    If code <> "" Or top = bottom Then
        FormatsIn = vbTab & column & " " & top & " " & bottom & " " & code
    Else
        FormatsIn = FormatsIn(sheet, column, top, (top + bottom) \ 2) & FormatsIn(sheet, column, (top + bottom) \ 2 + 1, bottom)
    End If
End Function

' A line for each name of ours, with what it refers to.
Public Function ListNames() As String
    Dim defined As Object

    For Each defined In ThisWorkbook.Names
        If Left$(defined.Name, 9) = "swabs_xl_" Then ListNames = ListNames & vbLf & defined.Name & defined.RefersTo
    Next defined
    ListNames = "done" & ListNames
End Function

' From here on, a function that does not answer "done" has failed.
Public Function DeleteName(ByVal mark As String) As String
    On Error GoTo Failed
    ThisWorkbook.Names(mark).Delete
    DeleteName = "done"
Failed:
End Function

Public Function CopyOver(ByVal source As String, ByVal target As String, ByVal lastCell As String) As String
    Dim sheet As Worksheet
    Dim number As Long

    On Error GoTo Failed
    Set sheet = ThisWorkbook.Worksheets(target)
    sheet.UsedRange.EntireRow.RowHeight = 15
    sheet.UsedRange.Clear
    ThisWorkbook.Worksheets(source).Range("A1:" & lastCell).Copy sheet.Range("A1")
    For number = sheet.Shapes.Count To 1 Step -1
        If sheet.Shapes(number).Type = PICTURE_SHAPE Then sheet.Shapes(number).Delete
    Next number
    CopyOver = "done"
Failed:
End Function

' Each line of the orders has a property, its value and an address, with tabs between them.
Public Function PaintSheet(ByVal title As String, ByVal orders As String) As String
    Dim order As Variant, parts As Variant
    Dim area As Range
    Dim value As String

    On Error GoTo Failed
    For Each order In Split(orders, vbLf)
        parts = Split(order, vbTab)
        value = parts(1)
        For Each area In ThisWorkbook.Worksheets(title).Range(parts(2)).Areas
            Select Case parts(0)
                Case "bold": area.Font.Bold = (value = "True")
                Case "size": area.Font.Size = Val(value)
                Case "colour": area.Font.Color = ColourOf(value)
                Case "fill": area.Interior.Color = ColourOf(value)
                Case "wrap": area.WrapText = (value = "True")
                Case "align"
                    area.IndentLevel = 1
                    area.HorizontalAlignment = IIf(value = "right", xlRight, xlLeft)
                Case "number_format": area.NumberFormat = value
                Case "height": area.RowHeight = Val(value)
                Case "width": area.ColumnWidth = Val(value)
                Case "formula": area.Formula = value
                Case Else: Exit Function
            End Select
        Next area
    Next order
    PaintSheet = "done"
Failed:
End Function

' Each line of the orders has a cell's address and a link, with a tab between them.
Public Function AddLinks(ByVal title As String, ByVal orders As String) As String
    Dim order As Variant, parts As Variant
    Dim sheet As Worksheet

    On Error GoTo Failed
    Set sheet = ThisWorkbook.Worksheets(title)
    For Each order In Split(orders, vbLf)
        parts = Split(order, vbTab)
        sheet.Hyperlinks.Add sheet.Range(parts(0)), CStr(parts(1)), , , CStr(sheet.Range(parts(0)).value)
    Next order
    AddLinks = "done"
Failed:
End Function

Private Function ColourOf(ByVal digits As String) As Long
    ColourOf = RGB(CLng("&H" & Mid$(digits, 1, 2)), CLng("&H" & Mid$(digits, 3, 2)), CLng("&H" & Mid$(digits, 5, 2)))
End Function

' "done", or why not.
Public Function SaveCopy(ByVal path As String) As String
    On Error GoTo Failed
    ThisWorkbook.SaveCopyAs path
    SaveCopy = "done"
    Exit Function
Failed:
    SaveCopy = "error " & Err.Number & ": " & Err.Description
End Function

Public Sub ShowSheet(ByVal title As String)
    On Error Resume Next
    ThisWorkbook.Activate
    ThisWorkbook.Worksheets(title).Activate
End Sub

Public Sub ColourTab(ByVal title As String, ByVal digits As String)
    On Error Resume Next
    ThisWorkbook.Worksheets(title).Tab.Color = ColourOf(digits)
End Sub

Public Sub FinishSheet(ByVal title As String, ByVal hasHeader As Boolean, ByVal isWide As Boolean, ByVal breaks As String)
    Dim sheet As Worksheet
    Dim row As Variant

    On Error Resume Next ' all of this is only looks, and print settings need a printer
    Set sheet = ThisWorkbook.Worksheets(title)
    sheet.UsedRange.VerticalAlignment = xlCenter
    sheet.Activate
    If ActiveSheet.Name = title Then
        ActiveWindow.DisplayGridlines = hasHeader
        ActiveWindow.FreezePanes = False
        ActiveWindow.Split = False
        ActiveWindow.ScrollRow = 1
        ActiveWindow.ScrollColumn = 1
        sheet.Range("A1").Select
    End If
    TalkToPrinter False
    With sheet.PageSetup
        .Orientation = IIf(isWide, xlLandscape, xlPortrait)
        .Zoom = False
        .FitToPagesWide = 1
        .FitToPagesTall = False
        .LeftMargin = 25
        .RightMargin = 25
    End With
    TalkToPrinter True
    sheet.ResetAllPageBreaks
    For Each row In Split(breaks, " ")
        sheet.HPageBreaks.Add sheet.Rows(CLng(row) + 1)
    Next row
End Sub

' The footer's three parts have a bar between them.
Public Sub FinishView(ByVal title As String, ByVal firstScrolling As String, ByVal filtered As String, ByVal footer As String)
    Dim sheet As Worksheet
    Dim corner As Range

    On Error Resume Next
    Set sheet = ThisWorkbook.Worksheets(title)
    Set corner = sheet.Range(firstScrolling)
    If corner.row > 1 And ActiveSheet.Name = title Then
        ActiveWindow.SplitColumn = corner.column - 1
        ActiveWindow.SplitRow = corner.row - 1
        ActiveWindow.FreezePanes = True
    End If
    If filtered <> "" Then sheet.Range(filtered).AutoFilter
    TalkToPrinter False
    With sheet.PageSetup
        If corner.row > 1 Then .PrintTitleRows = "$1:$" & (corner.row - 1)
        If .LeftFooter <> "" Then .LeftFooter = ""
        If .RightFooter <> "" Then .RightFooter = ""
        TalkToPrinter True
        ' In one piece, since Excel can garble a footer that it is given while the printer is off.
        .CenterFooter = Replace(footer, "|", "      ")
    End With
End Sub

' While it is on, each page setting waits for the printer's driver.
Private Sub TalkToPrinter(ByVal isOn As Boolean)
    Dim excel As Object ' late bound, since not every version has the property

    On Error Resume Next
    Set excel = Application
    excel.PrintCommunication = isOn
End Sub

Public Sub RemoveFilter(ByVal title As String)
    On Error Resume Next
    With ThisWorkbook.Worksheets(title)
        If .FilterMode Then .ShowAllData
        If .AutoFilterMode Then
            .AutoFilterMode = False
            .UsedRange.EntireRow.hidden = False
        End If
    End With
End Sub
