"""What a report says, as tables that the PDF and the workbook both lay out."""
