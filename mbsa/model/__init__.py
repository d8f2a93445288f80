"""What the user wrote, with source positions."""
