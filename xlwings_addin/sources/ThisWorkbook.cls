' Watches Excel, so that each workbook is relinked to this add-in as it opens.
Option Explicit

Private WithEvents Watched As Application

Private Sub Workbook_Open()
    Dim book As Workbook
    Watch
    For Each book In Application.Workbooks
        WindRelinkBook book
    Next book
End Sub

Public Sub Watch()
    Set Watched = Application
End Sub

Private Sub Watched_WorkbookOpen(ByVal Wb As Workbook)
    WindRelinkBook Wb
End Sub
