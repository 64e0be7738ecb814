"""Reading and writing files: bytes to sheets, sheets to tables, tables to a plan, and back."""
