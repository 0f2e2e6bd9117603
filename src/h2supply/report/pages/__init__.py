"""The HTML pages, their sections and words, and the workbook. Read `plans` first."""
