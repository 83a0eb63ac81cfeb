"""A report as one web page that needs no network."""

from gridrel.report.page.assembly import report_page

__all__ = ["report_page"]
