Option Explicit

' The buttons hand over to Python through the xlwings add-in. It is called by name, not by a
' reference, because a reference would store a path that breaks on the next PC.

Public Sub SolveClicked()
    PressButton "solve"
End Sub

Private Sub PressButton(ByVal action As String)
    On Error GoTo Failed
    ThisWorkbook.Activate
    Application.Run "xlwings.xlam!RunPython", "import swabs_xl; swabs_xl.run_button('" & action & "')"
    Exit Sub
Failed:
    MsgBox "Python could not be started. Save this file and run: swabs-xl solve FILE", vbExclamation, "swabs-xl"
End Sub
