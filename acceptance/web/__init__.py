"""The bench console: pages and a JSON API over the plans and trials of one folder."""
