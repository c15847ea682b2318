' The one callback of the Wind tab. A button's tag says what to ask first; see ribbon.py.
Option Explicit

Public Sub OnWindButton(control As IRibbonControl)
    Dim press As WindButton
    Dim cause As String
    On Error GoTo Failed
    ' Any add-in's unhandled error resets VBA's variables, and with them the watch.
    ThisWorkbook.Watch
    Set press = New WindButton
    press.Carry control.ID, control.Tag
    Exit Sub
Failed:
    cause = Err.Description
    Application.StatusBar = False
    MsgBox cause, vbExclamation, "pywindsheet"
End Sub
