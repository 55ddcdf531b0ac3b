"""What state logs, RCM worksheets, shift records and life-cycle costs come to, as the rows of pages and API alike."""
