"""The Excel add-in: UDF bridge, live Book, VBA and ribbon, build and install."""
