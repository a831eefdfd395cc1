"""A result as a folder of Parquet files, each with the rows of some origins."""
