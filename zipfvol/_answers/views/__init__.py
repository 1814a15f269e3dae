"""A result as text, JSON, CSV, a chart or a page. Nothing here fits or predicts, but the plots.

wording      numbers and nouns
lead, money, tables, notes, reading
             what the terminal and the page both say, from top to bottom
text, serialising, bars, charts, report
             the formats
"""
