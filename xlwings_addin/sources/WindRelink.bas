' Binds a workbook's formulas to this add-in. Excel saves a call with the path of the add-in that
' answered it, which is wrong on another machine; and templates hold bare names, bound to nothing.
Option Explicit
Option Private Module

Private Const UNKNOWN_PREFIX As String = "_xludf."

Public Sub WindRelinkBook(ByVal book As Workbook)
#If Mac Then
    ' Cells cannot be calculated here, so entering a formula again would only lose its saved value.
#Else
    Dim page As Worksheet
    Dim wasSaved As Boolean, linked As Boolean
    ' Opening a workbook must never end in a VBA error.
    On Error Resume Next
    If book.IsAddin Then Exit Sub
    wasSaved = book.Saved
    linked = PointLinksHere(book)
    For Each page In book.Worksheets
        If Not page.ProtectContents Then EnterSheetAgain page, linked
    Next page
    If wasSaved Then book.Saved = True
#End If
End Sub

' True if the workbook has a link to the add-in, so that some of its calls are bound.
Private Function PointLinksHere(ByVal book As Workbook) As Boolean
    Dim links As Variant, link As Variant
    Dim ending As String
    links = book.LinkSources(xlExcelLinks)
    If Not IsArray(links) Then Exit Function
    ending = "/" & LCase$(ThisWorkbook.Name)
    For Each link In links
        If Right$("/" & LCase$(Replace(link, "\", "/")), Len(ending)) = ending Then
            If StrComp(link, ThisWorkbook.FullName, vbTextCompare) <> 0 Then
                book.ChangeLink CStr(link), ThisWorkbook.FullName, xlLinkTypeExcelLinks
            End If
            PointLinksHere = True
        End If
    Next link
End Function

Private Sub EnterSheetAgain(ByVal page As Worksheet, ByVal linked As Boolean)
    Dim found As Range
    Dim part As Object
    Dim formulas As Variant, ours As Variant
    Dim r As Long, c As Long
    On Error Resume Next
    Set found = page.Cells.SpecialCells(xlCellTypeFormulas)
    On Error GoTo 0
    If found Is Nothing Then Exit Sub
    ours = WindFunctionNames()
    For Each part In found.Areas
        formulas = part.Formula2
        If IsArray(formulas) Then
            For r = 1 To UBound(formulas, 1)
                For c = 1 To UBound(formulas, 2)
                    If CallsAny(formulas(r, c), ours) Then EnterAgain part.Cells(r, c), linked
                Next c
            Next r
        ElseIf CallsAny(formulas, ours) Then
            EnterAgain part, linked
        End If
    Next part
End Sub

Private Function CallsAny(ByVal written As String, ByRef ours As Variant) As Boolean
    Dim i As Long
    If InStr(written, "(") = 0 Then Exit Function
    written = UCase$(written)
    For i = LBound(ours) To UBound(ours)
        If InStr(written, ours(i) & "(") > 0 Then
            CallsAny = True
            Exit Function
        End If
    Next i
End Function

Private Sub EnterAgain(ByVal target As Object, ByVal linked As Boolean)
    Dim written As String
    On Error GoTo Refused
    If Not target.HasFormula Then Exit Sub
    written = target.Formula2
    If linked And Not ShowsNameError(target.Value2) Then Exit Sub
    written = Replace(written, UNKNOWN_PREFIX, "")
    If target.HasArray And Not target.HasSpill Then
        ' An array entered with Ctrl+Shift+Enter can only be changed whole.
        If target.Address = target.CurrentArray.Cells(1, 1).Address Then
            target.CurrentArray.FormulaArray = written
        End If
    Else
        target.Formula2 = written
    End If
Refused:
End Sub

Private Function ShowsNameError(ByVal shown As Variant) As Boolean
    If IsError(shown) Then ShowsNameError = (CLng(shown) = xlErrName)
End Function
