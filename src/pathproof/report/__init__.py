"""An answer as a page: the further studies that it draws on, and its words, tables and views of the map."""
