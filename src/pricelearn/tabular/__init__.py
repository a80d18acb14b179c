"""One reader for tables as people save them: text, workbooks, Parquet, Stata and DataFrames."""
