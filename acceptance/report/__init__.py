"""Reports that carry their own evidence, and their verification.

A subject becomes `Content`, then one HTML page, then a PDF/A file with its evidence attached.
"""

from acceptance.report.write import render_report, write_report

__all__ = ["render_report", "write_report"]
