"""Our values beside a publisher's, or beside an earlier output."""
