"""The figures of a period: counting them, and showing them as tables and charts."""
