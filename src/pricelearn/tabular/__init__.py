"""One reader for tables as people save them: delimited text, workbooks and Parquet."""
