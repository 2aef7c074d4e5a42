"""A filled workbook arrives by email, and the solved one goes back."""
