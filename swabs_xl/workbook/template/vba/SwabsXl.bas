Option Explicit

' The buttons hand over to Python through the xlwings add-in. It is called by name, not by a
' reference, because a reference would store a path that breaks on the next PC.

Private Const STARTING As String = "Starting Python. If error 70 appears, see Help below. If this stays for a minute, run: swabs-xl doctor"
Private Const FILE_ROUTE As String = "Or save this file and email it to whoever runs swabs-xl, or run: swabs-xl solve FILE"
Private Const NEXT_DAY As String = "Finish this day and start the next? A dated copy is saved beside this workbook first. Then the backlog is carried forward, and Samples, Returns and the results are cleared."
Private Const PERMISSION_DENIED As Long = 70

Private busy As Boolean

Public Sub TakeClicked()
    PressButton "take"
End Sub

Public Sub SolveClicked()
    PressButton "solve"
End Sub

Public Sub CheckClicked()
    PressButton "check"
End Sub

Public Sub CompareClicked()
    PressButton "compare"
End Sub

Public Sub NextDayClicked()
    If busy Then Exit Sub
    If MsgBox(NEXT_DAY, vbYesNo + vbQuestion, "swabs-xl") = vbYes Then PressButton "next-day"
End Sub

Private Sub PressButton(ByVal action As String)
    Dim calculation As Long
    Dim fault As String

    If busy Then Exit Sub
    busy = True
    calculation = Application.calculation
    SetStatus STARTING
    fault = RunAction(action)
    busy = False
    ' On macOS, Python is still starting. Elsewhere it has ended, and should have said how.
    If fault = "" And Application.OperatingSystem Like "*Mac*" Then Exit Sub
    If fault = "" Then fault = UnfinishedRun()

    On Error Resume Next
    Application.calculation = calculation
    Application.ScreenUpdating = True
    Application.StatusBar = False
    If fault <> "" Then
        SetStatus "Not done. " & fault & vbLf & FILE_ROUTE
        MsgBox fault & vbLf & vbLf & FILE_ROUTE, vbExclamation, "swabs-xl"
    End If
End Sub

Private Function RunAction(ByVal action As String) As String
    Dim code As String, python As String

    If Not HasAddIn() Then
        RunAction = "The xlwings add-in is missing on this PC. Ask whoever installs swabs-xl to run: swabs-xl setup"
        Exit Function
    End If
    On Error GoTo Failed
    ThisWorkbook.Activate
    code = "import swabs_xl; swabs_xl.run_button('" & action & "')"
    python = OwnPython()
    If python = "" Then
        Application.Run "xlwings.xlam!RunPython", code
    ElseIf Application.OperatingSystem Like "*Mac*" Then
        Application.Run "xlwings.xlam!ExecuteMac", code, python, "false"
    Else
        Application.Run "xlwings.xlam!ExecuteWindows", False, code, python, "false"
    End If
    Exit Function
Failed:
    If Err.Number = PERMISSION_DENIED Then
        RunAction = "This PC forbids Office to start other programs. Ask your IT office to let Excel start cmd.exe; allowing only Python does not help."
    Else
        RunAction = "Python could not be started (" & Err.Description & "). Ask whoever installed swabs-xl to run: swabs-xl doctor"
    End If
End Function

' From the user's own settings, where setup put it. A file beside the workbook must not choose it.
Private Function OwnPython() As String
    Dim usualKey As String
    On Error Resume Next
    usualKey = IIf(Application.OperatingSystem Like "*Mac*", "INTERPRETER_MAC", "INTERPRETER_WIN")
    OwnPython = Application.Run("xlwings.xlam!GetConfig", "SWABS_XL_PYTHON", "", "user")
    If OwnPython = "" Then OwnPython = Application.Run("xlwings.xlam!GetConfig", usualKey, "", "user")
End Function

Private Function HasAddIn() As Boolean
    On Error Resume Next
    HasAddIn = Len(Workbooks("xlwings.xlam").Name) > 0
End Function

Private Function UnfinishedRun() As String
    Dim status As String

    On Error Resume Next
    status = StatusCell().Value
    If status = STARTING Then
        UnfinishedRun = "Python or swabs-xl is missing on this PC. Ask whoever installs swabs-xl to run: swabs-xl doctor"
    ElseIf Left$(status, 8) = "Working." Then
        UnfinishedRun = "Python was stopped before it had finished. Click again."
    End If
End Function

Private Sub SetStatus(ByVal text As String)
    On Error Resume Next ' Start may be protected; Python says so
    StatusCell().Value = text
End Sub

Private Function StatusCell() As Range
    Set StatusCell = ThisWorkbook.Names("swabs_xl_last_run").RefersToRange
End Function
