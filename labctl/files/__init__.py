"""Parts lists in; exports, reports, worksheets and plots out."""
