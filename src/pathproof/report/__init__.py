"""The report of an assessment: the further studies that it draws on, and its words and tables."""
