"""Reading and writing files: graphs, tables, exports and saved objects."""
