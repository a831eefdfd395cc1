"""Reading the files that analysts have: tables, workbooks and GIS layers."""
