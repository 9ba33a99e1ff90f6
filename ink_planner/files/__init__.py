"""Plants and plans on disk: workbooks, CSV, JSON, reports and the .inkplan store."""
