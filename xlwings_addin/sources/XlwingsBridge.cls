' The way to Python for cells, on Windows. xlwings' own declarations of its DLL are put here when
' the add-in is built. They are private to a class because a formula in any workbook can call what
' a standard module declares, and the DLL runs whatever command it is given.
Option Explicit

'{xlwings declarations}

Private Const PAUSE_SECONDS As Long = 30

Private server As Object
Private failedStart As Date

' Why the last call did not reach Python, or "" if it did.
Public Failure As String

' Python's reply, or #VALUE! if there is none.
Public Function Ask(ByVal functionName As String, ByRef parcel As Variant) As Variant
    Dim attempt As Long
    Ask = CVErr(xlErrValue)
    ' A server that has ended is only found out by a call, so there is a second try.
    For attempt = 1 To 2
        If Not Connected() Then Exit Function
        On Error Resume Next
        ' xlwings is given no workbook: it would search one for sheets of Python code.
        Ask = server.CallUDF("xlwings_addin.udfs", CStr(functionName), Array(parcel))
        If Err.Number = 0 Then
            Failure = ""
            Exit Function
        End If
        Failure = "Python failed: " & Err.Description
        On Error GoTo 0
        Set server = Nothing
    Next attempt
End Function

Private Function Connected() As Boolean
    ' After a failed start, the other cells of the sheet must not each wait for one of their own.
    If server Is Nothing Then
        If Abs(Now - failedStart) * 86400 > PAUSE_SECONDS Then StartServer
    End If
    Connected = Not (server Is Nothing)
End Function

Private Sub StartServer()
#If Mac Then
    Failure = "Excel for Mac cannot call Python from a cell."
#Else
    Dim found As Variant
    Dim commandLine As String
    On Error GoTo Failed
    ' Loaded by its whole path, or Windows would look for it in the current folder too.
    If LoadLibrary(WindDllFolder() & "\" & XLPyDLLName) = 0 Then
        Err.Raise 1000, "pywindsheet", XLPyDLLName & " is not in " & WindDllFolder() & "."
    End If
    commandLine = WindPythonCommand() & " serve $(CLSID)"
    If XLPyDLLActivateAuto(found, commandLine, 1) <> 0 Then
        Err.Raise 1000, "pywindsheet", CStr(found)
    End If
    Set server = found
    Exit Sub
Failed:
    Failure = "Python did not start: " & Err.Description
    failedStart = Now
#End If
End Sub
