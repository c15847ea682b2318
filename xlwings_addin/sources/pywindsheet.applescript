-- Starts Python for a button of the Wind tab: Excel for Mac can start a program in no other way.
-- It is given two lines: the interpreter, and the request file.
on RunButton(twoLines)
	set interpreterPath to quoted form of (paragraph 1 of twoLines)
	set requestPath to quoted form of (paragraph 2 of twoLines)
	do shell script "test -x " & interpreterPath
	do shell script interpreterPath & " -E -P -m xlwings_addin button " & requestPath & " > /dev/null 2>&1 &"
	return "started"
end RunButton
